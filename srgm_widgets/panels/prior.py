"""State what you believe before the data."""

from __future__ import annotations

from typing import Any

import ipywidgets as w

from ..core.models import parameter_labels
from ..state.derived import leading_model
from ..state.store import spec_of
from ..views.catalogue import view_of, view_or_reason
from ..views.forecasts import priors
from ..views.view import View
from .base import Panel
from .widgets.controls import choice, row
from .widgets.plain import set_class
from .widgets.prior_controls import PriorControls
from .widgets.prior_forms import Forms
from .widgets.view_box import ViewBox


class PriorPanel(Panel):
    """The model, and one parameter's prior beside its posterior.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    def _build(self) -> list[Any]:
        self._parameter = "alpha"
        self._prior = PriorControls(
            lambda prior: self.analysis.set_prior(self._parameter, prior), self._attempt
        )
        self.controls |= {
            "parameter": choice({}, self._pick_parameter),
            "form": self._prior.form,
            "first": self._prior.sliders[0],
            "second": self._prior.sliders[1],
        }
        self._model_row = row(self._setting("model"), self._setting("robust"))
        self._editor = w.VBox([self.controls["parameter"], self._prior])
        self._box = ViewBox(height=160)
        return [self._model_row, self._editor, self._message, self._box]

    def _refresh(self) -> None:
        analysis = self.analysis
        spec = spec_of(analysis)
        self._show_settings("model", robust=spec.can_be_robust)
        self._editor.layout.display = None if spec.single else "none"
        set_class(self, "srgm-idle", not spec.models)
        if not spec.single:
            self._box.show(view_or_reason(lambda: priors.leading_models(analysis), "priors"))
            return
        labels = parameter_labels(leading_model(analysis))
        if self._parameter not in labels:
            self._parameter = "alpha"
        self.controls["parameter"].show(self._parameter, labels)
        self._prior.show(Forms.of(analysis, self._parameter), analysis.priors.get(self._parameter))
        self._box.show(priors.parameter(analysis, self._parameter))

    def _views(self) -> list[View]:
        return [view_of(self.analysis, "priors")]

    def _pick_parameter(self, name: str) -> None:
        self._parameter = name
        self._follow(None)
