"""The constants that `python -m benchmarks.backlog_fit` fits to real bug logs and tables of counts."""

from __future__ import annotations

from typing import NamedTuple


class Constants(NamedTuple):
    """How the pace of fixing may vary. `Outlook.regimes` uses every field but `prompt_odds`."""

    balance: float = 0.47
    """How strongly the pace responds to new bugs: it is up to exp(balance) times higher where they outnumber fixes."""
    fix_noise: float = 1.7
    """How much the past weekly swings in the number open (`Outlook.roughness`) add to the variance of the pace."""
    upset_odds: float = 0.59
    """The odds that the next six weeks are an unsettled time, in which the pace is faster and less certain."""
    upset_pace: float = 1.7
    """An unsettled time multiplies the pace by this."""
    upset_fixes: float = 1.6
    """An unsettled time multiplies the relative variance of the pace by this."""
    sweeps: float = 0.23
    """The mean number of sweeps, or mass closings of old bugs, in a year."""
    prompt_odds: float = 5.4
    """For tables of counts, which give no ages: the odds that a fix closes a bug of its own interval, if it can."""


FITTED = Constants()
