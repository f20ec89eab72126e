"""Each criterion of a release, judged on the ship date."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..backlog.backlog import Backlog, can_forecast, only_new
from ..base.arrays import Array
from ..concerns.concern import Concern
from ..failures import words
from ..failures.data import FailureData
from ..predict.forecaster import Forecaster
from ..predict.requirement import Requirement, scan_of
from ..predict.vetoes import LULL, POOR_FIT, UNCHECKED, fits_poorly, holds_without_lull, veto
from ..releases.first_use import FirstUse
from ..time.clock import SECONDS_IN
from ..wording.text import counted, percent
from .open_bugs import OpenLimit, are_open, bug_noun

_STEPS = 200
_ROUNDING = 1e-7
"""The earliest time is a root, and must get a yes itself."""
_DISTRUST: dict[Concern | None, str] = {
    LULL: "only because of a sudden drop in failures",
    UNCHECKED: "it cannot be trusted so far ahead",
}


class Criterion(NamedTuple):
    words: str
    """Such as "no Blocker bug open"."""
    probability: float
    """That it holds on the ship date; NaN if there is no forecast."""
    met: bool


class Finding(NamedTuple):
    criterion: Criterion
    grounds: str
    """Why it is met, or why not, as a clause."""


def on_failures(
    forecaster: Forecaster, requirement: Requirement, ship: float
) -> tuple[Finding, float, Concern | None]:
    """The finding, the first time that meets the requirement, and any reason why no such time may be given."""
    data, wait, level = forecaster.data, requirement.earliest(forecaster), requirement.probability
    further, scan = max(ship - data.end, 0), scan_of(forecaster)
    chance = float(requirement.chance(forecaster, further))
    if chance >= level and wait > further:
        wait = requirement.first_met(forecaster, np.append(scan[scan < further], further))
    reason, is_sure = veto(forecaster, wait, requirement), chance >= level - _ROUNDING
    if is_sure and not reason:
        if fits_poorly(forecaster):
            reason = POOR_FIT
        elif forecaster._signs.lull and not holds_without_lull(forecaster, further, requirement):
            reason = LULL
    criterion = Criterion(requirement.in_words(data), chance, is_sure and not reason)
    grounds = _how_sure(criterion, level, _DISTRUST.get(reason, "it cannot be trusted"))
    return Finding(criterion, grounds), data.end + wait, reason


def on_use(use: FirstUse, requirement: Requirement, data: FailureData) -> Finding:
    """Judge a requirement about the first days of use by what earlier releases met then."""
    if requirement.reliability is None:
        chance = float(use.bugs("").cdf(requirement.at_most or 0))
    else:
        chance = float(use.reliability("").sf(requirement.reliability))
    criterion = Criterion(requirement.in_words(data), chance, chance >= requirement.probability)
    return Finding(criterion, _how_sure(criterion, requirement.probability))


def on_open_bugs(limit: OpenLimit, ship: float, level: float, pace: float) -> Finding:
    bugs = limit.bugs
    if ship <= bugs.known_until:
        # The export may have fixes from after the ship date.
        is_past = bugs.data.bugs is not None and bugs.data.end < ship < bugs.known_until
        count = int(bugs.flows(ship)[2]) if is_past else bugs.now
        met = count <= limit.most
        return Finding(Criterion(limit.words, float(met), met), _standing(limit, count))
    if not can_forecast(bugs, ship):
        why = "their number cannot be forecast" + ("" if bugs.why_no_forecast else " so far ahead")
        now = _clause(are_open(bugs.now, limit.severity))
        return Finding(
            Criterion(limit.words, math.nan, False),
            f"{now} now, {'and' if bugs.now > limit.most else 'but'} {why}",
        )
    chance = float(bugs.open(ship, pace).cdf(limit.most))
    criterion = Criterion(limit.words, chance, chance >= level)
    if criterion.met:
        return Finding(criterion, _how_sure(criterion, level) + _apart_from_waived(limit))
    if bugs.now > limit.most:
        return Finding(criterion, _standing(limit, bugs.now))
    too_many = f"more than {counted(limit.most, bug_noun(limit.severity))}"
    return Finding(
        criterion, f"{too_many if limit.most else 'a new ' + bug_noun(limit.severity)} may be open by then"
    )


def _standing(limit: OpenLimit, count: int) -> str:
    """Return a clause such as "7 Blocker bugs are open, and the limit is 5"."""
    clause = _clause(are_open(count, limit.severity)) + _apart_from_waived(limit)
    return f"{clause}, and the limit is {limit.most:,}" if count and limit.most else clause


def _apart_from_waived(limit: OpenLimit) -> str:
    return f", besides {limit.waived:,} waived" if limit.waived else ""


def first_within(
    limits: tuple[OpenLimit, ...],
    start: float,
    ship: float,
    requirement: Requirement,
    pace: float,
    forecaster: Forecaster | None,
) -> tuple[float, str]:
    """The first time from `start` on that meets every criterion, and the reason if there is none.

    A backlog may be within its limit today and beyond it next month, so every day is tried.
    """
    now, level = limits[0].bugs.known_until, requirement.probability
    if start <= now and all(limit.bugs.now <= limit.most for limit in limits):
        was_met = ship >= now or all(on_open_bugs(limit, ship, level, pace).criterion.met for limit in limits)
        return start if was_met else now, ""
    if reason := next(filter(None, (limit.bugs.why_no_forecast for limit in limits)), ""):
        return math.inf, f"No date can be given. {reason}"
    days = _days(limits[0].bugs.data, start, min(limit.bugs.horizon for limit in limits), ship)
    if forecaster and days.size:
        days = days[
            np.asarray(requirement.chance(forecaster, days - forecaster.data.end)) >= level - _ROUNDING
        ]
    if not days.size:
        return (
            math.inf,
            "No date can be given: the open bugs cannot be forecast as far ahead as the failures need.",
        )
    for limit in limits:
        # The last limit need only be tried until a day meets it.
        days = _days_within(limit, days, level, pace, first_only=limit is limits[-1])
        if not days.size:
            is_alone = limit is limits[0] and start <= limit.bugs.data.end
            others = "" if is_alone else " together with the rest"
            return (
                math.inf,
                f"Not at this pace: no date is {words.level(level)} sure of {limit.words}{others}.",
            )
    return float(days[0]), ""


def _days_within(limit: OpenLimit, days: Array, level: float, pace: float, *, first_only: bool) -> Array:
    """Return the days that are sure enough of the limit; with `first_only`, at least the first of them."""

    def sure_enough(bugs: Backlog, some: Array) -> Array:
        return some[np.asarray(bugs.open(some, pace).cdf(limit.most)) >= level] if some.size else some

    # The new bugs alone rule out many days, and are the same whatever has been waived.
    days = sure_enough(only_new(limit.bugs), days)
    if not first_only:
        return sure_enough(limit.bugs, days)
    stretches = np.split(days, [2, 8, 32])
    return next((met for some in stretches if (met := sure_enough(limit.bugs, some)).size), days[:0])


def _days(data: FailureData, start: float, stop: float, ship: float) -> Array:
    """The close of each day or, without a calendar, as many even steps; with the start and the ship date."""
    if (
        data.start
        and data.unit
        and (day := SECONDS_IN["days"] / SECONDS_IN[data.unit]) < (stop - data.end) / 4
    ):
        midnight = data.time_at(data.start.replace(hour=0, minute=0, second=0, microsecond=0))
        times = midnight + day * np.arange(math.ceil((start - midnight) / day), (stop - midnight) / day)
    else:
        times = np.linspace(data.end, stop, _STEPS + 1)
    times = np.unique(np.append(times, [start, ship]))
    return times[(start <= times) & (times <= stop)]


def _how_sure(criterion: Criterion, level: float, distrust: str = "") -> str:
    claim = f"{percent(criterion.probability)} sure of {criterion.words}"
    if criterion.met:
        return claim
    if criterion.probability >= level:
        return f"the forecast is {claim}, but {distrust}"
    return f"{'only ' * (criterion.probability >= 0.001)}{claim}, and {words.level(level)} is required"


def _clause(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]
