"""Tables that hold no series of failures, or more than one."""

from __future__ import annotations

import re
from itertools import product

import numpy as np

from ...core.base.errors import DataError
from ...core.wording.messages import Message, Option
from ..notes import listed, quoted
from ..syntax.headings import RUNNING, TRACKER_FIELD
from ..syntax.months import month_word
from ..syntax.words import words
from ..tables.table import Table
from ..values.dates import unknown_month
from .sheet import MOST_COMPARED, Candidate, Sheet
from .vocabulary import Role

_SAMPLE = 200
_RUNNING = rf"^(?!total){RUNNING}\b"


def no_failures(table: Table) -> DataError:
    return DataError(
        Message(
            f"Found no column of failure times, counts or dates among {listed(table.names)} "
            f"(the first row is {_first_row(table)}). Choose one with ",
            Option("column"),
            ", and say what it holds with ",
            Option("kind"),
            ".",
        )
    )


def require_no_undated_reports(table: Table, *, has_numbers: bool) -> None:
    """Without its dates, an export's votes or ticket numbers would be taken for failure data."""
    texts = [column for column in table.columns if column.holds == "text"]
    for column in texts:
        sample = [cell for cell in column.cells[:_SAMPLE] if cell]
        if all(month_word(cell) and re.search(r"[-/:]|\d{4}", cell) for cell in sample):
            raise unknown_month(column, column.cells.index(sample[0]))
    named = texts if has_numbers else table.columns
    fields = sum(bool(TRACKER_FIELD.fullmatch(words(column.title))) for column in named)
    if fields > (2 if has_numbers else 1):
        raise DataError(
            Message(
                f"The export has no column of dates: it has {listed(table.names)}, and its first row is "
                f"{_first_row(table)}. Export it again with the "
                "date on which each report was created or, if a column holds failure times, choose it with ",
                Option("column"),
                ".",
            )
        )


def require_one_series(failures: Candidate, clock: Candidate | None) -> None:
    """Times or totals that begin again with each unit or product would be taken for gaps or counts."""
    sheet = failures.sheet
    suspects = (
        [failures] if failures.role is not Role.GAPS and sheet.kind not in (Role.GAPS, Role.COUNTS) else []
    )
    if clock is None or clock.role is Role.TEXT:
        suspects += [c for c in sheet.unknown if c.says(_RUNNING)]
    elif clock.role in (Role.ENDS, Role.TIMES, Role.CLOCK):
        suspects = [] if clock.climbs else [clock, *suspects]
    elif len(set(clock.column.cells)) == len(sheet.table):
        return
    labels = sheet.having(Role.TEXT, Role.INDEX, Role.OTHER)[:MOST_COMPARED]
    for c, label in product(suspects, labels):
        if names := _series(c, label):
            raise DataError(
                Message(
                    f"Column {label.column.name} has {len(names):,} series ({listed(names, 4)}), and column "
                    f"{c.column.name} begins again with each. Keep one with ",
                    Option("where"),
                    ", or sort the rows if they are all of one test.",
                )
            )


def _series(c: Candidate, label: Candidate) -> list[str]:
    """The labels of the blocks of rows, if `c` falls between every two of them and nowhere else."""
    steps = np.diff(c.values)
    if not (steps < 0).any():
        return []
    cells = np.array(label.column.cells, dtype=object)
    changes = cells[1:] != cells[:-1]
    names = [cells[0], *cells[1:][changes]]
    cumulative = (
        c.role in (Role.TIMES, Role.TOTALS, Role.ENDS) or c.says(_RUNNING) or label.declared == "item"
    )
    one_by_one = c.values[0] == 1 and (steps[~changes] == 1).all()
    beyond_chance = (steps > 0).sum() >= len(names) * (1 if cumulative else 2 if one_by_one else 3)
    return (
        names
        if beyond_chance and np.array_equal(changes, steps < 0) and len(set(names)) == len(names)
        else []
    )


def require_no_ties(sheet: Sheet) -> None:
    """In surpyval's layout, `n` lets one row stand for several failures."""
    if (ties := sheet.declared_as("ties")) and (several := ties.values != 1).any():
        problem = "a row must stand for one failure. Repeat the row for each"
        raise ties.column.error(int(several.argmax()), problem)


def _first_row(table: Table) -> str:
    return quoted(" ".join(column.cells[0] for column in table.columns[:20]))
