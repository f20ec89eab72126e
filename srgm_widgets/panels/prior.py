"""State what you believe before the data."""

from __future__ import annotations

from functools import partial
from typing import Any

import ipywidgets as w

from ..core.models import parameter_labels
from ..state.derived import leading_model
from ..state.scale import round_off
from ..state.store import spec_of
from ..state.undo import dragging
from ..views import priors
from ..views.catalogue import explained, view_of
from ..views.view import View, paragraphs
from .base import Panel
from .widgets.controls import NumberControl, choice, menu, row
from .widgets.model_controls import ModelControls
from .widgets.plain import Markup
from .widgets.prior_forms import CUSTOM, Forms
from .widgets.view_box import ViewBox


class PriorPanel(Panel):
    """The model, and one parameter's prior beside its posterior.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    """

    def _build(self) -> list[Any]:
        self._name, self._preferred = "alpha", dict[str, str]()
        self._sliders = [NumberControl(partial(self._move, index)) for index in range(2)]
        self._models = ModelControls(self._change)
        self.controls |= {
            "model": self._models.model,
            "robust": self._models.robust,
            "parameter": choice({}, self._pick_parameter),
            "form": menu("Your belief before the data", {}, self._pick_form),
            "first": self._sliders[0],
            "second": self._sliders[1],
        }
        self._model_row, self._hint = row(self._models.model, self._models.robust), Markup()
        self._editor = w.VBox(
            [self.controls["parameter"], row(self.controls["form"]), row(*self._sliders), self._hint]
        )
        self._box = ViewBox(height=160)
        return [self._model_row, self._editor, self._message, self._box]

    def _refresh(self) -> None:
        analysis, spec = self.analysis, spec_of(self.analysis)
        self._models.show(analysis)
        self._editor.layout.display = None if spec.single else "none"
        (self.remove_class if spec.models else self.add_class)("srgm-idle")
        if not spec.single:
            self._box.show(explained(lambda: priors.leading_models(analysis), "priors"))
            return
        labels = parameter_labels(leading_model(analysis))
        self._name = self._name if self._name in labels else "alpha"
        forms, prior, form = self._state()
        self.controls["parameter"].show(self._name, labels)
        self.controls["form"].show(form, forms.offered | ({CUSTOM: str(prior)} if form == CUSTOM else {}))
        values = forms.sliders(form, prior)
        for index, slider in enumerate(self._sliders):
            slider.reveal(index < len(values))
            (slider.add_class if form == "default" else slider.remove_class)("srgm-dimmed")
            if index < len(values):
                slider.show_number(*values[index])
        self._hint.value = paragraphs(
            "srgm-detail", ["Drag a slider to give your own range."] * (form == "default")
        )
        self._box.show(priors.parameter(analysis, self._name))

    def _views(self) -> list[View]:
        return [view_of(self.analysis, "priors")]

    def _state(self) -> tuple[Forms, Any, str]:
        forms, prior = Forms.of(self.analysis, self._name), self.analysis.priors.get(self._name)
        return forms, prior, forms.form_of(prior, self._preferred.get(self._name))

    def _pick_parameter(self, name: str) -> None:
        self._name = name
        self._follow(None)

    def _pick_form(self, form: str) -> None:
        forms, prior, before = self._state()
        self._preferred[self._name] = form
        if {before, form} == {"range", "gamma"}:
            self._follow(None)
        else:
            self._apply(forms, form, [value for value, _ in forms.sliders(form, prior)])

    def _move(self, index: int, value: float) -> None:
        forms, prior, form = self._state()
        values = [current for current, _ in forms.sliders(form, prior)]
        values[index] = value
        if form in ("default", "range"):
            form = self._preferred[self._name] = "range"
            # One end of the range pushes the other along.
            gap = abs(value) / 10 or 0.1 * abs(values[1 - index])
            if dragging.get() and values[1] - values[0] < gap:
                values[1 - index] = round_off(value - gap if index else value + gap, 3)
        self._apply(forms, form, values)

    def _apply(self, forms: Forms, form: str, values: list[float]) -> None:
        self._attempt(lambda: self.analysis.set_prior(self._name, forms.prior(form, values)))
