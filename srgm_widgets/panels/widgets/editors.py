"""The control for each setting of an analysis. The pages and `SettingControl` both take theirs from here."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import ipywidgets as w
import numpy as np

from ...core.base.errors import DataError, NoEstimateError
from ...core.exports.open_scope import scope_in_words
from ...core.failures import words
from ...core.models import GAP_MODELS, model_names
from ...core.time.clock import SECONDS_IN, time_text
from ...state.analysis import Analysis
from ...state.cache import Identity
from ...state.parsing import parse_number
from ...state.scale import round_off
from ...state.settings import SETTINGS
from ...state.store import cached
from ...state.terms import open_bugs
from ...state.traits import Range
from ...views.bugs.limit_scopes import scopes_on_offer
from ...views.bugs.open_bugs import lately
from ...views.checks.comparison import title_of
from ...views.checks.covariates import usable_covariates
from ...views.forecasts.effort import covariates_in_use, plan_in_force
from .controls import (
    Attempt,
    NumberControl,
    TimeControl,
    choice,
    close_all,
    field,
    menu,
    row,
    styled,
    text,
    tick,
)
from .entry import Entry
from .model_controls import model_menu, models_on_offer, robust_tick
from .open_limits import OpenLimitControls
from .ranges import setting_range
from .ship_dates import ShipDateControls
from .terms import ShipControls
from .ticks import Ticks


class Editor:
    """A control that is tied to one setting. A subclass makes its `widget` in `_build`, and fills it in `_fill`."""

    def __init__(self, analysis: Analysis, name: str, attempt: Attempt) -> None:
        self.analysis, self.name, self._attempt = analysis, name, attempt
        self.widget = self._build()

    def show(self, *, visible: bool = True) -> None:
        # Filled in first, or its value could arrive on top of what the user has begun to type.
        self._fill()
        self.widget.layout.display = None if visible else "none"

    @property
    def _value(self) -> Any:
        return getattr(self.analysis, self.name)

    def _build(self) -> Any:
        raise NotImplementedError

    def _fill(self) -> None:
        self.widget.show(self._value)

    def _set(self, value: Any) -> None:
        self._attempt(lambda: self.analysis.update(**{self.name: value}))


class _Slider(Editor):
    def show(self, *, visible: bool = True) -> None:
        if visible:
            super().show()
        else:  # A hidden slider sends nothing to the page.
            self.widget.hold(self._value_and_range()[0])
            self.widget.reveal(False)

    def _build(self) -> Any:
        return (TimeControl if SETTINGS[self.name].time_power == 1 else NumberControl)(self._set)

    def _fill(self) -> None:
        self.widget.show_number(*self._value_and_range())

    def _value_and_range(self) -> tuple[float, Range]:
        return setting_range(self.analysis, self.name)


class _Slip(_Slider):
    def _value_and_range(self) -> tuple[float, Range]:
        data = self.analysis.observed
        most = round_off(2 * lately(data))
        label = f"What if we slip ({words.unit(data)})"
        return self._value, Range(label, 0, most, "whole" if most >= 8 else "linear")


_OPTIONAL_TIMES = {
    "since": ("From", "the start"),
    "until": ("Rewind to", "the end"),
    "tested_until": ("Testing went on as usual until", "not known"),
    "required_mttf": ("Required mean time to failure", "none"),
}
"""The label of each, and what its empty box means."""


class _OptionalTime(Editor):
    def _build(self) -> Any:
        return Entry(self._set)

    def _fill(self) -> None:
        (label, placeholder), data, value = _OPTIONAL_TIMES[self.name], self.analysis.data, self._value
        if self.name == "required_mttf":
            self.widget.show_entry(value, f"{label} ({words.unit(self.analysis.observed)})", placeholder)
        elif data.start is None:
            self.widget.show_entry(value, f"{label} ({words.unit(data)})", placeholder)
        else:
            date = value and time_text(data, value, day_starts=self.name == "since")
            self.widget.show_entry(value, label, placeholder, date)


class _Ship(Editor):
    def _build(self) -> Any:
        self._controls = ShipControls(self.analysis, self._attempt)
        return row(*self._controls.fields)

    def _fill(self) -> None:
        self._controls.show()


class _Shipped(Editor):
    def _build(self) -> Any:
        self.controls = ShipDateControls(self.analysis, self._attempt)
        return self.controls.widget

    def _fill(self) -> None:
        self.controls.show()


_TICKS = {"reveal": "Show what came next", "whole_history": "Whole history"}


class _Tick(Editor):
    def _build(self) -> Any:
        return tick(_TICKS[self.name], self._set)


_MENUS: dict[str, tuple[str, Mapping[Any, str]]] = {
    "requirement": (
        "Requirement",
        {
            "none": "None: cost alone",
            "rate": "A failure rate",
            "mttf": "A mean time to failure (set on the Verdict page)",
            "count": "At most so many failures",
            "reliability": "A reliability",
        },
    ),
    "objective_as": ("Objective", {"mttf": "A mean time to failure", "rate": "A failure rate"}),
    "classic_model": ("Fit", {None: "The chosen model"} | {name: title_of(name) for name in GAP_MODELS}),
    "rate_per": (
        "Rates are per",
        {None: "Unit of the data"} | {unit: unit.removesuffix("s") for unit in SECONDS_IN},
    ),
}


class _Menu(Editor):
    def _build(self) -> Any:
        return menu(*_MENUS[self.name], self._set)


class _Question(Editor):
    def _build(self) -> Any:
        labels = {
            "forecast": "Forecast",
            "count": "More failures",
            "target": "Target met?",
            "time": "Time to target",
            "limit": "Rate limit",
            "outlook": "Reliability",
        }
        return choice(labels, self._set)


class _Clock(Editor):
    def _build(self) -> Any:
        return menu("Measure time by", {}, self._set)

    def _fill(self) -> None:
        efforts = {name: f"Effort: {name}" for name in self.analysis.data.covariates}
        self.widget.show(self._value, {None: "Test time"} | efforts)


class _Model(Editor):
    def _build(self) -> Any:
        return model_menu(self._set)

    def _fill(self) -> None:
        self.widget.show(self._value, models_on_offer(self.analysis))


class _Robust(Editor):
    def _build(self) -> Any:
        return robust_tick(self._set)


class _Text(Editor):
    def _build(self) -> Any:
        if self.name == "notes":
            return field("Notes", w.Textarea(rows=1, continuous_update=False), self._set, "srgm-wide")
        return text(self.name.capitalize(), "for the report" if self.name == "project" else "", self._set)


class _Multiples(Editor):
    def _build(self) -> Any:
        return text("Also show these multiples of the MTTF", "such as 0.5 2", self._enter)

    def _fill(self) -> None:
        self.widget.show(" ".join(f"{multiple:g}" for multiple in self._value))

    def _enter(self, typed: str) -> None:
        # A comma between digits may be a decimal one, so it is left for `parse_number` to refuse.
        items = filter(None, re.split(r"[,;]?\s+", typed.strip()))
        self._attempt(lambda: self.analysis.update(objective_multiples=list(map(parse_number, items))))


class _Limits(Editor):
    def show(self, *, visible: bool = True) -> None:
        self._controls.show()

    def _build(self) -> Any:
        self._controls = OpenLimitControls(self.analysis, self._attempt)
        return self._controls.row


class _OpenWhere(Editor):
    def _build(self) -> Any:
        self._scopes: dict[str, Any] = {}
        chooser = menu("The limits count", {}, lambda label: self._set(self._scopes[label]))
        return styled(chooser, "srgm-scope-menu")

    def _fill(self) -> None:
        found = open_bugs(self.analysis)
        export = found.export if found else None
        key = Identity(export), str(self._value)
        self._scopes = cached(self.analysis, "scopes", key, lambda: scopes_on_offer(export, self._value))
        chosen = scope_in_words(self._value) or next(iter(self._scopes))
        self.widget.show(chosen, {label: label for label in self._scopes})


class _TrackerUrl(Editor):
    def _build(self) -> Any:
        example = "https://tracker.example/browse/"
        return text("The tracker's address, to make links of the keys", example, self._set)


class _Drawn(Editor):
    def _build(self) -> Any:
        return Ticks(self._set)

    def _fill(self) -> None:
        names = [*model_names(), *GAP_MODELS]
        self.widget.show(self._value or (), {name: title_of(name) for name in names})


class _Covariates(Editor):
    def _build(self) -> Any:
        return Ticks(self._set)

    def _fill(self) -> None:
        used: tuple[str, ...] = ()
        with suppress(NoEstimateError, DataError):  # The view says why.
            used = covariates_in_use(self.analysis)
        self.widget.show(used, {name: name for name in usable_covariates(self.analysis)})


class PlanEditor(Editor):
    """A slider for each covariate in use."""

    def _build(self) -> Any:
        self.sliders: dict[str, NumberControl] = {}
        return row()

    def _fill(self) -> None:
        plan, old = dict[str, float](), self.sliders
        with suppress(NoEstimateError, DataError):  # The view says why.
            plan = plan_in_force(self.analysis)
        self.sliders = {name: old.get(name) or NumberControl(partial(self._plan, name)) for name in plan}
        for name, slider in self.sliders.items():
            seen = self.analysis.observed.covariates[name]
            low, high = (round_off(2 * extreme(seen, initial=0)) for extreme in (np.min, np.max))
            slider.show_number(plan[name], Range(f"Planned {name}, per interval", low, high or 1, "linear"))
        self.widget.children = list(self.sliders.values())
        close_all(*(slider for name, slider in old.items() if name not in plan))

    def _plan(self, name: str, value: float) -> None:
        self._set({**self.analysis.plan, name: value})


_EDITORS: dict[str, type[Editor]] = {
    **dict.fromkeys(_OPTIONAL_TIMES, _OptionalTime),
    **dict.fromkeys(_TICKS, _Tick),
    **dict.fromkeys(_MENUS, _Menu),
    **dict.fromkeys(["project", "author", "notes"], _Text),
    "model": _Model,
    "robust": _Robust,
    "slip": _Slip,
    "ship": _Ship,
    "shipped": _Shipped,
    "question": _Question,
    "clock": _Clock,
    "objective_multiples": _Multiples,
    "max_open": _Limits,
    "open_where": _OpenWhere,
    "tracker_url": _TrackerUrl,
    "drawn": _Drawn,
    "covariates": _Covariates,
    "plan": PlanEditor,
}


def editor_for(analysis: Analysis, name: str, attempt: Attempt) -> Editor:
    """Return the editor of any setting but the data and the priors. Those not named above are sliders."""
    return _EDITORS.get(name, _Slider)(analysis, name, attempt)
