"""Takes a source through each stage in turn."""

from __future__ import annotations

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from ..core.continuity import untested_future
from ..core.data import FailureCounts, FailureData, Reading
from ..core.errors import DataError
from ..core.messages import Advice, Message, Option, Remedy
from .columns.layout import Layout
from .columns.row_filter import left_out
from .columns.selection import select_rows
from .columns.vocabulary import KINDS, Role
from .columns.window_columns import stated_window
from .convert.bug_trackers import later_report
from .convert.converter import Converter
from .convert.passes import check_passes
from .convert.slowdown import check_slowdown
from .formats.sources import Readable, Source
from .notes import quoted, sentence
from .options import plain_filter, plain_options
from .tables.sheets import SheetChooser
from .values.bounds import ObservationWindow, parse_bound
from .values.dates import DateParser
from .values.numbers import NumberParser

_CLOCK_WORDS: dict[Role | None, str] = {Role.LENGTH: "lengths", Role.PERIOD: "labels", Role.DATES: "dates"}


def open_source(source: Readable, options: Mapping[str, Any]) -> Source:
    kind, decimal = options.get("kind"), options.get("decimal")
    if kind is not None and kind not in tuple(KINDS):
        raise DataError(f"There is no kind {quoted(kind)}. The kinds are: {', '.join(KINDS)}.")
    if decimal not in (None, ".", ","):
        raise DataError(f'The decimal mark is "." or ",", not {quoted(decimal)}.')
    return Source(source, options.get("encoding"), decimal)


def read_to_last_report(source: Readable, **options: Any) -> FailureData:
    """As `read`, but a filter does not end the observation before the export's last report."""
    return Pipeline(open_source(source, options), options.get("sheet")).read(options, keep_quiet_time=True)


class Pipeline:
    """Finds the table once. It can then be read with one set of options after another."""

    def __init__(self, opened: Source, sheet: str | int | None) -> None:
        self._opened, self._chooser = opened, SheetChooser(opened)
        self.table, self._notes = self._chooser.table(sheet)

    def read(self, options: Mapping[str, Any], *, keep_quiet_time: bool = False) -> FailureData:
        """With `keep_quiet_time`, a filter does not end the observation before the table's last report."""
        table, notes, decimal = self.table, deepcopy(self._notes), options.get("decimal")
        with self._chooser.naming_the_sheet():
            numbers = NumberParser(table, decimal, notes)
            dates = DateParser(table, options.get("dayfirst"), notes)
            stated = stated_window(table, numbers)
            where = plain_filter(options.get("where"), table)
            selection = select_rows(table, numbers, options.get("kind"), options.get("column"), where, notes)
            layout, converter = selection.layout, Converter(selection, numbers, dates, notes)
            order = dates.order_for(converter.dated_column())
            start, end = (parse_bound(options.get(name), name, order, decimal) for name in ("start", "end"))
            later = None
            if where and layout.kind is Role.DATES and end is None and stated.end is None:
                later = later_report(selection, order)
            if later and keep_quiet_time:
                end, later = later, None
                notes.tell(f"observation runs to the export's last report, on {end.day} {end:%B %Y}")
            asked = ObservationWindow(start, end, options.get("unit"))
            data = converter.convert(asked, stated)
        if isinstance(data, FailureCounts):
            check_slowdown(data, notes)
        check_passes(selection, notes)
        if future := untested_future(data):
            notes.assume(
                f"{future}, so time that is still to come counts as free of failures. Check the end of observation, "
                "and leave future periods empty"
            )
        if later:
            lost = "observation taken to end at the last row kept, so any later quiet time is lost (set "
            remedy = Remedy("Keep the quiet time", {"end": later.isoformat()})
            notes.assume(Advice(Message(lost, Option("end"), ")"), remedy))
        sheet, sheets = self._chooser.sheet, self._opened.sheets
        reading = Reading(
            summary=notes.summary(_describe(layout, data, sheet if len(sheets) > 1 else None)),
            assumptions=tuple(map(sentence, notes.assumptions)),
            sheet=sheet,
            sheets=sheets,
            column=layout.column.name,
            columns=table.names,
            kind=layout.kind.value,
            options=plain_options({**options, "where": where}, asked),
            _left_out=left_out(table, where),
        )
        return data.with_labels(name=options.get("name") or self._opened.name, reading=reading)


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
