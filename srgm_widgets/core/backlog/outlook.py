"""The number open some days ahead: today's bugs that are not yet fixed, plus the new bugs still open then."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..drift.fan import SCORES
from ..failures.data import FailureData
from . import constants as fitted
from .arrivals import Arrivals, SteadyArrivals
from .history import History, Log
from .probabilities import pmf_of_sum, poisson_mixture, survivors
from .rates import Rates, rates_of_counts, rates_of_log

_MOST_NEW = 200_000
"""A cap on the mean number of new bugs, which bounds the length of a table of probabilities."""
_GLOOMIEST_SCORE = 4
"""The fan is capped at this normal score. Higher curves, with a chance of 1 in 30,000, would need a very long table."""
_FASTEST_PACE = 1e9
"""A cap that keeps the loads finite."""
_PACE_DRIFT = 0.25 / 365
"""What each day ahead adds to the relative variance of the pace."""
_WIDEST_PACE = 10
"""A cap on the relative variance of the pace."""
_SWEEP_LOAD = 0.5
"""The mean extra load (see `Regime`) that a sweep puts on every open bug."""
_SWEEP_VARIANCE = 2
"""The relative variance of the pace in a sweep, which may close a few bugs or nearly all."""


class Regime(NamedTuple):
    """One way in which the days ahead may go.

    A bug's load is its hazard of being closed, summed over those days. It stays open with the probability exp(-load).
    """

    weight: float
    """The probability of this regime."""
    loads: Array
    """The load of each open bug, before a common log-normal factor with a median of 1."""
    deviation: float
    """The standard deviation of that factor's logarithm."""


class Newcomers(NamedTuple):
    """The new bugs that are open on a later day."""

    pmf: Array
    usual: float
    """Their mean at the usual pace, along the middle curve of the forecast."""


class Outlook(NamedTuple):
    """All that the forecast of open bugs needs from the past."""

    rates: Rates
    roughness: float
    """About the mean square of the weekly changes in the number open."""
    constants: fitted.Constants
    arrivals: Arrivals | None = None
    """Released pickles have none."""

    def new_open(self, days: float, pace: float) -> Array:
        """Return, along each curve of the forecast, the mean number of new bugs still open after `days`."""
        arrivals = self.arrivals or SteadyArrivals(self.rates.reports)
        edges, staying = self.rates.staying(days, min(pace, _FASTEST_PACE))
        return arrivals.still_open(edges, staying)

    def regimes(self, days: float, pace: float, new: float) -> list[Regime]:
        """Return the three regimes for today's bugs: business as usual, an unsettled time, and a sweep.

        `new` is the number of new bugs that are open after `days` at the usual pace.
        """
        constants = self.constants
        pace = min(pace, _FASTEST_PACE)
        usual_loads = self.rates.loads(days)
        # The number of today's bugs that are fixed at the usual pace.
        fixed = -np.expm1(-usual_loads).sum()

        # If bugs came and went independently, the variance of the change would be about `fixed + new`. The past weekly
        # changes show how much larger it really is. The small numbers that are added steady the ratios of tiny counts.
        overdispersion = (self.roughness * days / 7 + 1) / (fixed + new + 1)
        from_drift = _PACE_DRIFT * days
        from_few_fixes = 1 / (self.rates.fixes + 1)
        from_roughness = constants.fix_noise * overdispersion / (fixed + 3)
        pace_variance = from_drift + from_few_fixes + from_roughness

        # A team fixes faster where new bugs outnumber fixes, and slower where they are few.
        response_to_new_bugs = np.exp(constants.balance * (new - fixed) / (new + fixed + 1))
        loads = pace * usual_loads * response_to_new_bugs

        # Sweeps come as a Poisson process. The odds of an unsettled time are fitted at 6 weeks and level off at 13.
        no_sweep = np.exp(-constants.sweeps * days / 365)
        upset_odds = constants.upset_odds * np.sqrt(min(days, 91) / 42)
        return [
            _regime(no_sweep / (1 + upset_odds), loads, pace_variance),
            _regime(
                no_sweep * upset_odds / (1 + upset_odds),
                constants.upset_pace * loads,
                constants.upset_fixes * pace_variance,
            ),
            _regime(1 - no_sweep, loads + pace * _SWEEP_LOAD, _SWEEP_VARIANCE),
        ]

    def newcomers(self, days: float, pace: float, most: float = np.inf) -> Newcomers:
        """Return the distribution of the new bugs that are open after `days`. Its table stops at `most` bugs."""
        means = self.new_open(days, pace)
        usual_means = means if pace == 1 else self.new_open(days, 1)
        highest_mean = min(means[np.searchsorted(SCORES, _GLOOMIEST_SCORE)], _MOST_NEW)
        means = np.minimum(means, highest_mean)
        # A Poisson count almost never exceeds its mean by 8 deviations. The 20 covers the skew of a small mean.
        highest_count = means[-1] + 8 * np.sqrt(means[-1]) + 20
        pmf = poisson_mixture(means, int(min(most, highest_count)))
        return Newcomers(pmf, usual=usual_means[SCORES.size // 2])

    def pmf(self, days: float, pace: float, most: float = np.inf, new: Newcomers | None = None) -> Array:
        """Return the probabilities of 0, 1 … open bugs. They stop at `most`, or where the rest is negligible."""
        if new is None:
            new = self.newcomers(days, pace, most)
        open_today = self.rates.ages.size
        highest_count = int(min(most, open_today + new.pmf.size - 1))
        of_new = new.pmf[: highest_count + 1]
        of_new = np.pad(of_new, (0, highest_count + 1 - of_new.size))
        if not open_today:
            return of_new
        regimes = self.regimes(days, pace, new.usual)
        of_old = sum(regime.weight * _pmf_of_todays_bugs(regime, highest_count) for regime in regimes)
        return pmf_of_sum(np.asarray(of_old), of_new)


class Constants:
    """The name under which released pickles hold their constants. On loading, they get the present ones instead."""

    def __new__(cls, *stored: float) -> Any:
        return fitted.FITTED


def outlook_of(data: FailureData, history: History, constants: fitted.Constants | None = None) -> Outlook:
    """Estimate the rates of fixing from a history. The new bugs come from the forecast of the failures in `data`."""
    constants = constants or fitted.FITTED
    if isinstance(history, Log):
        rates = rates_of_log(history)
    else:
        rates = rates_of_counts(history, prompt_share=constants.prompt_odds / (1 + constants.prompt_odds))
    return Outlook(rates, _roughness(history.changes()), constants, Arrivals(data, history.today))


def _regime(weight: float, mean_loads: Array, pace_variance: float) -> Regime:
    """Return the regime whose common factor on the loads has a mean of 1 and this relative variance."""
    pace_variance = min(pace_variance, _WIDEST_PACE)
    # Such a log-normal factor has the median 1 / √(1 + variance), and its logarithm the variance log(1 + variance).
    return Regime(weight, mean_loads / np.sqrt(1 + pace_variance), np.sqrt(np.log1p(pace_variance)))


def _roughness(changes: Array) -> float:
    """Return the mean square of the weekly changes in the number open, without what a sweep or a trend adds to it."""
    # One sweep must not make every week look wild, so cap the changes at about five times their 80th percentile.
    limit = 5 * np.quantile(np.abs(changes), 0.8, method="lower") + 5
    changes = changes.clip(-limit, limit)
    mean_square = np.mean(changes**2)
    if changes.size <= 3:
        return float(mean_square)
    # A smooth trend gives large changes, but they differ little from week to week.
    return float(min(mean_square, np.mean(np.diff(changes) ** 2)))


def _pmf_of_todays_bugs(regime: Regime, most: int) -> Array:
    """Return the probabilities that 0, 1 … `most` of today's bugs stay open in one regime."""
    # For speed, bugs are grouped by their log load in steps of 0.2, so each is within about a tenth of its group's.
    relative_loads = regime.loads / regime.loads.max(initial=1e-300)
    load_classes = np.rint(5 * np.log(relative_loads + 1e-12))
    _, groups, group_sizes = np.unique(load_classes, return_inverse=True, return_counts=True)
    group_loads = np.bincount(groups, regime.loads) / group_sizes

    # Sum over the common factor on a grid of normal scores. The counts at neighbouring nodes must overlap, and a
    # count's relative spread falls as the square root of the number of bugs, so more bugs need more nodes.
    nodes_each_side = int(np.clip(2.5 * regime.deviation * np.sqrt(regime.loads.size), 10, 80))
    scores = np.linspace(-4.5, 4.5, 2 * nodes_each_side + 1)
    weights = np.exp(-(scores**2) / 2)
    factors = np.exp(regime.deviation * scores)
    chances_of_staying = np.exp(-np.outer(factors, group_loads))
    return survivors(group_sizes.astype(float), chances_of_staying, weights / weights.sum(), most)
