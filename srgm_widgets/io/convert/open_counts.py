"""The bugs that were open, from a sheet's column of those or of fixes."""

from __future__ import annotations

import re

import numpy as np

from ...core.base.arrays import Array
from ...core.failures.data import FailureCounts, FailureData, labels_of, with_open_counts
from ..columns.layout import Layout
from ..columns.vocabulary import Role
from ..notes import Notes
from ..sequences import finite, is_whole, never_falls
from ..syntax.headings import RUNNING
from ..syntax.words import words
from ..tables.table import Column
from .covariates import TALLY


def tally_column(layout: Layout) -> Column | None:
    """None if the open bugs were themselves taken for the failures."""
    return None if layout.column in (layout.open, layout.fixed) else layout.open or layout.fixed


def with_backlog(data: FailureData, layout: Layout, notes: Notes) -> FailureData:
    """The tally has come this far as a covariate, so that it has a value for each interval."""
    column = tally_column(layout)
    if not isinstance(data, FailureCounts) or column is None or TALLY not in data.covariates:
        return data
    covariates = dict(data.covariates)
    tally = covariates.pop(TALLY)
    data = FailureCounts(data.ends, data.counts, covariates=covariates, **labels_of(data))
    if not finite(tally).size or not is_whole(tally):
        return data
    found = np.cumsum(data.counts)
    still_open = tally if column is layout.open else found - _fixed_so_far(tally, found, layout, notes)
    if (still_open < 0).any():
        notes.tell(
            f"column {column.name} has more fixes than there were bugs, so the number open is not known"
        )
        return data
    return with_open_counts(data, still_open)


def _fixed_so_far(fixed: Array, found: Array, layout: Layout, notes: Notes) -> Array:
    """Fixes that rise, and would outrun the bugs if they were added up, are a running total already."""
    assert layout.fixed
    added = np.where(np.arange(fixed.size) <= np.flatnonzero(fixed >= 0)[-1], np.nancumsum(fixed), np.nan)
    is_named = re.search(rf"\b{RUNNING}\b", words(layout.fixed.title))
    if never_falls(fixed) and (is_named or layout.kind is Role.TOTALS or (added > found).any()):
        return fixed
    if never_falls(fixed) and np.unique(finite(fixed)).size > 4:
        # Of the two readings, this one leaves more bugs open.
        notes.tell(f"column {layout.fixed.name} never falls, so it was taken as the fixes so far")
        return fixed
    return added
