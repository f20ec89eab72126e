"""How the verdict, its terms and the earliest date changed with the last update, in words."""

from __future__ import annotations

from ...core.failures import words
from ...core.failures.data import FailureData
from ...core.wording.text import counted
from ...state.analysis import Analysis
from ...state.checkpoints import has_terms, time_of
from ...state.snapshot import Checkpoint
from ...state.terms import open_bugs, stated_terms
from ..phrases import is_or_are, paragraph_of
from .update_record import stored_time_in_words, verdict_label


def verdict_moved(analysis: Analysis, last: Checkpoint, now: Checkpoint) -> str:
    """Return sentences that compare the two verdicts. They are empty unless both checkpoints have one."""
    if not (last.terms and now.terms):
        return ""
    data = analysis.data
    sentences = [answer_moved(last, now), _waived(analysis)]
    if not has_terms(last, stated_terms(analysis), analysis.observed):
        sentences.append(f"The requirement has changed: last time it was to be {last.terms}.")
    if last.ship is None or now.ship is None:
        return paragraph_of(*sentences)  # On a clock of effort there are no dates.
    # A ship time at the end of the data means "now", which moves with every update.
    both_are_planned = last.ship != last.end and now.ship != now.end
    if both_are_planned:
        old_ship = stored_time_in_words(data, last.ship)
        if stored_time_in_words(data, now.ship) != old_ship:
            sentences.append(f"The ship date has changed: it was {old_ship}.")
    return paragraph_of(*sentences, _earliest_moved(data, last, now))


def answer_moved(last: Checkpoint, now: Checkpoint) -> str:
    """Return a sentence on whether the yes or no has changed. It is empty unless both checkpoints have one."""
    if not (last.terms and now.terms):
        return ""
    before, after = verdict_label(last).lower(), verdict_label(now).lower()
    if before == after:
        return f"The answer is still {after}."
    return f"The answer has changed from {before} to {after}."


def _waived(analysis: Analysis) -> str:
    """Return a sentence on how many open bugs are waived. It is empty if none is."""
    tracked = open_bugs(analysis)
    if not tracked or not tracked.waived or not tracked.waived.holding:
        return ""
    count = len(tracked.waived.holding)
    return f"{counted(count, 'open bug')} {is_or_are(count)} waived."


def _earliest_moved(data: FailureData, last: Checkpoint, now: Checkpoint) -> str:
    """Return a sentence on how the earliest ship date has moved.

    It is empty if neither checkpoint has such a date, or if the terms were already met both times.
    """
    if last.earliest is None:
        return "" if now.earliest is None else "Last time no earliest date could be given."
    old_date = stored_time_in_words(data, last.earliest)
    if now.earliest is None:
        return f"Last time the earliest date was {old_date}; now none can be given."
    if now.earliest == now.end:
        if last.earliest == last.end:
            return ""
        return f"The requirement is now met; last time it was expected by {old_date}."
    if stored_time_in_words(data, now.earliest) == old_date:
        return "The earliest date has not moved."
    old, new = time_of(data, last.earliest), time_of(data, now.earliest)
    direction = "later" if new > old else "earlier"
    return f"The earliest date has moved {_distance(data, old, new)} {direction}, from {old_date}."


def _distance(data: FailureData, old: float, new: float) -> str:
    """Return how far apart two times are: in calendar days if they fall on different ones, or else in test time."""
    old_day, new_day = words.day(data, old), words.day(data, new)
    days = abs((new_day - old_day).days) if old_day and new_day else 0
    return counted(days, "day") if days else words.span(data, abs(new - old))
