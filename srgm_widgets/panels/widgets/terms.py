"""The controls for a ship date and a requirement, in a manager's terms."""

from __future__ import annotations

from datetime import date, timedelta
from functools import partial
from typing import Any

import ipywidgets as w

from ...core.failures import words
from ...core.failures.data import FailureData
from ...core.time.clock import SECONDS_IN
from ...state.analysis import Analysis
from ...state.parsing import parse_number
from ...state.terms import ship_time, withdraw
from .controls import Attempt, field, menu, row
from .entry import Entry

_KINDS = {
    "rate": ("A failure rate", ("target",)),
    "mttf": ("A mean time to failure", ("required_mttf",)),
    "reliability": ("A reliability", ("required_reliability", "mission")),
    "count": ("At most so many failures", ("at_most", "mission")),
}
"""The label of each kind of requirement, and the settings that state it."""
_TIMES = ("required_mttf", "mission")
_PERCENT = ("required_reliability", "probability")
_USUAL_RATE_UNITS = ("hours", "days", "weeks")


class ShipControls:
    """A date picker or, for data without a calendar, a box for a time. Only one of the `fields` is on show."""

    def __init__(self, analysis: Analysis, attempt: Attempt) -> None:
        self._analysis = analysis
        self._attempt = attempt
        self._date = field("Ship date", w.DatePicker(), self._pick_date)
        self._time = Entry(self._enter)
        self.fields = self._date, self._time

    @property
    def control(self) -> Any:
        """The field that is on show."""
        return self._date if _has_dates(self._analysis.observed) else self._time

    def show(self) -> None:
        data = self._analysis.observed
        self._date.reveal(_has_dates(data))
        self._time.reveal(not _has_dates(data))
        ship = None if self._analysis.ship is None else ship_time(self._analysis)
        if _has_dates(data):
            self._date.show(None if ship is None else words.day(data, ship))
        self._time.show_entry(ship, f"Ship at this test time ({words.unit(data)})", f"now: {data.end:.6g}")

    def _pick_date(self, day: date | None) -> None:
        # While a year is being typed, the browser reports the years 2, 20 and 202. Ignore those.
        if day is None or day.year >= 1000:
            self._enter(day)

    def _enter(self, ship: Any) -> None:
        self._attempt(lambda: self._analysis.update(ship=ship))


class TermsControls(w.VBox):
    """A row with the ship date, the kind of requirement, its numbers, and how sure one must be."""

    def __init__(self, analysis: Analysis, attempt: Attempt) -> None:
        self._analysis = analysis
        self._attempt = attempt
        self._ship = ShipControls(analysis, attempt)
        names = ("target", "required_mttf", "required_reliability", "at_most", "mission", "probability")
        self._entries = {name: Entry(partial(self._enter, name)) for name in names}
        labels = {kind: label for kind, (label, _) in _KINDS.items()}
        self._kind = menu(
            "Requirement", labels, lambda kind: attempt(lambda: analysis.update(requirement=kind))
        )
        self._per = menu("Per", {}, self._pick_per)
        target, *others = self._entries.values()
        super().__init__([row(*self._ship.fields, self._kind, target, self._per, *others)])

    @property
    def controls(self) -> dict[str, Any]:
        return {"ship": self._ship.control, "requirement": self._kind, "rate_per": self._per, **self._entries}

    def show(self) -> None:
        """Show the terms in force, with only the boxes that the kind of requirement needs."""
        analysis = self._analysis
        data = analysis.observed
        unit = words.unit(data)
        per = self._rate_unit
        kind = self._shown_kind
        self._ship.show()
        self._kind.show(kind)
        if per:
            offered = [name for name in SECONDS_IN if name in (unit, per, *_USUAL_RATE_UNITS)]
            self._per.show(per, {name: name.removesuffix("s") for name in offered})
        self._per.reveal(per and kind == "rate")
        labels = {
            "target": "At most this many failures" + ("" if per else f" per {words.one_unit(data)}"),
            "required_mttf": f"At least ({unit})",
            "required_reliability": "Chance of no failure (%)",
            "at_most": "At most this many failures",
            "mission": f"In the first ({unit})",
            "probability": "How sure (%)",
        }
        _, needed = _KINDS[kind]
        for name, entry in self._entries.items():
            # A suggested value is left out, or it would pass for the user's requirement.
            value = getattr(analysis, name) if analysis.is_explicit(name) or name in _PERCENT else None
            entry.show_entry(None if value is None else value * self._shown_per_unit(name), labels[name])
            entry.reveal(name == "probability" or name in needed)

    @property
    def _shown_kind(self) -> str:
        """The kind of requirement on show. If no kind is set, show a rate, which saves most people a click."""
        return "rate" if self._analysis.requirement == "none" else self._analysis.requirement

    @property
    def _rate_unit(self) -> str | None:
        """The unit that a rate is shown per; None if the data's unit cannot be converted."""
        unit = self._analysis.observed.unit
        return (self._analysis.rate_per or unit) if unit in SECONDS_IN else None

    def _shown_per_unit(self, name: str) -> float:
        """Return the factor that turns a setting's value into the number in its box."""
        if name == "target":
            return words.rate_factor(self._analysis.observed, self._analysis.rate_per)
        return 100 if name in _PERCENT else 1

    def _pick_per(self, per: str) -> None:
        """Change the rate's unit. The number in the box stays, since people type it before they choose the unit."""
        analysis = self._analysis
        changes: dict[str, Any] = {"rate_per": per}
        if analysis.is_explicit("target"):
            changes["target"] = (
                analysis.target * self._shown_per_unit("target") / words.rate_factor(analysis.observed, per)
            )
        self._attempt(lambda: analysis.update(**changes))

    def _enter(self, name: str, value: Any) -> None:
        self._attempt(lambda: self._set(name, self._as_setting(name, value)))

    def _as_setting(self, name: str, value: Any) -> Any:
        """Return the setting that a box's value means. A percentage is typed as 90, but a program assigns 0.9."""
        is_typed = isinstance(value, str)
        if is_typed and name in _PERCENT:
            percentage = parse_number(value.removesuffix("%"))
            if 0 < percentage <= 1:
                raise ValueError(f"This box takes a percentage, such as 90, not {value}.")
            return percentage / 100
        if is_typed and name not in _TIMES:  # The analysis itself reads a time, which may be "2 weeks".
            value = parse_number(value)
        if name == "target" and isinstance(value, int | float):
            return value / self._shown_per_unit(name)
        return value

    def _set(self, name: str, value: Any) -> None:
        """Change a setting. A number for the requirement also puts the kind on show in force.

        None withdraws the setting.
        """
        if name == "probability":
            self._analysis.update(probability=value)
        elif value is None:
            withdraw(self._analysis, name)
        else:
            self._analysis.update(requirement=self._shown_kind, **{name: value})


def _has_dates(data: FailureData) -> bool:
    """Return whether a date picker suits the data. A test of a few days needs a time of day, which pickers lack."""
    end = data.date_at(data.end)
    return data.start is not None and end is not None and end - data.start >= timedelta(days=4)
