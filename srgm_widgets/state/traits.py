"""The kinds of setting: what each accepts, its first value, and its slider."""

from __future__ import annotations

import math
from collections.abc import Callable
from numbers import Real
from typing import Any, Generic, Literal, NamedTuple, TypeVar

import traitlets

from ..core.text import exact
from .scale import Scale, round_off

T = TypeVar("T")


class Range(NamedTuple):
    """What a slider shows."""

    label: str
    low: float
    high: float
    scale: Literal["log", "linear", "whole", "percent"] = "log"


class Setting(traitlets.TraitType[T, Any], Generic[T]):
    """A part of an analysis's state. If `first` is a function, new data bring a new value."""

    allow_none = True

    def __init__(self, help: str, first: T | Callable[[Scale], T] | None = None) -> None:
        self.suggest = first if callable(first) else None
        super().__init__(None if callable(first) else first, help=help)
        self.tag(state=True)

    def checked(self, value: Any) -> T:
        """The value in its standard form. Raises ValueError if it is impossible."""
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
    """`what` names it in an error. The `label` of its slider may hold {unit} and {one_unit}.

    The slider reaches from the typical value divided by `spread` to that value times `spread`.
    """

    rule = "a number above 0"
    optional = False

    def __init__(
        self, help: str, what: str, first: T | Callable[[Scale], T], label: str = "", spread: float = 30
    ) -> None:
        super().__init__(help, first)
        self.what, self.label, self.spread = what, label, spread

    def allows(self, value: float) -> bool:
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
        value: Any = self.suggest(scale) if self.suggest else self.default_value
        return value

    def range(self, scale: Scale) -> Range:
        """It depends on the data alone, so it holds still while the value moves."""
        centre = self.typical(scale)
        return Range(self.label, round_off(centre / self.spread), round_off(centre * self.spread))


class Positive(Number[float]):
    pass


class OptionalPositive(Number[float | None]):
    optional = True


class Probability(Number[float]):
    rule = "between 0 and 1 (0% and 100%), and neither of them"

    def allows(self, value: float) -> bool:
        return 0 < value < 1

    def range(self, scale: Scale) -> Range:
        return Range(self.label, 0.5, 0.99, "percent")


class Whole(Number[int]):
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
    """None stands for the `example`. An example that is a function has a time unit, so new data clear the cost."""

    rule = "zero or more"

    def __init__(self, help: str, what: str, example: float | Callable[[Scale], float], label: str) -> None:
        super().__init__(help, what, (lambda _: None) if callable(example) else None, label, spread=100)
        self.example = example

    def allows(self, value: float) -> bool:
        return value >= 0

    def typical(self, scale: Scale) -> float:
        return self.example(scale) if callable(self.example) else self.example
