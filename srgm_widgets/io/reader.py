"""`read`: from a source to a table, to its layout, to failure data."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from typing import Any

from ..core.data import FailureData, Reading
from ..core.errors import DataError
from ..core.messages import Message, Option
from .columns.layout import Layout
from .columns.selection import select_rows
from .columns.vocabulary import KINDS, Role
from .columns.window_columns import stated_window
from .convert.converter import Converter
from .formats.sources import Readable, Source
from .notes import quoted, sentence
from .tables.sheets import SheetChooser
from .values.bounds import ObservationWindow, parse_bound
from .values.dates import DateParser
from .values.numbers import NumberParser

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
    chooser = SheetChooser(opened)
    table, notes = chooser.table(sheet)
    with chooser.naming_the_sheet():
        numbers, dates = NumberParser(table, decimal, notes), DateParser(table, dayfirst, notes)
        stated = stated_window(table, numbers)
        selection = select_rows(table, numbers, kind, column, where, notes)
        converter = Converter(selection, numbers, dates, notes)
        order = dates.order_for(converter.dated_column())
        asked = ObservationWindow(
            parse_bound(start, "start", order, decimal), parse_bound(end, "end", order, decimal), unit
        )
        data = converter.convert(asked, stated)
    layout = selection.layout
    if where and layout.kind is Role.DATES and asked.end is None and stated.end is None:
        notes.assume(
            Message(
                "observation taken to end at the last row kept, so any later quiet time is lost (set ",
                Option("end"),
                ")",
            )
        )
    reading = Reading(
        summary=notes.summary(_describe(layout, data, chooser.sheet if len(opened.sheets) > 1 else None)),
        assumptions=tuple(map(sentence, notes.assumptions)),
        sheet=chooser.sheet,
        sheets=opened.sheets,
        column=layout.column.name,
        columns=table.names,
        kind=layout.kind.value,
    )
    return data.with_labels(name=name or opened.name, reading=reading)


def _describe(layout: Layout, data: FailureData, sheet: str | None) -> str:
    parts = [] if sheet is None else [f"sheet {sheet}"]
    parts.append(f"column {layout.column.name} as {KINDS[layout.kind].lower()}")
    if layout.clock:
        what = _CLOCK_WORDS.get(layout.roles[layout.clock], "ends")
        parts.append(f"with interval {what} from column {layout.clock.name}")
    if data.unit:
        since = f" since {data.start.day} {data.start:%B %Y}" if data.start else ""
        parts.append(f"in {data.unit}{since}")
    return ", ".join(parts)
