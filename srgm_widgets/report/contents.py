"""What a report says, whatever its format."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from .._version import __version__
from ..core.concerns.concern import pressing
from ..core.time.today import today
from ..state.analysis import Analysis
from ..state.costs import has_own_costs
from ..state.releases import ship_dates
from ..state.store import history, is_explicit
from ..state.terms import open_bugs, stated_terms
from ..views.catalogue import view_of
from ..views.charts.chart import Chart
from ..views.checklist import blockers
from ..views.checks.covariates import usable_covariates
from ..views.concerns import standing
from ..views.view import Table, View
from .conclusion import Conclusion, conclusion
from .pictures import Size


class Contents(NamedTuple):
    """All but the chapters is for the first page, which stands alone."""

    title: str
    byline: str
    notes: str
    conclusion: Conclusion
    blockers: Table | None
    chart: Chart | None
    chapters: dict[str, list[View]]
    credit: str = f"Made with srgm_widgets {__version__}."

    @property
    def pressing(self) -> list[str]:
        """The findings that stand in the way of a green yes. A reader cannot act on advice about the tool."""
        return [concern.finding for concern in pressing(self.conclusion.concerns)]

    @property
    def remarks(self) -> list[str]:
        return [concern.finding for concern in standing(self.conclusion.concerns) if concern.effect == "note"]

    @property
    def accepted(self) -> list[str]:
        return [concern.finding for concern in self.conclusion.concerns if concern.accepted]

    @property
    def has_bugs(self) -> bool:
        return bool(self.blockers or self.conclusion.checklist)

    @property
    def chart_size(self) -> Size:
        return 7.6, 2.4 if self.has_bugs else 3.3

    @property
    def basis(self) -> str:
        return f"{self.conclusion.basis} They assume that testing goes on as it has so far."


def contents(analysis: Analysis) -> Contents:
    found, charts, day = conclusion(analysis), view_of(analysis, "verdict").charts, today()
    chapters = {
        title: [
            view
            for view in (_section(analysis, name, found) for name in names)
            if view.answered or view.answer not in found.statements
        ]
        for title, names in _chapters(analysis).items()
    }
    return Contents(
        title=": ".join(filter(None, ["Reliability report", analysis.project or analysis.data.name])),
        byline=", ".join(filter(None, [analysis.author, f"{day.day} {day:%B %Y}"])),
        notes=analysis.notes,
        conclusion=found,
        blockers=blockers(analysis),
        chart=charts[0] if charts else None,
        chapters={title: views for title, views in chapters.items() if views},
    )


def _chapters(analysis: Analysis) -> dict[str, list[str]]:
    decided, bugs = bool(stated_terms(analysis)), open_bugs(analysis)
    # The verdict answers for the target, and a suggested target or mission answers nothing.
    asked = {
        "release": has_own_costs(analysis),
        "forecast": True,
        "count": not decided,
        "target": is_explicit(analysis, "target") and not decided,
        "time": is_explicit(analysis, "target") and not decided,
        "limit": not decided,
        "outlook": is_explicit(analysis, "mission"),
        "demonstration": is_explicit(analysis, "objective"),
        "effort": analysis.covariates is not None or bool(analysis.plan),
        "updates": bool(history(analysis)) and analysis.until is None,
    }
    return {
        "Open bugs": [] if bugs is None else ["backlog", *["breakdown"] * bool(bugs.export)],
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
    return replace(view, title="The record of updates", answer="", details=()) if name == "updates" else view
