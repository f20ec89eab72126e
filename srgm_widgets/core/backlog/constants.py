"""The constants that `python -m benchmarks.backlog_fit` fits to real logs and sheets."""

from __future__ import annotations

from typing import NamedTuple


class Constants(NamedTuple):
    """How the pace of fixing may vary. `Outlook.regimes` uses all but the last."""

    balance: float = 0.47
    """How far the pace follows the load: it is up to exp(this) times higher where new bugs outnumber fixes."""
    fix_noise: float = 1.7
    """The factor by which the log's own roughness adds to the relative variance of the pace."""
    upset_odds: float = 0.59
    """The odds that the next six weeks are unsettled."""
    upset_pace: float = 1.7
    """An unsettled time multiplies the pace by this."""
    upset_fixes: float = 1.6
    """An unsettled time multiplies the relative variance of the pace by this."""
    sweeps: float = 0.23
    """The number of mass closings of old bugs in a year."""
    prompt_odds: float = 5.4
    """For sheets, which give no ages: the odds that a fix is of a new bug, where it could be."""


FITTED = Constants()
