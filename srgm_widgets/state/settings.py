"""The settings of the questions: what each may be, and a first value that suits the data."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any

from ..core.data import FailureData
from ..core.forecasters.averaging import AveragedPosterior
from ..core.text import exact

QUESTIONS = ("forecast", "count", "target", "time", "limit", "outlook")
REQUIREMENTS = ("none", "rate", "reliability")


@dataclass(frozen=True)
class Number:
    what: str
    rule: str
    allows: Callable[[float], bool]
    whole: bool = False
    optional: bool = False

    def __call__(self, value: Any) -> float | None:
        if value is None and self.optional:
            return None
        if not isinstance(value, Real) or isinstance(value, bool):
            raise ValueError(f"{self.what} must be {self.rule}, not {value!r}.")
        if not (math.isfinite(value) and self.allows(float(value))) or (self.whole and value % 1):
            raise ValueError(f"{self.what} must be {self.rule}, not {exact(float(value))}.")
        return int(float(value)) if self.whole else float(value)


@dataclass(frozen=True)
class Choice:
    what: str
    options: tuple[Any, ...]

    def __call__(self, value: Any) -> Any:
        if value not in self.options:
            raise ValueError(
                f"{self.what} must be one of {', '.join(map(str, self.options))}, not {value!r}."
            )
        return self.options[self.options.index(value)]


def _positive(what: str, *, optional: bool = False) -> Number:
    return Number(what, "a number above 0", lambda value: value > 0, optional=optional)


def _cost(what: str) -> Number:
    return Number(what, "zero or more", lambda value: value >= 0, optional=True)


def _chance(what: str) -> Number:
    return Number(what, "between 0 and 1 (0% and 100%), and neither of them", lambda value: 0 < value < 1)


def _whole(what: str, least: int) -> Number:
    return Number(what, f"a whole number, {least} or more", lambda value: value >= least, whole=True)


CHECKS: dict[str, Callable[[Any], Any]] = {
    "robust": Choice("robust", (False, True)),
    "until": _positive("The time to rewind to", optional=True),
    "question": Choice("The question", QUESTIONS),
    "ahead": _positive("The further test time"),
    "at_most": _whole("The number of failures", 0),
    "target": _positive("The target rate"),
    "probability": _chance("The probability"),
    "mission": _positive("The mission time"),
    "confidence": _chance("The confidence level"),
    "second_ratio": _positive("The ratio of the two systems"),
    "second_until": _positive("The second system's test time"),
    "second_at_most": _whole("The number of failures", 0),
    "second_number": _whole("The failure's number", 1),
    "second_total": _whole("The total", 1),
    "test_cost": _cost("The cost of test time"),
    "fix_cost": _cost("The cost of a fix"),
    "field_cost": _cost("The cost of a field failure"),
    "life": _positive("The life in the field"),
    "requirement": Choice("The requirement", REQUIREMENTS),
    "required_reliability": _chance("The required reliability"),
}

INITIAL = {
    "robust": False,
    "question": "forecast",
    "probability": 0.9,
    "confidence": 0.95,
    "second_ratio": 1.0,
    "fix_cost": None,
    "field_cost": None,
    "requirement": "none",
    "required_reliability": 0.9,
}


def suggestions(data: FailureData) -> dict[str, Any]:
    """Round values for the settings that depend on the scale of the data."""
    ahead, rate, expected = round_off(0.4 * data.end), 1 / data.end, 0
    if data.n:
        # These models are quick, and between them take any data with a failure.
        rough = AveragedPosterior(data, ["goel-okumoto", "musa-okumoto", "delayed-s-shaped"], {})
        rate = max(rough.intensity(data.end).median(), 1e-3 / data.end)
        expected = int(rough.failures(data.end + ahead).median())
    return {
        "ahead": ahead,
        "at_most": expected,
        "target": round_off(rate / 2, digits=1),
        "mission": round_off(min(0.2 / rate, data.end), digits=1),
        "second_until": round_off(data.end),
        "second_at_most": data.n,
        "second_number": max(data.n // 2, 1),
        "second_total": max(data.n, 1),
        "test_cost": None,
        "life": round_off(data.end),
    }


def round_off(value: float, digits: int = 2) -> float:
    return float(f"{value:.{digits}g}")
