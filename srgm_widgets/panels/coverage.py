"""Do 95% intervals hold the truth 95% of the time?"""

from __future__ import annotations

import threading
from collections.abc import Hashable
from contextlib import suppress
from contextvars import copy_context
from typing import Any

import ipywidgets as w

from ..core.base.errors import DataError, NoEstimateError
from ..core.failures import words
from ..core.models import Model, get_model, label_of, parameter_labels, typical_params
from ..core.nhpp.process import Process
from ..core.validation.coverage import CoverageStudy, design_of, run_study
from ..state.derived import leading_model
from ..state.scale import round_off
from ..views.checks import coverage
from ..views.view import View
from .slow import SlowPanel
from .widgets.controls import button, field, menu, row, tick
from .widgets.progress import ProgressBar
from .widgets.view_box import ViewBox

_METHODS = {
    "wald": "Wald",
    "log-wald": "Log-Wald",
    "profile": "Profile",
    "bootstrap": "Bootstrap",
    "bayes": "Bayesian",
}
_PROMPT = View(
    "Coverage study",
    "Simulate many tests from known true values, and see how often each kind of interval catches them.",
    ["Press Run. The true values start at the fit to your data, and the Bayesian intervals use your priors."],
)


class CoveragePanel(SlowPanel):
    """Intervals from simulated tests, drawn as hits and misses.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    study: CoverageStudy | None
    """The study on show."""

    def run(self) -> None:
        """Run the study with the panel's settings, and wait for it."""
        self._stop.clear()
        self._attempt(self._run)

    def stop(self) -> None:
        """End a study that the Run button started, keeping the tests that are finished."""
        self._stop.set()
        if self._worker is not None:
            self._worker.join()

    def close(self) -> None:
        """Stop any study, and free the panel's widgets."""
        if hasattr(self, "_stop"):
            self.stop()
        super().close()

    def _build(self) -> list[Any]:
        self.study, self._stop = None, threading.Event()
        self._worker: threading.Thread | None = None
        self._setup: tuple[Hashable, ...] = ()
        self._truths = [field(" ", w.FloatText(), self._reset) for _ in range(3)]
        ticks = {name: tick(label, self._reset) for name, label in _METHODS.items()}
        for name in ("wald", "profile", "bayes"):
            ticks[name].show(True)
        self.controls |= ticks | dict(zip(("alpha", "first", "second"), self._truths, strict=True))
        self.controls |= {
            "end": field(" ", w.FloatText(), self._reset),
            "replicates": field("Simulated tests", w.BoundedIntText(200, min=1, max=10**6), self._reset),
            "seed": field("Random seed", w.BoundedIntText(1, min=0, max=10**9), self._reset),
            "run": button("Run", self._start, button_style="primary"),
            "stop": button("Stop", self.stop, disabled=True),
            "method": menu("Draw the intervals of", {}, lambda _: self._show()),
            "parameter": menu("for", {}, lambda _: self._show()),
        }
        controls, self._progress = self.controls, ProgressBar()
        self._shown = row(controls["method"], controls["parameter"])
        self._box = ViewBox(self._shown)
        return [
            row(*self._truths, controls["end"], controls["replicates"], controls["seed"]),
            row(self._setting("confidence"), *ticks.values()),
            row(controls["run"], controls["stop"], self._progress),
            self._message,
            self._box,
        ]

    def _refresh(self) -> None:
        analysis, model = self.analysis, self._model()
        self._show_settings("confidence")
        setup = model, analysis.observed, analysis.confidence, *analysis.priors.items()
        if setup[:2] != self._setup[:2]:
            self._suggest_truth(model)
        if setup != self._setup:
            self._setup = setup
            self._reset(None)

    def _model(self) -> Model:
        with suppress(NoEstimateError, DataError):
            return leading_model(self.analysis)
        return get_model("goel-okumoto")

    def _suggest_truth(self, model: Model) -> None:
        data = self.analysis.observed
        truth = {"alpha": 1.0} | typical_params(model, data.end)
        truth["alpha"] = max(data.n, 20) / float(Process(model, truth).mean_value(data.end))
        with suppress(NoEstimateError, DataError):
            truth = dict(self.analysis.fit.params)
        for index, control in enumerate(self._truths):
            control.reveal(index < len(truth))
        for control, (name, value) in zip(self._truths, truth.items(), strict=False):
            control.relabel(f"True {label_of(model, name)[0].lower()}{label_of(model, name)[1:]}")
            control.show(round_off(value, 3))
        self.controls["end"].relabel(f"Test length ({words.unit(data)})")
        self.controls["end"].show(round_off(data.end, 6))

    def _reset(self, _: Any) -> None:
        self.stop()
        self.study = None
        self._show()

    def _start(self) -> None:
        """In a thread, so that the kernel is free to hear the Stop button."""
        self.stop()
        self._stop.clear()
        # ipykernel keeps the message that it is answering in the context, which a thread does not inherit.
        self._worker = threading.Thread(
            target=copy_context().run, args=[self._attempt, self._run], daemon=True
        )
        self._worker.start()

    def _run(self) -> None:
        analysis, model, controls = self.analysis, self._model(), self.controls
        data, end = analysis.observed, controls["end"].value
        kinds = {name: dict(analysis.priors) if name == "bayes" else name for name in _METHODS}
        truth = {
            name: control.value for name, control in zip(parameter_labels(model), self._truths, strict=False)
        }
        design = design_of(
            Process(model, truth),
            end,
            {label: kinds[name] for name, label in _METHODS.items() if controls[name].value},
            analysis.confidence,
            data.cumulative()[0] / data.end * end if data.kind == "counts" else None,
            controls["seed"].value,
        )
        controls["run"].disabled, controls["stop"].disabled = True, False
        self._box.add_class("srgm-stale")
        try:
            with self._progress.running("Simulated tests") as report:
                self.study = run_study(
                    design, controls["replicates"].value, report, cancelled=self._stop.is_set
                )
        finally:
            controls["run"].disabled, controls["stop"].disabled = False, True
            self._box.remove_class("srgm-stale")
        for name, options in (
            ("method", {m: m for m in self.study.methods}),
            ("parameter", parameter_labels(model)),
        ):
            controls[name].show(
                controls[name].value if controls[name].value in options else next(iter(options)), options
            )
        self._show()

    def _show(self) -> None:
        self._shown.layout.display = None if self.study else "none"
        method, parameter = self.controls["method"].value, self.controls["parameter"].value
        self._box.show(coverage.coverage(self.study, method, parameter) if self.study else _PROMPT)
