"""Takes a source through each stage in turn."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from copy import deepcopy
from datetime import date
from functools import partial
from numbers import Integral
from typing import Any

from ..core.base.errors import DataError
from ..core.bugs.filters import Filter, plain_filter, plain_omissions
from ..core.bugs.table import Export, export_of
from ..core.concerns.concern import Concern
from ..core.exports.continuity import untested_time
from ..core.exports.filtering import meanings_as_options
from ..core.exports.row_notes import COUNTED_BY_MONTH, described, left_out, on_passes
from ..core.failures.data import FailureCounts, FailureData
from ..core.failures.reading import FileNotes, Reading, stating
from ..core.wording.messages import Message, Option
from ..core.wording.text import day_in_words
from .columns.choice import find_layout
from .columns.row_filter import fields_of
from .columns.selection import Selection, select_rows
from .columns.tallies import TALLY_ROLES
from .columns.vocabulary import COUNTING, KINDS, Role
from .columns.window_columns import stated_window
from .convert.converter import Converter
from .convert.open_counts import BacklogReader
from .convert.slowdown import falling_effort
from .convert.unfinished import without_future_failures, without_unfinished_period
from .formats.sources import Readable, Source
from .notes import Notes, quoted
from .reports.converter import ReportConverter
from .reports.creation import date_columns
from .reports.export import undated_export
from .reports.roles import ReportRoles, find_roles, given_roles, lists_reports
from .reports.vocabulary import names_a_result, passes_and_failures
from .tables.sheets import SheetChooser
from .tables.table import Column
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


def read_again(
    source: Readable, options: Mapping[str, Any], last: FailureData | None, *, keep_quiet_time: bool
) -> FailureData:
    """As `read`, for a source whose `last` reading, if any, had other options."""
    pipeline = Pipeline(open_source(source, options), options.get("sheet"), last)
    return pipeline.read(options, keep_quiet_time=keep_quiet_time)


class Pipeline:
    """Finds the table once. It can then be read with one set of options after another."""

    def __init__(self, opened: Source, sheet: str | int | None, earlier: FailureData | None = None) -> None:
        """What was in force for `earlier` data of the same log is not checked again, and what is new is asked about."""
        self._earlier = None if earlier is None or earlier.bugs is None else export_of(earlier.bugs)
        self._opened, self._chooser = opened, SheetChooser(opened)
        self.table, self._notes = self._chooser.table(sheet)
        self.usual_roles: Mapping[str, Column] = {}
        """Those of an earlier export. They stand in for the guess."""

    def read(self, options: Mapping[str, Any], *, keep_quiet_time: bool = False) -> FailureData:
        """With `keep_quiet_time`, a filter does not end the observation before the table's last report."""
        with self._chooser.naming_the_sheet():
            data = self._read(dict(options), keep_quiet_time)
        return data.with_labels(name=options.get("name") or self._opened.name)

    def _read(self, options: dict[str, Any], keep_quiet_time: bool) -> FailureData:
        table, notes, kind = self.table, deepcopy(self._notes), options.get("kind")
        given = given_roles(table, options.get("columns"))
        options["columns"] = {role: column and column.name for role, column in given.items()}
        names_tallies = any(column for role, column in given.items() if role in TALLY_ROLES)
        given = {role: column for role, column in given.items() if role not in TALLY_ROLES}
        roles = self._report_roles(given, options)
        export = undated_export(table, roles.columns, given)
        named = partial(self._named, export=export, given=given)
        options["where"] = plain_filter(options.get("where"), named)
        options["omit"] = plain_omissions(options.get("omit"), named)
        guesses = Notes()
        is_plain = "created" in given or (kind == "dates" and "created" in roles.columns)
        if not is_plain and (names_tallies or kind is not None or not lists_reports(table, roles)):
            numbers = NumberParser(table, options.get("decimal"), notes)
            selection = select_rows(table, numbers, options, notes)
            if selection.layout.kind is not Role.DATES:
                return self._sheet(selection, numbers, options, notes)
            if "created" not in roles.columns:  # Its dates are spoilt, and the error is to say where.
                roles.columns["created"] = table.column(selection.layout.column.name)
            elif (
                selection.layout.column.name == roles.columns["created"].name
                and options.get("column") is None
            ):
                # It tells of any numbers that it passed over.
                find_layout(table, numbers, None, None, {}, guesses)
        if names_tallies or options.get("backlog") is not None:
            raise DataError(
                "Columns of fixed, reopened or open bugs and a starting backlog are for a sheet of counts, but "
                "this table was read as a list of reports, with one bug in each row."
            )
        return self._reports(roles, export, options, guesses, keep_quiet_time)

    def _report_roles(self, given: Mapping[str, Column | None], options: Mapping[str, Any]) -> ReportRoles:
        """`column` is the older way to choose the date of creation."""
        usual = {role: column for role, column in self.usual_roles.items() if column not in given.values()}
        if options.get("column") is None or "created" in given:
            return find_roles(self.table, {**usual, **given})
        column = self.table.column(options["column"])
        if options.get("kind") != "dates" and not date_columns([column]):
            return ReportRoles({}, None, None)
        return find_roles(self.table, {**usual, **given, "created": column})

    def _named(self, choice: object, export: Export, given: Mapping[str, Any]) -> str:
        """The column that a key of `where` means: by its role, its name or its position."""
        if isinstance(choice, str) and not choice.isdecimal() and "created" in export.roles:
            return export.column_named(choice, given)
        return self.table.column(choice).name

    def _reports(
        self, roles: ReportRoles, export: Export, options: dict[str, Any], guesses: Notes, quiet: bool
    ) -> FailureData:
        table, notes = self.table, deepcopy(self._notes)
        notes.extend(guesses)
        stated = stated_window(table, NumberParser(table, options.get("decimal"), notes))
        converter = ReportConverter(
            table, roles, export, DateParser(table, options.get("dayfirst"), notes), notes
        )
        data, asked = converter.convert(options, stated, self._earlier, keep_quiet_time=quiet)
        assert data.bugs is not None
        options |= meanings_as_options(export_of(data.bugs))
        column = roles.columns["created"]
        # How the rows were counted may change with the filter, so that is told with it.
        facts = tuple(fact for fact in notes.facts if fact != COUNTED_BY_MONTH)
        of_file = FileNotes(self._lead([column], Role.DATES), facts, tuple(notes.concerns))
        reading = self._reading(column.name, Role.DATES, _file_notes=of_file)
        return described(data.with_labels(reading=reading), _plain_options(options, asked))

    def _sheet(
        self, selection: Selection, numbers: NumberParser, options: dict[str, Any], notes: Notes
    ) -> FailureData:
        table, layout, where = self.table, selection.layout, options["where"]
        for option in ("closed", "severities"):
            if options.get(option) is not None:
                problem = (
                    f" is for a list of reports, but column {layout.column.name} was read as failure data."
                )
                raise DataError(Message(Option(option), problem))
        if (
            options["columns"]
            and layout.kind not in COUNTING
            and options["columns"].keys() <= TALLY_ROLES.keys()
        ):
            raise DataError(
                f"Fixed, reopened and open bugs go with counts, but column {layout.column.name} holds times."
            )
        if options["columns"].keys() - TALLY_ROLES.keys():
            problem = (
                f"Roles are for a list of reports, but column {layout.column.name} was read as failure data. "
            )
            raise DataError(Message(problem, 'Give the role "created" too, with ', Option("columns"), "."))
        dates = DateParser(table, options.get("dayfirst"), notes)
        converter = Converter(selection, numbers, dates, notes)
        order = dates.order_for(converter.dated_column())
        start, end = (
            parse_bound(options.get(name), name, order, options.get("decimal")) for name in ("start", "end")
        )
        asked = ObservationWindow(start, end, options.get("unit"))
        stated = stated_window(table, numbers)
        options["backlog"] = _number_open(options.get("backlog"))
        backlog = BacklogReader(selection, options["backlog"], options["columns"], notes)
        data = backlog.with_open_bugs(converter.convert(asked, stated))
        if isinstance(data, FailureCounts):
            if end is None and stated.start is None:  # What `write_csv` wrote comes back as it was.
                data = without_unfinished_period(without_future_failures(data, notes), notes)
            notes.add(*filter(None, [falling_effort(data)]))
        notes.add(*_passes(selection, where), *untested_time(data))
        parts = [self._lead(layout.parts or [layout.column], layout.kind)]
        if layout.clock:
            what = _CLOCK_WORDS.get(layout.roles[layout.clock], "ends")
            parts.append(f"with interval {what} from column {layout.clock.name}")
        if data.unit:
            parts.append(f"in {data.unit}" + (f" since {day_in_words(data.start)}" if data.start else ""))
        fields = fields_of(table)
        reading = self._reading(
            None if layout.parts else layout.column.name,  # To name one of them would read it alone.
            layout.kind,
            options=_plain_options(options, asked),
            _left_out=left_out({name: fields[table.column(name).name] for name in where}, where),
            _side_roles=backlog.roles | ({layout.clock.name: "clock"} if layout.clock else {}),
        )
        return data.with_labels(reading=stating(reading, [", ".join(parts), *notes.facts], notes.concerns))

    def _lead(self, columns: Sequence[Column], kind: Role) -> str:
        sheet = f"sheet {self._chooser.sheet}, " * (len(self._opened.sheets) > 1)
        return f"{sheet}column {' + '.join(column.name for column in columns)} as {KINDS[kind].lower()}"

    def _reading(self, column: str | None, kind: Role, **more: Any) -> Reading:
        sheet, sheets, names = self._chooser.sheet, self._opened.sheets, self.table.names
        return Reading("", sheet=sheet, sheets=sheets, column=column, columns=names, kind=kind.value, **more)


def _number_open(given: Any) -> int | None:
    """Return the option `backlog` as a number. A page and the command line give it as text."""
    if given is None:
        return None
    if not re.fullmatch(r"[0-9]{1,9}(?:\.0*)?", str(given).strip()):
        raise DataError(
            Message(Option("backlog"), f" is a number of open bugs, 0 or more, and not {quoted(given)}.")
        )
    return int(float(given))


def _passes(selection: Selection, where: Filter) -> list[Concern]:
    """Counts have passes among them only if an interval has several rows."""
    clock, table = selection.layout.clock, selection.table
    if clock and len(set(clock.cells)) < len(table):
        for column in table.columns:
            if (
                names_a_result(column.title)
                and column.holds == "text"
                and column.name not in {*where, *selection.omit}
            ):
                passes, failures = passes_and_failures(column.title, sorted(set(column.cells)))
                if passes and failures:
                    return [on_passes(column.name, passes, failures, where)]
    return []


def _plain_options(options: Mapping[str, Any], asked: ObservationWindow) -> dict[str, Any]:
    """Those that were given, as JSON values. The bounds are as they were understood, so dates are ISO text."""
    given = {**options, "start": asked.start, "end": asked.end, "name": None}
    given |= {name: options[name] or None for name in ("where", "omit", "columns")}
    if given.get("dayfirst") is not None:
        given["dayfirst"] = bool(given["dayfirst"])
    return {name: _plain(value) for name, value in given.items() if value is not None}


def _plain(value: Any) -> Any:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    return str(value) if isinstance(value, str) else value
