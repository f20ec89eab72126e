"""The number open some days ahead: today's bugs that are not yet fixed, plus new ones that are not."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import fft, special

from ..base.arrays import Array
from .history import History, Log
from .rates import Rates, rates_of_log, rates_of_sheet

# A count lies within a window of 13 deviations, and over such a window its characteristic function dies out
# within a few frequencies. So the work hardly grows with the number of bugs.
_DEVIATIONS = 13
_FREQUENCIES = 21
_NARROWEST = 32


class Constants(NamedTuple):
    """Fitted by `python -m benchmarks.backlog_fit`."""

    balance: float = 0.39
    """How far the pace follows the load of new bugs."""
    fix_noise: float = 2.2
    report_noise: float = 0.049
    """With the log's own roughness, these give the relative variances of the pace and of the arrivals."""
    upset_odds: float = 0.52
    """The odds that the next six weeks are unsettled. Then the pace is higher, and both variances are wider."""
    upset_pace: float = 1.3
    upset_fixes: float = 1.8
    upset_reports: float = 8.0
    sweeps: float = 0.23
    """In a year."""
    prompt_odds: float = 4.0
    """For sheets: the odds that a fix which could be of a new bug is."""


FITTED = Constants()
_DRIFT = 0.25 / 365
"""What each day ahead adds to the relative variances of the pace and of the arrivals."""
_SWEEP = 0.5
"""The further load that a sweep puts on every open bug, on average."""


class Regime(NamedTuple):
    """One way in which the days ahead may go."""

    weight: float
    loads: Array
    """The hazard that each open bug meets in all, before a common log-normal factor with a median of 1."""
    deviation: float
    """Of the factor's logarithm."""
    new: float
    size: float
    """The mean and the size of the negative binomial number of new bugs that are still open."""


class Outlook(NamedTuple):
    rates: Rates
    roughness: float
    """About the mean square of the weekly changes in the number open."""
    constants: Constants

    def regimes(self, days: float, pace: float) -> list[Regime]:
        """Business as usual, an unsettled time, and a sweep. Only the loads and `new` depend on the pace."""
        c, rates, pace = self.constants, self.rates, min(pace, 1e9)
        loads = rates.loads(days)
        fixed, new = -np.expm1(-loads).sum(), rates.new_open(days, 1)
        rough = (self.roughness * days / 7 + 1) / (fixed + new + 1)
        of_pace = _DRIFT * days + 1 / (rates.fixes + 1) + c.fix_noise * rough / (fixed + 3)
        of_reports = _DRIFT * days + 1 / (rates.reports + 1) + c.report_noise * rough / np.sqrt(new + 3)
        loads = pace * loads * np.exp(c.balance * (new - fixed) / (new + fixed + 1))
        new = rates.new_open(days, pace)

        def regime(weight: float, loads: Array, of_pace: float, of_reports: float) -> Regime:
            of_pace, of_reports = min(of_pace, 10), min(of_reports, 5)
            return Regime(
                weight, loads / np.sqrt(1 + of_pace), np.sqrt(np.log1p(of_pace)), new, 1 / of_reports
            )

        unswept, odds = np.exp(-c.sweeps * days / 365), c.upset_odds * np.sqrt(min(days, 91) / 42)
        return [
            regime(unswept / (1 + odds), loads, of_pace, of_reports),
            regime(
                unswept * odds / (1 + odds),
                c.upset_pace * loads,
                c.upset_fixes * of_pace,
                c.upset_reports * of_reports,
            ),
            regime(1 - unswept, loads + pace * _SWEEP, 2, of_reports),
        ]

    def pmf(self, days: float, pace: float, most: float = np.inf) -> Array:
        """The probabilities of 0, 1 … open bugs. It stops at `most`, or where the rest is negligible."""
        regimes, now = self.regimes(days, pace), self.rates.ages.size
        top = int(min(most, now + max(regime.new * (2 + 24 / regime.size) + 40 for regime in regimes)))
        pmf = np.zeros(top + 1)
        for regime in regimes:
            old = _old_open(regime, top)
            if old.any():
                pmf += regime.weight * _convolved(old, _new_open(regime, top))
        return pmf


def outlook_of(history: History, constants: Constants | None = None) -> Outlook:
    constants = constants or FITTED
    prompt = constants.prompt_odds / (1 + constants.prompt_odds)
    rates = rates_of_log(history) if isinstance(history, Log) else rates_of_sheet(history, prompt)
    return Outlook(rates, _roughness(history.changes()), constants)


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


def _new_open(regime: Regime, most: int) -> Array:
    k, size, share = np.arange(most + 1), regime.size, regime.new / (regime.new + regime.size)
    ways = special.gammaln(k + size) - special.gammaln(size) - special.gammaln(k + 1)
    return np.exp(ways + size * np.log1p(-share) + special.xlogy(k, share))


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
