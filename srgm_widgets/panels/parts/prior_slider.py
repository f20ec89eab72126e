"""One parameter's prior, as an input."""

from __future__ import annotations

from html import escape
from typing import Any

from ...core.failures.data import FailureData, require_data
from ...core.models import Model, get_model, label_of, model_names, parameter_labels
from ...core.priors.choice import choose_priors
from ...core.priors.families import Prior
from ...views.charts.chart import Axis, Chart
from ...views.charts.sparkline import sparkline
from ...views.forecasts.priors import belief_in_words, prior_chart
from ...views.view import View
from ..widgets.announcing import Announced
from ..widgets.controls import styled
from ..widgets.plain import Markup
from ..widgets.prior_controls import PriorControls
from ..widgets.prior_forms import Forms
from .own_value import OwnValue


class PriorSlider(OwnValue):
    """One parameter's prior: a menu of its forms, their sliders, and its density.

    Parameters
    ----------
    parameter : str
        Such as "alpha" or "beta".
    value : prior or float, optional
        A number is a known value, and None the default prior.
    model : str or Model, optional
        It gives the parameter's label. By default, the first model that has such a parameter.
    data : FailureTimes or FailureCounts, optional
        They give the sliders' ranges. Without data, the ranges are taken from the first `value`.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.

    Attributes
    ----------
    value : prior, float or None
        A trait. A prior that does not suit the parameter is refused, and `error` says why.
    data : failure data or None
        A trait too, so the ranges can follow a `DataPicker`.
    controls : dict
        The menu `form`, and the sliders `first` and `second`.

    Examples
    --------
    >>> slider = srgm.PriorSlider("alpha", srgm.Gamma.from_range(30, 55))
    >>> slider.controls["second"].value = 80
    >>> [round(limit) for limit in slider.value.interval(0.9)]
    [30, 80]
    """

    data = Announced(help="The failure data that give the ranges, or None.")

    def __init__(
        self,
        parameter: str,
        value: Any = None,
        *,
        model: str | Model | None = None,
        data: FailureData | None = None,
        layout: Any = None,
    ) -> None:
        self._parameter = parameter
        self._model = get_model(model or _first_model_with(parameter))
        self._label = label_of(self._model, parameter)
        self._data = None if data is None else require_data(data)
        self._value = self._checked(value)
        self._forms = self._new_forms()
        super().__init__(layout)
        self._prior = PriorControls(self._adopt, self._attempt)
        self._curve = Markup()
        first, second = self._prior.sliders
        self.controls = {"form": self._prior.form, "first": first, "second": second}
        first.subject = second.subject = self._label
        heading = Markup(f'<h4 class="srgm-heading tex2jax_ignore">{escape(self._label)}</h4>')
        self._lay_out(heading, self._prior, self._curve, self._message)
        styled(self, "srgm-prior")
        self._show_last_good_state()

    def _checked(self, value: Any) -> Prior | float | None:
        return None if value is None else self._in_force(value)

    def _in_force(self, value: Any) -> Prior | float:
        """Return the prior or the known value that `value` means. None means the default prior."""
        # Only the default prior depends on the length of the test. For any other, avoid `_forms`,
        # which does not exist yet when `__init__` checks the first value.
        end = self._forms.end if value is None else 1.0
        return choose_priors(self._model, end, {self._parameter: value})[self._parameter]

    def _request(self, name: str, value: Any) -> None:
        if name == "data":
            self._attempt(lambda: self._take_data(value))
            return
        super()._request(name, value)
        if self._data is None and not self._is_in_range():
            self._forms = self._new_forms()
            self._show_last_good_state()

    def _current_data(self) -> FailureData | None:
        return self._data

    def _take_data(self, data: FailureData | None) -> None:
        self._data = None if data is None else require_data(data)
        self._forms = self._new_forms()
        self._show_last_good_state()
        self._announce()

    def _new_forms(self) -> Forms:
        if self._data is None:
            return Forms.around(self._model, self._parameter, self._value)
        return Forms.for_data(self._model, self._parameter, self._data)

    def _is_in_range(self) -> bool:
        """Return whether the sliders' range holds the middle of the prior."""
        _, low, high, _ = self._forms.range("")
        return low <= Forms.around(self._model, self._parameter, self._value).centre <= high

    def _show_last_good_state(self) -> None:
        self._prior.show(self._forms, self._value)
        self._curve.value = sparkline(self._chart())

    def _chart(self) -> Chart:
        _, low, high, scale = self._forms.range("")
        axis = Axis(self._label, low, high, "log" if scale == "log" else "number")
        return prior_chart(self._in_force(self._value), axis)

    def _static_views(self) -> list[View]:
        return [View(self._label, belief_in_words(self._in_force(self._value)), charts=[self._chart()])]


def _first_model_with(parameter: str) -> str:
    known: dict[str, str] = {}
    for name in model_names():
        labels = parameter_labels(get_model(name))
        if parameter in labels:
            return name
        known |= labels
    raise ValueError(f"No model has a parameter {parameter!r}. The parameters are {', '.join(known)}.")
