"""A log of test runs lists the passes too, and they are no failures."""

from __future__ import annotations

import re

from ...core.messages import Advice, Message, Remedy
from ..columns.selection import Selection
from ..columns.vocabulary import Role
from ..notes import Notes, listed
from ..syntax.words import words
from ..tables.table import Column

_RESULT = re.compile(
    r"(?:(?:test|run|execution) )?(?:result|status|state|outcome|conclusion|verdict|ergebnis)"
)
_PASS = re.compile(r"pass(?:ed)?|ok|success(?:ful)?|succeeded|bestanden")
_FAIL = re.compile(r"fail(?:ed|ure)?|nok|not ok|ko|errored|error|broken|fehlgeschlagen")
_MOST_OUTCOMES = 8
_YES, _NO = re.compile(r"true|yes|y|1"), re.compile(r"false|no|n|0")


def check_passes(selection: Selection, notes: Notes) -> None:
    layout = selection.layout
    # Counts have passes among them only if an interval has several rows.
    if layout.kind is not Role.DATES and not (
        layout.clock and len(set(layout.clock.cells)) < len(selection.table)
    ):
        return
    for column in selection.table.columns:
        title = words(column.title)
        could_tell = _RESULT.fullmatch(title) or title in ("pass", "passed", "success", "fail", "failed")
        if (
            not could_tell
            or (column.holds == "numbers" and layout.kind is not Role.DATES)
            or column.name in selection.where
        ):
            continue
        passes, fails = _outcomes(column)
        if passes and fails:
            note = Message(f"rows marked {listed(passes, 4)} in column {column.name} counted as failures too")
            remedy = Remedy("Keep only the failures", {"where": {**selection.where, column.name: fails}})
            notes.assume(Advice(note, remedy))
            return


def _outcomes(column: Column) -> tuple[list[str], list[str]]:
    """The values that mean a pass, and those that mean a failure."""
    title, values = words(column.title), sorted(set(column.cells))
    if len(values) > _MOST_OUTCOMES:
        return [], []
    signs = (
        (_YES, _NO) if _PASS.fullmatch(title) else (_NO, _YES) if _FAIL.fullmatch(title) else (_PASS, _FAIL)
    )
    passes, fails = ([value for value in values if sign.fullmatch(words(value))] for sign in signs)
    return passes, fails
