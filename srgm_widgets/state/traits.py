"""The kinds of setting: what each accepts, its first value, and its slider."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime, timedelta
from numbers import Real
from typing import Any, Generic, Literal, NamedTuple, TypeVar

import traitlets

from ..core.base.immutable import FrozenDict
from ..core.bugs.links import is_web_address
from ..core.failures import words
from ..core.failures.data import FailureData
from ..core.releases.ship_dates import plain_ship_dates
from ..core.time.clock import as_duration, as_time
from ..core.wording.text import exact, quoted
from .parsing import parse_day, parse_ship_dates, parse_time
from .scale import Scale, round_off

T = TypeVar("T")


class Range(NamedTuple):
    """What a slider shows."""

    label: str
    low: float
    high: float
    scale: Literal["log", "linear", "whole", "percent"] = "log"


class Setting(traitlets.TraitType[T, Any], Generic[T]):
    """A part of an analysis's state.

    `first` is its value until the user gives one. If that is a function, the value is suggested from the data's scale.
    """

    allow_none = True
    time_power = 0
    """The power of the time unit in the value: 1 for a duration, -1 for a rate, and otherwise 0."""

    def __init__(self, help: str, first: T | Callable[[Scale], T] | None = None) -> None:
        self.suggest = first if callable(first) else None
        super().__init__(None if callable(first) else first, help=help)
        self.tag(state=True)

    def on_clock(self, value: Any, data: FailureData) -> Any:
        """Return the value with any date, duration or typed text put on the data's clock."""
        return value

    def checked(self, value: Any) -> T:
        """Return the value in its standard form. Raises ValueError if it is impossible."""
        return value


class Choice(Setting[T]):
    """One of the `options`, of which the first is the default."""

    def __init__(self, help: str, what: str, options: tuple[T, ...]) -> None:
        super().__init__(help, options[0])
        self.what, self.options = what, options

    def checked(self, value: Any) -> T:
        if value not in self.options:
            raise ValueError(
                f"{self.what} must be one of {', '.join(map(str, self.options))}, not {value!r}."
            )
        return self.options[self.options.index(value)]


class Number(Setting[T]):
    """A setting that is a number, and may have a slider.

    `what` names it in an error. The `label` of its slider may hold {unit} and {one_unit}. The slider reaches from the
    typical value divided by `spread` to that value times `spread`.
    """

    rule = "a number above 0"
    """What `allows` accepts, in the words of an error message."""
    optional = False

    def __init__(
        self, help: str, what: str, first: T | Callable[[Scale], T], label: str = "", spread: float = 30
    ) -> None:
        super().__init__(help, first)
        self.what, self.label, self.spread = what, label, spread

    def allows(self, value: float) -> bool:
        """Return whether a finite number obeys the `rule`."""
        return value > 0

    def checked(self, value: Any) -> Any:
        if value is None and self.optional:
            return None
        if not isinstance(value, Real) or isinstance(value, bool):
            raise ValueError(f"{self.what} must be {self.rule}, not {value!r}.")
        if not (math.isfinite(value) and self.allows(float(value))):
            raise ValueError(f"{self.what} must be {self.rule}, not {exact(float(value))}.")
        return float(value)

    def typical(self, scale: Scale) -> float:
        """Return a usual value for data of this scale, on which the slider is centred."""
        value: Any = self.suggest(scale) if self.suggest else self.default_value
        return value

    def range(self, scale: Scale) -> Range:
        """Return the slider's range. It depends on the data alone, so it holds still while the value moves."""
        centre = self.typical(scale)
        return Range(self.label, round_off(centre / self.spread), round_off(centre * self.spread))


class Positive(Number[float]):
    """A number above 0."""

    pass


class OptionalPositive(Number[float | None]):
    optional = True


class Rate(Positive):
    """A number per unit of time."""

    time_power = -1


class Length(Positive):
    """A length of time."""

    time_power = 1

    def on_clock(self, value: Any, data: FailureData) -> Any:
        return as_duration(data.unit, parse_time(value))


class OptionalLength(OptionalPositive):
    """A length of time, or None."""

    time_power = 1

    def on_clock(self, value: Any, data: FailureData) -> Any:
        return as_duration(data.unit, parse_time(value))


class Further(Length):
    """A length of time after the end of observation. A date stands for the time until then."""

    def on_clock(self, value: Any, data: FailureData) -> Any:
        if not isinstance(value := parse_time(value), date):
            return super().on_clock(value, data)
        if (further := as_time(data, value) - data.end) <= 0:
            raise ValueError(f"{value} is not after the end of observation, {words.date(data, data.end)}.")
        return further


class Moment(OptionalPositive):
    """A time on the test clock."""

    time_power = 1

    def on_clock(self, value: Any, data: FailureData) -> Any:
        return as_time(data, parse_time(value))


class Start(Moment):
    """The start of a window. A date stands for the start of its day, and time 0 for no window."""

    rule = "a time of 0 or more"

    def on_clock(self, value: Any, data: FailureData) -> Any:
        value = parse_time(value)
        time = as_time(data, value, day_starts=True)
        # The clock of dated data may start in the middle of the day that was given.
        is_before_the_data = isinstance(value, date) and time < 0
        return None if time == 0 or is_before_the_data else time


class Day(Number[date | float | None]):
    """A time on the test clock that stays a date if it is given as one, and so outlasts a change of clock.

    A duration counts from the end of the data.
    """

    optional = True
    time_power = 1
    rule = "a date, or a time above 0"

    def on_clock(self, value: Any, data: FailureData) -> Any:
        value = parse_time(value)
        if isinstance(value, datetime) and value.time() == datetime.min.time():
            value = value.date()  # pandas writes a bare day as its midnight.
        time = as_time(data, value)  # Also called for a date, to raise if the data have no calendar.
        if isinstance(value, date):
            return value
        return time + data.end if isinstance(value, timedelta) else time

    def checked(self, value: Any) -> Any:
        return value if isinstance(value, date) else super().checked(value)


class Text(Setting[str]):
    def __init__(self, help: str) -> None:
        super().__init__(help, "")

    def checked(self, value: Any) -> str:
        if not isinstance(value, str):
            raise ValueError(f"The {self.name} must be text, not {value!r}.")
        return value


class WebAddress(Text):
    def checked(self, value: Any) -> str:
        address = super().checked("" if value is None else value).strip()
        if address and not is_web_address(address):
            raise ValueError(
                f"An address must begin with https:// or http://, with no spaces, unlike {quoted(address)}."
            )
        return address


class Probability(Number[float]):
    rule = "between 0 and 1 (0% and 100%), and neither of them"

    def allows(self, value: float) -> bool:
        return 0 < value < 1

    def range(self, scale: Scale) -> Range:
        return Range(self.label, 0.5, 0.99, "percent")


class Risk(Probability):
    """The probability of a wrong decision. A risk of a half or more would be no better than tossing a coin."""

    rule = "between 0 and 0.5 (0% and 50%), and neither of them"

    def allows(self, value: float) -> bool:
        return 0 < value < 0.5

    def range(self, scale: Scale) -> Range:
        return Range(self.label, 0.01, 0.4, "percent")


class Ratio(Number[float]):
    rule = "a number above 1"

    def allows(self, value: float) -> bool:
        return value > 1

    def range(self, scale: Scale) -> Range:
        return Range(self.label, 1.1, 5, "linear")


class Several(Setting[T]):
    """A tuple without repeats, each item of which passes `check`."""

    def __init__(self, help: str, what: str, first: T, check: Callable[[Any], Any]) -> None:
        super().__init__(help, first)
        self.what, self._check = what, check

    def checked(self, value: Any) -> Any:
        if value is None:
            return self.default_value
        if isinstance(value, str) or not isinstance(value, Iterable):
            raise ValueError(f"{self.what} must be a list, not {value!r}.")
        return tuple(dict.fromkeys(map(self._check, value)))


class Plan(Setting[Mapping[str, float]]):
    """The planned value of each of some covariates, by name."""

    def checked(self, value: Any) -> Mapping[str, float]:
        if not isinstance(value, Mapping | None):
            raise ValueError(f"The plan is a mapping from covariate to value, not {value!r}.")
        for name, planned in (value or {}).items():
            if not (isinstance(planned, Real) and math.isfinite(planned)):
                raise ValueError(f"The planned value of {name} must be a number, not {planned!r}.")
        return FrozenDict({name: float(planned) for name, planned in (value or {}).items()})


class OpenLimits(Setting[int | Mapping[str, int] | None]):
    """One limit on all open bugs, or limits by severity. `changes.changed` checks the severities against the data."""

    def checked(self, value: Any) -> Any:
        checked_limit = Whole("", "A limit on open bugs", lambda _: 0, "", least=0).checked
        if isinstance(value, Mapping):
            limits = {str(severity): checked_limit(limit) for severity, limit in value.items()}
            return FrozenDict(limits) if limits else None
        return None if value is None else checked_limit(value)


class ShipDates(Setting[Mapping[str, date] | None]):
    """A date for each release, or text with one on each line. `changes.changed` checks the names against the data."""

    def checked(self, value: Any) -> Any:
        given = parse_ship_dates(value) if isinstance(value, str) else value
        if isinstance(given, Mapping):
            given = {name: parse_day(day) if isinstance(day, str) else day for name, day in given.items()}
        if given is None:
            return None
        dates = plain_ship_dates(given)
        return FrozenDict(dates) if dates else None


class Slip(Length):
    """A delay, which may be 0."""

    rule = "a length of time, 0 or more"

    def allows(self, value: float) -> bool:
        return value >= 0


class Pace(Positive):
    """A pace of fixing, as a multiple of the usual one."""

    def range(self, scale: Scale) -> Range:
        return Range(self.label, 0.25, 4)


class Whole(Number[int]):
    """A whole number of at least `least`."""

    def __init__(self, help: str, what: str, first: Callable[[Scale], int], label: str, least: int) -> None:
        super().__init__(help, what, first, label)
        self.least, self.rule = least, f"a whole number, {least} or more"

    def allows(self, value: float) -> bool:
        return value >= self.least and not value % 1

    def checked(self, value: Any) -> int:
        return int(super().checked(value))

    def range(self, scale: Scale) -> Range:
        return Range(self.label, self.least, max(3 * self.typical(scale), 15), "whole")


class Cost(OptionalPositive):
    """A cost, which is None while the `example` stands in for it.

    An example that is a function is a cost per unit of time, so it depends on the data's scale.
    """

    rule = "zero or more"

    def __init__(self, help: str, what: str, example: float | Callable[[Scale], float], label: str) -> None:
        is_per_time = callable(example)
        # A cost per time suggests None, so that new data reset it to None unless the user gave it.
        first = (lambda _: None) if is_per_time else None
        super().__init__(help, what, first, label, spread=100)
        self.example = example
        self.time_power = -1 if is_per_time else 0

    def allows(self, value: float) -> bool:
        return value >= 0

    def typical(self, scale: Scale) -> float:
        return self.example(scale) if callable(self.example) else self.example
