"""The menu and the sliders that state one prior."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from ...core.priors.families import Prior
from ...state.scale import round_off
from ...state.undo import dragging
from ...views.view import paragraphs
from .controls import Attempt, menu, row
from .number_controls import NumberControl
from .plain import Down, Markup, set_class
from .prior_forms import CUSTOM, Forms


class PriorControls(Down):
    """A menu of the ways to state a prior (its forms), with two sliders.

    `on_change` gets the new prior, and may refuse it with a ValueError.
    """

    def __init__(self, on_change: Callable[[Prior | float | None], object], attempt: Attempt) -> None:
        self._on_change = on_change
        self._attempt = attempt
        self._preferred: dict[str, str] = {}
        """For each parameter, the form that the user chose, since a gamma prior can be shown in two forms."""
        self.form = menu("Your belief before the data", {}, self._pick_form)
        self.sliders = [NumberControl(partial(self._move, index)) for index in range(2)]
        self._hint = Markup()
        super().__init__([row(self.form), row(*self.sliders), self._hint])

    def show(self, forms: Forms, prior: Prior | float | None) -> None:
        """Show a prior in the form that suits it, with that form's sliders."""
        self._forms = forms
        self._prior = prior
        form = self._form
        options = forms.offered
        if form == CUSTOM:
            options[CUSTOM] = str(prior)
        self.form.show(form, options)
        values = forms.sliders(form, prior)
        for index, slider in enumerate(self.sliders):
            slider.reveal(index < len(values))
            set_class(slider, "srgm-dimmed", form == "default")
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
        if {before, form} == {"range", "gamma"}:  # The same prior, stated in another way.
            self.show(self._forms, self._prior)
        else:
            self._apply(form, self._values(form))

    def _move(self, index: int, value: float) -> None:
        """Change the prior after one slider has moved. Moving a slider turns the default prior into a range."""
        form = self._form
        values = self._values(form)
        if index >= len(values):  # A program may set a slider that this form hides.
            return
        values[index] = value
        if form in ("default", "range"):
            form = self._preferred[self._forms.parameter.name] = "range"
            if dragging.get():
                values = _pushed_apart(values[0], values[1], low_has_moved=index == 0)
        self._apply(form, values)

    def _apply(self, form: str, values: list[float]) -> None:
        self._attempt(lambda: self._on_change(self._forms.prior(form, values)))


def _pushed_apart(low: float, high: float, *, low_has_moved: bool) -> list[float]:
    """Return the ends of a range, after the end that is dragged has pushed the other along.

    The ends stay apart by a tenth of the dragged end's value. If that is 0, the other end's value is used.
    """
    moved = low if low_has_moved else high
    other = high if low_has_moved else low
    gap = abs(moved) / 10 or 0.1 * abs(other)
    if high - low >= gap:
        return [low, high]
    if low_has_moved:
        return [low, round_off(low + gap, 3)]
    return [round_off(high - gap, 3), high]
