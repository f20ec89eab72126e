"""Concerns about a filter that may leave out more bugs than the user meant."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..bugs.fields import Field, suggestion, unknown_among
from ..bugs.filters import as_list, shown
from ..bugs.table import NO_FAILURES, Export
from ..bugs.versions import FIX_VERSION, is_line, name_and_number
from ..concerns.concern import Concern, Remedy, assumption, reading_concern
from ..wording.text import counted, listed
from .keys import MOST_NAMED, names_of, repeated_keys

_OWN_SERIES = 4
"""A name that stands before this many versions is another product's, as in "Plugin 3.4"."""
_MOST_SEARCHED = 500
"""Looking for a misspelling among more values than this, as in a column of keys, is slow and finds only noise."""
_FIX_VERSION_GAP = 0.7
"""A column is taken for the fix version if its share of empty cells is this much higher among open bugs."""


def filter_concerns(export: Export) -> Iterator[Concern]:
    """Yield a concern for each way in which the filter may keep other rows than the user meant."""
    for name in export.matches:
        wanted = as_list(export.where.get(name, ()))
        yield from absent_values(export.column(name), name, wanted)
        if wanted and "" not in wanted and _is_fix_version(export, name):
            clause = (
                f"the filter is on {name}, which new bugs do not have yet, so the latest ones may be missing"
            )
            yield reading_concern(
                "fix-version-filter", clause, "the affected version is safer", _dropping_filter(export, name)
            )
        if name in export.outcomes and (state := _state_kept(export, name)):
            clause = (
                f"the filter on {name} keeps only {state} bugs, so the failure rate leaves the others out"
            )
            yield reading_concern(f"{state}-filter", clause, "", _dropping_filter(export, name))
        if wanted and export.column(name).holds == "versions":
            yield from other_spellings(export, name, wanted)
    for name, omitted in export.omit.items():
        yield from absent_values(export.column(name), name, as_list(omitted))


def absent_values(column: Field, name: str, values: list[str]) -> Iterator[Concern]:
    """Yield a note if a filter names values that no row has, with the value that may have been meant."""
    absent = [value for value, rows in column.counts(values).items() if not rows]
    if not absent:
        return
    concern = assumption(f"no row has {listed(shown(absent))} in column {name}")
    meant = ""
    if len(column.values) < _MOST_SEARCHED:
        meant = suggestion(absent[0], unknown_among(column.values, values))
    yield replace(concern, advice=meant.strip()) if meant else concern


def _dropping_filter(export: Export, name: str) -> Remedy:
    """Return the remedy that drops every condition on this column."""
    changes = {}
    for option, conditions in (("where", export.where), ("omit", export.omit)):
        if name in conditions:
            others = {column: values for column, values in conditions.items() if column != name}
            changes[option] = others or None
    return Remedy("drop-filter", changes, name)


def _is_fix_version(export: Export, name: str) -> bool:
    """Return whether the column holds the release in which each bug is fixed.

    Either its heading says so or, in any language, the closed bugs have a version and the open ones have none.
    """
    if name != export.roles.get("version") and FIX_VERSION.match(name):
        return True
    if export.closed is None or export.column(name).holds != "versions":
        return False
    rows, is_empty = export.kept_without(name), export.column(name).matches([""])
    empty_of_open, empty_of_closed = is_empty[rows & ~export.closed], is_empty[rows & export.closed]
    if empty_of_open.size < 2 or not empty_of_closed.size:
        return False
    return bool(empty_of_open.mean() - empty_of_closed.mean() > _FIX_VERSION_GAP)


def _state_kept(export: Export, name: str) -> str | None:
    """Return "open" or "closed", if the filter on this column has dropped every bug in the other state."""
    # In a history of events, a filter on the status picks one row for each bug, and so drops no bug.
    if export.closed is None or repeated_keys(export, np.ones_like(export.kept)):
        return None
    rows = export.kept_without(name)
    for kind, column, values in export.suspects:
        if kind in NO_FAILURES:  # To drop these is to drop no failure.
            rows = rows & ~export.columns[column].matches(values)
    closed_unfiltered, closed_filtered = export.closed[rows], export.closed[export.matches[name]]
    if closed_filtered.all() and not closed_unfiltered.all():
        return "closed"
    if closed_unfiltered.any() and not closed_filtered.any():
        return "open"
    return None


def other_spellings(export: Export, name: str, wanted: list[str]) -> Iterator[Concern]:
    """Yield a concern if open bugs are dropped whose version has the number of one that is kept."""
    column = export.column(name)
    dropped = unknown_among(column.values, [*wanted, *as_list(export.omit.get(name, ()))])
    versions_per_product = Counter(map(_product_of, column.values))
    wanted_products = set(map(_product_of, wanted))

    def may_be_same_product(version: str) -> bool:
        product = _product_of(version)
        return product in wanted_products or versions_per_product[product] < _OWN_SERIES

    alike = [
        version for version in dropped if _has_number_of(version, wanted) and may_be_same_product(version)
    ]
    if not alike or export.closed is None:
        return
    lost = export.kept_without(name) & ~export.matches[name] & ~export.closed
    alike = [version for version, rows in column.counts(alike, lost).items() if rows]
    if keys := names_of(export, np.flatnonzero(lost & column.matches(alike))):
        clause = (
            f"the filter leaves out {counted(len(keys), 'open bug')} of {listed(alike, 4)}, which may be the same "
            f"release: {listed(keys, MOST_NAMED)}"
        )
        remedy = Remedy("keep-too", {"where": {**export.where, name: [*wanted, *alike]}})
        yield replace(reading_concern("other-spelling", clause, "", remedy), facts=tuple(alike), bugs=keys)


def _product_of(version: str) -> str:
    product, _ = name_and_number(version)
    return product


def _has_number_of(version: str, wanted: Sequence[str]) -> bool:
    """Return whether `version` spells the number of a wanted one, as "Build 3.4", "3_4" and "3.x" spell 3.4."""
    for kept in wanted:
        _, number = name_and_number(kept)
        if "." not in number:
            continue  # A single number is in too many names.
        with_any_separator = number.replace(".", "[._,]")
        # 3.4.1 is on the line 3.4.*, but is not the version 3.4, which may only be followed by zeros.
        ending = r"(?!\d)" if is_line(kept) else r"(?:\.0)*(?!\.?\d)"
        major, _, _ = number.partition(".")
        any_minor = rf"{major}\.[x*]"
        if re.search(rf"(?<![\d.])(?:{with_any_separator}{ending}|{any_minor})", version):
            return True
    return False
