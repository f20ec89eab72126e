"""A report or a section as a flat run of blocks, which Word and Markdown each set in their own way."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, NamedTuple

from ..views.charts.chart import Chart
from ..views.options import as_controls
from ..views.view import Table, View
from .contents import Contents
from .pictures import SIZE, Size

Kind = Literal["title", "chapter", "heading", "verdict", "answer", "plain", "bullet", "doubt", "byline"]


class Text(NamedTuple):
    kind: Kind
    words: str
    status: str = ""
    """Of a verdict."""


class Figure(NamedTuple):
    chart: Chart
    size: Size = SIZE


Block = Text | Table | Figure


def blocks_of(view: View) -> list[Block]:
    return [
        Text("heading", view.title),
        *_texts("answer" if view.answered else "doubt", [view.answer]),
        *_texts("plain", [*map(as_controls, view.details), view.scope, view.pinned, view.what_if]),
        *_texts("doubt", map(as_controls, view.warnings)),
        *map(Figure, view.charts),
        *filter(None, [view.table]),
    ]


def report_blocks(report: Contents) -> list[Block]:
    found = report.conclusion
    made: list[Block] = [
        Text("title", report.title),
        Text("byline", report.byline),
        *_texts("plain", [*report.notes.splitlines(), found.scope]),
        Text("heading", "Conclusion"),
        Text("verdict", found.statements[0], found.status),
        *_texts("doubt", report.pressing),
        *filter(None, [found.checklist]),
        *_texts("bullet", found.statements[1:]),
        *_under("The gravest open bugs", list(filter(None, [report.blockers]))),
        *_under("Since the last update", _texts("plain", [" ".join(found.changes)])),
        *([Figure(report.chart, report.chart_size)] if report.chart else []),
        *_under("Reasons for doubt", _texts("doubt", report.remarks)),
        *_under("Accepted", _texts("plain", report.accepted)),
        Text("plain", report.basis),
    ]
    for title, views in report.chapters.items():
        made += [Text("chapter", title), *(block for view in views for block in blocks_of(view))]
    return [*made, Text("byline", report.credit)]


def _texts(kind: Kind, texts: Iterable[str]) -> list[Block]:
    return [Text(kind, words) for words in texts if words.strip()]


def _under(heading: str, blocks: list[Block]) -> list[Block]:
    return blocks and [Text("heading", heading), *blocks]
