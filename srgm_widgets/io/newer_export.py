"""Reads a newer export as the earlier one was read."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, time
from typing import Any

from ..core.base.errors import DataError
from ..core.bugs.fields import unknown_among
from ..core.bugs.filters import as_list, joined_omissions, plain_filter, shown
from ..core.bugs.table import export_of
from ..core.bugs.versions import is_line, line_of
from ..core.concerns.concern import Remedy, reading_concern
from ..core.exports.continuity import from_start_of, require_whole_log, untested_future
from ..core.exports.filtering import options_of
from ..core.exports.keys import require_same_project
from ..core.failures.data import FailureData, moment_at
from ..core.failures.reading import Reading, following, with_concerns
from ..core.released.readings import require_no_lost_options
from ..core.wording.messages import Message, Option
from ..core.wording.text import day_in_words, exact
from .columns.vocabulary import names_a_clock
from .columns.window_columns import START_COLUMN
from .formats.sources import Readable
from .notes import listed
from .pipeline import Pipeline, open_source
from .reader import read
from .reports.vocabulary import is_rejected
from .syntax.words import folded
from .tables.table import Column, Table, position

_OPTIONS = inspect.signature(read).parameters.keys() - {"source"}
_REINTERPRETING = {"where", "omit", "column", "columns", "kind", "sheet", "start", "unit"}
"""If one of these options is overridden, the new data need not contain the earlier failures."""
_ALL_BUT_ROUNDING = 1 - 1e-9
"""A time of at least this share of another counts as equal, since converting to a date and back rounds it."""


def read_like(earlier: FailureData, source: Readable, **overrides: Any) -> FailureData:
    """Read `source` with the options, filters, column, kind, unit and start date of `earlier`.

    `overrides` are options of `read`, and a value of None drops that option. The earlier end is not reused: without
    `end`, a list of reports is observed until its last report, even if the filter drops that report.
    """
    if unknown := overrides.keys() - _OPTIONS:
        raise TypeError(f"Unknown option {min(unknown)!r}; the options are {', '.join(sorted(_OPTIONS))}.")
    reading = earlier.reading or Reading("", options={})
    if reading.options is None and "where" not in overrides:
        require_no_lost_options(reading.summary, _has_own_calendar(reading), overrides)
    options = _inherited_options(earlier, overrides) | overrides
    omit = overrides.get("omit")
    if isinstance(omit, Mapping):  # As with `data.omit`, values to leave out add up.
        omitted_before = options_of(earlier).get("omit", {})
        options["omit"] = joined_omissions(omitted_before, plain_filter(omit, str, "omit"))
    opened = open_source(source, options)
    if "sheet" not in overrides and len(opened.sheets) < 2:
        options.pop("sheet", None)  # An only sheet is often named after the day of the export.
    pipeline = Pipeline(opened, options.get("sheet"), earlier)
    _require_columns(pipeline.table.names, options, overrides, earlier)
    pipeline.usual_roles = _earlier_roles(earlier, pipeline.table)
    data = pipeline.read(options, keep_quiet_time=True)
    require_same_project(earlier, data)
    if "where" not in overrides and (wider := _widened_filter(data, reading)):
        options["where"] = {**options["where"], **wider}
        data = pipeline.read(options, keep_quiet_time=True)
    if earlier.start and data.start != earlier.start and "start" not in overrides:
        # The clock keeps its start, unless an old bug from before that start now passes the filter.
        owner_of_start = data if _begins_with_an_old_bug(earlier, data) else earlier
        _require_the_same_start(owner_of_start, data, options)
        data = pipeline.read(options | {"start": _start_option(owner_of_start)}, keep_quiet_time=True)
    _require_a_continuation(earlier, data, pipeline, options, overrides)
    return data.with_labels(reading=_with_earlier_concerns(reading, data, overrides))


def _begins_with_an_old_bug(earlier: FailureData, data: FailureData) -> bool:
    """Return whether the new first bug is an old one, which triage has only now brought into the filter."""
    if earlier.bugs is None or data.bugs is None or not data.n:
        return False
    old, new = export_of(earlier.bugs), export_of(data.bugs)
    first = new.created[new.kept][0]
    return bool(first < moment_at(earlier, 0) and first in old.created)


def _require_the_same_start(earlier: FailureData, data: FailureData, options: Mapping[str, Any]) -> None:
    """Refuse new data that cannot be put on the clock of the earlier ones."""
    # An older export may also begin too early. Check its age first, since that error is the more helpful.
    if data.start:
        _require_newer(earlier, data)
    _require_no_earlier_rows(earlier, data)
    if "start" not in options and options.keys().isdisjoint({"where", "omit"}):
        _require_the_first_periods(earlier, data)


def _require_a_continuation(
    earlier: FailureData,
    data: FailureData,
    pipeline: Pipeline,
    options: dict[str, Any],
    overrides: Mapping[str, Any],
) -> None:
    """Refuse new data that end too early, lack earlier failures, or count time that is still to come."""
    _require_newer(earlier, data)
    if overrides.keys().isdisjoint(_REINTERPRETING):
        if options["end"] is not None and data.bugs is not None:
            to_last_row = pipeline.read(options | {"end": None}, keep_quiet_time=True)
            _require_the_last_report(earlier, to_last_row)
        require_whole_log(earlier, from_start_of(earlier, data))
    if options["end"] is not None and (future := untested_future(data)):
        raise DataError(f"An update cannot count time that is still to come: {future}. Check the date.")


def _earlier_roles(earlier: FailureData, table: Table) -> dict[str, Column]:
    """Return the columns that had roles last time, so that a guess cannot change from week to week."""
    roles = {} if earlier.bugs is None else export_of(earlier.bugs).roles
    return {
        role: table.column(name) for role, name in roles.items() if name in table.names and role != "created"
    }


def _chooses_the_column(overrides: Mapping[str, Any]) -> bool:
    """Return whether the user names the column of the failures anew."""
    return "column" in overrides or "created" in (overrides.get("columns") or {})


def _inherited_options(earlier: FailureData, overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options that repeat the earlier reading, with its guesses made explicit and without its end."""
    reading = earlier.reading or Reading("")
    options = {**(reading.options or {}), "end": None, "unit": earlier.unit}
    if len(reading.sheets) > 1:
        options["sheet"] = reading.sheet
    if _chooses_the_column(overrides):
        roles = {role: name for role, name in options.get("columns", {}).items() if role != "created"}
        return options | {"kind": None, "column": None, "columns": roles}
    if "column" in options and reading.columns:
        named = reading.columns[position(reading.columns, options["column"], "column")]
        if named != reading.column:
            return options | {"column": named}  # The user named the counts' time column, so set no kind.
    return options | {"column": reading.column, "kind": reading.kind}


def _start_option(earlier: FailureData) -> Any:
    """Return the data's start as the option `start` takes it: a bare date, if it is a midnight without a zone."""
    start = earlier.start
    return start.date() if start and start.timetz() == time() else start


def _has_own_calendar(reading: Reading) -> bool:
    """Return whether the file itself dated the data, so that no option was needed for that."""
    return reading.kind == "dates" or START_COLUMN in reading.columns


def _require_columns(
    names: tuple[str, ...], options: Mapping[str, Any], overrides: Mapping[str, Any], earlier: FailureData
) -> None:
    """Refuse an export whose column `names` lack one that the earlier reading used, unless that use is overridden."""
    from_labels = () if earlier.bugs is None else export_of(earlier.bugs).from_labels
    needed = []
    for option in ("where", "omit"):
        if option not in overrides:
            needed += [name for name in options.get(option, ()) if name not in from_labels]
    if "columns" not in overrides:
        needed += options.get("columns", {}).values()
    reading = earlier.reading
    if reading and not _chooses_the_column(overrides):
        needed += [reading.column, options["column"]]
        # Counts that have lost their clock would be read as periods of length 1.
        if reading.kind in ("counts", "cumulative-counts") and not any(map(names_a_clock, names)):
            needed += filter(names_a_clock, reading.columns)
    present = set(map(folded, names))
    missing = [name for name in dict.fromkeys(needed) if name and folded(name) not in present]
    if missing:
        raise DataError(
            f"The new export has no column {listed(missing)}, which was used to read the earlier data. "
            f"Its columns are: {listed(names)}. Export it again with the same columns as before."
        )


def _require_no_earlier_rows(earlier: FailureData, data: FailureData) -> None:
    """Refuse dated failures that begin before the earlier data do."""
    are_dates = data.reading is not None and data.reading.kind == "dates"
    if are_dates and data.start and earlier.time_at(data.start) < 0:
        assert earlier.start
        raise DataError(
            Message(
                f"The new export has a failure on {day_in_words(data.start)}, before the earlier data begin, on "
                f"{day_in_words(earlier.start)}. Leave that row out, or move the start back with ",
                Option("start", data.start.date().isoformat()),
                ".",
            )
        )


def _require_the_first_periods(earlier: FailureData, data: FailureData) -> None:
    """Refuse counts that begin later than the earlier data, since the dropped periods would count as quiet.

    A list of reports may begin later, as when its first bug is closed and no longer exported.
    """
    are_counts = data.reading is not None and data.reading.kind == "counts"
    if are_counts and data.start and earlier.start and earlier.time_at(data.start) > 0:
        raise DataError(
            f"The new export begins on {day_in_words(data.start)}, and the data in use on "
            f"{day_in_words(earlier.start)}. An update needs the whole log, so put the earlier rows back."
        )


def _require_newer(earlier: FailureData, data: FailureData) -> None:
    """Refuse data that end before the earlier ones do. They are compared by date if both have dates."""
    old_date = earlier.date_at(earlier.end)
    new_date = data.date_at(data.end)
    new_time = earlier.time_at(new_date) if old_date and new_date else data.end
    if new_time >= earlier.end * _ALL_BUT_ROUNDING:
        return
    if old_date and new_date:
        new_end, old_end = _end_in_words(new_date), _end_in_words(old_date)
    else:
        new_end, old_end = f"at {exact(data.end)}", f"at {exact(earlier.end)}"
    older = f"This export is older than the data in use: it ends {new_end}, and they end {old_end}. "
    if data.reading and "end" in (data.reading.options or {}):
        raise DataError(
            older
            + "Check the end given for this export. If the earlier end is wrong, undo the update that set it."
        )
    raise DataError(
        Message(
            older + "Choose a newer export or, if testing went on without a failure, say until when with ",
            Option("end"),
            ". If the data in use end too late, undo the last update.",
        )
    )


def _require_the_last_report(earlier: FailureData, to_last_row: FailureData) -> None:
    """Refuse an export whose last row is before the last failure of the earlier data.

    With a stated end, such an old export would pass for a long time without a failure.
    """
    times, totals = earlier.cumulative()
    last_row = to_last_row.date_at(to_last_row.end)
    assert last_row
    if not earlier.n or not earlier.start:
        return
    last_failure = times[totals == earlier.n][0]
    if earlier.time_at(last_row) < last_failure * _ALL_BUT_ROUNDING:
        raise DataError(
            f"This export is older than the data in use: its reports end {_end_in_words(last_row)}, but the data "
            "in use have later ones. Choose a newer export."
        )


def _end_in_words(end: datetime) -> str:
    """Return when an observation ends, as a phrase. One that ends at midnight ends with the day before."""
    if end.time() == time():
        return f"at the close of {day_in_words(datetime.fromordinal(end.toordinal() - 1))}"
    return f"on {day_in_words(end)} at {end:%H:%M}"


def _widened_filter(data: FailureData, earlier: Reading) -> dict[str, list[str]]:
    """Return wider lists of values to keep, for each column in which the filter dropped only rejected reports.

    Such a filter means "everything but the rejected reports", so any new value that is no rejection is added.
    """
    assert data.reading
    where = (data.reading.options or {}).get("where", {})
    wider = {}
    for column, left_out in data.reading.values_left_out.items():
        left_out_before = earlier.values_left_out.get(column)
        if not left_out_before or not all(map(is_rejected, left_out_before)):
            continue
        new = [value for value in left_out if not is_rejected(value)]
        if new:
            wider[column] = [*as_list(where[column]), *new]
    return wider


def _with_earlier_concerns(earlier: Reading, data: FailureData, overrides: Mapping[str, Any]) -> Reading:
    """Return the new reading, with each earlier doubt still settled or unsettled as the user left it."""
    reading = data.reading
    assert reading
    if "where" not in overrides:
        reading = _with_new_values_noted(reading, earlier)
    return following(earlier, reading, chosen_anew=_chooses_the_column(overrides) or "kind" in overrides)


def _with_new_values_noted(reading: Reading, earlier: Reading) -> Reading:
    """Return the reading with a concern for each column in which the filter left out a new value.

    A filter lists what to keep, so it would otherwise drop such rows without a word.
    """
    where = (reading.options or {}).get("where", {})
    concerns = []
    known_left_out = dict(reading.values_left_out)
    for column, values in reading.values_left_out.items():
        before = earlier.values_left_out.get(column)
        if before is None:
            continue
        kept = as_list(where[column])
        if new := _may_belong(unknown_among(values, before), kept):
            clause = (
                f"rows with a new value of {column} ({listed(shown(new), 6)}) were left out by the filter"
            )
            remedy = Remedy("keep-too", {"where": {**where, column: [*kept, *new]}})
            concern = reading_concern("new-value", clause, "", remedy)
            concerns.append(replace(concern, facts=tuple(f"{column}: {value}" for value in new)))
            # The new values are not remembered, so the concern comes back until the user has chosen.
            known_left_out[column] = unknown_among(values, new)
    return with_concerns(replace(reading, _left_out=known_left_out), concerns)


def _may_belong(new: list[str], kept: list[str]) -> list[str]:
    """Return the `new` values that the user may want to keep: all but versions outside the lines of the `kept` ones."""
    if all(map(is_line, kept)):  # A line such as "3.4.*" already matches its own new versions.
        return []
    lines = set(map(line_of, kept))
    if None in lines:  # Some value kept is no version.
        return new
    return [value for value in new if line_of(value) in (None, *lines)]
