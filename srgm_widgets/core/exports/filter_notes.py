"""What a reading says of a filter that may leave out more than was meant."""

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


def on_the_filter(export: Export) -> Iterator[Concern]:
    for name in export.matches:
        wanted = as_list(export.where.get(name, ()))
        yield from absent_values(export.column(name), name, wanted)
        if wanted and "" not in wanted and _is_fix_version(export, name):
            clause = (
                f"the filter is on {name}, which new bugs do not have yet, so the latest ones may be missing"
            )
            yield reading_concern(
                "fix-version-filter", clause, "the affected version is safer", _drop(export, name)
            )
        if name in export.outcomes and (state := _state_kept(export, name)):
            clause = (
                f"the filter on {name} keeps only {state} bugs, so the failure rate leaves the others out"
            )
            yield reading_concern(f"{state}-filter", clause, "", _drop(export, name))
        if wanted and export.column(name).holds == "versions":
            yield from other_spellings(export, name, wanted)
    for name, omitted in export.omit.items():
        yield from absent_values(export.column(name), name, as_list(omitted))


def absent_values(column: Field, name: str, values: list[str]) -> Iterator[Concern]:
    if absent := [value for value, rows in column.counts(values).items() if not rows]:
        meant = (
            suggestion(absent[0], unknown_among(column.values, values)) if len(column.values) < 500 else ""
        )
        concern = assumption(f"no row has {listed(shown(absent))} in column {name}")
        yield replace(concern, advice=meant.strip()) if meant else concern


def _drop(export: Export, name: str) -> Remedy:
    changes = {
        option: {column: values for column, values in conditions.items() if column != name} or None
        for option, conditions in (("where", export.where), ("omit", export.omit))
        if name in conditions
    }
    return Remedy("drop-filter", changes, name)


def _is_fix_version(export: Export, name: str) -> bool:
    """Whether its heading says so or, in any language, the closed bugs have a version and the open ones none."""
    if name != export.roles.get("version") and FIX_VERSION.match(name):
        return True
    if export.closed is None or export.column(name).holds != "versions":
        return False
    rows, is_empty = export.kept_without(name), export.column(name).matches([""])
    of_open, of_closed = is_empty[rows & ~export.closed], is_empty[rows & export.closed]
    return bool(of_open.size > 1 and of_closed.size and of_open.mean() - of_closed.mean() > 0.7)


def _state_kept(export: Export, name: str) -> str | None:
    """Return "open" or "closed", if the filter on this column has dropped every bug in the other state."""
    if export.closed is None or repeated_keys(export, np.ones_like(export.kept)):
        return None
    rows = export.kept_without(name)
    for kind, column, values in export.suspects:
        if kind in NO_FAILURES:  # To drop these is to drop no failure.
            rows = rows & ~export.columns[column].matches(values)
    without, within = export.closed[rows], export.closed[export.matches[name]]
    if within.all() and not without.all():
        return "closed"
    return "open" if without.any() and not within.any() else None


def other_spellings(export: Export, name: str, wanted: list[str]) -> Iterator[Concern]:
    """Yield a concern if open bugs are dropped whose version has the number of one that is kept."""
    column = export.column(name)
    dropped = unknown_among(column.values, [*wanted, *as_list(export.omit.get(name, ()))])
    series = Counter(name_and_number(version)[0] for version in column.values)
    own_names = {name_and_number(version)[0] for version in wanted}
    alike = [
        version
        for version in dropped
        if _has_number_of(version, wanted)
        and ((product := name_and_number(version)[0]) in own_names or series[product] < _OWN_SERIES)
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


def _has_number_of(version: str, wanted: Sequence[str]) -> bool:
    """As "Build 3.4", "3_4" and "3.x" have that of 3.4. A later digit makes another version, on the same line."""
    for kept in wanted:
        number = name_and_number(kept)[1]
        after = r"(?!\d)" if is_line(kept) else r"(?:\.0)*(?!\.?\d)"
        major = number.partition(".")[0]
        spellings = rf"{number.replace('.', '[._,]')}{after}|{major}\.[x*]"
        if "." in number and re.search(rf"(?<![\d.])(?:{spellings})", version):
            return True
    return False
