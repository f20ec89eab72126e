"""The menu and the sliders that state one prior."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from ...core.priors.families import Prior
from ...state.scale import round_off
from ...state.undo import dragging
from ...views.view import paragraphs
from .controls import Attempt, NumberControl, menu, row
from .plain import Down, Markup
from .prior_forms import CUSTOM, Forms


class PriorControls(Down):
    """`on_change` gets the new prior, and may refuse it with a ValueError."""

    def __init__(self, on_change: Callable[[Prior | float | None], object], attempt: Attempt) -> None:
        self._on_change, self._attempt = on_change, attempt
        self._preferred: dict[str, str] = {}
        """For each parameter, the form that the user chose, since a gamma prior can be shown in two."""
        self.form = menu("Your belief before the data", {}, self._pick_form)
        self.sliders = [NumberControl(partial(self._move, index)) for index in range(2)]
        self._hint = Markup()
        super().__init__([row(self.form), row(*self.sliders), self._hint])

    def show(self, forms: Forms, prior: Prior | float | None) -> None:
        self._forms, self._prior = forms, prior
        form = self._form
        self.form.show(form, forms.offered | ({CUSTOM: str(prior)} if form == CUSTOM else {}))
        values = forms.sliders(form, prior)
        for index, slider in enumerate(self.sliders):
            slider.reveal(index < len(values))
            (slider.add_class if form == "default" else slider.remove_class)("srgm-dimmed")
            if index < len(values):
                slider.show_number(*values[index])
        hint = "Drag a slider to give your own range." if form == "default" else ""
        self._hint.value = paragraphs("srgm-detail", [hint])

    @property
    def _form(self) -> str:
        return self._forms.form_of(self._prior, self._preferred.get(self._forms.parameter.name))

    def _values(self, form: str) -> list[float]:
        return [value for value, _ in self._forms.sliders(form, self._prior)]

    def _pick_form(self, form: str) -> None:
        before = self._form
        self._preferred[self._forms.parameter.name] = form
        if {before, form} == {"range", "gamma"}:
            self.show(self._forms, self._prior)
        else:
            self._apply(form, self._values(form))

    def _move(self, index: int, value: float) -> None:
        form = self._form
        values = self._values(form)
        if index >= len(values):  # A program may set a slider that this form hides.
            return
        values[index] = value
        if form in ("default", "range"):
            form = self._preferred[self._forms.parameter.name] = "range"
            if dragging.get():
                # One end of the range pushes the other along.
                gap = abs(value) / 10 or 0.1 * abs(values[1 - index])
                if values[1] - values[0] < gap:
                    values[1 - index] = round_off(value - gap if index else value + gap, 3)
        self._apply(form, values)

    def _apply(self, form: str, values: list[float]) -> None:
        self._attempt(lambda: self._on_change(self._forms.prior(form, values)))
