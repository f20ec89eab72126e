"""How a forecast's score compares with that of a simple rule, in words."""

from __future__ import annotations

_CLEAR_LEAD = 0.05
"""A smaller gap in mean log score is reported as a tie: the outcomes were then about 5% likelier, at most."""


def standing(lead: float) -> str:
    """Return "better than", "worse than" or "about as well as", for a forecast's lead in mean log score."""
    if abs(lead) < _CLEAR_LEAD:
        return "about as well as"
    return "better than" if lead > 0 else "worse than"
