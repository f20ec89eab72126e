"""The two ways in which a report gives its verdict: a manager's pages, or one page before the evidence."""

from __future__ import annotations

from dataclasses import replace

from ..core.bugs.table import export_of
from ..core.concerns.concern import pressing
from ..core.decision.open_bugs import IN_ALL, as_mapping
from ..core.failures import words
from ..core.releases.ship_dates import release_in_filter
from ..state.analysis import Analysis
from ..state.terms import open_bugs, ship_time, stated_terms
from ..views.bugs.bug_list import blockers, bug_table
from ..views.bugs.releases import releases_in_brief
from ..views.catalogue import view_of
from ..views.concerns import standing
from ..views.decision.meeting import limit_scope
from ..views.decision.updates import changes_in_brief
from ..views.options import as_controls
from ..views.view import ACTIONS_TITLE, Table, View
from .blocks import Block, Figure, Text, Tiles, texts, under
from .conclusion import Conclusion

_NO_VERDICT = "No limit or requirement has been set, so there is no verdict on shipping."
_MOST_BUGS, _FEWEST_BUGS = 14, 5
_MOST_WAIVER_ROWS = 10


def first_page(analysis: Analysis, found: Conclusion) -> list[Block]:
    """Return the page that stands alone at the head of the full report."""
    gravest, charts = blockers(analysis), view_of(analysis, "verdict").charts
    size = 7.6, 2.4 if gravest or found.checklist else 3.3
    return [
        Text("opening", "Conclusion"),
        *texts("scope", [found.scope]),
        Text("verdict", found.statements[0], found.status),
        *_doubts(found),
        *_table(found.checklist),
        *texts("bullet", found.statements[1:]),
        *under("The gravest open bugs", _table(gravest)),
        *under("Since the last update", texts("changes", [" ".join(found.changes[:2])])),
        *(Figure(chart, size) for chart in charts[:1]),
        *under("Reasons for doubt", texts("doubt", _remarks(found))),
        *under("Accepted", texts("plain", _accepted(found))),
        Text("plain", f"{found.basis} They assume that testing goes on as it has so far."),
    ]


def managers_pages(analysis: Analysis, found: Conclusion) -> list[Block]:
    """Return the report of a release meeting, which fits on two pages."""
    verdict, waivers = view_of(analysis, "verdict"), view_of(analysis, "waivers")
    has_verdict = bool(stated_terms(analysis))
    # The doubts are the reason for an amber yes. Beside a no, the bugs matter more.
    doubts_lead = found.status != "no"
    later_doubts = [] if doubts_lead else _doubts(found)
    return [
        Text("lead", _subject(analysis)),
        Text("verdict", verdict.answer if has_verdict else _NO_VERDICT, found.status),
        *(_doubts(found) if doubts_lead else []),
        *([Tiles(verdict.tiles)] if verdict.tiles else []),
        *_table(found.checklist),
        *texts("plain", _dates(analysis, verdict) if found.checklist else []),
        *under(ACTIONS_TITLE, texts("bullet", map(as_controls, verdict.actions))),
        *(Figure(chart, (4.3, 2.6) if verdict.charts[1:] else (8.4, 2.6)) for chart in verdict.charts[:2]),
        *under("Since the last update", texts("changes", changes_in_brief(analysis))),
        *_open_bugs(analysis, waiver_rows=len(waivers.table.rows) if waivers.table else 0),
        *under("Waivers", _waivers(waivers) if waivers.answered else []),
        *under("Earlier releases", _releases(analysis)),
        *under("Concerns", [*later_doubts, *texts("plain", _remarks(found))]),
        *under("Accepted", texts("plain", _accepted(found))),
        *texts("byline", [found.scope]),
    ]


def _subject(analysis: Analysis) -> str:
    """Return which release the report is about, and how new its data are."""
    data, found = analysis.observed, open_bugs(analysis)
    assert data.bugs is not None
    release = release_in_filter(export_of(data.bugs))
    day = words.date(data, found.all.known_until if found else data.end)
    subject = f"Release {release}, as it stood on {day}." if release else f"The bugs as they stood on {day}."
    return f"{subject} {limit_scope(analysis)}".strip()


def _dates(analysis: Analysis, verdict: View) -> list[str]:
    """Return the sentences up to the one on the earliest date, if there is such a date or the ship date has passed."""
    has_passed = ship_time(analysis) < analysis.observed.end
    has_date = (analysis.verdict.earliest or 0) > analysis.observed.end
    return list(verdict.details[: has_passed + has_date])


def _open_bugs(analysis: Analysis, waiver_rows: int) -> list[Block]:
    """Return the gravest open bugs or, where none is, any that a limit on all bugs counts. Waivers take some room."""
    most = max(_MOST_BUGS - waiver_rows, _FEWEST_BUGS)
    if gravest := blockers(analysis, most):
        return under("The gravest open bugs", [gravest])
    found = open_bugs(analysis)
    if not found or not found.export or not (places := found.open_of(None)).size:
        return []
    if found.gravest and IN_ALL not in as_mapping(analysis.max_open):
        return []
    return under(
        "Open bugs, gravest first" if found.gravest else "Open bugs",
        [bug_table(analysis, found, places, most)],
    )


def _waivers(view: View) -> list[Block]:
    """Return the waivers. Those that the table has no room for are named without their reasons."""
    if view.table is None:
        return texts("plain", [view.answer, *view.details])
    shown, rest = view.table.rows[:_MOST_WAIVER_ROWS], view.table.rows[_MOST_WAIVER_ROWS:]
    details = list(view.details)
    if rest:
        others = "; ".join(f"{keys} by {name}" for keys, _, name, _ in rest)
        details.insert(0, f"Also waived: {others}. The full report has their reasons.")
    return [Text("lead", view.answer), replace(view.table, rows=shown), *texts("plain", details)]


def _releases(analysis: Analysis) -> list[Block]:
    view = releases_in_brief(analysis)
    return [*texts("lead", [view.answer]), *_table(view.table)] if view else []


def _table(table: Table | None) -> list[Block]:
    return [table] if table else []


def _doubts(found: Conclusion) -> list[Block]:
    """Return the findings in the way of a green yes. A reader cannot act on advice about the tool."""
    return texts("pressing", (concern.finding for concern in pressing(found.concerns)))


def _remarks(found: Conclusion) -> list[str]:
    return [concern.finding for concern in standing(found.concerns) if concern.effect == "note"]


def _accepted(found: Conclusion) -> list[str]:
    return [concern.finding for concern in found.concerns if concern.accepted]
