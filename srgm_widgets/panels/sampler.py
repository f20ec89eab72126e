"""Markov chains beside the exact posterior."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from typing import Any, NamedTuple

import ipywidgets as w

from ..core.base.progress import Report
from ..core.bayes.sampler import Samples
from ..core.forecasters.posterior import Posterior
from ..state.analysis import Analysis
from ..state.derived import forecaster_key, leading_model
from ..state.store import spec_of
from ..state.working_copy import working_copy
from ..views.catalogue import view_or_reason
from ..views.checks.sampler import chains as chains_view
from ..views.view import View
from .job import Work
from .slow import SlowPanel
from .widgets.controls import button, field, row
from .widgets.view_box import ViewBox


class _Run(NamedTuple):
    samples: Samples | None
    view: View
    is_assigned: bool = False
    """Whether a program has put its own draws in place of those that the view shows."""


class SamplerPanel(SlowPanel):
    """Run Metropolis-Hastings within Gibbs, and see its traces and histograms.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    _title = "The sampler"
    _activity = "Draws"

    @property
    def samples(self) -> Samples | None:
        """The draws on show; None once the data, model or priors have changed. Assigning draws redraws nothing."""
        self._await_result()
        return self._job.result.samples if self._job and self._job.result else None

    @samples.setter
    def samples(self, samples: Samples | None) -> None:
        self._await_result()
        self._replace_result(_Run(samples, self._views()[0], is_assigned=True))

    def run(self) -> None:
        """Sample with the panel's settings, and wait for the draws."""
        self._attempt(self._run_here)

    def _build(self) -> list[Any]:
        self._has_started = False
        inputs = {
            "draws": ("Draws in each chain", w.BoundedIntText(2000, min=8, max=100_000)),
            "chains": ("Chains", w.BoundedIntText(4, min=1, max=6)),
            "seed": ("Random seed", w.BoundedIntText(1, min=0, max=10**9)),
        }
        self.controls |= {
            name: field(label, box, lambda _: self._attempt(self._start))
            for name, (label, box) in inputs.items()
        }
        self.controls["run"] = button("Run the sampler", self._press_run, button_style="primary")
        self._box = ViewBox(height=190, order="words table charts")
        return [row(*self.controls.values()), self._message, self._bar, self._box]

    def _press_run(self) -> None:
        """Run the sampler, unless the same draws are on show or being made.

        A click on Run also commits any box that was being edited, and that starts a run by itself.
        """
        job = self._job
        has_these_draws = job is not None and job.state == "done" and not job.result.is_assigned
        if not (has_these_draws or self._job_is("running")):
            self._attempt(self._start)

    def _starts_unasked(self) -> bool:
        return not self._has_started

    def _sizes_and_seed(self) -> tuple[int, int, int]:
        return self.controls["draws"].value, self.controls["chains"].value, self.controls["seed"].value

    def _inputs(self) -> Hashable:
        return forecaster_key(self.analysis), self._sizes_and_seed()

    def _prepare(self) -> Work:
        self._has_started = True
        return partial(_sample, working_copy(self.analysis), *self._sizes_and_seed())

    def _show_result(self, result: _Run) -> None:
        self._box.show(result.view)

    def _show_without_result(self, reason: str) -> None:
        super()._show_without_result(reason or "The analysis has changed. Run the sampler again.")


def _sample(analysis: Analysis, draws: int, chains: int, seed: int, report: Report) -> _Run:
    """Return the draws and their view. If there can be no draws, the view says why."""
    samples = None

    def sample_and_describe() -> View:
        nonlocal samples
        posterior = _single_model_posterior(analysis)
        samples = posterior.sample(draws, chains, rng=seed, progress=report)
        return chains_view(samples, posterior)

    view = view_or_reason(sample_and_describe, "sampler")
    return _Run(samples if view.answered else None, view)


def _single_model_posterior(analysis: Analysis) -> Posterior:
    """Return the analysis's posterior. If that is not of one model, use the leading model with default priors."""
    if isinstance(analysis.posterior, Posterior):
        return analysis.posterior
    return Posterior(analysis.observed, leading_model(analysis), {}, spec_of(analysis).robust)
