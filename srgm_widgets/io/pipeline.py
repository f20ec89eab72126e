"""The pipeline that takes a source through each stage of the reader in turn."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from copy import deepcopy
from datetime import date
from functools import partial
from numbers import Integral
from typing import Any

from ..core.base.errors import DataError
from ..core.bugs.filters import plain_filter, plain_omissions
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
from .columns.layout import Layout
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
from .reports.roles import ReportRoles, find_roles, given_roles, is_list_of_reports
from .reports.vocabulary import names_a_result, passes_and_failures
from .tables.sheets import SheetChooser
from .tables.table import Column
from .values.bounds import ObservationWindow, parse_bound
from .values.dates import DateParser
from .values.numbers import NumberParser

_CLOCK_WORDS: dict[Role | None, str] = {Role.LENGTH: "lengths", Role.PERIOD: "labels", Role.DATES: "dates"}


def open_source(source: Readable, options: Mapping[str, Any]) -> Source:
    """Return the opened source, after checking the options `kind` and `decimal`."""
    kind, decimal = options.get("kind"), options.get("decimal")
    if kind is not None and kind not in tuple(KINDS):
        raise DataError(f"There is no kind {quoted(kind)}. The kinds are: {', '.join(KINDS)}.")
    if decimal not in (None, ".", ","):
        raise DataError(f'The decimal mark is "." or ",", not {quoted(decimal)}.')
    return Source(source, options.get("encoding"), decimal)


def read_again(
    source: Readable, options: Mapping[str, Any], last: FailureData | None, *, keep_quiet_time: bool
) -> FailureData:
    """Read a source as `read` does. `last` is what it gave with other options, if anything."""
    pipeline = Pipeline(open_source(source, options), options.get("sheet"), last)
    return pipeline.read(options, keep_quiet_time=keep_quiet_time)


class Pipeline:
    """Finds the table once. It can then be read with one set of options after another."""

    def __init__(self, opened: Source, sheet: str | int | None, earlier: FailureData | None = None) -> None:
        """Find the table. What held for `earlier` data of the same log is not asked about again."""
        self._earlier = None if earlier is None or earlier.bugs is None else export_of(earlier.bugs)
        self._opened = opened
        self._chooser = SheetChooser(opened)
        self.table, self._notes = self._chooser.table(sheet)
        self.usual_roles: Mapping[str, Column] = {}
        """The roles that the columns had in an earlier export. They are used in place of a guess."""

    def read(self, options: Mapping[str, Any], *, keep_quiet_time: bool = False) -> FailureData:
        """Return the failure data under the options of `srgm.read`.

        With `keep_quiet_time`, a filter does not end the observation before the table's last report.
        """
        with self._chooser.naming_the_sheet():
            data = self._read(dict(options), keep_quiet_time)
        return data.with_labels(name=options.get("name") or self._opened.name)

    def _read(self, options: dict[str, Any], keep_quiet_time: bool) -> FailureData:
        """Read the table as times or counts, or as a list of reports. `options` are put in standard form."""
        table = self.table
        notes = deepcopy(self._notes)
        kind = options.get("kind")
        given = given_roles(table, options.get("columns"))
        options["columns"] = {role: column.name if column else None for role, column in given.items()}
        names_tallies = any(column for role, column in given.items() if role in TALLY_ROLES)
        given = {role: column for role, column in given.items() if role not in TALLY_ROLES}
        roles = self._report_roles(given, options)
        export = undated_export(table, roles.columns, given)
        named = partial(self._filtered_column, export=export, given=given)
        options["where"] = plain_filter(options.get("where"), named)
        options["omit"] = plain_omissions(options.get("omit"), named)
        guesses = Notes()
        asks_for_reports = "created" in given or (kind == "dates" and "created" in roles.columns)
        asks_for_series = names_tallies or kind is not None
        if not asks_for_reports and (asks_for_series or not is_list_of_reports(table, roles)):
            numbers = NumberParser(table, options.get("decimal"), notes)
            selection = select_rows(table, numbers, options, notes)
            if selection.layout.kind is not Role.DATES:
                return self._read_series(selection, numbers, options, notes)
            if "created" not in roles.columns:
                # The dates did not parse. They get the role anyway, so that the later error names the bad cell.
                roles.columns["created"] = table.column(selection.layout.column.name)
            elif (
                selection.layout.column.name == roles.columns["created"].name
                and options.get("column") is None
            ):
                # This is called only to add to `guesses` a note on any columns of numbers that were passed over.
                find_layout(table, numbers, None, None, {}, guesses)
        if names_tallies or options.get("backlog") is not None:
            raise DataError(
                "Columns of fixed, reopened or open bugs and a starting backlog are for a table of counts, but "
                "this table was read as a list of reports, with one bug in each row."
            )
        return self._read_reports(roles, export, options, guesses, keep_quiet_time)

    def _report_roles(self, given: Mapping[str, Column | None], options: Mapping[str, Any]) -> ReportRoles:
        """Return the roles that the columns would have in a list of reports. `column` may name the dates."""
        usual = {role: column for role, column in self.usual_roles.items() if column not in given.values()}
        if options.get("column") is None or "created" in given:
            return find_roles(self.table, {**usual, **given})
        column = self.table.column(options["column"])
        if options.get("kind") != "dates" and not date_columns([column]):
            return ReportRoles({}, None, None)
        return find_roles(self.table, {**usual, **given, "created": column})

    def _filtered_column(self, choice: object, export: Export, given: Mapping[str, Any]) -> str:
        """Return the name of the column that a key of `where` means: by its role, its name or its position."""
        if isinstance(choice, str) and not choice.isdecimal() and "created" in export.roles:
            return export.column_named(choice, given)
        return self.table.column(choice).name

    def _read_reports(
        self,
        roles: ReportRoles,
        export: Export,
        options: dict[str, Any],
        guesses: Notes,
        keep_quiet_time: bool,
    ) -> FailureData:
        """Return the data of a table with one bug in each row."""
        table = self.table
        notes = deepcopy(self._notes)
        notes.extend(guesses)
        stated = stated_window(table, NumberParser(table, options.get("decimal"), notes))
        converter = ReportConverter(
            table, roles, export, DateParser(table, options.get("dayfirst"), notes), notes
        )
        data, asked = converter.convert(options, stated, self._earlier, keep_quiet_time=keep_quiet_time)
        assert data.bugs is not None
        options |= meanings_as_options(export_of(data.bugs))
        column = roles.columns["created"]
        # COUNTED_BY_MONTH may change with the filter, so it goes with the filter's notes, and not the file's.
        facts = tuple(fact for fact in notes.facts if fact != COUNTED_BY_MONTH)
        of_file = FileNotes(self._lead([column], Role.DATES), facts, tuple(notes.concerns))
        reading = self._reading(column.name, Role.DATES, _file_notes=of_file)
        return described(data.with_labels(reading=reading), _plain_options(options, asked))

    def _read_series(
        self, selection: Selection, numbers: NumberParser, options: dict[str, Any], notes: Notes
    ) -> FailureData:
        """Return the data of a table of failure times or counts."""
        table = self.table  # Rows that are filtered out still show how dates are written.
        layout = selection.layout
        where = options["where"]
        _require_options_for_series(options, layout)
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
            # Trim only if neither the user nor the file states a window, so that `write_csv` reads back unchanged.
            if end is None and stated.start is None:
                data = without_unfinished_period(without_future_failures(data, notes), notes)
            if concern := falling_effort(data):
                notes.add(concern)
        notes.add(*_concerns_about_passes(selection), *untested_time(data))
        side_roles = dict(backlog.roles)
        if layout.clock:
            side_roles[layout.clock.name] = "clock"
        fields = fields_of(table)
        reading = self._reading(
            # A sum of columns gets no name, since reading again with one name would drop the others.
            None if layout.parts else layout.column.name,
            layout.kind,
            options=_plain_options(options, asked),
            _left_out=left_out({name: fields[table.column(name).name] for name in where}, where),
            _side_roles=side_roles,
        )
        facts = [self._how_read(layout, data), *notes.facts]
        return data.with_labels(reading=stating(reading, facts, notes.concerns))

    def _how_read(self, layout: Layout, data: FailureData) -> str:
        """Return the clause that names the column of failures, its clock and the unit."""
        parts = [self._lead(layout.parts or [layout.column], layout.kind)]
        if layout.clock:
            what = _CLOCK_WORDS.get(layout.roles[layout.clock], "ends")
            parts.append(f"with interval {what} from column {layout.clock.name}")
        if data.unit:
            since = f" since {day_in_words(data.start)}" if data.start else ""
            parts.append(f"in {data.unit}{since}")
        return ", ".join(parts)

    def _lead(self, columns: Sequence[Column], kind: Role) -> str:
        """Return the opening of the reading's summary, such as "column IF as times between failures"."""
        sheet = f"sheet {self._chooser.sheet}, " if len(self._opened.sheets) > 1 else ""
        return f"{sheet}column {' + '.join(column.name for column in columns)} as {KINDS[kind].lower()}"

    def _reading(self, column: str | None, kind: Role, **more: Any) -> Reading:
        """Return the record of what was read, as yet without a summary."""
        return Reading(
            "",
            sheet=self._chooser.sheet,
            sheets=self._opened.sheets,
            column=column,
            columns=self.table.names,
            kind=kind.value,
            **more,
        )


def _require_options_for_series(options: Mapping[str, Any], layout: Layout) -> None:
    """Refuse the options that do not apply to this table of times or counts."""
    name = layout.column.name
    for option in ("closed", "severities"):
        if options.get(option) is not None:
            problem = f" is for a list of reports, but column {name} was read as failure data."
            raise DataError(Message(Option(option), problem))
    report_roles = options["columns"].keys() - TALLY_ROLES.keys()
    if report_roles:
        problem = f"Roles are for a list of reports, but column {name} was read as failure data. "
        raise DataError(Message(problem, 'Give the role "created" too, with ', Option("columns"), "."))
    if options["columns"] and layout.kind not in COUNTING:
        raise DataError(f"Fixed, reopened and open bugs go with counts, but column {name} holds times.")


def _number_open(given: Any) -> int | None:
    """Return the option `backlog` as a number. A page and the command line give it as text."""
    if given is None:
        return None
    if not re.fullmatch(r"[0-9]{1,9}(?:\.0*)?", str(given).strip()):
        raise DataError(
            Message(Option("backlog"), f" is a number of open bugs, 0 or more, and not {quoted(given)}.")
        )
    return int(float(given))


def _concerns_about_passes(selection: Selection) -> list[Concern]:
    """Return a concern if a column of results shows that passed tests were counted with the failures."""
    clock = selection.layout.clock
    # Counts can have passes among them only if an interval has several rows.
    if not clock or len(set(clock.cells)) == len(selection.table):
        return []
    for column in selection.table.columns:
        if names_a_result(column.title) and column.holds == "text" and not selection.is_filtered_on(column):
            passes, failures = passes_and_failures(column.title, sorted(set(column.cells)))
            if passes and failures:
                return [on_passes(column.name, passes, failures, selection.where)]
    return []


def _plain_options(options: Mapping[str, Any], asked: ObservationWindow) -> dict[str, Any]:
    """Return the options that were given, as JSON values. Bounds are as understood, with dates as ISO text."""
    given = {**options, "start": asked.start, "end": asked.end, "name": None}
    given |= {name: options[name] or None for name in ("where", "omit", "columns")}
    if given.get("dayfirst") is not None:
        given["dayfirst"] = bool(given["dayfirst"])
    return {name: _plain(value) for name, value in given.items() if value is not None}


def _plain(value: Any) -> Any:
    """Return the value as one of JSON's own types, and not a date, a numpy integer or an enum."""
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    # A StrEnum or a numpy string becomes a plain str.
    return str(value) if isinstance(value, str) else value
