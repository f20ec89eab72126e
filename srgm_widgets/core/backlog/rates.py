"""The usual rates at which bugs are closed, and the mix of their severities. Times are in days."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from ..base.arrays import Array
from .history import IntervalCounts, Log

EDGES = np.array([0, 1, 3, 7, 14, 30, 60, 120, 240, 480.0])
"""The ages at which the age bands begin. An open bug's hazard, its daily rate of being closed, is level in a band."""
_WIDTHS = np.diff(EDGES, append=np.inf)
_BANDS = np.arange(EDGES.size)
_NEARNESS = np.exp(-0.5 * np.abs(_BANDS[:, None] - _BANDS))
"""How much the fixes in one band say of the hazard in another."""
_POWER_LAW = (1.5 * EDGES + 0.5) ** -0.7
"""The shape of the hazard before any data: it falls as a power of the age in about the middle of each band."""
_FINE_AGES = np.interp(np.arange(0, EDGES.size - 1 + 1e-9, 1 / 3), _BANDS, EDGES)
"""The ages that cut each band into three steps. Within a step, new bugs are taken to come at a constant rate."""
_OLD_AGE = 14
"""From this age on, a bug's closing may be part of a sweep of old bugs."""

# Evidence loses half its weight in these times. Each recent rate is shrunk towards that of the long run.
_LOG_RECENT_HALF_LIFE = 80
_LOG_LONG_HALF_LIFE = 640
_COUNTS_RECENT_HALF_LIFE = 20
_COUNTS_LONG_HALF_LIFE = 160
_MIX_HALF_LIFE = 160
"""The half-life of a report's weight in the estimated mix of severities."""

_PRIOR_FIXES = 6
"""When an estimate is shrunk towards a broader one, the broader estimate weighs as much as this many fixes."""
_UNSEEN_REPORTS = 0.5
"""Each severity counts as this many more reports, so that one with no recent report is still possible."""
_MOST_SEVERITIES = 12
"""The number of severities that get hazards of their own."""


class Rates(NamedTuple):
    """How fast bugs are closed, which bugs are open today, and which of the new ones are asked about."""

    hazards: Array
    """The hazard for each severity (rows) in each band of age (columns)."""
    severities: Array
    """Each open bug's row in `hazards`."""
    ages: Array
    """The age of each open bug."""
    shares: Array
    """For each severity, the new bugs that are asked about, as a share of all that are forecast."""
    fixes: float
    """The weighted number of fixes behind the hazards."""
    reports: float = 0
    """The number of reports behind `shares`. Only released pickles set it, and their `shares` are in bugs a day."""

    def keeping(self, stays: Array) -> Rates:
        """Return the same rates, with only the open bugs that `stays` marks."""
        return self._replace(ages=self.ages[stays], severities=self.severities[stays])

    def loads(self, days: float) -> Array:
        """Return each open bug's load: its hazard, summed over the next `days`."""
        days_into_band = self.ages[:, None] - EDGES
        days_in_band = np.clip(days_into_band + days, 0, _WIDTHS) - np.clip(days_into_band, 0, _WIDTHS)
        return (days_in_band * self.hazards[self.severities]).sum(axis=1)

    def staying(self, days: float, pace: float) -> tuple[Array, Array]:
        """Cut the next `days` into steps. Return their edges, and the share of each step's new bugs left at the end."""
        # The steps are laid out by the age that a new bug will have at the end.
        ages = np.unique(np.minimum(np.append(_FINE_AGES, days), days))
        bands = np.searchsorted(EDGES, ages[:-1], "right") - 1
        step_loads = pace * self.hazards[:, bands] * np.diff(ages)
        reaching_step = np.exp(-np.cumsum(step_loads, axis=1) + step_loads)
        # Ages are even within a step, and the mean of exp(-load · u) for u from 0 to 1 is exprel(-load).
        surviving = reaching_step * special.exprel(-step_loads)
        # Reverse from order of age to order of time: the bugs that come first are the oldest at the end.
        return days - ages[::-1], (self.shares @ surviving)[::-1]


class _Tally(NamedTuple):
    """The evidence on the hazards, by severity (rows) and band of age (columns). Older evidence weighs less."""

    fixes: Array
    exposure: Array
    """The days that bugs spent open."""


def rates_of_log(log: Log) -> Rates:
    """Estimate the rates of the bugs that are asked about, by age and severity.

    The hazard starts from a power law, and is corrected four times, each time by narrower evidence: the export's
    other bugs, the bugs asked about, those of each severity, and the last months.
    """
    # From here on, today is day 0.
    created = log.created - log.today
    fixed = log.fixed - log.today
    severities = _numbered_by_frequency(log.severity, log.rows)
    asked = log.rows & ~log.undated
    others = ~log.rows & ~log.undated
    (of_others,) = _tallies(created[others], fixed[others], severities[others], [_LOG_LONG_HALF_LIFE])
    recent, long_run = _tallies(
        created[asked], fixed[asked], severities[asked], [_LOG_RECENT_HALF_LIFE, _LOG_LONG_HALF_LIFE]
    )

    by_age = _fitted_by_age(_POWER_LAW, of_others)
    by_age = _fitted_by_age(by_age, long_run)
    hazards = by_age * _correction(long_run.fixes, long_run.exposure * by_age)
    hazards *= _correction(recent.fixes.sum(axis=0), (recent.exposure * hazards).sum(axis=0))
    oldest_band = np.flatnonzero(long_run.exposure.sum(axis=0)).max(initial=0)

    is_open = log.rows & np.isinf(fixed)
    return Rates(
        hazards=_level_beyond(hazards, oldest_band),
        severities=severities[is_open],
        ages=-created[is_open],
        shares=_shares_of_new_bugs(log, severities),
        fixes=long_run.fixes.sum(),
    )


def _fitted_by_age(hazard: Array, tally: _Tally) -> Array:
    """Correct a hazard by a tally of all severities together: first its level, and then its shape."""
    fixes = tally.fixes.sum(axis=0)
    exposure = tally.exposure.sum(axis=0)
    # With the added 1, an empty tally changes nothing.
    hazard = hazard * (fixes.sum() + 1) / (exposure @ hazard + 1)
    return hazard * _correction(fixes, exposure * hazard)


def _correction(fixes: Array, expected: Array) -> Array:
    """Return the ratio of the fixes to those expected, in and near each band of age, shrunk towards 1."""
    return (fixes @ _NEARNESS + _PRIOR_FIXES) / (expected @ _NEARNESS + _PRIOR_FIXES)


def _level_beyond(hazards: Array, oldest_band: int) -> Array:
    """Keep the hazards from falling at ages that no bug has reached: a lack of old bugs is no sign of slow fixing."""
    return np.where(oldest_band < _BANDS, np.maximum(hazards, hazards[:, [oldest_band]]), hazards)


def _shares_of_new_bugs(log: Log, severities: Array) -> Array:
    """Return, for each severity, the share of the forecast's new bugs that will be asked about.

    The shares are those of the past reports, with recent ones weighing most. They add up to 1 if the bugs that
    are asked about are exactly those that the filter keeps.
    """
    relevant = log.rows | log.kept
    ages = log.today - log.created[relevant]
    weights = np.zeros(log.created.size)
    weights[relevant] = _weights_capped_by_day(log.created[relevant]) * 0.5 ** (ages / _MIX_HALF_LIFE)
    asked = np.bincount(severities, np.where(log.rows, weights, 0), _MOST_SEVERITIES)
    # The tiny addition gives even shares, and not 0 / 0, if no bug is asked about.
    mix = asked + 1e-9
    if np.array_equal(log.rows, log.kept):
        return mix / mix.sum()
    unseen_in_all = _UNSEEN_REPORTS * np.unique(log.severity[log.kept]).size
    share_asked = (asked.sum() + _UNSEEN_REPORTS) / (weights[log.kept].sum() + unseen_in_all)
    return share_asked * mix / mix.sum()


def rates_of_counts(counts: IntervalCounts, prompt_share: float) -> Rates:
    """Estimate the rates from counts, which give neither ages nor severities.

    In each interval, up to min(fixed, found) fixes could be of bugs found in that interval. The share `prompt_share`
    of these are taken to close a bug on its first day. The other fixes fall on all open bugs alike.
    """
    lengths = counts.lengths
    stops = counts.ends - counts.today
    # In a short test, "recent" means less time: an eighth of the test, but at least a week.
    recent_half_life = float(np.clip(counts.today / 8, 7, _COUNTS_RECENT_HALF_LIFE))
    half_lives = recent_half_life, _COUNTS_LONG_HALF_LIFE
    known = np.isfinite(counts.fixes)
    # The weighted days of each interval: a row for the recent past, and a row for the long run.
    days = np.array([_weighted_days(stops - lengths, stops, half_life) for half_life in half_lives])[:, known]
    long_run_days = days[1]

    found_daily = (counts.found / lengths)[known]
    fixed_daily = _capped(counts.fixes[known] / lengths[known], one_event=1 / np.median(lengths))
    prompt_daily = prompt_share * np.minimum(fixed_daily, found_daily)
    # `np.roll` wraps the last count round to the first interval. That is harmless, as `known` never marks the first.
    mean_open = ((counts.open + np.roll(counts.open, 1)) / 2)[known]

    # The added day of exposure, and the half report below, keep the ratios finite.
    slow_hazard = _shrunk_recent_hazard(
        fixes=days @ (fixed_daily - prompt_daily), exposures=days @ mean_open + 1
    )
    hazards = np.full((1, EDGES.size), slow_hazard)
    # The first band lasts a day, so a further hazard of -log(1 - p) in it closes the share p of new bugs.
    closed_at_once = (long_run_days @ prompt_daily) / (long_run_days @ found_daily + 0.5)
    hazards[0, 0] -= np.log1p(-closed_at_once)
    return Rates(
        hazards=hazards,
        severities=np.zeros(counts.now, dtype=int),
        ages=np.full(counts.now, EDGES[1]),  # Today's bugs are past that first day.
        shares=np.ones(1),
        fixes=long_run_days @ fixed_daily,
    )


def _shrunk_recent_hazard(fixes: Array, exposures: Array) -> float:
    """Return the recent hazard, shrunk towards that of the long run. Each argument is the pair (recent, long run)."""
    recent_fixes, long_run_fixes = fixes
    recent_exposure, long_run_exposure = exposures
    long_run_hazard = (long_run_fixes + 0.5) / long_run_exposure
    # The posterior mean under a gamma prior that is worth `_PRIOR_FIXES` fixes at the hazard of the long run.
    return float((recent_fixes + _PRIOR_FIXES) / (recent_exposure + _PRIOR_FIXES / long_run_hazard))


def _tallies(created: Array, fixed: Array, severities: Array, half_lives: list[int]) -> list[_Tally]:
    """Return a tally of these bugs for each half-life. Today is day 0."""
    # Each of these has a row for each bug and a column for each band. A cell is a flat index into a tally.
    cells = severities[:, None] * EDGES.size + _BANDS
    enters = created[:, None] + EDGES
    leaves = np.minimum(enters + _WIDTHS, np.minimum(fixed, 0)[:, None])
    reached = enters < leaves

    is_fixed = np.isfinite(fixed)
    fix_days = fixed[is_fixed]
    fix_bands = np.searchsorted(EDGES, (fixed - created)[is_fixed], "right") - 1
    # Cap the daily fixes of old and of young bugs separately, or a sweep of old bugs could hide among the young.
    was_old = EDGES[fix_bands] >= _OLD_AGE
    fix_weights = np.ones(fix_bands.size)
    for group in (was_old, ~was_old):
        fix_weights[group] = _weights_capped_by_day(fix_days[group])

    return [
        _Tally(
            fixes=_sum_by_cell(cells[is_fixed, fix_bands], fix_weights * 2 ** (fix_days / half_life)),
            exposure=_sum_by_cell(
                cells[reached], _weighted_days(enters[reached], leaves[reached], half_life)
            ),
        )
        for half_life in half_lives
    ]


def _sum_by_cell(cells: Array, amounts: Array) -> Array:
    """Add up the amounts in a table of severities by bands."""
    sums = np.bincount(cells, amounts, _MOST_SEVERITIES * EDGES.size)
    return sums.reshape(_MOST_SEVERITIES, EDGES.size).astype(float)


def _weighted_days(start: Array, stop: Array, half_life: float) -> Array:
    """Return the integral of the weight 2^(day / half_life) from `start` to `stop`. Today is day 0."""
    return (np.exp2(stop / half_life) - np.exp2(start / half_life)) * half_life / np.log(2)


def _capped(amounts: Array, one_event: float = 1) -> Array:
    """Cap daily amounts, so that a sweep or an import counts as no more than a very busy day.

    A busy day is the upper quartile of the last 100 days on which anything happened, and a very busy day is about
    six of those. `one_event` is the amount of a single event.
    """
    # Three days of one event each are added, so that a lone sweep does not set its own cap.
    active_days = np.append(amounts[amounts > 0][-100:], [one_event] * 3)
    busy_day = np.quantile(active_days, 0.75, method="lower")
    return np.minimum(amounts, 6 * busy_day + 2 * one_event)


def _weights_capped_by_day(moments: Array) -> Array:
    """Return a weight for each event: 1, or less where its day has more events than `_capped` allows."""
    _, days, counts = np.unique(np.floor(moments), return_inverse=True, return_counts=True)
    return (_capped(counts) / counts)[days]


def _numbered_by_frequency(severities: Array, rows: Array) -> Array:
    """Renumber the severities from 0, commonest among the marked `rows` first. The rarest may share a number."""
    counts = np.bincount(severities, rows)
    commonest_first = np.argsort(-counts, kind="stable")
    numbers = np.argsort(commonest_first).clip(max=_MOST_SEVERITIES - 1)
    return numbers[severities]
