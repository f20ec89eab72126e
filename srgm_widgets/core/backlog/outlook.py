"""The number open some days ahead: today's bugs that are not yet fixed, plus new ones that are not."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy import fft, special

from ..base.arrays import Array
from ..drift.fan import SCORES
from ..failures.data import FailureData
from ..numerics.monotone import rising_curve
from . import constants as fitted
from .arrivals import Arrivals, SteadyArrivals
from .history import History, Log
from .rates import Rates, rates_of_log, rates_of_sheet

# A count lies within a window of 13 deviations, and over such a window its characteristic function dies out
# within a few frequencies. So the work hardly grows with the number of bugs.
_DEVIATIONS = 13
_FREQUENCIES = 21
_NARROWEST = 32
_MOST_NEW, _ALL_UP_TO = 200_000, 30
_NODES = np.linspace(-4.2, 4.2, 211)
_WEIGHTS = special.softmax(-(_NODES**2) / 2)
_DRIFT = 0.25 / 365
"""What each day ahead adds to the relative variance of the pace."""
_SWEEP = 0.5
"""The further load that a sweep puts on every open bug, on average."""


class Regime(NamedTuple):
    """One way in which the days ahead may go."""

    weight: float
    loads: Array
    """The hazard that each open bug meets in all, before a common log-normal factor with a median of 1."""
    deviation: float
    """Of the factor's logarithm."""


class Newcomers(NamedTuple):
    pmf: Array
    usual: float
    """Their mean at the usual pace, along the middle curve of the forecast."""


class Outlook(NamedTuple):
    rates: Rates
    roughness: float
    """About the mean square of the weekly changes in the number open."""
    constants: fitted.Constants
    arrivals: Arrivals | None = None
    """Released pickles have none."""

    def new_open(self, days: float, pace: float) -> Array:
        """Return, along each curve of the forecast, the bugs that come in the next `days` and are then open."""
        arrivals = self.arrivals or SteadyArrivals(self.rates.reports)
        return arrivals.still_open(*self.rates.staying(days, min(pace, 1e9)))

    def regimes(self, days: float, pace: float, new: float) -> list[Regime]:
        """Business as usual, an unsettled time, and a sweep. `new` is the usual number of new bugs left open."""
        c, rates, pace = self.constants, self.rates, min(pace, 1e9)
        loads = rates.loads(days)
        fixed = -np.expm1(-loads).sum()
        rough = (self.roughness * days / 7 + 1) / (fixed + new + 1)
        of_pace = _DRIFT * days + 1 / (rates.fixes + 1) + c.fix_noise * rough / (fixed + 3)
        loads = pace * loads * np.exp(c.balance * (new - fixed) / (new + fixed + 1))

        def regime(weight: float, loads: Array, of_pace: float) -> Regime:
            of_pace = min(of_pace, 10)
            return Regime(weight, loads / np.sqrt(1 + of_pace), np.sqrt(np.log1p(of_pace)))

        unswept, odds = np.exp(-c.sweeps * days / 365), c.upset_odds * np.sqrt(min(days, 91) / 42)
        return [
            regime(unswept / (1 + odds), loads, of_pace),
            regime(unswept * odds / (1 + odds), c.upset_pace * loads, c.upset_fixes * of_pace),
            regime(1 - unswept, loads + pace * _SWEEP, 2),
        ]

    def newcomers(self, days: float, pace: float, most: float = np.inf) -> Newcomers:
        """Return the new bugs that are open after `days`, counted up to `most`. Today's bugs have no part in them."""
        means = self.new_open(days, pace)
        usual = (means if pace == 1 else self.new_open(days, 1))[SCORES.size // 2]
        # The gloomiest curves would make the table very long, for a chance of 1 in 30,000.
        means = np.minimum(means, min(means[np.searchsorted(SCORES, 4)], _MOST_NEW))
        highest = means[-1] + 8 * np.sqrt(means[-1]) + 20
        return Newcomers(_new_open(means, int(min(most, highest))), usual)

    def pmf(self, days: float, pace: float, most: float = np.inf, new: Newcomers | None = None) -> Array:
        """Return the probabilities of 0, 1 … open bugs. They stop at `most`, or where the rest is negligible."""
        new = new or self.newcomers(days, pace, most)
        top = int(min(most, self.rates.ages.size + new.pmf.size - 1))
        of_new = np.pad(new.pmf[: top + 1], (0, max(top + 1 - new.pmf.size, 0)))
        if not self.rates.ages.size:
            return of_new
        old = sum(regime.weight * _old_open(regime, top) for regime in self.regimes(days, pace, new.usual))
        return _convolved(np.asarray(old), of_new)


class Constants:
    """Released pickles hold their constants under this name. They get today's instead."""

    def __new__(cls, *stored: float) -> Any:
        return fitted.FITTED


def outlook_of(data: FailureData, history: History, constants: fitted.Constants | None = None) -> Outlook:
    """`data` are the failures whose forecast gives the new bugs."""
    constants = constants or fitted.FITTED
    prompt = constants.prompt_odds / (1 + constants.prompt_odds)
    rates = rates_of_log(history) if isinstance(history, Log) else rates_of_sheet(history, prompt)
    return Outlook(rates, _roughness(history.changes()), constants, Arrivals(data, history.today))


def _roughness(changes: Array) -> float:
    """Neither one sweep nor a smooth trend may make the next half year look wild."""
    limit = 5 * np.quantile(np.abs(changes), 0.8, method="lower") + 5
    changes = changes.clip(-limit, limit)
    return float(min(np.mean(changes**2), np.mean(np.diff(changes) ** 2) if changes.size > 3 else np.inf))


def _old_open(regime: Regime, most: int) -> Array:
    # Bugs whose loads are within a tenth of their mean are taken together.
    shares = regime.loads / regime.loads.max(initial=1e-300)
    _, groups, counts = np.unique(
        np.rint(5 * np.log(shares + 1e-12)), return_inverse=True, return_counts=True
    )
    loads = np.bincount(groups, regime.loads) / counts
    # The nodes must be close enough for their counts to overlap.
    half = int(np.clip(2.5 * regime.deviation * np.sqrt(regime.loads.size), 10, 80))
    scores = np.linspace(-4.5, 4.5, 2 * half + 1)
    weights = np.exp(-(scores**2) / 2)
    chances = np.exp(-np.outer(np.exp(regime.deviation * scores), loads))
    return survivors(counts.astype(float), chances, weights / weights.sum(), most)


def _new_open(means: Array, most: int) -> Array:
    """Return the probabilities of 0, 1 … `most` for a Poisson count whose mean has these quantiles."""
    # A large count is close to its mean, so the cdf is smooth there and need not be worked out at every number.
    # The grid runs past `most`, so that no probability depends on how far the table goes.
    steps = np.arange(40 * np.log(most / _ALL_UP_TO) + 4 if most > _ALL_UP_TO else 0)
    spaced = np.round(_ALL_UP_TO * np.exp(steps / 40))
    counts = np.unique(np.append(np.arange(min(most, _ALL_UP_TO) + 1), spaced))
    log_means = np.log(np.maximum(means, 1e-300))
    cdf = np.maximum.accumulate(
        special.pdtr(counts[:, None], np.exp(np.interp(_NODES, SCORES, log_means))) @ _WEIGHTS
    )
    if spaced.size:
        cdf = rising_curve(counts, cdf, np.arange(most + 1))
    return np.diff(cdf, prepend=0).clip(0)


def _convolved(short: Array, long: Array) -> Array:
    """Cut to the length of `long`."""
    if short.size < 500:
        return np.convolve(short, long)[: long.size]
    size = fft.next_fast_len(short.size + long.size, real=True)
    return fft.irfft(fft.rfft(short, size) * fft.rfft(long, size), size)[: long.size].clip(0)


def survivors(counts: Array, chances: Array, weights: Array, most: int) -> Array:
    """The probabilities that 0, 1 … `most` bugs stay open.

    Each of the `counts[g]` bugs of group g stays with probability `chances[s, g]` in scenario s.
    """
    total = int(counts.sum())
    deviations = np.sqrt((chances * (1 - chances)) @ counts)
    steps = np.ceil(2 * np.log2(np.maximum(_DEVIATIONS * deviations / _NARROWEST, 1)))
    widths = np.minimum(_NARROWEST * 2 ** (steps // 2) * (1 + steps % 2 / 2), total + 1).astype(int)
    starts = np.clip(np.rint(chances @ counts).astype(int) - widths // 2, 0, total + 1 - widths)
    pmf, needed = np.zeros(total + 1), starts <= most
    for width in np.unique(widths[needed]).tolist():
        rows = needed & (widths == width)
        shares = _in_window(counts, chances[rows], starts[rows], width) * weights[rows, None]
        pmf += np.bincount((starts[rows, None] + np.arange(width)).ravel(), shares.ravel(), total + 1)
    return pmf[: most + 1].clip(0)


def _in_window(counts: Array, chances: Array, starts: Array, width: int) -> Array:
    angles = (2 * np.pi / width * np.arange(min(width // 2 + 1, _FREQUENCIES)))[:, None]
    real, imaginary = 1 + chances[:, None] * (np.cos(angles) - 1), chances[:, None] * np.sin(angles)
    log_size = np.log(np.maximum(real**2 + imaginary**2, 1e-300)) @ counts / 2
    phase = starts[:, None] * angles.T - np.arctan2(imaginary, real) @ counts
    return fft.irfft(np.exp(log_size + 1j * phase), width)
