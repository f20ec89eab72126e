"""The constants that `python -m benchmarks.backlog_fit` fits to real logs and sheets."""

from __future__ import annotations

from typing import NamedTuple


class Constants(NamedTuple):
    balance: float = 0.47
    """How far the pace follows the load of new bugs."""
    fix_noise: float = 1.7
    """With the log's own roughness, this gives the relative variance of the pace."""
    upset_odds: float = 0.59
    """The odds that the next six weeks are unsettled. Then the pace is higher, and its variance wider."""
    upset_pace: float = 1.7
    upset_fixes: float = 1.6
    sweeps: float = 0.23
    """In a year."""
    prompt_odds: float = 5.4
    """For sheets: the odds that a fix which could be of a new bug is."""


FITTED = Constants()
