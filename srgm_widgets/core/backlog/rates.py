"""The usual rates at which bugs are closed, and the mix of their severities. Times are in days."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from ..base.arrays import Array
from .history import Log, Sheet

EDGES = np.array([0, 1, 3, 7, 14, 30, 60, 120, 240, 480.0])
"""The ages at which the bands begin. The hazard is constant within each."""
_WIDTHS = np.diff(EDGES, append=np.inf)
_BANDS = np.arange(EDGES.size)
_NEIGHBOURS = np.exp(-0.5 * np.abs(_BANDS[:, None] - _BANDS))
_SHAPE = (1.5 * EDGES + 0.5) ** -0.7
# Half-lives of the evidence: for the recent rate, and for the long run that it is shrunk towards.
_FIXES = (80, 640)
_OF_SHEETS = (20, 160)
_MIX = 160
"""The half-life of what a report says of the severities to come."""
_UNSEEN = 0.5
"""Each severity counts as this many more reports, so that one which has not come lately still may."""
_FINE_AGES = np.interp(np.arange(0, EDGES.size - 1 + 1e-9, 1 / 3), _BANDS, EDGES)
"""Three steps to a band, within each of which the rate of new bugs is taken as level."""
_PRIOR_EVENTS = 6
_SEVERITIES = 12


class Rates(NamedTuple):
    hazards: Array
    """For each severity, the hazard in each band of age."""
    severities: Array
    ages: Array
    """Of each open bug."""
    shares: Array
    """For each severity, the new bugs that are asked about, as a share of all that are forecast."""
    fixes: float
    """The number of events behind the hazards."""
    reports: float = 0
    """Only in released pickles, whose `shares` are bugs a day: the number of reports behind them."""

    def loads(self, days: float) -> Array:
        """The hazard that each open bug meets in all, over the next `days`."""
        ages = self.ages[:, None] - EDGES
        spans = np.clip(ages + days, 0, _WIDTHS) - np.clip(ages, 0, _WIDTHS)
        return (spans * self.hazards[self.severities]).sum(axis=1)

    def staying(self, days: float, pace: float) -> tuple[Array, Array]:
        """Cut the next `days` into steps. Return their edges, and the share of each one's new bugs left at the end."""
        ages = np.unique(np.minimum(np.append(_FINE_AGES, days), days))
        spans, bands = np.diff(ages), np.searchsorted(EDGES, ages[:-1], "right") - 1
        loads = pace * self.hazards[:, bands] * spans
        surviving = np.exp(-np.cumsum(loads, axis=1) + loads) * special.exprel(-loads)
        # The oldest at the end are those that come first.
        return days - ages[::-1], (self.shares @ surviving)[::-1]


def rates_of_log(log: Log) -> Rates:
    """Each estimate is the prior of the next: the other rows, these rows, their severity, their last months."""
    rows = log.rows
    created, fixed, severities = (
        log.created - log.today,
        log.fixed - log.today,
        _commonest(log.severity, rows),
    )
    known, others = rows & ~log.undated, ~rows & ~log.undated
    recent, long_run = _tallies(created[known], fixed[known], severities[known], _FIXES)
    hazard = _SHAPE
    for tally in (_tallies(created[others], fixed[others], severities[others], _FIXES[1:])[0], long_run):
        fixes, exposure = tally.sum(axis=1)
        hazard = hazard * (fixes.sum() + 1) / (exposure @ hazard + 1)
        hazard = hazard * _ratio(fixes, exposure * hazard)
    hazards = hazard * _ratio(long_run[0], long_run[1] * hazard)
    hazards *= _ratio(recent[0].sum(axis=0), (recent[1] * hazards).sum(axis=0))
    hazards = _carried_on(hazards, oldest=np.flatnonzero(exposure).max(initial=0))

    left = rows & np.isinf(fixed)
    shares = _shares_of_new_bugs(log, severities)
    return Rates(hazards, severities[left], -created[left], shares, long_run[0].sum())


def _carried_on(hazards: Array, oldest: int) -> Array:
    """Fill in the bands beyond the `oldest` that any bug has reached. A team that leaves none so long is not slow."""
    return np.where(oldest < _BANDS, np.maximum(hazards, hazards[:, [oldest]]), hazards)


def _shares_of_new_bugs(log: Log, severities: Array) -> Array:
    """Return each severity's part of the forecast. Those of all the severities add up to 1."""
    weights = np.zeros(log.created.size)
    in_play = log.rows | log.kept
    weights[in_play] = _tempered_by_day(log.created[in_play]) * 0.5 ** (
        (log.today - log.created[in_play]) / _MIX
    )
    asked = np.bincount(severities, weights * log.rows, _SEVERITIES)
    if np.array_equal(log.rows, log.kept):
        return (asked + 1e-9) / (asked + 1e-9).sum()
    unseen = _UNSEEN * np.unique(log.severity[log.kept]).size
    share = (asked.sum() + _UNSEEN) / (weights[log.kept].sum() + unseen)
    return share * (asked + 1e-9) / (asked + 1e-9).sum()


def rates_of_sheet(sheet: Sheet, prompt: float) -> Rates:
    """Without ages, a share `prompt` of the fixes that could be of new bugs is taken to be, and the rest of any bug."""
    stops = sheet.ends - sheet.today
    lengths, half_lives = np.diff(sheet.ends, prepend=0), _half_lives(sheet.today)
    times = np.array([_weighted_time(stops - lengths, stops, half_life) for half_life in half_lives])

    known = np.isfinite(sheet.fixes)
    fixes = _tempered(sheet.fixes[known] / lengths[known], 1 / np.median(lengths))
    at_once = prompt * np.minimum(fixes, (sheet.found / lengths)[known])
    waiting = ((sheet.open + np.roll(sheet.open, 1)) / 2)[known]
    times = times[:, known]
    hazard = np.full((1, EDGES.size), _recent_rate(times @ (fixes - at_once), times @ waiting + 1))
    hazard[0, 0] -= np.log1p(-(times[1] @ at_once) / (times[1] @ (sheet.found / lengths)[known] + 0.5))
    ages = np.full(sheet.now, EDGES[1])
    return Rates(hazard, np.zeros(sheet.now, dtype=int), ages, np.ones(1), times[1] @ fixes)


def _tallies(created: Array, fixed: Array, severities: Array, half_lives: tuple[int, ...]) -> Array:
    """For each half-life, the fixes and the days spent open, by severity and band. Today is 0."""
    done, shape = np.isfinite(fixed), (_SEVERITIES, EDGES.size)
    cells = severities[:, None] * EDGES.size + _BANDS
    starts = created[:, None] + EDGES
    stops = np.minimum(starts + _WIDTHS, np.minimum(fixed, 0)[:, None])
    reached = starts < stops
    bands = np.searchsorted(EDGES, (fixed - created)[done], "right") - 1
    # A sweep of old bugs is easily lost among the daily fixes of young ones.
    weights, old = np.ones(bands.size), EDGES[bands] >= 14
    for part in (old, ~old):
        weights[part] = _tempered_by_day(fixed[done][part])
    return np.array(
        [
            np.bincount(places, amounts, shape[0] * shape[1]).reshape(shape)
            for half_life in half_lives
            for places, amounts in (
                (cells[done, bands], weights * 2 ** (fixed[done] / half_life)),
                (cells[reached], _weighted_time(starts[reached], stops[reached], half_life)),
            )
        ],
        dtype=float,
    ).reshape(-1, 2, *shape)


def _ratio(fixes: Array, expected: Array) -> Array:
    """Of the fixes to those expected, near each band of age, shrunk towards 1."""
    return (fixes @ _NEIGHBOURS + _PRIOR_EVENTS) / (expected @ _NEIGHBOURS + _PRIOR_EVENTS)


def _recent_rate(events: Array, exposures: Array) -> float:
    """The first of two rates, shrunk towards the second."""
    long_run = (events[1] + 0.5) / exposures[1]
    return float((events[0] + _PRIOR_EVENTS) / (exposures[0] + _PRIOR_EVENTS / long_run))


def _half_lives(span: float) -> tuple[float, float]:
    """For the fixes of a sheet. In a short test, "recent" means less time."""
    return float(np.clip(span / 8, 7, _OF_SHEETS[0])), _OF_SHEETS[1]


def _weighted_time(start: Array | float, stop: Array | float, half_life: float) -> Array:
    return (np.exp2(stop / half_life) - np.exp2(start / half_life)) * half_life / np.log(2)


def _tempered(amounts: Array, one: float = 1) -> Array:
    """A sweep or an import counts as no more than a very busy day. `one` is the amount of a single event."""
    busy = np.quantile(np.append(amounts[amounts > 0][-100:], [one] * 3), 0.75, method="lower")
    return np.minimum(amounts, 6 * busy + 2 * one)


def _tempered_by_day(moments: Array) -> Array:
    """A weight for each event."""
    _, days, counts = np.unique(np.floor(moments), return_inverse=True, return_counts=True)
    return (_tempered(counts) / counts)[days]


def _commonest(severities: Array, rows: Array) -> Array:
    """Numbered from the commonest down. If there are very many, the rarest share a number."""
    counts = np.bincount(severities, rows)
    return np.argsort(np.argsort(-counts, kind="stable")).clip(max=_SEVERITIES - 1)[severities]
