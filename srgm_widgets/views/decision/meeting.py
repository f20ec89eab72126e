"""What a release meeting looks at beside the verdict: a few large figures, the actions and the waivers."""

from __future__ import annotations

import math
from collections import defaultdict
from datetime import date

from ...core.base.errors import NoEstimateError
from ...core.decision.open_bugs import IN_ALL, OpenBugs, as_mapping, bug_noun
from ...core.decision.waivers import Waiver
from ...core.failures import words
from ...core.wording.text import counted, day_in_words, in_a_row
from ...state.analysis import Analysis
from ...state.checkpoints import time_of
from ...state.terms import open_bugs
from ..bugs.weekly import week_of, weekly_counts
from ..phrases import is_or_are
from ..view import ACTIONS_TITLE, Table, Tile, View
from .changed_settings import comparable_update

_MOST_SEVERITIES = 2


def tiles(analysis: Analysis) -> list[Tile]:
    """Return tiles of the open bugs, by severity and in all, and of last week's new bugs, each with its change.

    The severities are the first two that have a limit, or else the highest.
    """
    tracked = open_bugs(analysis)
    if not tracked or not tracked.export:
        return []
    limited = [name for name in as_mapping(analysis.max_open) if name != IN_ALL]
    severities = limited[:_MOST_SEVERITIES]
    if not severities and tracked.highest_severity:
        severities = [tracked.highest_severity]
    row = [_open_tile(analysis, tracked, severity) for severity in (*severities, None)]
    counts = weekly_counts(analysis).counts
    if counts.size > 1:
        change = _change(int(counts[-1] - counts[-2]), "the week before")
        label = "Found in this release last week" if tracked.open_where else "New bugs in the last week"
        row.append(Tile(label, f"{counts[-1]:,}", change))
    return row


def _open_tile(analysis: Analysis, tracked: OpenBugs, severity: str | None) -> Tile:
    """Return the tile of the open bugs of one severity or, for None, of all."""
    now = tracked.of(severity).now
    before, when = _open_before(analysis, tracked, severity)
    remarks = [] if math.isnan(before) else [_change(now - int(before), when)]
    if waived := tracked.count_waived(severity):
        remarks.append(f"{waived:,} waived")
    if severity:
        noun = bug_noun(severity)
        label = f"{noun[0].upper()}{noun[1:]}s open"
    elif tracked.scope and tracked.scope.roles.get("severity") in tracked.scope.matches:
        label = "Open, of the severities in the filter"
    else:
        label = "Bugs open in all"
    return Tile(label, f"{now:,}", "; ".join(remarks))


def _open_before(analysis: Analysis, tracked: OpenBugs, severity: str | None) -> tuple[float, str]:
    """Return how many bugs were open earlier (NaN if that is unknown), and words for when that was.

    The earlier time is the last update if it is comparable, or else a week ago by the export's own dates.
    """
    last = comparable_update(analysis)
    if last and last.changes and last.open is not None:
        day = words.day(analysis.data, time_of(analysis.data, last.as_of or last.end))
        assert day
        before = last.open if severity is None else last.changes.open_before.get(severity, 0)
        return before, f"on {day.day} {day:%B}"
    if tracked.export and tracked.export.step == "M":  # Dates that give only the month cannot tell last week.
        return math.nan, ""
    bugs = tracked.of(severity)
    return float(bugs.flows(bugs.known_until - week_of(tracked.data)).open), "a week ago"


def _change(difference: int, when: str) -> str:
    if not difference:
        return f"the same as {when}"
    return f"{difference:,} more than {when}" if difference > 0 else f"{-difference:,} fewer than {when}"


def actions(analysis: Analysis) -> View:
    """Return the view of what it would take to turn the verdict into a green yes."""
    steps = [action.words for action in analysis.verdict.actions]
    return View(ACTIONS_TITLE, steps[0] if steps else "Nothing: the verdict is a green yes.", steps[1:])


def waivers(analysis: Analysis) -> View:
    """Return the view of the waivers. Bugs that were waived together share a row."""
    tracked = open_bugs(analysis)
    if not analysis.waivers or tracked is None or tracked.waived is None:
        raise NoEstimateError("No bug is waived.")
    holding, lapsed = tracked.waived.holding, tracked.waived.lapsed
    together: defaultdict[tuple[str, str, date], list[Waiver]] = defaultdict(list)
    for waiver in holding:
        together[waiver.reason, waiver.by, waiver.day].append(waiver)
    rows = [
        [_keys_with_severities(group), reason, by, day_in_words(day)]
        for (reason, by, day), group in together.items()
    ]
    no_longer_open = [waiver.key for waiver in analysis.waivers.values() if waiver not in (*holding, *lapsed)]
    details = [f"The waiver of {waiver.key} has lapsed ({change})." for waiver, change in lapsed.items()]
    if no_longer_open:
        details.append(f"Waived, and no longer open: {in_a_row(no_longer_open)}.")
    answer = f"{counted(len(holding), 'open bug')} {is_or_are(len(holding))} waived."
    records = [waiver._asdict() | {"holds": waiver in holding} for waiver in analysis.waivers.values()]
    table = Table(["Bugs", "Reason", "Waived by", "On"], rows, records, is_prose=True) if rows else None
    return View("Waivers", answer if holding else "No open bug is waived.", details, table=table)


def _keys_with_severities(group: list[Waiver]) -> str:
    """Return such words as "PAY-7, PAY-9 (Critical); PAY-3 (Major)"."""
    keys: defaultdict[str, list[str]] = defaultdict(list)
    for waiver in group:
        keys[waiver.severity].append(waiver.key)
    phrases = []
    for severity, its_keys in keys.items():
        listing = ", ".join(its_keys)
        phrases.append(f"{listing} ({severity})" if severity else listing)
    return "; ".join(phrases)
