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
ALL = "all"


class Contents(NamedTuple):
    title: str
    byline: str
    notes: str
    opening: list[Block]
    """The verdict, or else the forecast. It stands alone. If that was not asked for, it is only the scope."""
    layout: Literal["managers", "with-bugs", "plain"]
    """Of the opening: a manager's pages, or one page with or without tables of bugs."""
    chapters: dict[str, list[View]]
    credit: str = f"Made with srgm_widgets {__version__}."

    def blocks(self) -> list[Block]:
        made: list[Block] = [Text("title", self.title), Text("byline", self.byline)]
        made += [*texts("plain", self.notes.splitlines()), *self.opening]
        for title, views in self.chapters.items():
            made += [Text("chapter", title), *(block for view in views for block in blocks_of(view))]
        return [*made, Text("byline", self.credit)]


def contents(analysis: Analysis, sections: Sections = None) -> Contents:
    names = _section_names(analysis, sections)
    found, day = conclusion(analysis), today()
    opening: list[Block] = []
    layout: Literal["managers", "with-bugs", "plain"] = "plain"
    if names is not None and "verdict" in names and is_from_a_tracker(analysis.data):
        opening, layout = managers_pages(analysis, found), "managers"
    elif names is None or "verdict" in names:
        opening = first_page(analysis, found)
        layout = "with-bugs" if any(isinstance(block, Table) for block in opening) else "plain"

    if names is None:
        chapters = {title: _evidence(analysis, some, found) for title, some in _chapters(analysis).items()}
    else:
        views = [view_of(analysis, name) for name in names if name != "verdict"]
        if not opening:
            opening = texts("scope", [found.scope])
        chapters = {"Further sections" if "verdict" in names else "Sections": views}
    return Contents(
        title=": ".join(filter(None, ["Reliability report", analysis.project or analysis.data.name])),
        byline=", ".join(filter(None, [analysis.author, day_in_words(day)])),
        notes=analysis.notes,
        opening=opening,
        layout=layout,
        chapters={title: views for title, views in chapters.items() if views},
    )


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


def _evidence(analysis: Analysis, names: list[str], found: Conclusion) -> list[View]:
    views = (_section(analysis, name, found) for name in names)
    return [view for view in views if view.answered or view.answer not in found.statements]


def _chapters(analysis: Analysis) -> dict[str, list[str]]:
    decided, bugs = bool(stated_terms(analysis)), open_bugs(analysis)
    # The verdict answers for the target, and a suggested target or mission answers nothing.
    asked = {
        "release": has_own_costs(analysis),
        "forecast": True,
        "count": not decided,
        "target": analysis.is_explicit("target") and not decided,
        "time": analysis.is_explicit("target") and not decided,
        "limit": not decided,
        "outlook": analysis.is_explicit("mission"),
        "demonstration": analysis.is_explicit("objective"),
        "effort": analysis.covariates is not None or bool(analysis.plan),
        "updates": bool(analysis.updates) and analysis.until is None,
    }
    of_bugs = {
        "actions": bool(view_of(analysis, "verdict").actions),
        "waivers": bool(bugs and analysis.waivers),
        "backlog": bool(bugs),
        "breakdown": bool(bugs and bugs.export),
    }
    return {
        "Open bugs": [name for name, wanted in of_bugs.items() if wanted],
        "Releases": ["releases"] if ship_dates(analysis) else [],
        "Forecasts": [name for name, wanted in asked.items() if wanted],
        "Checks": [
            "trend",
            "mttf",
            "backtest",
            "comparison",
            *["covariates"] * bool(usable_covariates(analysis)),
            *["fit"] * bool(analysis.classic_model),
        ],
        "Data and priors": ["data", *["window"] * (analysis.since is not None), "priors"],
    }


def _section(analysis: Analysis, name: str, found: Conclusion) -> View:
    # The scope and the warnings about the answers stand once, on page one. Those about the reading stand
    # in full with the data.
    view = view_of(analysis, name)
    told = set() if name == "data" else {concern.finding for concern in found.concerns}
    view = replace(view, scope="", concerns=[c for c in view.concerns if c.finding not in told])
    if name == "release" and stated_terms(analysis) and view.answered:
        return replace(view, answer="The expected cost of each time to stop.", details=view.details[:1])
    return (
        replace(view, title="The record of updates", answer="", details=view.details[1:])
        if name == "updates"
        else view
    )
