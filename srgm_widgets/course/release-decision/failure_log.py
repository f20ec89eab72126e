"""Each student's own log of failures and terms of release. The same id always gives the same ones."""

import itertools
import random
from functools import cache
from typing import NamedTuple, TypeVar

import numpy as np

import srgm_widgets as srgm

COURSE = "release decision"
"""Change this text, and every student gets another log and other terms."""

DAYS = 100
T = TypeVar("T")


class Terms(NamedTuple):
    """What the product owner asks for."""

    ship_day: int
    per_week: int
    sure: float

    def __str__(self) -> str:
        return (
            f"The product owner wants to ship on day {self.ship_day}, which is {self.ship_day - DAYS} days from now.\n"
            f"Support can cope with {self.per_week} failures a week.\n"
            f"You must be {self.sure:.0%} sure that the failure rate on that day is no higher."
        )


def log_for(student_id: str) -> srgm.FailureTimes:
    """Return the student's simulated test."""
    return _first_fair_log(_seed(student_id))


def terms_for(student_id: str) -> Terms:
    """Return the student's terms. The limit is near the log's recent rate, so that it may or may not be met."""
    luck, log = random.Random(f"{_seed(student_id)}: terms"), log_for(student_id)
    recent_per_week = (log.n - log.until(DAYS - 28).n) / 4
    return Terms(
        ship_day=DAYS + _pick(luck, [7, 14, 21]),
        per_week=max(2, round(recent_per_week * luck.uniform(0.8, 2.2))),
        sure=_pick(luck, [0.8, 0.9, 0.95]),
    )


def _seed(student_id: str) -> str:
    if not isinstance(student_id, str) or not student_id.strip():
        raise ValueError('Give your student id in quotes, such as "s1234567".')
    return f"{COURSE}: {student_id.strip().lower()}"


@cache  # The library reuses a forecast of the very same log, which makes marking quicker.
def _first_fair_log(seed: str) -> srgm.FailureTimes:
    history = _pick(random.Random(f"{seed}: history"), _HISTORIES)
    attempts = (history(random.Random(f"{seed}: attempt {number}")) for number in itertools.count())
    logs = (srgm.FailureTimes(times, end=DAYS, unit="days") for times in attempts)
    return next(log for log in logs if _is_fair(log))


def _is_fair(log: srgm.FailureTimes) -> bool:
    """Return whether every question has one answer."""
    statistic = srgm.laplace_test(log).statistic
    # Goel-Okumoto has no estimate unless the failures lean early.
    has_estimates = statistic < -0.5
    # Here a one-sided test shows growth, and a two-sided one does not.
    is_disputable = -2 < statistic < -1.6
    return has_estimates and not is_disputable


def _steady_growth(luck: random.Random) -> np.ndarray:
    return _times(luck, "goel-okumoto", alpha=luck.uniform(90, 250), beta=luck.uniform(0.015, 0.035))


def _little_growth(luck: random.Random) -> np.ndarray:
    return _times(luck, "goel-okumoto", alpha=luck.uniform(100, 250), beta=luck.uniform(0.003, 0.007))


def _long_tail(luck: random.Random) -> np.ndarray:
    return _times(luck, "musa-okumoto", alpha=luck.uniform(20, 40), beta=luck.uniform(0.15, 0.6))


def _slow_start(luck: random.Random) -> np.ndarray:
    return _times(luck, "delayed-s-shaped", alpha=luck.uniform(90, 250), beta=luck.uniform(0.03, 0.06))


def _late_build(luck: random.Random) -> np.ndarray:
    first = _times(luck, "goel-okumoto", alpha=luck.uniform(80, 160), beta=luck.uniform(0.03, 0.05))
    second = luck.uniform(75, 88) + _times(luck, "goel-okumoto", alpha=luck.uniform(40, 70), beta=0.02)
    return np.sort([*first, *second[second < DAYS]])


_HISTORIES = [_steady_growth, _little_growth, _long_tail, _slow_start, _late_build]


def _times(luck: random.Random, model: str, **truth: float) -> np.ndarray:
    return srgm.simulate(model, truth, end=DAYS, rng=str(luck.random())).times


def _pick(luck: random.Random, options: list[T]) -> T:
    # Python promises the same numbers in every version for `random`, but not for `choice`.
    return options[int(luck.random() * len(options))]
