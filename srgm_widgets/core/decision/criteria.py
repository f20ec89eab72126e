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
from ..predict.requirement import Requirement, times_to_scan
from ..predict.vetoes import LULL, NO_MODEL_FITS, UNCHECKED, fits_poorly, holds_without_lull, veto
from ..releases.first_use import FirstUse
from ..time.clock import SECONDS_IN
from ..wording.text import counted, percent
from .open_bugs import OpenLimit, are_open, bug_noun

_STEPS = 200
"""The number of even steps in the search for the earliest date, where it does not go day by day."""
_ROUNDING = 1e-7
"""A tolerance on probabilities. The earliest time is found numerically, and shipping at that time must get a yes."""
_BATCH_EDGES = [2, 8, 32]
"""The search for a first day tries the days in batches that grow, since an early day often meets the limit."""
_DISTRUST: dict[Concern | None, str] = {
    LULL: "only because of a sudden drop in failures",
    UNCHECKED: "it cannot be trusted so far ahead",
}
"""For some vetoes, the clause that follows "the forecast is 95% sure of …, but"."""


class Criterion(NamedTuple):
    """One item of the checklist, as it stands on the ship date."""

    words: str
    """What is required, such as "no Blocker bug open"."""
    probability: float
    """The probability that it holds on the ship date, or NaN if there is no forecast."""
    met: bool


class Finding(NamedTuple):
    """A criterion with its grounds."""

    criterion: Criterion
    grounds: str
    """Why it is met, or why not, as a clause."""


class FindingOnFailures(NamedTuple):
    """How a requirement on failures stands."""

    finding: Finding
    first_met: float
    """The first time on the test clock that meets the requirement."""
    veto: Concern | None
    """Any reason why that time may not be given."""


def on_failures(forecaster: Forecaster, requirement: Requirement, ship: float) -> FindingOnFailures:
    """Judge a requirement on failures by the forecast for the ship date."""
    data = forecaster.data
    level = requirement.probability
    wait = requirement.earliest(forecaster)
    until_ship = max(ship - data.end, 0)
    scan = times_to_scan(forecaster)
    chance = float(requirement.chance(forecaster, until_ship))
    if chance >= level and wait > until_ship:
        # The ship date will do, though the requirement does not hold for good until later. Search up to that date.
        wait = requirement.first_met(forecaster, np.append(scan[scan < until_ship], until_ship))

    reason = veto(forecaster, wait, requirement)
    is_sure = chance >= level - _ROUNDING
    if is_sure and not reason:
        # The veto was about the earliest time. A yes on the ship date must not rest on a poor fit or a lull either.
        if fits_poorly(forecaster):
            reason = NO_MODEL_FITS
        elif forecaster._signs.lull and not holds_without_lull(forecaster, until_ship, requirement):
            reason = LULL
    criterion = Criterion(requirement.in_words(data), chance, met=is_sure and not reason)
    grounds = _how_sure(criterion, level, _DISTRUST.get(reason, "it cannot be trusted"))
    return FindingOnFailures(Finding(criterion, grounds), data.end + wait, reason)


def on_use(use: FirstUse, requirement: Requirement, data: FailureData) -> Finding:
    """Judge a requirement about the first days of use by the bugs that earlier releases had in theirs."""
    if requirement.reliability is None:
        chance = float(use.bugs("").cdf(requirement.at_most or 0))
    else:
        chance = float(use.reliability("").sf(requirement.reliability))
    criterion = Criterion(requirement.in_words(data), chance, chance >= requirement.probability)
    return Finding(criterion, _how_sure(criterion, requirement.probability))


def on_open_bugs(limit: OpenLimit, ship: float, level: float, pace: float) -> Finding:
    """Judge a limit on open bugs: by their count if it is known on the ship date, and otherwise by their forecast.

    `level` is the probability that is required, and `pace` the pace of fixing as a multiple of the usual one.
    """
    if ship <= limit.bugs.known_until:
        return _by_count(limit, ship)
    if not can_forecast(limit.bugs, ship):
        return _without_forecast(limit)

    chance = float(limit.bugs.open(ship, pace).cdf(limit.most))
    criterion = Criterion(limit.words, chance, met=chance >= level)
    noun = bug_noun(limit.severity)
    if criterion.met:
        grounds = _how_sure(criterion, level) + _apart_from_waived(limit)
    elif limit.bugs.now > limit.most:
        grounds = _count_beside_limit(limit, limit.bugs.now)
    elif limit.most:
        grounds = f"more than {counted(limit.most, noun)} may be open by then"
    else:
        grounds = f"a new {noun} may be open by then"
    return Finding(criterion, grounds)


def _by_count(limit: OpenLimit, ship: float) -> Finding:
    """Judge a limit for a ship date on which the number open is known."""
    bugs = limit.bugs
    # An export may have fixes from after the ship date, which must not count.
    has_later_fixes = bugs.data.bugs is not None and bugs.data.end < ship < bugs.known_until
    count = int(bugs.flows(ship).open) if has_later_fixes else bugs.now
    met = count <= limit.most
    return Finding(Criterion(limit.words, float(met), met), _count_beside_limit(limit, count))


def _without_forecast(limit: OpenLimit) -> Finding:
    """Return the finding that a limit is not met, since the open bugs cannot be forecast for the ship date."""
    bugs = limit.bugs
    today = _lower_first(are_open(bugs.now, limit.severity))
    conjunction = "and" if bugs.now > limit.most else "but"
    grounds = f"{today} now, {conjunction} their number cannot be forecast"
    if not bugs.why_no_forecast:
        grounds += " so far ahead"
    return Finding(Criterion(limit.words, math.nan, met=False), grounds)


def _count_beside_limit(limit: OpenLimit, count: int) -> str:
    """Return a clause such as "7 Blocker bugs are open, and the limit is 5"."""
    clause = _lower_first(are_open(count, limit.severity)) + _apart_from_waived(limit)
    return f"{clause}, and the limit is {limit.most:,}" if count and limit.most else clause


def _apart_from_waived(limit: OpenLimit) -> str:
    """Return an ending such as ", besides 2 waived", or nothing."""
    return f", besides {limit.waived:,} waived" if limit.waived else ""


def first_within(
    limits: tuple[OpenLimit, ...],
    start: float,
    ship: float,
    requirement: Requirement,
    pace: float,
    forecaster: Forecaster | None,
) -> tuple[float, str]:
    """Return the first time from `start` on that meets every criterion, and "".

    If there is no such time, return infinity and a sentence that says why.

    A backlog may be within its limit today and beyond it next month, so every day is tried. The requirement on
    failures is checked too if there is a `forecaster`.
    """
    data = limits[0].bugs.data
    now = limits[0].bugs.known_until
    level = requirement.probability
    if start <= now and all(limit.bugs.now <= limit.most for limit in limits):
        # The limits are met now. If they were broken on a past ship date, answer `now` and not the earlier `start`.
        was_met = ship >= now or all(on_open_bugs(limit, ship, level, pace).criterion.met for limit in limits)
        return (start if was_met else now), ""
    for limit in limits:
        if limit.bugs.why_no_forecast:
            return math.inf, f"No date can be given. {limit.bugs.why_no_forecast}"

    horizon = min(limit.bugs.horizon for limit in limits)
    days = _days_to_try(data, start, horizon, ship)
    if forecaster and days.size:
        chances = np.asarray(requirement.chance(forecaster, days - forecaster.data.end))
        days = days[chances >= level - _ROUNDING]
    if not days.size:
        return (
            math.inf,
            "No date can be given: the requirement on failures is not met within the time for which "
            "the open bugs can be forecast.",
        )
    for limit in limits:
        # The last limit need only be tried until a day meets it.
        days = _days_meeting(limit, days, level, pace, first_only=limit is limits[-1])
        if not days.size:
            fails_by_itself = limit is limits[0] and start <= data.end
            others = "" if fails_by_itself else " on the days that meet the other criteria"
            return (
                math.inf,
                f"No date can be given: at this pace of fixing, the chance of having {limit.words} "
                f"stays below {words.level(level)}{others}.",
            )
    return float(days[0]), ""


def _days_meeting(limit: OpenLimit, days: Array, level: float, pace: float, *, first_only: bool) -> Array:
    """Return the `days` on which the limit holds with probability `level`. `first_only` lets the search stop early."""

    def sure_enough(bugs: Backlog, times: Array) -> Array:
        if not times.size:
            return times
        chances = np.asarray(bugs.open(times, pace).cdf(limit.most))
        return times[chances >= level]

    # Try the new bugs alone first. They rule out many days, and their cached tables do not depend on the waivers.
    days = sure_enough(only_new(limit.bugs), days)
    if not first_only:
        return sure_enough(limit.bugs, days)
    for batch in np.split(days, _BATCH_EDGES):
        met = sure_enough(limit.bugs, batch)
        if met.size:
            return met
    return days[:0]


def _days_to_try(data: FailureData, start: float, stop: float, ship: float) -> Array:
    """Return the times from `start` to `stop` to try: the close of each day, with the start and the ship date.

    Without a calendar, or if the forecast reaches no more than four days ahead, even steps take the place of days.
    """
    day = SECONDS_IN["days"] / SECONDS_IN[data.unit] if data.start and data.unit else math.inf
    if data.start and day < (stop - data.end) / 4:
        midnight = data.time_at(data.start.replace(hour=0, minute=0, second=0, microsecond=0))
        times = midnight + day * np.arange(math.ceil((start - midnight) / day), (stop - midnight) / day)
    else:
        times = np.linspace(data.end, stop, _STEPS + 1)
    times = np.unique(np.append(times, [start, ship]))
    return times[(start <= times) & (times <= stop)]


def _how_sure(criterion: Criterion, level: float, distrust: str = "") -> str:
    """Return a criterion's probability as a clause. `distrust` explains one that is likely enough but not met."""
    claim = f"{percent(criterion.probability)} sure of {criterion.words}"
    if criterion.met:
        return claim
    if criterion.probability >= level:
        return f"the forecast is {claim}, but {distrust}"
    # A smaller probability already reads "less than 0.1%".
    if criterion.probability >= 0.001:
        claim = f"only {claim}"
    return f"{claim}, and {words.level(level)} is required"


def _lower_first(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]
