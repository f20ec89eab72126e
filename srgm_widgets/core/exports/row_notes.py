"""What a reading says of the rows that a filter keeps. It is worked out again whenever the filter changes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from ..bugs.fields import Field, unknown_among
from ..bugs.filters import Filter, as_list, joined_omissions, rows_kept
from ..bugs.table import NO_FAILURES, Export, Suspects, export_of
from ..concerns.concern import Concern, Remedy, assumption, reading_concern
from ..failures.data import FailureData, moment_at
from ..failures.reading import stating
from ..trends.bulk_imports import bulk_import
from ..wording.messages import Message, Option, changed_by
from ..wording.text import counted, day_in_words, listed
from .continuity import untested_time
from .filter_notes import filter_concerns
from .keys import repeated_keys
from .meaning_notes import meaning_concerns
from .one_state import ONE_STATE_CODES, one_state

COUNTED_BY_MONTH = "counted by month"
_MOST_RECORDED = 200
"""The most left-out values to record for one column. More, as in a column of keys, would bloat the saved file."""
_MOST_EXAMINED = 10_000
"""A column with more distinct cells than this is not searched for left-out values at all."""


def described(data: FailureData, options: Mapping[str, Any]) -> FailureData:
    """Return the data with their reading brought up to date: its summary, its concerns and these `options`."""
    reading = data.reading
    if reading is None or reading.file_notes is None or data.bugs is None or data.start is None:
        return data
    export, of_file = export_of(data.bugs), reading.file_notes
    lead = f"{of_file.lead}, in {data.unit} since {day_in_words(data.start)}"
    facts = [*of_file.facts, *_facts(data, export, options)]
    # Older saved files hold the concerns of `one_state` in their file notes. They are found afresh below.
    concerns = [concern for concern in of_file.concerns if concern.code not in ONE_STATE_CODES]
    concerns += [
        *one_state(export),
        *meaning_concerns(export),
        *filter_concerns(export),
        *_row_concerns(export),
    ]
    if imported := bulk_import(data):
        concerns.append(imported)
    concerns += _end_concerns(data, export)
    filtered = {name: export.column(name) for name in export.where}
    reading = replace(reading, options=options, _left_out=left_out(filtered, export.where))
    return data.with_labels(reading=stating(reading, [lead, *facts], concerns))


def left_out(columns: Mapping[str, Field], where: Filter) -> dict[str, list[str]]:
    """Return the values that `where` does not keep, for each of its columns that has few enough to record."""
    few = (name for name in where if len(columns[name].items) <= _MOST_EXAMINED)
    found = {name: unknown_among(columns[name].values, as_list(where[name])) for name in few}
    return {name: values for name, values in found.items() if len(values) <= _MOST_RECORDED}


def on_passes(name: str, passes: list[str], failures: list[str], where: Filter) -> Concern:
    """Return the concern that tests which passed were counted as failures, with a filter that keeps the `failures`."""
    clause = f"rows marked {listed(passes, 4)} in column {name} counted as failures too"
    remedy = Remedy("keep-only", {"where": {**where, name: failures}}, "the failures")
    return reading_concern("passed-tests", clause, "", remedy)


def _facts(data: FailureData, export: Export, options: Mapping[str, Any]) -> Iterator[str]:
    """Yield the clauses of the summary that say which rows were kept, how they were counted and where they end."""
    if export.matches:
        yield rows_kept(export.where, export.omit, data.n, export.kept.size)
    if data.kind == "counts":
        yield COUNTED_BY_MONTH if export.step == "M" else "counted by day"
    last = export.created[-1].item()
    if "end" not in options:
        yield changed_by("observation ends with the last failure", "end")
    elif not export.kept[-1] and _ends_at(data, last):
        yield f"observation runs to the export's last report, on {day_in_words(last)}"


def _ends_at(data: FailureData, report: datetime) -> bool:
    """Return whether the observation ends with this report or, for counts, within a day after it."""
    assert data.start
    one_day = data.time_at(data.start + timedelta(days=1))
    leeway = one_day if data.kind == "counts" else 1e-9 * data.end
    return 0 <= data.end - data.time_at(report) <= leeway


def _row_concerns(export: Export) -> Iterator[Concern]:
    """Yield the concerns about kept rows that may not be failures, or may be counted twice."""
    for suspects in export.suspects:
        column = export.columns[suspects.column]
        found = [value for value, rows in column.counts(suspects.values, export.kept).items() if rows]
        # A user who filters on this column has chosen its values. Duplicates and rejected reports are still noted.
        is_users_choice = suspects.column in export.where and suspects.kind not in NO_FAILURES
        if any(found) and not is_users_choice:
            yield _suspects_concern(
                export, suspects._replace(values=tuple(found)), _other_values(export, suspects)
            )
    if repeats := repeated_keys(export, export.kept):
        yield _repeats_concern(export, repeats)


def _other_values(export: Export, suspects: Suspects) -> list[str]:
    """Return the values that the filter allows in the suspects' column, less the suspect values."""
    name = suspects.column
    allowed = as_list(export.where[name]) if name in export.where else export.columns[name].values
    return unknown_among(allowed, suspects.values)


def _suspects_concern(export: Export, suspects: Suspects, others: list[str]) -> Concern:
    """Return the concern about one kind of row that may not be a failure. `others` are the values to keep instead."""
    kind, name, values = suspects
    column = export.columns[name]
    if kind == "passes":
        return on_passes(name, [value for value in values if value], others, export.where)
    if kind in NO_FAILURES:
        return _rejected_concern(export, suspects)
    named = column.values if name == export.roles.get("type") else values
    types = [value for value, rows in column.counts(named, export.kept).items() if rows and value]
    holder = "the labels have" if name in export.from_labels else f"{name} has"
    rows = "every row kept" if export.matches else "every row"
    clause = f"{rows} counted as a failure, though {holder} {listed(types, 4)}"
    hint = Message(Option("where"), " keeps only some")
    if kind == "other types":
        return assumption(clause, hint)
    remedies = [Remedy("keep-only", {"where": {**export.where, name: others}}, "bugs")] if others else []
    return reading_concern("other-work", clause, hint, *remedies)


def _rejected_concern(export: Export, suspects: Suspects) -> Concern:
    """Return the note on duplicates or rejected reports.

    It is not amber, since most exports have some, and counting them errs on the safe side.
    """
    column = export.columns[suspects.column]
    count = int((column.matches(suspects.values) & export.kept).sum())
    marked = f"{counted(count, 'row')} marked {listed(suspects.values, 4)} in column {suspects.column}"
    clause = f"{marked} {'was counted as a failure' if count == 1 else 'were counted as failures'}"
    if count == export.kept.sum():
        return reading_concern("rejected-reports", clause)
    omit = joined_omissions(export.omit, {suspects.column: suspects.values})
    remedy = Remedy("leave-out", {"omit": omit}, NO_FAILURES[suspects.kind])
    return reading_concern("rejected-reports", clause, "", remedy)


def _repeats_concern(export: Export, repeats: int) -> Concern:
    """Return the concern about repeated keys. Its remedy, if any, filters on a status to keep one row per bug."""
    remedies = []
    if statuses := _status_of_first_rows(export, repeats):
        where = {**export.where, export.roles["status"]: statuses}
        remedies.append(Remedy("keep-only", {"where": where}, f"the rows marked {statuses[0]}"))
    name = export.roles["id"]
    clause = f"rows that repeat a value of {name} ({repeats:,}) were all counted, so a bug may count more than once"
    return reading_concern("repeated-keys", clause, "", *remedies)


def _status_of_first_rows(export: Export, repeats: int) -> list[str]:
    """Return the status that marks exactly one row of each bug, as "New" does in a history of events, or []."""
    if "status" not in export.roles:
        return []
    column = export.columns[export.roles["status"]]
    of_first_row = column.items[column.cells.codes[export.kept][0]]
    rows = column.matches(of_first_row) & export.kept
    is_one_for_each_bug = rows.sum() == export.kept.sum() - repeats and not repeated_keys(export, rows)
    return list(of_first_row) if is_one_for_each_bug else []


def _end_concerns(data: FailureData, export: Export) -> Iterator[Concern]:
    """Yield the concerns about an end of observation that is in the future, or before the export's own end."""
    yield from untested_time(data)
    last, end = export.created[-1], moment_at(data, data.end)
    # An interval of counts excludes its end, so a report at that very moment lies beyond it.
    export_runs_on = last > end or (last == end and data.kind == "counts")
    if export_runs_on:
        yield reading_concern(
            "quiet-time-lost",
            "observation taken to end at the last row kept, so any later quiet time is lost",
            Message("set ", Option("end")),
            Remedy("keep-quiet-time", {"end": last_report(export)}),
        )


def last_report(export: Export) -> str:
    """Return the moment of the export's last report, as the option `end` takes it. A bare date includes that day."""
    last = export.created[-1].item()
    return str((last.date() if export.step else last).isoformat())
