"""Signs that an export leaves out some of the bugs."""

from __future__ import annotations

from collections.abc import Iterator

from ...core.concerns.concern import Concern, reading_concern
from ..formats.pages import FETCH_EVERY_PAGE
from ..layouts.known import KnownLayout
from ..layouts.trackers import OTHER_PAGE_SIZES, OTHER_REPLY_SIZES
from ..tables.table import Table


def full_page(table: Table, layout: KnownLayout | None) -> Iterator[Concern]:
    size, is_json = table.reply_size, table.columns[0].place == "item"
    sizes = layout.page_sizes if layout else OTHER_REPLY_SIZES if is_json else OTHER_PAGE_SIZES
    # The small sizes are those of APIs. A table of 100 rows is no likelier to be cut off than one of 99.
    if size and size in sizes and (is_json or size >= 250):
        yield reading_concern(
            "partial-export",
            f"the export has exactly {size:,} rows, the size of a full page, so it may be only a part of a longer list",
            FETCH_EVERY_PAGE if is_json else "export the rest by date range, and join the files",
        )
