"""A report or a section as a flat run of blocks, which each format sets in its own way."""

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
    "doubt",
    "byline",
]


class Text(NamedTuple):
    kind: Kind
    words: str
    status: str = ""
    """Of a verdict."""


class Figure(NamedTuple):
    chart: Chart
    size: Size = SIZE


class Tiles(NamedTuple):
    tiles: Sequence[Tile]


Block = Text | Table | Figure | Tiles


def blocks_of(view: View) -> list[Block]:
    return [
        Text("heading", view.title),
        *texts("answer" if view.answered else "doubt", [view.answer]),
        *texts("plain", [*map(as_controls, view.details), view.scope, view.pinned, view.what_if]),
        *texts("bullet", map(as_controls, view.actions)),
        *texts("doubt", map(as_controls, view.warnings)),
        *map(Figure, view.charts),
        *filter(None, [view.table]),
    ]


def texts(kind: Kind, lines: Iterable[str]) -> list[Block]:
    """Return a block for each line that is not blank."""
    return [Text(kind, words) for words in lines if words.strip()]


def under(heading: str, blocks: list[Block]) -> list[Block]:
    """Return the blocks below a heading, or nothing if there are none."""
    return [Text("heading", heading), *blocks] if blocks else []
