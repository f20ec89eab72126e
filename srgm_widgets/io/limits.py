"""How much is read. Each limit is far above real use and is checked before the memory is spent."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..core.base.errors import DataError

MAX_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 300_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 5_000
MAX_CELLS = 20_000_000

_REMEDY = "Export fewer rows or columns, or counts per day."


def check_bytes(size: int) -> None:
    """Refuse a file that is too large."""
    if size > MAX_BYTES:
        raise DataError(f"The file is larger than the limit of {MAX_BYTES / 1e6:g} MB. {_REMEDY}")


def check_unpacked(size: int) -> None:
    """Refuse a workbook that unpacks to too many bytes."""
    if size > MAX_UNPACKED_BYTES:
        raise DataError(
            f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB. "
            "Save the sheet with the failures as CSV."
        )


def check_shape(rows: int, columns: int = 1) -> None:
    """Refuse a table with too many rows, columns or cells."""
    _check(rows, MAX_ROWS, "rows")
    _check(
        columns,
        MAX_COLUMNS,
        "columns",
        "Export only the fields in use: the dates, and any key, status and severity.",
    )
    check_cells(rows * columns)


def check_cells(cells: int) -> None:
    _check(cells, MAX_CELLS, "cells")


def check_json(containers: int, values: int) -> None:
    """Refuse JSON with too many parts. Call this before parsing, which takes up to 30 times the memory."""
    # A record may have a few lists and objects inside it.
    _check(containers, 3 * MAX_ROWS, "lists and objects")
    check_cells(values)


def check_text(size: int) -> None:
    """Refuse cells with too much text. A workbook stores a repeated text once, so the file's size says little."""
    if size > MAX_UNPACKED_BYTES:
        raise DataError(
            f"The cells hold more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB of text. "
            "Delete the columns of long notes."
        )


@contextmanager
def within_memory() -> Iterator[None]:
    """Turn a `MemoryError` into a refusal, since a small machine may run out below the limits."""
    try:
        yield
    except MemoryError:
        raise DataError(f"There is not enough memory for this file. {_REMEDY}") from None


def _check(size: int, limit: int, what: str, remedy: str = _REMEDY) -> None:
    if size > limit:
        raise DataError(f"The table has more than the limit of {limit:,} {what}. {remedy}")
