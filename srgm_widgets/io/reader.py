"""`read`: from a source to a table, to its layout, to failure data."""

from __future__ import annotations

import os
from collections.abc import Mapping
from datetime import date
from typing import IO, TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ..core.data import FailureData, Reading
from ..core.errors import DataError
from .columns.layout import Layout, find_layout
from .columns.vocabulary import KINDS, Role
from .convert.converter import Builder
from .convert.observation_window import Window, parse_bound, stated_window
from .formats.sources import Source
from .notes import Notes, quoted, sentence
from .tables.row_filter import in_order, is_own_series, matching, rows_in_use
from .tables.table import Table
from .values.dates import Dates
from .values.numbers import Numbers

if TYPE_CHECKING:
    import pandas as pd

Readable: TypeAlias = "str | os.PathLike[str] | bytes | memoryview | IO[Any] | pd.DataFrame | pd.Series"

_CLOCK_WORDS: dict[Role | None, str] = {Role.LENGTH: "lengths", Role.PERIOD: "labels", Role.DATES: "dates"}


def read(
    source: Readable,
    *,
    kind: str | None = None,
    column: str | int | None = None,
    sheet: str | int | None = None,
    end: float | date | str | None = None,
    start: float | date | str | None = None,
    unit: str | None = None,
    where: Mapping[Any, Any] | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    name: str | None = None,
) -> FailureData:
    """Read failure data from a path, bytes, an open file, pasted text or a DataFrame.

    The format and layout are recognised from the content, and `data.reading` says how. Whatever cannot
    be read raises `DataError`. The options are needed only to overrule or add to what the file says:

    - `kind`: "gaps", "times", "counts", "cumulative-counts" or "dates".
    - `column`, `sheet`: a name, or a position counted from 0.
    - `start`, `end`: the bounds of observation, as numbers or dates. An end date includes that day.
    - `unit`: a plural noun such as "hours". It sets the clock of dated data, and only labels other data.
    - `where`: the rows to keep, such as `{"Issue Type": "Bug", "Priority": ["High", "Highest"]}`.
    - `dayfirst`: whether 03/04/2025 is in April. `decimal`: "." or ",". `encoding`: such as "cp1250".
    - `name`: what to call the data, in place of the file's name.
    """
    if kind is not None and kind not in tuple(KINDS):
        raise DataError(f"There is no kind {quoted(kind)}. The kinds are: {', '.join(KINDS)}.")
    if decimal not in (None, ".", ","):
        raise DataError(f'The decimal mark is "." or ",", not {quoted(decimal)}.')
    opened = Source(source, encoding, decimal)
    table, notes = opened.table(sheet)
    with opened.naming_the_sheet():
        numbers, dates = Numbers(table, decimal, notes), Dates(table, dayfirst, notes)
        stated = stated_window(table, numbers)
        builder = _builder(in_order(table, notes), numbers, dates, kind, column, where, notes)
        order = dates.order_for(builder.dated_column())
        asked = Window(
            parse_bound(start, "start", order, decimal), parse_bound(end, "end", order, decimal), unit
        )
        data = builder.build(asked, stated)
    if where and builder.layout.kind is Role.DATES and asked.end is None and stated.end is None:
        notes.assume(
            "observation taken to end at the last row kept, so any later quiet time is lost (set end=)"
        )
    reading = Reading(
        summary=notes.summary(_describe(builder.layout, data, opened)),
        assumptions=tuple(map(sentence, notes.assumptions)),
        sheet=opened.sheet,
        sheets=opened.sheets,
        column=builder.layout.column.name,
        columns=table.names,
        kind=builder.layout.kind.value,
    )
    return data.with_labels(name=name or opened.name, reading=reading)


def _builder(
    table: Table,
    numbers: Numbers,
    dates: Dates,
    kind: str | None,
    column: str | int | None,
    where: Mapping[Any, Any] | None,
    notes: Notes,
) -> Builder:
    """Settles the rows and the layout, each of which depends on the other."""

    def layout_of(rows: Table, notes: Notes) -> Layout:
        chosen = None if column is None else rows.column(column)
        return find_layout(rows, numbers, Role(kind) if kind else None, chosen, notes)

    counted, whole = np.ones(len(table), dtype=bool), True
    if where:
        kept = matching(table, where, notes)
        subset = table.take(np.flatnonzero(kept).tolist())
        trial = layout_of(subset, Notes())
        # Gaps and lengths of the rows left out are time that passed all the same.
        additive = trial.kind is Role.GAPS or (trial.clock and trial.roles[trial.clock] is Role.LENGTH)
        if additive and trial.kind is not Role.TOTALS and not is_own_series(table, where, kept):
            counted = kept
            notes.tell("the time of the other rows still counts")
        else:
            table, counted, whole = subset, kept[kept], False
            if additive and not kept.all():
                notes.assume("the rows kept taken as a test of their own, without the time of the others")
    findings = Notes()
    layout = layout_of(table, findings)
    if layout.kind is not Role.DATES and (rows := rows_in_use(layout.column, notes)) < len(table):
        table, counted, findings = table.take(range(rows)), counted[:rows], Notes()
        layout = layout_of(table, findings)
    notes.extend(findings)
    return Builder(table, layout, numbers, dates, notes, counted, whole)


def _describe(layout: Layout, data: FailureData, opened: Source) -> str:
    parts = [f"sheet {opened.sheet}"] if len(opened.sheets) > 1 else []
    parts.append(f"column {layout.column.name} as {KINDS[layout.kind].lower()}")
    if layout.clock:
        what = _CLOCK_WORDS.get(layout.roles[layout.clock], "ends")
        parts.append(f"with interval {what} from column {layout.clock.name}")
    if data.unit:
        since = f" since {data.start.day} {data.start:%B %Y}" if data.start else ""
        parts.append(f"in {data.unit}{since}")
    return ", ".join(parts)
