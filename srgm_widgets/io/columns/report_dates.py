"""Finds the date on which a report was made when no heading says so, or explains why there is none."""

from __future__ import annotations

import re
from datetime import datetime, time

from ...core.errors import DataError
from ...core.messages import Message, Option
from ..notes import listed, quoted
from ..syntax.months import in_english, month_word
from ..syntax.words import words
from ..tables.table import Column, Table
from ..values.dates import parse_date, unknown_month
from .vocabulary import date_rank

_SAMPLE = 200
_TRACKER_FIELD = re.compile(
    r"(?:issue |bug )?(?:summary|title|subject|type|status|state|priority|resolution|assignee|reporter|key)"
)


def earliest_dates(columns: list[Column]) -> Column | None:
    """The one column that is never later than the others: nothing happens to a report before it is made."""
    if len(columns) < 2:
        return None
    cells = {column: in_english(column.cells[:_SAMPLE]) for column in columns[:20]}
    # A column that is the same in every row, such as the start of the project, dates no report.
    cells = {column: sample for column, sample in cells.items() if len(set(sample)) > 1}
    moments = max(
        (
            {column: [parse_date(cell, order) for cell in sample] for column, sample in cells.items()}
            for order in ("dmy", "mdy")
        ),
        key=lambda parsed: (sum(sum(map(bool, dates)) for dates in parsed.values()), len(_earliest(parsed))),
    )
    found = _earliest(moments)
    # A planned start is often the bare day of creation.
    found = [column for column in found if ":" in column.cells[0]] or found
    return found[0] if found and len(moments) > 1 else None


def _earliest(moments: dict[Column, list[datetime | None]]) -> list[Column]:
    return [
        column
        for column, own in moments.items()
        if date_rank(column.title) < 3
        and sum(map(bool, own)) > 0.9 * len(own)
        and not any(any(map(_is_later, own, other)) for other in moments.values())
    ]


def _is_later(one: datetime | None, other: datetime | None) -> bool:
    if one is None or other is None:
        return False
    if other.time() == time() or bool(one.tzinfo) != bool(other.tzinfo):
        return one.date() > other.date()
    return one > other


def require_no_undated_reports(table: Table, *, has_numbers: bool) -> None:
    """Without its dates, an export's votes or ticket numbers would be taken for failure data."""
    texts = [column for column in table.columns if column.holds == "text"]
    for column in texts:
        sample = [cell for cell in column.cells[:_SAMPLE] if cell]
        if all(month_word(cell) and re.search(r"[-/:]|\d{4}", cell) for cell in sample):
            raise unknown_month(column, column.cells.index(sample[0]))
    fields = sum(bool(_TRACKER_FIELD.fullmatch(words(column.title))) for column in texts)
    if fields > (2 if has_numbers else 1):
        raise DataError(
            Message(
                f"The export has no column of dates: it has {listed(table.names)}, and its first row is "
                f"{quoted(' '.join(column.cells[0] for column in table.columns[:20]))}. Export it again with the "
                "date on which each report was created or, if a column holds failure times, choose it with ",
                Option("column"),
                ".",
            )
        )
