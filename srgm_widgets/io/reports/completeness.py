"""Signs that an export leaves out some of the bugs."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...core.bugs.table import Export
from ...core.concerns.concern import Concern, reading_concern
from ...core.exports.only_closed import ONLY_CLOSED, has_only_closed
from ..formats.pages import FETCH_EVERY_PAGE
from ..layouts.known import KnownLayout
from ..layouts.trackers import OTHER_PAGE_SIZES, OTHER_REPLY_SIZES
from ..tables.table import Table

_FEWEST_ROWS = 8
_SHORTEST = np.timedelta64(14, "D")
_LONG = np.timedelta64(365, "D")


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


def one_state(export: Export) -> Iterator[Concern]:
    """A tracker's default list has only the open bugs, and a list of fixes lacks the latest reports."""
    closed, created = export.closed, export.created
    if closed is None or closed.size < _FEWEST_ROWS:
        return
    if not closed.any() and created[-1] - created[0] >= _SHORTEST and not _skips_no_key(export):
        clause = "no report is closed, so the export may hold only open bugs"
        yield reading_concern("only-open", clause, "export the closed ones too")
    elif has_only_closed(export):
        # With no status to have been filtered by, a log of years is likelier to be the history of a finished project.
        is_history = "status" not in export.roles and created[-1] - created[0] > _LONG
        yield replace(ONLY_CLOSED, code="closed-history") if is_history else ONLY_CLOSED


def _skips_no_key(export: Export) -> bool:
    """Then no report can have been left out."""
    keys = export.columns[export.roles["id"]].texts() if "id" in export.roles else []
    numbers = {int(found[-1]) for key in keys if (found := re.findall(r"\d{1,12}", key))}
    return len(numbers) == export.created.size == max(numbers) - min(numbers) + 1
