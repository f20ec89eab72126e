"""Notes on the rows of a tracker's export that may not be failures, each with the filter that drops them."""

from __future__ import annotations

import re

from ...core.messages import Advice, Message, Option, Remedy
from ...core.text import counted
from ..columns.row_filter import as_list, choices, holds_lists, matching_rows, same_titled
from ..columns.selection import Selection
from ..notes import Notes, listed
from ..syntax.words import words
from ..tables.table import Column

_TYPE = re.compile(r"(?:issue ?|work item |work )?type|tracker")
_BUG = re.compile(r"\b(?:bugs?|defects?|faults?|failures?|fehler)\b")
_OUTCOME = re.compile(r"(?:resolution|status|state|reason|outcome|losung)(?: name)?$")
_DUPLICATE = re.compile(
    r"(?<!not )(?<!not a )(?<!non )\b(?:dupe?|duplicated?|duplikat|doublon|duplicad[oa])\b"
)
_KEY = re.compile("(?:issue |bug )?(?:key|id)")


def check_tracker_export(selection: Selection, notes: Notes) -> None:
    """An export may hold stories and tasks too, or the same report twice."""
    table = selection.table
    for column in table.columns:
        if _TYPE.fullmatch(words(column.title)) and column.name not in selection.where:
            _check_types(selection, column, notes)
    for column in table.columns:
        could_tell = _OUTCOME.search(words(column.title)) or holds_lists(column)
        if could_tell and column is same_titled(table, column)[0]:
            _check_duplicates(selection, column, notes)
    if key := next((column for column in table.columns if _KEY.fullmatch(words(column.title))), None):
        keys = [cell for cell in key.cells if cell]
        if repeats := len(keys) - len(set(keys)):
            notes.assume(f"rows that repeat a value of {key.name} ({repeats:,}) were all counted")


def _check_types(selection: Selection, column: Column, notes: Notes) -> None:
    types = sorted(set(column.cells) - {""})
    if len(types) < 2:
        return
    rows = "every row kept" if selection.where else "every row"
    note = Message(
        f"{rows} counted as a failure, though {column.name} has {listed(types, 4)} (",
        Option("where"),
        " keeps only some)",
    )
    if 0 < sum(map(_is_bug, types)) < len(types):
        bugs = list(filter(_is_bug, _allowed(selection, column)))
        note = Advice(note, Remedy("Keep only bugs", {"where": {**selection.where, column.name: bugs}}))
    notes.assume(note)


def _check_duplicates(selection: Selection, column: Column, notes: Notes) -> None:
    marks = list(filter(is_duplicate, choices(selection.table, column)))
    if not marks:
        return
    found = matching_rows(selection.table, {column.name: marks}, Notes())
    count = int(found.sum())
    note = Message(
        f"{counted(count, 'row')} marked {listed(marks, 4)} in column {column.name} counted as "
        + ("a failure of its own" if count == 1 else "failures of their own")
    )
    # A filter keeps a row for any one of its labels, so it cannot drop a row for having one.
    if holds_lists(column):
        note += " (a filter cannot drop a label, so leave such rows out of the export)"
    elif not found.all():
        others = [value for value in _allowed(selection, column) if not is_duplicate(value)]
        remedy = Remedy("Leave out duplicates", {"where": {**selection.where, column.name: others}})
        note = Advice(note, remedy)
    notes.assume(note)


def _allowed(selection: Selection, column: Column) -> list[str]:
    """What the column may hold now, counting values that only the filters on other columns have removed."""
    if column.name in selection.where:
        return as_list(selection.where[column.name])
    return choices(selection.unfiltered, selection.unfiltered.column(column.name))


def _is_bug(value: str) -> bool:
    return bool(_BUG.search(words(value)))


def is_duplicate(value: str) -> bool:
    return bool(_DUPLICATE.search(words(value)))
