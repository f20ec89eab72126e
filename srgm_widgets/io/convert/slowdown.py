"""Failures that fell only because testing slowed or stopped look like growth."""

from __future__ import annotations

import re

import numpy as np

from ...core.arrays import Array
from ...core.data import FailureCounts
from ...core.messages import Message, Option
from ...core.text import counted
from ..notes import Notes
from ..syntax.headings import standard_term
from ..syntax.words import words

_MISSED = 12
"""So many failures were due in a quiet stretch that chance would explain it under once in 100,000 tests."""


def check_slowdown(data: FailureCounts, notes: Notes) -> None:
    lengths = np.diff(data.ends, prepend=0)
    for name, effort in data.covariates.items():
        could_be_effort = standard_term(name) in (None, "time") or re.search("effort|spent", words(name))
        known = effort >= 0
        if not could_be_effort or known.sum() < 4 or not effort[known].any():
            continue
        record = effort[known], lengths[known], data.counts[known]
        if _explains_the_fall(*record) or _fell_lately(*record):
            told = f"the effort in column {name} fell with the failures, so the growth may not be real ("
            notes.assume(Message(told, Option("clock", name), " allows for that)"))
            return
    _check_dead_stop(data, lengths, notes)


def _explains_the_fall(effort: Array, lengths: Array, counts: Array) -> bool:
    half = effort.size // 2
    fell = effort[-half:].sum() / lengths[-half:].sum() < 0.6 * effort[:half].sum() / lengths[:half].sum()
    return bool(fell and _trend(counts, lengths) < -1.645 < _trend(counts, effort))


def _fell_lately(effort: Array, lengths: Array, counts: Array) -> bool:
    """Real growth before it is no excuse: the present rate rests on the last few intervals."""
    pace = effort / lengths
    usual = np.flatnonzero(pace >= 0.4 * np.median(pace[: pace.size // 2]))[-1] + 1
    if pace.size - usual < (2 if pace[-1] else 1):
        return False
    return bool(counts[usual:].sum() / lengths[usual:].sum() < 0.5 * _rate_before(usual, lengths, counts))


def _check_dead_stop(data: FailureCounts, lengths: Array, notes: Notes) -> None:
    """A formula fills the weeks to come with zeros. One quiet interval may be the user's own end of observation."""
    active = int(np.flatnonzero(data.counts).max(initial=-1)) + 1
    quiet = data.counts.size - active
    steady = active > 2 and data.counts[active - 3 : active].min() > 2
    if steady and quiet > 1 and _rate_before(active, lengths, data.counts) * lengths[active:].sum() > _MISSED:
        notes.assume(
            f"the failures stop dead, and the last {counted(quiet, 'interval')} counted as testing without a "
            "failure. If there was no testing then, or none yet, leave those rows empty"
        )


def _rate_before(stop: int, lengths: Array, counts: Array) -> float:
    last = slice(max(stop - 3, 0), stop)
    return float(counts[last].sum() / lengths[last].sum())


def _trend(counts: Array, exposure: Array) -> float:
    """Laplace's statistic, for failures expected in proportion to `exposure`. It is negative if they thin out."""
    shares = exposure / exposure.sum()
    places = np.cumsum(shares) - shares / 2 - 0.5
    variance = counts.sum() * (shares @ places**2)
    return float(counts @ places / np.sqrt(variance)) if variance > 0 else 0.0
