"""The table of bugs as the JSON values of a .srgm file, and back."""

from __future__ import annotations

import json
from functools import lru_cache
from typing import Any

import numpy as np

from ..core.base.arrays import Array
from ..core.bugs.fields import Cells, Field, field_of
from ..core.bugs.filters import plain_filter, plain_omissions
from ..core.bugs.meanings import Meanings
from ..core.bugs.table import ROLES, Export, Suspects
from ..core.releases.ship_dates import plain_ship_dates

_SUSPECTS = ("other work", "other types", "passes", "rejected", "duplicates")


@lru_cache(maxsize=2)
def bugs_text(whole: Export, rewound_to: np.datetime64 | None, columns: tuple[str, ...]) -> str:
    """Return the JSON text of an export's essential rows and columns, with one entry on each line.

    `columns` names more columns to keep. The text is cached, since a tab writes out its analysis after every change to
    see whether it differs from the saved one.
    """
    export = whole.essentials(rewound_to, columns)
    entries = {
        "roles": export.roles,
        "where": export.where,
        "omit": export.omit,
        "meanings": export.meanings._asdict(),
        "ship_dates": {version: day.isoformat() for version, day in export.ship_dates.items()},
        "zoned": export.zoned,
        "step": export.step,
        "suspects": [suspects._asdict() for suspects in export.suspects],
        "outcomes": export.outcomes,
        "from_labels": export.from_labels,
        "created": _moment_texts(export.created),
        "resolved": _moment_texts(export.resolved),
        "dates_set_aside": _dates_by_row(export.dates_set_aside),
        "disputed": np.flatnonzero(export.disputed_rows).tolist(),
        "closed": None if export.closed is None else _mark_text(export.closed),
        "matches": {name: _mark_text(rows) for name, rows in export.matches.items()},
        "columns": {
            name: {"holds": column.holds, "cells": column.cells.distinct, "rows": column.cells.codes.tolist()}
            for name, column in export.columns.items()
        },
    }
    lines = (f'    "{name}": {json.dumps(value, ensure_ascii=False)}' for name, value in entries.items())
    return "{\n" + ",\n".join(lines) + "\n  }"


def export_from(fields: dict[str, Any]) -> Export:
    """Return the export that `bugs_text` stored. Raises ValueError if its parts do not fit together."""
    created = np.array(fields["created"], dtype="datetime64[us]")
    export = Export(
        created,
        np.array([text or "NaT" for text in fields["resolved"]], dtype="datetime64[us]"),
        None if fields["closed"] is None else _marks(fields["closed"]),
        {str(name): _column(**column) for name, column in fields["columns"].items()},
        {role: str(name) for role, name in fields["roles"].items()},
        zoned=bool(fields["zoned"]),
        step=fields["step"],
        suspects=tuple(
            Suspects(entry["kind"], entry["column"], tuple(map(str, entry["values"])))
            for entry in fields["suspects"]
        ),
        outcomes=tuple(fields["outcomes"]),
        from_labels=tuple(fields["from_labels"]),
        where=plain_filter(fields["where"], str),
        matches={name: _marks(text) for name, text in fields["matches"].items()},
        # Version 3 of the format has none of these.
        omit=plain_omissions(fields.get("omit"), str),
        ship_dates=plain_ship_dates(fields.get("ship_dates", {})),
        meanings=_meanings(**fields.get("meanings", {})),
        dates_set_aside=_dates_from_rows(fields.get("dates_set_aside", {}), created.size),
        disputed=np.isin(np.arange(created.size), np.array(fields.get("disputed", []), dtype=int)),
    )
    if not (_has_whole_rows(export) and _has_known_names(export)):
        raise ValueError("its table of bugs is damaged.")
    return export


def _has_whole_rows(export: Export) -> bool:
    """Return whether every part of the export has one value for each row, and the rows are in order of date."""
    parts = [export.created, export.resolved, *export.matches.values()]
    parts += [column.cells.codes for column in export.columns.values()]
    if export.closed is not None:
        parts.append(export.closed)
    are_as_long = all(part.shape == (export.created.size,) for part in parts)
    # A missing date fails this too, since NaT equals nothing.
    is_ordered = bool((export.created == np.sort(export.created)).all())
    return are_as_long and is_ordered


def _has_known_names(export: Export) -> bool:
    """Return whether every column, role and kind that the export names is one that exists."""
    # The dates are stored apart from the columns of text.
    named_columns = {name for role, name in export.roles.items() if role not in ("created", "resolved")}
    named_columns.update(export.outcomes)
    named_columns.update(map(export.column_named, export.matches))
    named_columns.update(suspects.column for suspects in export.suspects)
    has_known_roles = "created" in export.roles and export.roles.keys() <= set(ROLES)
    has_rows_for_each_condition = {*export.where, *export.omit} == export.matches.keys()
    return (
        named_columns <= export.columns.keys()
        and has_known_roles
        and has_rows_for_each_condition
        and export.step in (None, "D", "M")
        and all(suspects.kind in _SUSPECTS for suspects in export.suspects)
    )


def _column(holds: Any, cells: list[list[str]], rows: list[int]) -> Field:
    """Return a stored column. `cells` are its distinct cells, and `rows` has each row's index into them."""
    codes = np.array(rows, dtype=np.int32)
    if holds not in ("one", "list", "versions") or ((codes < 0) | (codes >= len(cells))).any():
        raise ValueError("a column of its bugs is damaged.")
    return field_of(Cells([tuple(map(str, cell)) for cell in cells], codes), holds)


def _moment_texts(moments: Array) -> list[str | None]:
    """Return the moments as ISO text, with None for NaT."""
    return [None if text == "NaT" else text for text in np.datetime_as_string(moments, "auto").tolist()]


def _dates_by_row(moments: Array | None) -> dict[str, str | None]:
    """Return the dates by the numbers of their rows. Few rows have one, so the others are left out."""
    if moments is None:
        return {}
    rows = np.flatnonzero(~np.isnat(moments))
    return dict(zip(map(str, rows.tolist()), _moment_texts(moments[rows]), strict=True))


def _dates_from_rows(by_row: dict[str, str], size: int) -> Array:
    """Return the `size` dates that `_dates_by_row` stored, with NaT for the rows that it left out."""
    return np.array([by_row.get(str(row), "NaT") for row in range(size)], dtype="datetime64[us]")


def _meanings(**lists: list[str] | None) -> Meanings:
    given: dict[str, Any] = {
        name: tuple(map(str, values)) for name, values in lists.items() if values is not None
    }
    return Meanings(**given)


def _mark_text(marks: Array) -> str:
    """Return a mask of rows as text, with a 1 or a 0 for each row."""
    return "".join(map(str, marks.astype(int).tolist()))


def _marks(text: str) -> Array:
    """Return the mask that `_mark_text` stored."""
    return np.array([{"0": False, "1": True}[mark] for mark in text], dtype=bool)
