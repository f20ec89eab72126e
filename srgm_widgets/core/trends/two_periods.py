"""Whether the counts of two equally long periods differ by more than chance."""

from __future__ import annotations

from scipy import special

_HIGHEST_PVALUE = 0.05


def differ_clearly(one: int, other: int) -> bool:
    """Return whether two counts differ, by a binomial test at 5% in either direction.

    At a steady rate, each failure is as likely to be in one period as in the other.
    """
    return bool(special.bdtr(min(one, other), one + other, 0.5) < _HIGHEST_PVALUE)
