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
from ..views.bugs.bug_list import bug_table, severe_bugs_table
from ..views.bugs.limit_scopes import limit_scope
from ..views.bugs.releases import releases_in_brief
from ..views.catalogue import view_of
from ..views.concerns import not_accepted
from ..views.decision.updates import changes_in_brief
from ..views.options import as_controls
from ..views.view import ACTIONS_TITLE, Table, View
from .blocks import Block, Figure, Text, Tiles, texts, under
from .chart_size import Size
from .conclusion import Conclusion

_NO_VERDICT = "No limit or requirement has been set, so there is no verdict on shipping."
# These limits on rows keep a manager's report to two pages.
_MOST_BUGS, _FEWEST_BUGS = 14, 5
_MOST_WAIVER_ROWS = 10
_FULL_WIDTH: Size = (8.4, 2.6)
_HALF_WIDTH: Size = (4.3, 2.6)
_FIRST_PAGE_CHART: Size = (7.6, 3.3)
_FIRST_PAGE_CHART_BELOW_TABLES: Size = (7.6, 2.4)


def first_page(analysis: Analysis, findings: Conclusion) -> list[Block]:
    """Return the page that stands alone at the head of the full report."""
    severe_bugs = severe_bugs_table(analysis)
    charts = view_of(analysis, "verdict").charts
    size = _FIRST_PAGE_CHART_BELOW_TABLES if severe_bugs or findings.checklist else _FIRST_PAGE_CHART
    headline, *other_statements = findings.statements
    # Only the first two entries are prose. The rest list bugs' keys, and appear in the record of updates.
    changes = " ".join(findings.changes[:2])
    pressing_blocks = _pressing_concerns(findings)
    return [
        Text("opening", "Conclusion"),
        *texts("scope", [findings.scope]),
        Text("verdict", headline, findings.status),
        *pressing_blocks,
        *_table(findings.checklist),
        *texts("bullet", other_statements),
        *under("The most severe open bugs", _table(severe_bugs)),
        *under("Since the last update", texts("changes", [changes])),
        *(Figure(chart, size) for chart in charts[:1]),
        *under("Other concerns" if pressing_blocks else "Concerns", texts("warning", _notes(findings))),
        *under("Accepted", texts("plain", _accepted(findings))),
        Text("plain", f"{findings.basis} They assume that testing goes on as it has so far."),
    ]


def managers_pages(analysis: Analysis, findings: Conclusion) -> list[Block]:
    """Return the report of a release meeting, which fits on two pages."""
    verdict, waivers = view_of(analysis, "verdict"), view_of(analysis, "waivers")
    answer = verdict.answer if stated_terms(analysis) else _NO_VERDICT
    blocks: list[Block] = [Text("lead", _subject(analysis)), Text("verdict", answer, findings.status)]

    # Pressing concerns explain an amber yes, so they follow the verdict. After a no, they wait until after the bugs.
    later_concerns = texts("plain", _notes(findings))
    if findings.status == "no":
        later_concerns = _pressing_concerns(findings) + later_concerns
    else:
        blocks += _pressing_concerns(findings)

    if verdict.tiles:
        blocks.append(Tiles(verdict.tiles))
    if findings.checklist:
        blocks.append(findings.checklist)
        blocks += texts("plain", _sentences_on_dates(analysis, verdict))
    blocks += under(ACTIONS_TITLE, texts("bullet", map(as_controls, verdict.actions)))
    size = _HALF_WIDTH if len(verdict.charts) > 1 else _FULL_WIDTH
    blocks += [Figure(chart, size) for chart in verdict.charts[:2]]
    blocks += under("Since the last update", texts("changes", changes_in_brief(analysis)))
    blocks += _open_bugs(analysis, waiver_rows=len(waivers.table.rows) if waivers.table else 0)
    if waivers.answered:
        blocks += under("Waivers", _waivers(waivers))
    blocks += under("Earlier releases", _releases(analysis))
    blocks += under("Concerns", later_concerns)
    blocks += under("Accepted", texts("plain", _accepted(findings)))
    return blocks + texts("byline", [findings.scope])


def _subject(analysis: Analysis) -> str:
    """Return which release the report is about, and how new its data are."""
    data, bugs = analysis.observed, open_bugs(analysis)
    assert data.bugs is not None
    release = release_in_filter(export_of(data.bugs))
    day = words.date(data, bugs.all.known_until if bugs else data.end)
    subject = f"Release {release}, as it stood on {day}." if release else f"The bugs as they stood on {day}."
    return f"{subject} {limit_scope(analysis)}".strip()


def _sentences_on_dates(analysis: Analysis, verdict: View) -> list[str]:
    """Return the verdict's remarks that the ship date has passed, and on an earliest date that lies ahead.

    The verdict's details open with these two, in that order.
    """
    now, earliest = analysis.observed.end, analysis.verdict.earliest
    details = iter(verdict.details)
    sentences = []
    if ship_time(analysis) < now:
        sentences.append(next(details, ""))
    if earliest is not None and earliest > now:
        sentences.append(next(details, ""))
    return sentences


def _open_bugs(analysis: Analysis, waiver_rows: int) -> list[Block]:
    """Return a table of the most severe open bugs, shortened to leave room for the waivers.

    If no severe bug is open and unwaived, list the other open bugs instead, but only if there is a limit on the
    total or the bugs have no ranked severities.
    """
    most_rows = max(_MOST_BUGS - waiver_rows, _FEWEST_BUGS)
    if severe_bugs := severe_bugs_table(analysis, most_rows):
        return under("The most severe open bugs", [severe_bugs])
    bugs = open_bugs(analysis)
    if not bugs or not bugs.export:
        return []
    places = bugs.open_of(None)
    if not places.size:
        return []
    if bugs.highest_severity and IN_ALL not in as_mapping(analysis.max_open):
        return []
    heading = "Open bugs, most severe first" if bugs.highest_severity else "Open bugs"
    return under(heading, [bug_table(analysis, bugs, places, most_rows)])


def _waivers(view: View) -> list[Block]:
    """Return the blocks on waivers. Waivers that do not fit in the table are named without their reasons."""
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
    """Return the table as a list of blocks, which is empty if there is no table."""
    return [table] if table else []


def _pressing_concerns(findings: Conclusion) -> list[Block]:
    """Return the findings that block a green yes. Their advice is left out, as it is for the tool's user."""
    return texts("pressing", (concern.finding for concern in pressing(findings.concerns)))


def _notes(findings: Conclusion) -> list[str]:
    """Return the findings of the concerns that do not affect the verdict, and have not been accepted."""
    return [concern.finding for concern in not_accepted(findings.concerns) if concern.effect == "note"]


def _accepted(findings: Conclusion) -> list[str]:
    return [concern.finding for concern in findings.concerns if concern.accepted]
