"""From a history to an outlook."""

from __future__ import annotations

import numpy as np

from .hazard import EDGES, Hazard, estimate
from .history import History, Log
from .outlook import Outlook


def outlook_of(history: History) -> Outlook:
    span = min(91, max(history.today - history.first, 1))
    found = float(np.diff(history.flows(history.today - np.array([span, 0])).found)[0]) + 0.5
    if isinstance(history, Log):
        created, fixed = history.created[history.rows], history.fixed[history.rows]
        hazard = estimate(created, fixed, history.today)
        bins, counts = np.unique(
            np.rint(3 * np.log1p(history.today - created[np.isinf(fixed)])), return_counts=True
        )
        ages = np.expm1(bins / 3)
    else:
        fixes = np.nansum((history.found[1:] - np.diff(history.open)).clip(0)) + 0.5
        hazard = Hazard(
            np.full(EDGES.size, fixes / (np.nansum(history.open[1:] * np.diff(history.ends)) + 1))
        )
        counts, ages = np.array([history.now]), np.zeros(1)
    return Outlook(hazard, counts.astype(float), ages, found / span, 3 * found / (found + 4))
