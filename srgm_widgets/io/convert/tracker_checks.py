"""Notes on the rows of a tracker's export that may not be failures, each with the filter that drops them."""

from __future__ import annotations

import re

import numpy as np

from ...core.arrays import Array
from ...core.messages import Advice, Message, Option, Remedy
from ...core.text import counted
from ..columns.row_filter import as_list, choices, holds_lists, matching_rows, same_titled
from ..columns.selection import Selection
from ..notes import Notes, listed
from ..syntax.words import words
from ..tables.table import Column

_TYPE = re.compile(r"(?:issue ?|work item |work )?type|tracker")
_FOREIGN_TYPE = re.compile(r"(?:typ[e]?|tipo?|tipus|тип|soort)(?: .*)?|\w*(?:typ|tyyppi|类型)")
# As `words` gives them, without accents. An "error" is a bug only if that is the whole value.
_BUG = re.compile(
    r"\b(?:bugs?|defects?|faults?|failures?|fehler)\b"
    r"|^(?:error[e]?|erro|bogue|anomalie|defecto|defeito|bład|chyba|hiba|fout|fel|virhe|ошибка|баг|ハク|缺陷|버그)$"
)
_OTHER_WORK = re.compile(
    r"(?:sub ?)?(?:task|tarea|tarefa|tache)|story|epic|(?:new )?feature|enhancement|improvement|aufgabe|historia"
    r"|zadanie|задача"
)
_OUTCOME = re.compile(r"(?:resolution|status|state|reason|outcome|losung)(?: name)?$")
_DUPLICATE = re.compile(
    r"(?<!not )(?<!not a )(?<!non )\b(?:dupe?|duplicated?|duplikat|doublon|duplicad[oa])\b"
)
_INVALID = re.compile(
    r"(?:closed |resolved )?(?:invalid[oae]?|works ?for ?me|not ?a ?(?:bug|problem|defect)|rejected"
    r"|(?:by|as) design(?:ed)?"
    r"|(?:can ?not|can t|could not|unable to|not|no) repro\w*|works? as \w+|ungultig|abgewiesen|rechazad[oa]|rejete)"
)
_BURST = np.timedelta64(10, "m")
_KEY = re.compile("(?:issue |bug )?(?:key|id)")


def check_tracker_export(selection: Selection, notes: Notes) -> None:
    """An export may hold stories and tasks too, or the same report twice."""
    table = selection.table
    for column in table.columns:
        if column.name not in selection.where and _holds_types(column):
            _check_types(selection, column, notes)
    for column in table.columns:
        could_tell = _OUTCOME.search(words(column.title)) or holds_lists(column)
        could_tell = could_tell or any(_DUPLICATE.fullmatch(value) for value in _few_values(column))
        if could_tell and column is same_titled(table, column)[0]:
            _check_rejected(selection, column, notes)
    if key := next((column for column in table.columns if _KEY.fullmatch(words(column.title))), None):
        keys = [cell for cell in key.cells if cell]
        if repeats := len(keys) - len(set(keys)):
            notes.assume(f"rows that repeat a value of {key.name} ({repeats:,}) were all counted")


def check_bulk_import(moments: Array, notes: Notes) -> None:
    """Reports that were moved from another tracker bear the date of the move."""
    timed = np.sort(moments[moments != moments.astype("datetime64[D]")])
    if timed.size < 10:
        return
    within = np.searchsorted(timed, timed + _BURST, "right") - np.arange(timed.size)
    most, span = int(within.max()), (timed[-1] - timed[0]) / _BURST
    # It must matter to the whole, and be far beyond the usual pace of this log.
    if most >= max(10, timed.size / 100) and most * span > 50 * timed.size:
        first = timed[within.argmax()].item()
        notes.assume(
            f"{most:,} reports were made within 10 minutes on {first.day} {first:%B %Y}. If they were imported or "
            "entered together, that is not when they failed: correct their dates, or leave them out"
        )


def _holds_types(column: Column) -> bool:
    """No list of headings covers every language, so bugs among tasks or stories are a sign too."""
    title = words(column.title)
    if _TYPE.fullmatch(title):
        return True
    values = [] if holds_lists(column) else _few_values(column)
    mixed = _FOREIGN_TYPE.fullmatch(title) or any(map(_OTHER_WORK.fullmatch, values))
    return bool(mixed) and any(map(_BUG.fullmatch, values))


def _few_values(column: Column) -> list[str]:
    """The words of each distinct value, unless there are too many for a category."""
    few = column.holds == "text" and len(set(column.cells[:200])) <= 20 and len(set(column.cells)) <= 40
    return [words(cell) for cell in set(column.cells)] if few else []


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


def _check_rejected(selection: Selection, column: Column, notes: Notes) -> None:
    marks = list(filter(is_rejected, choices(selection.table, column)))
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
        others = [value for value in _allowed(selection, column) if not is_rejected(value)]
        duplicates = all(_DUPLICATE.search(words(mark)) for mark in marks)
        label = "Leave out duplicates" if duplicates else "Leave out rejected reports"
        remedy = Remedy(label, {"where": {**selection.where, column.name: others}})
        note = Advice(note, remedy)
    notes.assume(note)


def _allowed(selection: Selection, column: Column) -> list[str]:
    """What the column may hold now, counting values that only the filters on other columns have removed."""
    if column.name in selection.where:
        return as_list(selection.where[column.name])
    return choices(selection.unfiltered, selection.unfiltered.column(column.name))


def _is_bug(value: str) -> bool:
    return bool(_BUG.search(words(value)))


def is_rejected(value: str) -> bool:
    """Whether a report with this outcome was no new failure: a duplicate, or not a failure at all."""
    return bool(_DUPLICATE.search(words(value)) or _INVALID.fullmatch(words(value)))
