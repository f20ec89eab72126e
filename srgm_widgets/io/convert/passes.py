"""A log of test runs lists the passes too, and they are no failures."""

from __future__ import annotations

import re

from ...core.messages import Advice, Message, Remedy
from ..columns.selection import Selection
from ..columns.vocabulary import Role
from ..notes import Notes, listed
from ..syntax.words import words
from ..tables.table import Column

_PASS = re.compile(r"pass(?:ed)?|ok|success(?:ful)?|succeeded|bestanden")
_FAIL = re.compile(r"fail(?:ed|ure)?|nok|not ok|ko|errored|error|broken|fehlgeschlagen")
_YES, _NO = re.compile(r"true|yes|y|1"), re.compile(r"false|no|n|0")


def check_passes(selection: Selection, notes: Notes) -> None:
    layout = selection.layout
    for column in selection.table.columns:
        in_use = column in (layout.column, layout.clock, layout.indicator) or column.name in selection.where
        if (
            in_use
            or len(set(column.cells[:200])) > 8
            or (column.holds != "text" and layout.kind is not Role.DATES)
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
    signs = (
        (_YES, _NO) if _PASS.fullmatch(title) else (_NO, _YES) if _FAIL.fullmatch(title) else (_PASS, _FAIL)
    )
    passes, fails = ([value for value in values if sign.fullmatch(words(value))] for sign in signs)
    return passes, fails
