"""The sheets of failures whose headings are a convention.

A role is a value of `columns.vocabulary.Role`, or else one that only these layouts have, such as "indicator".
"""

from __future__ import annotations

from ..syntax.words import UNITS, words
from ..tables.table import Column, Table
from .known import KnownLayout, recognise

SFRAT = KnownLayout(
    "SFRAT",
    signs=("IF|FT|FC|CFC",),
    roles={
        "index": "FN",
        "gaps": "IF",
        "times": "FT",
        "ends": "T",
        "counts": "FC",
        "cumulative-counts": "CFC",
    },
)
RSRAT = KnownLayout(
    "Rsrat and pysrat",
    signs=("time", "fault|indicator|type|event|status|failed"),
    roles={"time": "time", "fault": "fault", "indicator": "indicator|type|event|status|failed"},
)
SURPYVAL = KnownLayout(
    "surpyval", signs=("x", "c"), roles={"x": "x", "censored": "c", "item": "i", "ties": "n"}
)
DEMONSTRATION_CHART = KnownLayout(
    "Reliability demonstration chart",
    signs=("Cumulative Failure Count", "Normalized (Plotted) X"),
    roles={
        "cumulative-counts": "Cumulative Failure Count",
        "exposure": "Input Event When Observed|Interval When Observed|Time When Observed|Hours When Observed",
    },
)
_FOUND = "Found|New|Opened|Created|Reported|Detected|Discovered|Raised|Submitted|Logged|Incoming|Arrivals"
_FIXED, _OPEN = "Fixed|Closed|Resolved|Corrected|Done", "Open|Still open|Backlog|Outstanding|Remaining"
FOUND_FIXED_OPEN = KnownLayout(
    "Found, fixed and open",
    signs=(_FOUND, f"{_FIXED}|{_OPEN}"),
    roles={"found": _FOUND, "fixed": _FIXED, "open": _OPEN},
)
SHEETS = (SFRAT, RSRAT, SURPYVAL, DEMONSTRATION_CHART, FOUND_FIXED_OPEN)

CASRE = (
    ("index", "gaps", "other"),
    ("period", "counts", "length", "other"),
    ("period", "counts", "length", "other", "other", "other", "other"),
)
"""It has a line with the unit in place of a header, so roles go by position. The last column is the severity."""


def is_casre(table: Table) -> bool:
    unit_line = bool(table.prose) and words(table.prose[-1]) in UNITS
    return unit_line and len(table.columns) in map(len, CASRE) and not any(c.title for c in table.columns)


def declared_roles(table: Table) -> dict[Column, str]:
    """The roles from every layout that `table` has. One sheet may have SFRAT's columns, and the fixes too."""
    if is_casre(table):
        return dict(zip(table.columns, next(r for r in CASRE if len(r) == len(table.columns)), strict=True))
    layouts = (layout for layout in SHEETS if recognise(table, [layout]))
    roles = {column.title: role for layout in layouts for role, column in layout.columns_in(table).items()}
    return {column: roles[column.title] for column in table.columns if column.title in roles}
