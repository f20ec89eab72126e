"""Whether the counts of two equally long periods differ by more than chance."""

from __future__ import annotations

from scipy import special

_CHANCE = 0.05


def differ_clearly(one: int, other: int) -> bool:
    """Test the split: at a steady rate, each failure is as likely to be in one period as in the other."""
    return bool(special.bdtr(min(one, other), one + other, 0.5) < _CHANCE)
