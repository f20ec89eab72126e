"""What a report says, whatever its format."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from .._version import __version__
from ..core.time.today import today
from ..core.wording.text import day_in_words
from ..state.analysis import Analysis
from ..state.costs import has_own_costs
from ..state.releases import is_from_a_tracker, ship_dates
from ..state.terms import open_bugs, stated_terms
from ..views.catalogue import require_section, view_of
from ..views.checks.covariates import usable_covariates
from ..views.view import Table, View
from .blocks import Block, Text, blocks_of, texts
from .conclusion import Conclusion, conclusion
from .openings import first_page, managers_pages

Sections = Sequence[str] | str | None
"""The names of the sections to report, or `ALL`. None asks for the usual report on data of that kind."""
Layout = Literal["managers", "with-bugs", "plain"]
ALL = "all"


class Contents(NamedTuple):
    """The parts of a report, in the order in which they appear."""

    title: str
    byline: str
    notes: str
    opening: list[Block]
    """The verdict, or else the forecast. If only other sections were asked for, it is just the scope."""
    layout: Layout
    """The form of the opening: a manager's pages, or one page with or without tables of bugs."""
    chapters: dict[str, list[View]]
    credit: str = f"Made with srgm_widgets {__version__}."

    def blocks(self) -> list[Block]:
        """Return the whole report as one run of blocks."""
        blocks: list[Block] = [Text("title", self.title), Text("byline", self.byline)]
        blocks += texts("plain", self.notes.splitlines())
        blocks += self.opening
        for title, views in self.chapters.items():
            blocks.append(Text("chapter", title))
            for view in views:
                blocks += blocks_of(view)
        return [*blocks, Text("byline", self.credit)]


def contents(analysis: Analysis, sections: Sections = None) -> Contents:
    """Return the contents of a report with these sections."""
    names = _section_names(analysis, sections)
    findings = conclusion(analysis)
    date = day_in_words(today())
    opening, layout = _opening(analysis, names, findings)
    if names is None:
        chapters = {
            title: _evidence(analysis, names_in_chapter, findings)
            for title, names_in_chapter in _chapters(analysis).items()
        }
    else:
        title = "Further sections" if "verdict" in names else "Sections"
        chapters = {title: [view_of(analysis, name) for name in names if name != "verdict"]}
    subject = analysis.project or analysis.data.name
    return Contents(
        title=f"Reliability report: {subject}" if subject else "Reliability report",
        byline=f"{analysis.author}, {date}" if analysis.author else date,
        notes=analysis.notes,
        opening=opening,
        layout=layout,
        chapters={title: views for title, views in chapters.items() if views},
    )


def _opening(analysis: Analysis, names: list[str] | None, findings: Conclusion) -> tuple[list[Block], Layout]:
    """Return what stands before the chapters, and its layout. `names` is None for the full report."""
    if names is not None:
        if "verdict" not in names:
            return texts("scope", [findings.scope]), "plain"
        if is_from_a_tracker(analysis.data):
            return managers_pages(analysis, findings), "managers"
    page = first_page(analysis, findings)
    has_table = any(isinstance(block, Table) for block in page)
    return page, "with-bugs" if has_table else "plain"


def _section_names(analysis: Analysis, sections: Sections) -> list[str] | None:
    """Return the names of the sections to give, or None for the full report."""
    if sections is None:
        return ["verdict"] if is_from_a_tracker(analysis.data) else None
    names = list(dict.fromkeys([sections] if isinstance(sections, str) else sections))
    if names == [ALL]:
        return None
    if not names or ALL in names:
        raise ValueError(f'Name at least one section, or give "{ALL}" on its own.')
    for name in names:
        require_section(name)
    return names


def _evidence(analysis: Analysis, names: list[str], findings: Conclusion) -> list[View]:
    """Return the views of a chapter, except unanswered views whose reason the first page already gives."""
    views = (_without_repetition(analysis, name, findings) for name in names)
    return [view for view in views if view.answered or view.answer not in findings.statements]


def _chapters(analysis: Analysis) -> dict[str, list[str]]:
    """Return the names of the sections in each chapter of the full report."""
    has_verdict = bool(stated_terms(analysis))
    bugs = open_bugs(analysis)
    # The target gets sections only if the user set it, and there is no verdict to take their place.
    asks_about_target = analysis.is_explicit("target") and not has_verdict
    is_wanted = {
        "Open bugs": {
            "actions": bool(view_of(analysis, "verdict").actions),
            "waivers": bool(bugs and analysis.waivers),
            "backlog": bool(bugs),
            "breakdown": bool(bugs and bugs.export),
        },
        "Releases": {"releases": bool(ship_dates(analysis))},
        "Forecasts": {
            "release": has_own_costs(analysis),
            "forecast": True,
            "count": not has_verdict,
            "target": asks_about_target,
            "time": asks_about_target,
            "limit": not has_verdict,
            "outlook": analysis.is_explicit("mission"),
            "demonstration": analysis.is_explicit("objective"),
            "effort": analysis.covariates is not None or bool(analysis.plan),
            "updates": bool(analysis.updates) and analysis.until is None,
        },
        "Checks": {
            "trend": True,
            "mttf": True,
            "backtest": True,
            "comparison": True,
            "covariates": bool(usable_covariates(analysis)),
            "fit": bool(analysis.classic_model),
        },
        "Data and priors": {"data": True, "window": analysis.since is not None, "priors": True},
    }
    return {title: [name for name in sections if sections[name]] for title, sections in is_wanted.items()}


def _without_repetition(analysis: Analysis, name: str, findings: Conclusion) -> View:
    """Return a view without the scope, concerns and answers that the first page has given."""
    view = view_of(analysis, name)
    # The section on the data keeps its concerns, so that those on how the file was read appear there in full.
    already_told = set() if name == "data" else {concern.finding for concern in findings.concerns}
    concerns = [concern for concern in view.concerns if concern.finding not in already_told]
    view = replace(view, scope="", concerns=concerns)
    # Beside a verdict, the view of costs keeps only its first detail, which states the costs and the requirement.
    if name == "release" and stated_terms(analysis) and view.answered:
        return replace(view, answer="The expected cost of each time to stop.", details=view.details[:1])
    if name == "updates":
        # The first page has the answer and the first detail. The other details are lists of keys.
        return replace(view, title="The record of updates", answer="", details=view.details[1:])
    return view
