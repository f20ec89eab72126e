"""The self-contained HTML report."""

from __future__ import annotations

import os
from dataclasses import replace
from datetime import date
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from .._version import __version__
from ..core.data import headline
from ..core.forecasters.recommended import RECOMMENDED
from ..io.atomic import write_atomically
from ..state.analysis import Analysis, FilePath, costs_in_force, data_scale
from ..views import words
from ..views.catalogue import tiles_html, view_of
from ..views.options import as_controls
from ..views.view import STYLE
from .sections import view_html


class Conclusion(NamedTuple):
    statements: list[str]
    basis: str
    warnings: list[str]


def conclusion(analysis: Analysis) -> Conclusion:
    """The findings in words, what they rest on, and every doubt about them."""
    views = {name: view_of(analysis, name) for name in (*_release(analysis), "forecast", "time", "outlook")}
    data = analysis.observed
    basis = f"These answers come from {words.model_phrase(analysis)}, given {headline(data)}."
    if analysis.model == RECOMMENDED:
        basis += " It allows for a failure rate that drifts, and gives recent failures more weight."
    elif analysis.robust:
        basis += " Robust means that they allow for failures that cluster."
    if analysis.target == data_scale(analysis).target:
        basis += " The target rate is only a suggestion, taken from the data: set your own."
    doubts = [doubt for view in (*views.values(), view_of(analysis, "data")) for doubt in view.doubts]
    statements = []
    for name, view in views.items():
        # The recommended forecast's details say why, when there is an even chance, and how many faults are left.
        statements += [
            view.answer,
            *(view.details if analysis.model == RECOMMENDED and name != "release" else ()),
        ]
    return Conclusion(list(dict.fromkeys(statements)), basis, list(dict.fromkeys(doubts)))


def write_report(analysis: Analysis, path: FilePath | None) -> Path | str:
    if path is not None and Path(path).suffix.lower() not in (".html", ".htm"):
        # The rule also keeps a data file from being overwritten by a slip of the hand.
        raise ValueError(f"The name of a report must end in .html, unlike {os.path.basename(path)!r}.")
    import jinja2

    found = conclusion(analysis)
    chapters = {
        "Forecasts": [*_release(analysis), "forecast", "count", "target", "time", "limit", "outlook"],
        "Checks": ["trend", "comparison", "backtest"],
        "Data and priors": ["data", "priors"],
    }

    def sections(names: list[str]) -> list[dict[str, str]]:
        # The warnings stand once, under the conclusion; so does a reason that holds for many sections.
        views = [view_of(analysis, name) for name in names]
        return [
            {
                "title": view.title,
                "html": view_html(
                    replace(view, doubts=[d for d in view.doubts if d not in found.warnings]), vector=True
                ),
            }
            for view in views
            if view.answered or view.answer not in found.statements
        ]

    template = jinja2.Template((files(__package__) / "report.html.j2").read_text("utf-8"), autoescape=True)
    text = template.render(
        name=analysis.data.name,
        today=f"{date.today().day} {date.today():%B %Y}",
        version=__version__,
        style=STYLE,
        tiles=tiles_html(analysis),
        conclusion=found._replace(warnings=list(map(as_controls, found.warnings))),
        chapters={title: made for title, names in chapters.items() if (made := sections(names))},
    )
    if path is None:
        return text
    write_atomically(path, text)
    return Path(path)


def _release(analysis: Analysis) -> list[str]:
    """A verdict is reported only if the user has said something about costs or requirements."""
    costs = (getattr(analysis, name) for name in costs_in_force(analysis))
    return ["release"] * (analysis.requirement != "none" or any(cost is not None for cost in costs))
