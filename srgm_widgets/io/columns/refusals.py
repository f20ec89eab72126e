"""The errors for tables that hold no series of failures, or more than one."""

from __future__ import annotations

import re
from itertools import product

import numpy as np

from ...core.base.errors import DataError
from ...core.wording.messages import Message, Option
from ..notes import listed, quoted
from ..syntax.headings import TRACKER_FIELD
from ..syntax.months import month_word
from ..syntax.words import words
from ..tables.table import Table
from ..values.dates import unknown_month
from .guess import MOST_COMPARED, Candidate, RoleGuess
from .vocabulary import SAYS_CUMULATIVE, Role

_SAMPLED_CELLS = 200


def no_failures(table: Table) -> DataError:
    """Return the error for a table in which no column could be the failures."""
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
    """Refuse a tracker's export without dates, whose votes or ticket numbers would be taken for failure data.

    `has_numbers` says that some column could be read as failure data, so a refusal needs more evidence.
    """
    texts = [column for column in table.columns if column.holds == "text"]
    for column in texts:
        sample = [cell for cell in column.cells[:_SAMPLED_CELLS] if cell]
        if all(map(_looks_like_foreign_date, sample)):
            raise unknown_month(column, column.cells.index(sample[0]))
    searched = texts if has_numbers else table.columns
    tracker_fields = [column for column in searched if TRACKER_FIELD.fullmatch(words(column.title))]
    if len(tracker_fields) >= (3 if has_numbers else 2):
        raise DataError(
            Message(
                f"The export has no column of dates: it has {listed(table.names)}, and its first row is "
                f"{_first_row(table)}. Export it again with the "
                "date on which each report was created or, if a column holds failure times, choose it with ",
                Option("column"),
                ".",
            )
        )


def _looks_like_foreign_date(cell: str) -> bool:
    """Return whether the cell has a word in a month's place, and a year or the punctuation of a date."""
    return bool(month_word(cell) and re.search(r"[-/:]|\d{4}", cell))


def require_one_series(failures: Candidate, clock: Candidate | None) -> None:
    """Refuse times or totals that restart for each unit or product, since they would be mistaken for gaps or counts."""
    labels = failures.guess.having(Role.TEXT, Role.INDEX, Role.OTHER)[:MOST_COMPARED]
    for suspect, label in product(_may_begin_again(failures, clock), labels):
        if names := _series_names(suspect, label):
            raise DataError(
                Message(
                    f"Column {label.column.name} has {len(names):,} series ({listed(names, 4)}), and column "
                    f"{suspect.column.name} begins again with each. Keep one with ",
                    Option("where"),
                    ", or sort the rows if they are all of one test.",
                )
            )


def _may_begin_again(failures: Candidate, clock: Candidate | None) -> list[Candidate]:
    """Return the columns in which a fall could mark the start of another series."""
    guess = failures.guess
    are_steps = failures.role is Role.GAPS or guess.asked_kind in (Role.GAPS, Role.COUNTS)
    suspects = [] if are_steps else [failures]
    if clock is None or clock.role is Role.TEXT:
        return suspects + [other for other in guess.unknown if other.heading_has(SAYS_CUMULATIVE)]
    # A clock that runs on through the whole table, or never repeats a period, shows that it is one test.
    if clock.role in (Role.ENDS, Role.TIMES, Role.CLOCK):
        return [] if clock.climbs else [clock, *suspects]
    never_repeats = len(set(clock.column.cells)) == len(guess.table)
    return [] if never_repeats else suspects


def _series_names(suspect: Candidate, label: Candidate) -> list[str]:
    """Return the name of each series, if `suspect` falls exactly where `label` changes. Otherwise return []."""
    steps = np.diff(suspect.values)
    falls = steps < 0
    if not falls.any():
        return []
    cells = np.array(label.column.cells, dtype=object)
    label_changes = cells[1:] != cells[:-1]
    names = [cells[0], *cells[1:][label_changes]]
    if not np.array_equal(label_changes, falls) or len(set(names)) < len(names):
        return []

    # Gaps or counts could fall at just those rows by chance. The less else there is to show that the column
    # is cumulative, the more rises each series needs.
    is_named_cumulative = suspect.role in (Role.TIMES, Role.TOTALS, Role.ENDS) or suspect.heading_has(
        SAYS_CUMULATIVE
    )
    is_numbering = suspect.values[0] == 1 and (steps[~label_changes] == 1).all()
    if is_named_cumulative or label.declared == "item":
        rises_per_series = 1
    elif is_numbering:
        rises_per_series = 2
    else:
        rises_per_series = 3
    return names if (steps > 0).sum() >= rises_per_series * len(names) else []


def require_no_ties(guess: RoleGuess) -> None:
    """Refuse a row that stands for several failures, which column "n" of the surpyval library's layout can express."""
    ties = guess.declared_as("ties")
    if ties is None:
        return
    is_tied = ties.values != 1
    if is_tied.any():
        problem = "a row must stand for one failure. Repeat the row for each"
        raise ties.column.error(int(is_tied.argmax()), problem)


def _first_row(table: Table) -> str:
    """Return the start of the first row, in quotation marks, for a message."""
    return quoted(" ".join(column.cells[0] for column in table.columns[:20]))
