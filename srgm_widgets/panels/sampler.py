"""Markov chains beside the exact posterior."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import ipywidgets as w

from ..core.bayes.sampler import Samples
from ..core.forecasters.posterior import Posterior
from ..state.derived import forecaster_key, leading_model
from ..state.store import spec_of
from ..views.catalogue import explained
from ..views.checks.sampler import chains as chains_view
from ..views.view import View
from .slow import SlowPanel
from .widgets.controls import button, field, row
from .widgets.progress import ProgressBar
from .widgets.view_box import ViewBox


class SamplerPanel(SlowPanel):
    """Run Metropolis-Hastings within Gibbs, and see its traces and histograms.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    samples: Samples | None
    """The draws on show; None once the data, model or priors have changed."""

    def run(self) -> None:
        """Sample with the panel's settings."""
        self._attempt(lambda: self._box.show(explained(self._sample, "sampler")))

    def _build(self) -> list[Any]:
        self.samples = None
        self._sampled_for: Hashable = None
        inputs = {
            "draws": ("Draws in each chain", w.BoundedIntText(2000, min=8, max=100_000)),
            "chains": ("Chains", w.BoundedIntText(4, min=1, max=6)),
            "seed": ("Random seed", w.BoundedIntText(1, min=0, max=10**9)),
        }
        self.controls |= {
            name: field(label, box, lambda _: self.run()) for name, (label, box) in inputs.items()
        }
        self.controls["run"] = button("Run the sampler", self.run, button_style="primary")
        self._progress, self._box = ProgressBar(), ViewBox(height=190, order="words table charts")
        return [row(*self.controls.values()), self._message, self._progress, self._box]

    def _refresh(self) -> None:
        if self._sampled_for is None:
            self._box.show(explained(self._sample, "sampler"))
        elif self._sampled_for != forecaster_key(self.analysis):
            self.samples = None
            self._box.show(
                View("The sampler", "The analysis has changed. Run the sampler again.", answered=False)
            )

    def _sample(self) -> View:
        analysis, self.samples, self._sampled_for = self.analysis, None, forecaster_key(self.analysis)
        post = analysis.posterior
        if not isinstance(post, Posterior):
            post = Posterior(analysis.observed, leading_model(analysis), {}, spec_of(analysis).robust)
        draws, chains, seed = (self.controls[name].value for name in ("draws", "chains", "seed"))
        with self._progress.running("Sampling"):
            self.samples = post.sample(draws, chains, rng=seed)
        return chains_view(self.samples, post)
