"""The self-contained HTML report."""

from __future__ import annotations

import os
from dataclasses import replace
from datetime import date
from importlib.resources import files
from pathlib import Path

from .._version import __version__
from ..core.decision.verdict import colour
from ..io.atomic import write_atomically
from ..state.analysis import Analysis, FilePath
from ..state.costs import has_own_costs
from ..state.store import history, is_explicit
from ..state.terms import open_bugs, stated_terms
from ..views.catalogue import view_of
from ..views.checklist import blockers
from ..views.checks.covariates import usable_covariates
from ..views.doubts import findings
from ..views.view import STYLE, View
from .conclusion import conclusion
from .sections import view_html

_WIDE, _LOW = (7.6, 3.3), (7.6, 2.4)
"""The chart on page one, in inches: alone, and below tables of bugs."""


def write_report(analysis: Analysis, path: FilePath | None) -> Path | str:
    if path is not None and Path(path).suffix.lower() not in (".html", ".htm"):
        # The rule also keeps a data file from being overwritten by a slip of the hand.
        raise ValueError(f"The name of a report must end in .html, unlike {os.path.basename(path)!r}.")
    import jinja2

    from .figures import image

    found, decided = conclusion(analysis), bool(stated_terms(analysis))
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
    bugs = open_bugs(analysis)
    chapters = {
        "Open bugs": [] if bugs is None else ["backlog", *["breakdown"] * bool(bugs.export)],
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

    def section(name: str) -> View:
        # The scope and the warnings about the answers stand once, on page one. Those about the reading stand
        # in full with the data.
        view = view_of(analysis, name)
        view = replace(
            view,
            scope="",
            doubts=[doubt for doubt in view.doubts if name == "data" or doubt not in found.warnings],
        )
        if name == "release" and decided and view.answered:
            return replace(view, answer="The expected cost of each time to stop.", details=view.details[:1])
        return (
            replace(view, title="The record of updates", answer="", details=()) if name == "updates" else view
        )

    def sections(names: list[str]) -> list[dict[str, str]]:
        shown = (view for view in map(section, names) if view.answered or view.answer not in found.statements)
        return [{"title": view.title, "html": view_html(view, vector=True)} for view in shown]

    charts, gravest = view_of(analysis, "verdict").charts, blockers(analysis)
    template = jinja2.Template((files(__package__) / "report.html.j2").read_text("utf-8"), autoescape=True)
    text = template.render(
        name=analysis.project or analysis.data.name,
        author=analysis.author,
        notes=analysis.notes,
        colour=colour(analysis.verdict) if decided and charts else "",
        chart=image(charts[0], vector=True, size=_LOW if gravest or found.checklist else _WIDE)
        if charts
        else "",
        blockers=gravest,
        findings=findings(analysis),
        today=f"{date.today().day} {date.today():%B %Y}",
        version=__version__,
        style=STYLE,
        conclusion=found,
        chapters={title: made for title, names in chapters.items() if (made := sections(names))},
    )
    if path is None:
        return text
    write_atomically(path, text)
    return Path(path)
