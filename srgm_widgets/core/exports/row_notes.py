"""What a reading says of the rows that a filter keeps. It is worked out again whenever the filter changes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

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
from .filter_notes import on_the_filter
from .keys import repeated_keys
from .meaning_notes import on_the_meanings
from .one_state import ONE_STATE_CODES, one_state

COUNTED_BY_MONTH = "counted by month"
_MOST_RECORDED = 200


def described(data: FailureData, options: Mapping[str, Any]) -> FailureData:
    """`data`, whose reading now tells of their filter and their period, and has these `options`."""
    reading = data.reading
    if reading is None or reading.file_notes is None or data.bugs is None or data.start is None:
        return data
    export, of_file = export_of(data.bugs), reading.file_notes
    lead = f"{of_file.lead}, in {data.unit} since {day_in_words(data.start)}"
    facts = [*of_file.facts, *_facts(data, export, options)]
    # Older files have the concerns about one state among those of the file.
    concerns = [concern for concern in of_file.concerns if concern.code not in ONE_STATE_CODES]
    concerns += [*one_state(export), *on_the_meanings(export), *on_the_filter(export), *_on_the_rows(export)]
    concerns += [*filter(None, [bulk_import(data)]), *_on_the_end(data, export)]
    filtered = {name: export.column(name) for name in export.where}
    reading = replace(reading, options=options, _left_out=left_out(filtered, export.where))
    return data.with_labels(reading=stating(reading, [lead, *facts], concerns))


def left_out(columns: Mapping[str, Field], where: Filter) -> dict[str, list[str]]:
    """The values that `where` does not keep, for each of its columns that has few enough to record."""
    few = (name for name in where if len(columns[name].items) <= 50 * _MOST_RECORDED)
    found = {name: unknown_among(columns[name].values, as_list(where[name])) for name in few}
    return {name: values for name, values in found.items() if len(values) <= _MOST_RECORDED}


def on_passes(name: str, passes: list[str], failures: list[str], where: Filter) -> Concern:
    clause = f"rows marked {listed(passes, 4)} in column {name} counted as failures too"
    remedy = Remedy("keep-only", {"where": {**where, name: failures}}, "the failures")
    return reading_concern("passed-tests", clause, "", remedy)


def _facts(data: FailureData, export: Export, options: Mapping[str, Any]) -> Iterator[str]:
    if export.matches:
        yield rows_kept(export.where, export.omit, data.n, export.kept.size)
    if data.kind == "counts":
        yield COUNTED_BY_MONTH if export.step == "M" else "counted by day"
    last = export.created[-1].item()
    if "end" not in options:
        yield changed_by("observation ends with the last failure", "end")
    elif not export.kept[-1] and 0 <= data.end - data.time_at(last) <= _leeway(data):
        yield f"observation runs to the export's last report, on {day_in_words(last)}"


def _leeway(data: FailureData) -> float:
    assert data.start
    return (
        data.time_at(data.start + np.timedelta64(1, "D").item()) if data.kind == "counts" else 1e-9 * data.end
    )


def _on_the_rows(export: Export) -> Iterator[Concern]:
    for suspects in export.suspects:
        column = export.columns[suspects.column]
        found = [value for value, rows in column.counts(suspects.values, export.kept).items() if rows]
        chosen = suspects.column in export.where and suspects.kind not in NO_FAILURES
        if any(found) and not chosen:
            yield _on_suspects(export, suspects._replace(values=tuple(found)), _others(export, suspects))
    if repeats := repeated_keys(export, export.kept):
        yield _on_repeats(export, repeats)


def _others(export: Export, suspects: Suspects) -> list[str]:
    """What the column may still hold without the suspects, counting values that other filters have removed."""
    name = suspects.column
    allowed = as_list(export.where[name]) if name in export.where else export.columns[name].values
    return unknown_among(allowed, suspects.values)


def _on_suspects(export: Export, suspects: Suspects, others: list[str]) -> Concern:
    kind, name, values = suspects
    column, where = export.columns[name], {"where": {**export.where, name: others}}
    if kind == "passes":
        return on_passes(name, [value for value in values if value], others, export.where)
    if kind in NO_FAILURES:
        return _on_rejected(export, suspects)
    named = column.values if name == export.roles.get("type") else values
    types = [value for value, rows in column.counts(named, export.kept).items() if rows and value]
    holder = "the labels have" if name in export.from_labels else f"{name} has"
    rows = "every row kept" if export.matches else "every row"
    clause = f"{rows} counted as a failure, though {holder} {listed(types, 4)}"
    hint = Message(Option("where"), " keeps only some")
    if kind == "other types":
        return assumption(clause, hint)
    remedies = [Remedy("keep-only", where, "bugs")] if others else []
    return reading_concern("other-work", clause, hint, *remedies)


def _on_rejected(export: Export, suspects: Suspects) -> Concern:
    """No doubt: most exports have some, and counting them errs on the safe side."""
    column = export.columns[suspects.column]
    count = int((column.matches(suspects.values) & export.kept).sum())
    marked = f"{counted(count, 'row')} marked {listed(suspects.values, 4)} in column {suspects.column}"
    clause = f"{marked} counted as {'a failure of its own' if count == 1 else 'failures of their own'}"
    if count == export.kept.sum():
        return reading_concern("rejected-reports", clause)
    omit = joined_omissions(export.omit, {suspects.column: suspects.values})
    remedy = Remedy("leave-out", {"omit": omit}, NO_FAILURES[suspects.kind])
    return reading_concern("rejected-reports", clause, "", remedy)


def _on_repeats(export: Export, repeats: int) -> Concern:
    name, status, remedies = export.roles["id"], export.roles.get("status"), []
    # In a history of events, the first row of every bug has the same status, and no later row has it.
    if status:
        first = export.columns[status].items[export.columns[status].cells.codes[export.kept][0]]
        rows = export.columns[status].matches(first) & export.kept
        if first and rows.sum() == export.kept.sum() - repeats and not repeated_keys(export, rows):
            where = {**export.where, status: [*first]}
            remedies.append(Remedy("keep-only", {"where": where}, f"the rows marked {first[0]}"))
    clause = f"rows that repeat a value of {name} ({repeats:,}) were all counted, so a bug may count more than once"
    return reading_concern("repeated-keys", clause, "", *remedies)


def _on_the_end(data: FailureData, export: Export) -> Iterator[Concern]:
    yield from untested_time(data)
    last, end = export.created[-1], moment_at(data, data.end)
    if last > end or (last == end and data.kind == "counts"):
        yield reading_concern(
            "quiet-time-lost",
            "observation taken to end at the last row kept, so any later quiet time is lost",
            Message("set ", Option("end")),
            Remedy("keep-quiet-time", {"end": last_report(export)}),
        )


def last_report(export: Export) -> str:
    """As the option `end` takes it. A bare date includes that day."""
    last = export.created[-1].item()
    return str((last.date() if export.step else last).isoformat())
