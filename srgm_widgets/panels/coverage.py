"""Do 95% intervals hold the truth 95% of the time?"""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from functools import partial
from typing import Any

import ipywidgets as w

from ..core.base.errors import DataError, NoEstimateError
from ..core.failures import words
from ..core.failures.data import FailureData
from ..core.models import Model, get_model, label_of, parameter_labels, typical_params
from ..core.nhpp.process import Process
from ..core.validation.coverage import CoverageStudy, design_of, run_study
from ..state.derived import leading_model
from ..state.scale import round_off
from ..views.checks import coverage
from ..views.view import View
from .job import Work, loop_of_the_page
from .slow import SlowPanel
from .widgets.controls import button, field, menu, row, tick
from .widgets.view_box import ViewBox

_METHODS = {
    "wald": "Wald",
    "log-wald": "Log-Wald",
    "profile": "Profile",
    "bootstrap": "Bootstrap",
    "bayes": "Bayesian",
}
_TRUTH_CONTROLS = ("alpha", "first", "second")
"""The names of the boxes for the true values: alpha, and the model's other parameters in their order."""
_FEWEST_EXPECTED_FAILURES = 20
"""The fewest failures that a simulated test should expect, when there is no fit to take true values from.

With very few failures, most simulated tests would have no estimate.
"""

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

    _title = "Coverage study"
    _activity = "Simulated tests"

    @property
    def study(self) -> CoverageStudy | None:
        """The study on show. A study that you assign is drawn when a method or a parameter is next chosen."""
        return self._job.result if self._job else None

    @study.setter
    def study(self, study: CoverageStudy | None) -> None:
        self._replace_result(study)

    def run(self) -> None:
        """Run the study with the panel's settings, and wait for it."""
        self._attempt(self._run_here)

    def stop(self) -> None:
        """End a study that the Run button started, keeping the tests that are finished."""
        self._stop()

    def _build(self) -> list[Any]:
        self._suggested_for: Hashable = None
        """The model and the data for which the true values were last suggested."""
        self._truth_fields = [field(" ", w.FloatText(), self._reset) for _ in _TRUTH_CONTROLS]
        ticks = {name: tick(label, self._reset) for name, label in _METHODS.items()}
        for name in ("wald", "profile", "bayes"):
            ticks[name].show(True)
        self.controls |= ticks | dict(zip(_TRUTH_CONTROLS, self._truth_fields, strict=True))
        self.controls |= {
            "end": field(" ", w.FloatText(), self._reset),
            "replicates": field("Simulated tests", w.BoundedIntText(200, min=1, max=10**6), self._reset),
            "seed": field("Random seed", w.BoundedIntText(1, min=0, max=10**9), self._reset),
            "run": button("Run", lambda: self._attempt(self._start_if_idle), button_style="primary"),
            "method": menu("Draw the intervals of", {}, lambda _: self._show_job()),
            "parameter": menu("for", {}, lambda _: self._show_job()),
        }
        controls = self.controls
        self._menus_row = row(controls["method"], controls["parameter"])
        self._box = ViewBox(self._menus_row)
        return [
            row(*self._truth_fields, controls["end"], controls["replicates"], controls["seed"]),
            row(self._setting("confidence"), *ticks.values()),
            row(controls["run"]),
            self._message,
            self._bar,
            self._box,
        ]

    def _show_controls(self) -> None:
        self._show_settings("confidence")
        model = self._model()
        if (model, self.analysis.observed) != self._suggested_for:
            self._suggested_for = model, self.analysis.observed
            self._suggest_truth(model)

    def _starts_unasked(self) -> bool:
        return False

    def _inputs(self) -> Hashable:
        analysis = self.analysis
        return analysis.observed, analysis.model, analysis.confidence, *analysis.priors.items()

    def _model(self) -> Model:
        """Return the model to simulate: the leading one, or Goel-Okumoto if the data give none."""
        with suppress(NoEstimateError, DataError):
            return leading_model(self.analysis)
        return get_model("goel-okumoto")

    def _suggest_truth(self, model: Model) -> None:
        """Fill in the true values and the length of the test from the data."""
        data = self.analysis.observed
        truth = _typical_truth(model, data)
        with suppress(NoEstimateError, DataError):
            truth = dict(self.analysis.fit.params)
        for index, control in enumerate(self._truth_fields):
            control.reveal(index < len(truth))
        for control, (name, value) in zip(self._truth_fields, truth.items(), strict=False):
            label = label_of(model, name)
            control.relabel(f"True {label[0].lower()}{label[1:]}")
            control.show(round_off(value, 3))
        self.controls["end"].relabel(f"Test length ({words.unit(data)})")
        self.controls["end"].show(round_off(data.end, 6))

    def _reset(self, _: Any) -> None:
        """Drop the study, since one of its inputs has changed."""
        self._drop_job()
        self._show_job()

    def _start(self) -> None:
        """Start the study on another thread, even if Python code pressed Run, so that `stop` can end it."""
        job = self._new_job()
        self._show_job()
        job.start(loop_of_the_page())

    def _await_result(self) -> None:
        """Wait for nothing, since a study may be meant to run until it is stopped."""

    def _prepare(self) -> Work:
        """Design a study from the panel's controls, and return the function that runs it."""
        controls = self.controls
        data = self.analysis.observed
        model = self._model()
        end = controls["end"].value
        true_values = [control.value for control in self._truth_fields]
        truth = Process(model, dict(zip(parameter_labels(model), true_values, strict=False)))
        interval_ends = None
        if data.kind == "counts":  # The data's intervals, stretched to the length of the simulated test.
            interval_ends = data.cumulative()[0] / data.end * end
        design = design_of(
            truth,
            end,
            self._ticked_methods(),
            self.analysis.confidence,
            interval_ends,
            controls["seed"].value,
        )
        return partial(run_study, design, controls["replicates"].value)

    def _ticked_methods(self) -> dict[str, Any]:
        """Return the ticked methods by label, as a study takes them: a method's name, or the priors for Bayesian."""
        methods: dict[str, Any] = {}
        for name, label in _METHODS.items():
            if self.controls[name].value:
                methods[label] = dict(self.analysis.priors) if name == "bayes" else name
        return methods

    def _show_result(self, result: CoverageStudy) -> None:
        if not result.replicates:
            self._show_without_result("The study was stopped before its first tests were finished.")
            return
        menus = {
            "method": {name: name for name in result.methods},
            "parameter": parameter_labels(result.truth.model),
        }
        for name, options in menus.items():
            chosen = self.controls[name].value
            self.controls[name].show(chosen if chosen in options else next(iter(options)), options)
        self._menus_row.layout.display = None
        self.controls["run"].disabled = False
        self._box.show(
            coverage.coverage(result, self.controls["method"].value, self.controls["parameter"].value)
        )

    def _show_without_result(self, reason: str) -> None:
        self._menus_row.layout.display = "none"
        is_running = not self._bar.stop.disabled
        self.controls["run"].disabled = is_running
        self._box.show(View(self._title, reason, answered=False) if reason else _PROMPT)


def _typical_truth(model: Model, data: FailureData) -> dict[str, float]:
    """Return typical parameters, with which a test of this length expects about as many failures as the data have."""
    truth = {"alpha": 1.0} | typical_params(model, data.end)
    # The expected number of failures is proportional to alpha.
    expected_per_alpha = float(Process(model, truth).mean_value(data.end))
    truth["alpha"] = max(data.n, _FEWEST_EXPECTED_FAILURES) / expected_per_alpha
    return truth
