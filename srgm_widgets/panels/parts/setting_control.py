"""Any setting of an analysis, as an input."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from ...core.models import parameter_labels
from ...core.wording.text import exact
from ...state.analysis import Analysis
from ...state.changes import no_such_setting
from ...state.derived import visible_data
from ...state.settings import SETTINGS
from ...state.store import all_or_nothing, is_same, spec_of
from ...views.data.failures import data_in_use
from ...views.view import View, paragraphs
from ..base import Following
from ..part import T
from ..widgets.announcing import ValueInput
from ..widgets.controls import close_all, row, styled
from ..widgets.editors import Editor, editor_for
from ..widgets.plain import Markup
from .data_picker import DataPicker
from .prior_slider import PriorSlider


class SettingControl(Following, ValueInput):
    """The control that the pages use for one setting. It changes the analysis, and follows it.

    Parameters
    ----------
    analysis : Analysis
        The analysis to share.
    name : str
        Any of its settings, such as "target", "model" or "ship".
    layout : dict or ipywidgets.Layout, optional
        As for any widget.

    Attributes
    ----------
    value : object
        A trait that is always the setting's value. An impossible value is refused, and `error` says why.

    Examples
    --------
    >>> analysis = srgm.Analysis("xie")
    >>> control = srgm.SettingControl(analysis, "ahead")
    >>> control.value = "2 weeks"
    >>> analysis.ahead
    336.0
    """

    def __init__(self, analysis: Analysis, name: str, *, layout: Any = None) -> None:
        if name not in SETTINGS:
            raise ValueError(no_such_setting(name))
        self._name = name
        super().__init__(analysis, layout)
        styled(self, "srgm-setting")

    def _build(self) -> list[Any]:
        make = {"data": _DataEditor, "priors": _PriorsEditor}.get(self._name, editor_for)
        self._editor = make(self.analysis, self._name, self._attempt)
        return [row(self._editor.widget), self._message]

    def _refresh(self) -> None:
        self._editor.show()

    def _attempt(self, action: Callable[[], T]) -> T | None:
        """Run the change so that it is taken back if an observer of the analysis refuses it."""
        return super()._attempt(all_or_nothing()(action))

    def _current_value(self) -> Any:
        return getattr(self.analysis, self._name)

    def _take_value(self, value: Any) -> None:
        # A link echoes the value in force. Setting it again would turn a suggested value into an explicit one.
        if not is_same(value, self.value):
            self._change(**{self._name: value})

    def _static_views(self) -> list[View]:
        value = data_in_use(self.analysis) if self._name == "data" else self.value
        shown = exact(value) if isinstance(value, float) else value
        return [View(self._name, f"{self._name} = {shown}", [SETTINGS[self._name].help])]


class _DataEditor(Editor):
    """A `DataPicker` that is kept in step with the analysis's data."""

    def _build(self) -> Any:
        picker = DataPicker(self.analysis.data)
        picker.observe(lambda change: self.analysis.update(data=change.new), "value")
        return picker

    def _fill(self) -> None:
        if self.widget.value is not self.analysis.data:
            self.widget.value = self.analysis.data


class _PriorsEditor(Editor):
    """A slider for each parameter of the model."""

    def _build(self) -> Any:
        self._sliders: dict[str, PriorSlider] = {}
        self._model: object = ()  # Differs from every model and None, so the first fill rebuilds.
        return row()

    def _fill(self) -> None:
        analysis = self.analysis
        spec = spec_of(analysis)
        if spec.single != self._model:
            self._rebuild(spec.single, spec.no_priors)
        for name, slider in self._sliders.items():
            data = visible_data(analysis)
            if slider.data is not data:
                slider.data = data
            prior = analysis.priors.get(name)
            if not is_same(slider.value, prior):
                slider.value = prior

    def _rebuild(self, model: Any, reason: str) -> None:
        """Make the sliders for a model. If there is no single model, show the `reason` in their place."""
        old = self.widget.children
        self._model = model
        names = parameter_labels(model) if model else ()
        self._sliders = {name: PriorSlider(name, model=model) for name in names}
        for name, slider in self._sliders.items():
            slider.observe(partial(self._set_prior, name), "value")
        self.widget.children = list(self._sliders.values()) or [Markup(paragraphs("srgm-detail", [reason]))]
        close_all(*old)

    def _set_prior(self, name: str, change: Any) -> None:
        if not is_same(change.new, self.analysis.priors.get(name)):
            self.analysis.set_prior(name, change.new)
