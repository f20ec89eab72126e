"""Parses columns as numbers, with the decimal mark that the table shows."""

from __future__ import annotations

import re

import numpy as np

from ...core.base.arrays import Array
from ...core.base.errors import DataError
from ...core.concerns.concern import Concern, assumption
from ...core.wording.messages import Message, Option
from ..notes import Notes, quoted
from ..syntax.numbers import digits_of, parse_number, parse_numbers, shown_decimal_mark
from ..syntax.patterns import DURATION, MISSING, NUMBER, NativeNumber, without_typography
from ..syntax.words import UNITS
from ..tables.table import Column, Table

_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
"""A number such as "1,234", whose mark may be decimal or may group the thousands."""
_OPEN_END = re.compile(r"[(\[] ?(.+?) ?[)\]]|(.+?) ?[+*]|> ?(.+)")
_SAMPLED_CELLS = 1000


class NumberParser:
    """Reads the numeric columns of one table, whose cells together show its decimal mark."""

    def __init__(self, table: Table, decimal: str | None, notes: Notes) -> None:
        self._table = table
        self._decimal = decimal
        self._notes = notes
        self._parsed: dict[Column, tuple[Array, Concern | None]] = {}

    def peek(self, column: Column) -> Array:
        """Return the numbers, with NaN for any other cell, and without any note or error."""
        return self._parse(column)[0]

    def open_end(self, column: Column) -> float | None:
        """Return the last number, if it is marked as time without a failure: "(15)", "15+", "15*" or ">15"."""
        if match := _OPEN_END.fullmatch(column.cells[-1]):
            inner = match[match.lastindex or 0]
            value = parse_number(
                inner, self._decimal or shown_decimal_mark([inner]) or self._find_mark(column)[0]
            )
            return value if value >= 0 else None
        return None

    def read(self, column: Column, *, last: float | None = None, if_empty: str = "Fill it in") -> Array:
        """Return the numbers, or raise DataError at the first cell that is negative or not a number.

        `last` stands in for the last cell, and `if_empty` is the advice for an empty one.
        """
        values, concern = self._parse(column)
        if last is not None:
            values = np.append(values[:-1], last)
        if concern:
            self._notes.add(concern)
        wrong = ~(values >= 0)
        if wrong.any():
            row = int(wrong.argmax())
            cell = column.cells[row]
            if values[row] < 0:
                raise column.error(row, f"{quoted(cell)} is negative")
            if not cell:
                raise column.error(row, f"the cell is empty. {if_empty}")
            problem = f"{quoted(cell)} is not a number"
            if NUMBER.fullmatch(cell):
                problem += Message(" with this table's decimal mark (see ", Option("decimal"), ")")
            raise column.error(row, problem)
        self.unit(column)  # This raises an error if the cells mix units.
        return values

    def read_sparse(self, column: Column) -> Array:
        """Return the numbers of an optional column. A bad cell gives NaN and a note, not an error."""
        values, concern = self._parse(column)
        if concern:
            self._notes.add(concern)
        for row in np.flatnonzero(np.isnan(values)).tolist():
            if column.cells[row].lower() not in MISSING:
                self._notes.assume(
                    f"{quoted(column.cells[row])} ({column.at(row)}) taken as a missing number"
                )
                break
        try:
            self.unit(column)  # Called only to find out whether the cells mix units.
        except DataError:
            self._notes.assume(f"column {column.name} mixes units, so its values were taken as missing")
            return np.full_like(values, np.nan)
        return values

    def unit(self, column: Column) -> str | None:
        """Return the unit that the cells spell out, as in "4.5 h" or "4:30:00"."""
        units: dict[str, int] = {}  # The first row in which each unit appears.
        for row, cell in enumerate(column.cells):
            if cell[-1:].isdigit() and ":" not in cell:
                continue
            if ":" in cell and DURATION.fullmatch(cell):
                units.setdefault("hours", row)
                if cell.count(":") == 1:
                    self._notes.assume(f"column {column.name} taken as hours:minutes, not minutes:seconds")
            elif (match := NUMBER.fullmatch(without_typography(cell))) and match["unit"]:
                units.setdefault(UNITS[match["unit"].lower()], row)
            if len(units) > 1:
                raise column.error(
                    row, f"{quoted(cell)} is not in {next(iter(units))}, as the rows above are"
                )
        return next(iter(units), None)

    def _parse(self, column: Column) -> tuple[Array, Concern | None]:
        """Return the column's numbers, and any assumption about its decimal mark. The result is cached."""
        if column not in self._parsed:
            mark, concern = (self._decimal, None) if self._decimal else self._find_mark(column)
            self._parsed[column] = parse_numbers(column.cells, mark), concern
        return self._parsed[column]

    def _find_mark(self, column: Column) -> tuple[str, Concern | None]:
        """Return the column's decimal mark, and an assumption if "1,234" could be read in two ways."""
        if mark := shown_decimal_mark(column.filled()):
            return mark, None
        written = (cell for cell in column.filled() if not isinstance(cell, NativeNumber))
        texts = [cell if cell.isdigit() else digits_of(cell) for cell in written]
        unclear = [text for text in texts if _EITHER_WAY.fullmatch(text)]
        if not unclear:
            return ".", None
        others = (other.cells[:_SAMPLED_CELLS] for other in self._table.columns if other.holds == "numbers")
        if mark := next(filter(None, map(shown_decimal_mark, others)), None):
            return mark, None
        return _likelier_mark(unclear[0], list(filter(str.isdigit, texts)), column, self._table.separator)


def _likelier_mark(
    unclear: str, bare: list[str], column: Column, separator: str | None
) -> tuple[str, Concern | None]:
    """Return the likelier decimal mark for a number such as "1,234", and an assumption if that is a guess.

    `bare` are the column's numbers that have no mark at all.
    """
    seen = "." if "." in unclear else ","
    other = "," if seen == "." else "."
    has_ungrouped_thousands = any(len(text) > 3 for text in bare)
    # A point is decimal in a comma-separated file, or if every number has one.
    is_plain_point = seen == "." and (separator == "," or not bare)
    if has_ungrouped_thousands or is_plain_point:
        return seen, None
    mark = "," if separator == ";" else "."  # Semicolons go with decimal commas.
    alternative = other if mark == seen else seen
    return mark, assumption(
        f"{quoted(unclear)} in column {column.name} taken as {parse_number(unclear, mark):g}",
        Message(Option("decimal", alternative), f" makes it {parse_number(unclear, alternative):g}"),
    )
