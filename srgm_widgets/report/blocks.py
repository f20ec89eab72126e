"""A report or a section as a flat list of blocks, which each file format lays out in its own way."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from ..views.charts.chart import Chart
from ..views.options import as_controls
from ..views.view import Table, Tile, View
from .chart_size import SIZE, Size

Kind = Literal[
    "title",
    "chapter",
    "opening",
    "heading",
    "verdict",
    "answer",
    "lead",
    "plain",
    "scope",
    "changes",
    "bullet",
    "pressing",
    "warning",
    "byline",
]
"""The part that a text plays, which decides its style.

"opening" is the heading of the first page, and "lead" a sentence that introduces what follows. "pressing" is a
concern that stands in the way of a green yes, and "warning" any other concern, or the reason for having no answer.
"""


class Text(NamedTuple):
    """A paragraph or a heading."""

    kind: Kind
    words: str
    status: str = ""
    """The status that colours a verdict. It is empty for other kinds."""


class Figure(NamedTuple):
    """A chart, at the size that it has in the document."""

    chart: Chart
    size: Size = SIZE


class Tiles(NamedTuple):
    """A row of large numbers."""

    tiles: Sequence[Tile]


Block = Text | Table | Figure | Tiles


def blocks_of(view: View) -> list[Block]:
    """Return a view as blocks: its title, words, charts and table, in that order."""
    blocks: list[Block] = [
        Text("heading", view.title),
        *texts("answer" if view.answered else "warning", [view.answer]),
        *texts("plain", [*map(as_controls, view.details), view.scope, view.pinned, view.what_if]),
        *texts("bullet", map(as_controls, view.actions)),
        *texts("warning", map(as_controls, view.warnings)),
        *map(Figure, view.charts),
    ]
    if view.table:
        blocks.append(view.table)
    return blocks


def texts(kind: Kind, lines: Iterable[str]) -> list[Block]:
    """Return a block for each line that is not blank."""
    return [Text(kind, words) for words in lines if words.strip()]


def under(heading: str, blocks: list[Block]) -> list[Block]:
    """Return the blocks below a heading, or nothing if there are none."""
    return [Text("heading", heading), *blocks] if blocks else []
