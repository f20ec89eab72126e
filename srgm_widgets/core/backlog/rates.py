"""The usual rates at which bugs arrive and are closed, estimated from their past. Times are in days."""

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
_REPORTS = (20, 160)
_PRIOR_EVENTS = 6
_SEVERITIES = 12


class Rates(NamedTuple):
    hazards: Array
    """For each severity, the hazard in each band of age."""
    severities: Array
    ages: Array
    """Of each open bug."""
    arrivals: Array
    """New bugs a day, of each severity."""
    fixes: float
    reports: float
    """The number of events behind the hazards, and behind the arrivals."""

    def loads(self, days: float) -> Array:
        """The hazard that each open bug meets in all, over the next `days`."""
        ages = self.ages[:, None] - EDGES
        spans = np.clip(ages + days, 0, _WIDTHS) - np.clip(ages, 0, _WIDTHS)
        return (spans * self.hazards[self.severities]).sum(axis=1)

    def new_open(self, days: float, pace: float) -> float:
        """The expected number that arrive in the next `days`, and are open at their end."""
        spans = np.clip(days - EDGES, 0, _WIDTHS)
        loads = pace * self.hazards * spans
        reached = np.exp(-np.cumsum(loads, axis=1) + loads)
        return float(self.arrivals @ (reached * special.exprel(-loads)) @ spans)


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
    # The other rows lend only their level, since graver bugs age differently.
    hazard = _SHAPE
    for tally in (_tallies(created[others], fixed[others], severities[others], _FIXES[1:])[0], long_run):
        fixes, exposure = tally.sum(axis=1)
        hazard = hazard * (fixes.sum() + 1) / (exposure @ hazard + 1)
    hazard = hazard * _ratio(fixes, exposure * hazard)
    hazards = hazard * _ratio(long_run[0], long_run[1] * hazard)
    hazards *= _ratio(recent[0].sum(axis=0), (recent[1] * hazards).sum(axis=0))

    ago, weights = -created[known], _tempered_by_day(created[known])
    span = max(log.today - log.first, 1)
    half_lives = _half_lives(span)
    reports = np.array([weights @ 0.5 ** (ago / half_life) for half_life in half_lives])
    times = np.array([_weighted_time(-span, 0, half_life) for half_life in half_lives])
    rate = _arrival_rate(reports, times, ago.min(initial=span))
    mix = np.bincount(severities[known], weights * 0.5 ** (ago / _REPORTS[1]), len(hazards)) + 1e-9
    left = rows & np.isinf(fixed)
    return Rates(
        hazards, severities[left], -created[left], rate * mix / mix.sum(), long_run[0].sum(), reports[1]
    )


def rates_of_sheet(sheet: Sheet, prompt: float) -> Rates:
    """Without ages, a share `prompt` of the fixes that could be of new bugs is taken to be, and the rest of any bug."""
    stops = sheet.ends - sheet.today
    lengths, half_lives = np.diff(sheet.ends, prepend=0), _half_lives(sheet.today)
    times = np.array([_weighted_time(stops - lengths, stops, half_life) for half_life in half_lives])
    reports = times @ _tempered(sheet.found / lengths, 1 / np.median(lengths))
    rate = _arrival_rate(reports, times.sum(axis=1), -stops[sheet.found > 0].max(initial=-sheet.today))

    known = np.isfinite(sheet.fixes)
    fixes = _tempered(sheet.fixes[known] / lengths[known], 1 / np.median(lengths))
    at_once = prompt * np.minimum(fixes, (sheet.found / lengths)[known])
    waiting = ((sheet.open + np.roll(sheet.open, 1)) / 2)[known]
    times = times[:, known]
    hazard = np.full((1, EDGES.size), _recent_rate(times @ (fixes - at_once), times @ waiting + 1))
    hazard[0, 0] -= np.log1p(-(times[1] @ at_once) / (times[1] @ (sheet.found / lengths)[known] + 0.5))
    ages = np.full(sheet.now, EDGES[1])
    return Rates(hazard, np.zeros(sheet.now, dtype=int), ages, np.array([rate]), times[1] @ fixes, reports[1])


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
    """In a short test, "recent" means less time."""
    return float(np.clip(span / 8, 7, _REPORTS[0])), _REPORTS[1]


def _arrival_rate(reports: Array, days: Array, quiet: float) -> float:
    """`quiet` is the time since the last report."""
    rate = _recent_rate(reports, days)
    # A rate that has fallen by over a quarter from the long run is taken to fall further.
    rate *= min(rate * days[1] / (reports[1] + 0.5) / 0.75, 1) ** 1.5
    # A silence longer than any holiday outweighs all that came before it.
    return min(rate, 2 / (quiet - 28)) if quiet > 28 else rate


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
