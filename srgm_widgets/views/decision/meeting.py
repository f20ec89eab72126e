"""What a release meeting looks at beside the verdict: a few large figures, the actions and the waivers."""

from __future__ import annotations

import math
from collections import defaultdict
from datetime import date

from ...core.base.errors import NoEstimateError
from ...core.decision.open_bugs import IN_ALL, OpenBugs, as_mapping, bug_noun
from ...core.decision.waivers import Waiver
from ...core.exports.open_scope import scope_in_words
from ...core.failures import words
from ...core.wording.text import counted, day_in_words, in_a_row
from ...state.analysis import Analysis
from ...state.checkpoints import time_of
from ...state.terms import open_bugs
from ..bugs.weekly import week_of, weekly_counts
from ..view import ACTIONS_TITLE, Table, Tile, View
from .updates import comparable_update

_MOST_SEVERITIES = 2


def tiles(analysis: Analysis) -> list[Tile]:
    """Return the open bugs of the limited severities and in all, and last week's new ones, each with its change."""
    found = open_bugs(analysis)
    if not found or not found.export:
        return []
    limited = [name for name in as_mapping(analysis.max_open) if name != IN_ALL]
    severities = limited[:_MOST_SEVERITIES] or list(filter(None, [found.gravest]))
    made = [_open_tile(analysis, found, severity) for severity in (*severities, None)]
    counts = weekly_counts(analysis).counts
    if counts.size > 1:
        change = _change(int(counts[-1] - counts[-2]), "the week before")
        label = "Found in this release last week" if found.open_where else "New bugs in the last week"
        made.append(Tile(label, f"{counts[-1]:,}", change))
    return made


def _open_tile(analysis: Analysis, found: OpenBugs, severity: str | None) -> Tile:
    now = found.of(severity).now
    before, when = _open_before(analysis, found, severity)
    remarks = [] if math.isnan(before) else [_change(now - int(before), when)]
    if waived := found.count_waived(severity):
        remarks.append(f"{waived:,} waived")
    noun = bug_noun(severity)
    label = f"{noun[0].upper()}{noun[1:]}s open" if severity else "Bugs open in all"
    if not severity and found.scope and found.scope.roles.get("severity") in found.scope.matches:
        label = "Open, of the severities in the filter"
    return Tile(label, f"{now:,}", "; ".join(remarks))


def _open_before(analysis: Analysis, found: OpenBugs, severity: str | None) -> tuple[float, str]:
    """Return the number open at the last update or, by the export's own dates, a week ago; and words for that day."""
    last = comparable_update(analysis)
    if last and last.changes and last.open is not None:
        day = words.day(analysis.data, time_of(analysis.data, last.as_of or last.end))
        assert day
        before = last.open if severity is None else last.changes.open_before.get(severity, 0)
        return before, f"on {day.day} {day:%B}"
    if found.export and found.export.step == "M":
        return math.nan, ""
    bugs = found.of(severity)
    return float(bugs.flows(bugs.known_until - week_of(found.data)).open), "a week ago"


def _change(difference: int, when: str) -> str:
    if not difference:
        return f"the same as {when}"
    return f"{difference:,} more than {when}" if difference > 0 else f"{-difference:,} fewer than {when}"


def limit_scope(analysis: Analysis) -> str:
    """Return a sentence on which bugs the limits count. It is empty if they are those of the data's filter."""
    if not analysis.open_where:
        return ""
    return f"The limits count the bugs whose {scope_in_words(analysis.open_where)}."


def actions(analysis: Analysis) -> View:
    steps = [action.words for action in analysis.verdict.actions]
    return View(ACTIONS_TITLE, steps[0] if steps else "Nothing: the verdict is a green yes.", steps[1:])


def waivers(analysis: Analysis) -> View:
    """Bugs that were waived together share a row."""
    found = open_bugs(analysis)
    if not analysis.waivers or found is None or found.waived is None:
        raise NoEstimateError("No bug is waived.")
    holding, lapsed = found.waived.holding, found.waived.lapsed
    together: defaultdict[tuple[str, str, date], list[Waiver]] = defaultdict(list)
    for waiver in holding:
        together[waiver.reason, waiver.by, waiver.day].append(waiver)
    rows = [
        [_keys_with_severities(group), reason, by, day_in_words(day)]
        for (reason, by, day), group in together.items()
    ]
    done = [waiver.key for waiver in analysis.waivers.values() if waiver not in (*holding, *lapsed)]
    details = [f"The waiver of {waiver.key} has lapsed ({change})." for waiver, change in lapsed.items()]
    if done:
        details.append(f"Waived, and no longer open: {in_a_row(done)}.")
    answer = f"{counted(len(holding), 'open bug')} {'is' if len(holding) == 1 else 'are'} waived."
    records = [waiver._asdict() | {"holds": waiver in holding} for waiver in analysis.waivers.values()]
    table = Table(["Bugs", "Reason", "Waived by", "On"], rows, records, is_prose=True) if rows else None
    return View("Waivers", answer if holding else "No open bug is waived.", details, table=table)


def _keys_with_severities(group: list[Waiver]) -> str:
    """Return such words as "PAY-7, PAY-9 (Critical); PAY-3 (Major)"."""
    keys: defaultdict[str, list[str]] = defaultdict(list)
    for waiver in group:
        keys[waiver.severity].append(waiver.key)
    return "; ".join(", ".join(some) + (severity and f" ({severity})") for severity, some in keys.items())
