"""What a reading says of the rows that a filter keeps. It is worked out again whenever the filter changes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..bugs.fields import Field, unknown_among
from ..bugs.filters import Filter, as_list, rows_kept, shown
from ..bugs.table import Export, Suspects, export_of
from ..concerns.concern import Concern, Remedy, assumption, reading_concern
from ..failures.data import FailureData, moment_at
from ..failures.reading import stating
from ..trends.bulk_imports import bulk_import
from ..wording.messages import Message, Option, changed_by
from ..wording.text import counted, listed
from .continuity import untested_time

COUNTED_BY_MONTH = "counted by month"
_MOST_RECORDED = 200
_NO_FAILURES = {"duplicates": "duplicates", "rejected": "rejected reports"}
_FIX_VERSION = re.compile(
    r"fix(?:ed)? ?(?:in )?versions?|target (?:version|milestone)|fixed in|milestone", re.I
)


def described(data: FailureData, options: Mapping[str, Any]) -> FailureData:
    """`data`, whose reading now tells of their filter and their period, and has these `options`."""
    reading = data.reading
    if reading is None or reading._file_notes is None or data.bugs is None or data.start is None:
        return data
    export, of_file = export_of(data.bugs), reading._file_notes
    lead = f"{of_file.lead}, in {data.unit} since {data.start.day} {data.start:%B %Y}"
    facts = [*of_file.facts, *_facts(data, export, options)]
    concerns = [*of_file.concerns, *_on_the_filter(export), *_on_the_rows(export)]
    concerns += [*filter(None, [bulk_import(data)]), *_on_the_end(data, export)]
    filtered = {name: _column(export, name) for name in export.where}
    reading = replace(reading, options=options, _left_out=left_out(filtered, export.where))
    return data.with_labels(reading=stating(reading, [lead, *facts], concerns))


def left_out(columns: Mapping[str, Field], where: Filter) -> dict[str, list[str]]:
    """The values that `where` does not keep, for each of its columns that has few enough to record."""
    few = (name for name in where if len(columns[name].items) <= 50 * _MOST_RECORDED)
    found = {name: unknown_among(columns[name].values, as_list(where[name])) for name in few}
    return {name: values for name, values in found.items() if len(values) <= _MOST_RECORDED}


def absent_values(column: Field, name: str, values: list[str]) -> Iterator[Concern]:
    if absent := [value for value, rows in column.counts(values).items() if not rows]:
        yield assumption(f"no row has {listed(shown(absent))} in column {name}")


def on_passes(name: str, passes: list[str], failures: list[str], where: Filter) -> Concern:
    clause = f"rows marked {listed(passes, 4)} in column {name} counted as failures too"
    remedy = Remedy("keep-only", {"where": {**where, name: failures}}, "the failures")
    return reading_concern("passed-tests", clause, "", remedy)


def _facts(data: FailureData, export: Export, options: Mapping[str, Any]) -> Iterator[str]:
    if export.where:
        yield rows_kept(export.where, data.n, export.kept.size)
    if data.kind == "counts":
        yield COUNTED_BY_MONTH if export.step == "M" else "counted by day"
    last = export.created[-1].item()
    if "end" not in options:
        yield changed_by("observation ends with the last failure", "end")
    elif not export.kept[-1] and 0 <= data.end - data.time_at(last) <= _leeway(data):
        yield f"observation runs to the export's last report, on {last.day} {last:%B %Y}"


def _leeway(data: FailureData) -> float:
    assert data.start
    return (
        data.time_at(data.start + np.timedelta64(1, "D").item()) if data.kind == "counts" else 1e-9 * data.end
    )


def _on_the_filter(export: Export) -> Iterator[Concern]:
    for name, wanted in export.where.items():
        yield from absent_values(_column(export, name), name, as_list(wanted))
        others = {column: kept for column, kept in export.where.items() if column != name}
        drop = Remedy("drop-filter", {"where": others or None}, name)
        if name != export.roles.get("version") and _FIX_VERSION.match(name) and "" not in as_list(wanted):
            clause = (
                f"the filter is on {name}, which new bugs do not have yet, so the latest ones may be missing"
            )
            yield reading_concern("fix-version-filter", clause, "the affected version is safer", drop)
        if name in export.outcomes and (state := _one_state(export, name)):
            clause = (
                f"the filter on {name} keeps only {state} bugs, so the failure rate leaves the others out"
            )
            yield reading_concern(f"{state}-filter", clause, "", drop)


def _one_state(export: Export, name: str) -> str | None:
    """ "open" or "closed", if the filter on this column has dropped every bug in the other state."""
    if export.closed is None or _repeats(export, np.ones_like(export.kept)):
        return None
    rows = export.kept_without(name)
    for kind, column, values in export.suspects:
        if kind in _NO_FAILURES:  # To drop these is to drop no failure.
            rows = rows & ~export.columns[column].matches(values)
    without, within = export.closed[rows], export.closed[export.matches[name]]
    if within.all() and not without.all():
        return "closed"
    return "open" if without.any() and not within.any() else None


def _on_the_rows(export: Export) -> Iterator[Concern]:
    for suspects in export.suspects:
        column = export.columns[suspects.column]
        found = [value for value, rows in column.counts(suspects.values, export.kept).items() if rows]
        chosen = suspects.column in export.where and suspects.kind not in _NO_FAILURES
        if any(found) and not chosen:
            yield _on_suspects(export, suspects._replace(values=tuple(found)), _others(export, suspects))
    if repeats := _repeats(export, export.kept):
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
    if kind in _NO_FAILURES:
        return _on_rejected(export, suspects, Remedy("leave-out", where, _NO_FAILURES[kind]))
    named = column.values if name == export.roles.get("type") else values
    types = [value for value, rows in column.counts(named, export.kept).items() if rows and value]
    holder = "the labels have" if name in export.from_labels else f"{name} has"
    rows = "every row kept" if export.where else "every row"
    clause = f"{rows} counted as a failure, though {holder} {listed(types, 4)}"
    hint = Message(Option("where"), " keeps only some")
    if kind == "other types":
        return assumption(clause, hint)
    remedies = [Remedy("keep-only", where, "bugs")] if others else []
    return reading_concern("other-work", clause, hint, *remedies)


def _on_rejected(export: Export, suspects: Suspects, remedy: Remedy) -> Concern:
    """No doubt: most exports have some, and counting them errs on the safe side."""
    column = export.columns[suspects.column]
    count = int((column.matches(suspects.values) & export.kept).sum())
    marked = f"{counted(count, 'row')} marked {listed(suspects.values, 4)} in column {suspects.column}"
    clause = f"{marked} counted as {'a failure of its own' if count == 1 else 'failures of their own'}"
    # A filter keeps a row for any one of its labels, so it cannot drop a row for having one.
    if column.holds != "one":
        clause += " (a filter cannot drop a label, so leave such rows out of the export)"
    elif count < export.kept.sum():
        return reading_concern("rejected-reports", clause, "", remedy)
    return reading_concern("rejected-reports", clause)


def _repeats(export: Export, rows: Any) -> int:
    """How many of the marked rows have the id of an earlier one."""
    if "id" not in export.roles:
        return 0
    distinct, codes = export.columns[export.roles["id"]].cells
    per_id = np.bincount(codes[rows], minlength=len(distinct))
    return sum(int(per_id[code]) - 1 for code in np.flatnonzero(per_id > 1).tolist() if distinct[code])


def _on_repeats(export: Export, repeats: int) -> Concern:
    name, status, remedies = export.roles["id"], export.roles.get("status"), []
    # In a history of events, the first row of every bug has the same status, and no later row has it.
    if status:
        first = export.columns[status].items[export.columns[status].cells.codes[export.kept][0]]
        rows = export.columns[status].matches(first) & export.kept
        if first and rows.sum() == export.kept.sum() - repeats and not _repeats(export, rows):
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


def _column(export: Export, name: str) -> Field:
    return export.columns[export.column_named(name)]
