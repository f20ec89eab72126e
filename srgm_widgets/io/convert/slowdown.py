"""Failures that fell only because testing slowed or stopped look like growth."""

from __future__ import annotations

import re

import numpy as np

from ...core.base.arrays import Array
from ...core.concerns.concern import reading_concern
from ...core.failures.data import FailureCounts
from ...core.wording.messages import Message, Option
from ...core.wording.text import counted
from ..columns.vocabulary import BACKLOG, COUNTDOWN
from ..notes import Notes
from ..sequences import tends_to_fall
from ..syntax.headings import standard_term
from ..syntax.words import words

_MISSED = 12
"""A quiet stretch in which more were due, at the lowest recent rate, is seldom chance or a smooth decline."""


def check_slowdown(data: FailureCounts, notes: Notes) -> None:
    lengths = np.diff(data.ends, prepend=0)
    for name, effort in data.covariates.items():
        known = effort >= 0
        if not _could_be_effort(name, effort) or known.sum() < 4 or not effort[known].any():
            continue
        record = effort[known], lengths[known], data.counts[known]
        is_effort = standard_term(name) == "time" or re.search(r"effort|spent|test|\brun|execut", words(name))
        if _explains_the_fall(*record) or (is_effort and _fell_lately(*record)):
            told = f"the effort in column {name} fell with the failures, so the growth may not be real"
            hint = Message(Option("clock", name), " allows for that")
            notes.add(reading_concern("effort-fell", told, hint))
            return
    _check_dead_stop(data, lengths, notes)


def _could_be_effort(name: str, values: Array) -> bool:
    title = words(name)
    if (COUNTDOWN.search(title) and tends_to_fall(values)) or BACKLOG.search(title):
        return False
    return standard_term(name) in (None, "time") or bool(re.search("effort|spent", title))


def _explains_the_fall(effort: Array, lengths: Array, counts: Array) -> bool:
    half = effort.size // 2
    fell = effort[-half:].sum() / lengths[-half:].sum() < 0.6 * effort[:half].sum() / lengths[:half].sum()
    return bool(fell and _trend(counts, lengths) < -1.645 < _trend(counts, effort))


def _fell_lately(effort: Array, lengths: Array, counts: Array) -> bool:
    """Real growth before it is no excuse: the present rate rests on the last few intervals."""
    pace = effort / lengths
    busy = np.flatnonzero(pace >= 0.4 * np.median(pace[: pace.size // 2]))
    usual, longest_lull = busy[-1] + 1, np.diff(busy).max(initial=1) - 1
    # A lull like the earlier ones, such as a weekend, is part of the usual pace.
    if pace.size - usual <= max(longest_lull, 1 if pace[-1] else 0):
        return False
    before, after = (
        counts[part].sum() / lengths[part].sum()
        for part in (slice(max(usual - 3, 0), usual), slice(usual, None))
    )
    return bool(after < 0.5 * before)


def _check_dead_stop(data: FailureCounts, lengths: Array, notes: Notes) -> None:
    """A formula fills the weeks to come with zeros. One quiet interval may be the user's own end of observation."""
    active = int(np.flatnonzero(data.counts).max(initial=-1)) + 1
    quiet = data.counts.size - active
    if active < 3 or quiet < 2:
        return
    lowest = (data.counts / lengths)[active - 3 : active].min()
    if data.counts[active - 3 : active].min() > 2 and lowest * lengths[active:].sum() > _MISSED:
        notes.assume(
            f"the failures stop dead, and the last {counted(quiet, 'interval')} counted as testing without a "
            "failure",
            "if there was no testing then, or none yet, leave those rows empty",
        )


def _trend(counts: Array, exposure: Array) -> float:
    """Laplace's statistic, for failures expected in proportion to `exposure`. It is negative if they thin out."""
    shares = exposure / exposure.sum()
    places = np.cumsum(shares) - shares / 2 - 0.5
    variance = counts.sum() * (shares @ places**2)
    return float(counts @ places / np.sqrt(variance)) if variance > 0 else 0.0
