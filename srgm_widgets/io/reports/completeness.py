"""Signs that an export leaves out some of the bugs."""

from __future__ import annotations

from collections.abc import Iterator

from ...core.concerns.concern import Concern, reading_concern
from ..formats.pages import FETCH_EVERY_PAGE
from ..layouts.known import KnownLayout
from ..layouts.trackers import OTHER_PAGE_SIZES, OTHER_REPLY_SIZES
from ..tables.table import Table

_SMALLEST_TABLE_CAP = 250
"""Smaller page sizes count only for JSON: a CSV file of 100 rows is no likelier to be cut off than one of 99."""


def full_page(table: Table, layout: KnownLayout | None) -> Iterator[Concern]:
    """Yield a doubt if the export has exactly as many rows as a tracker gives at most in one page or file."""
    size = table.reply_size
    is_json = table.columns[0].place == "item"
    if layout:
        page_sizes = layout.page_sizes
    elif is_json:
        page_sizes = OTHER_REPLY_SIZES
    else:
        page_sizes = OTHER_PAGE_SIZES
    if size and size in page_sizes and (is_json or size >= _SMALLEST_TABLE_CAP):
        yield reading_concern(
            "partial-export",
            f"the export has exactly {size:,} rows, the size of a full page, so it may be only a part of a longer list",
            FETCH_EVERY_PAGE if is_json else "export the rest by date range, and join the files",
        )
