"""The known layouts of failure times or counts, such as those of the tools SFRAT, Rsrat and CASRE.

A role is a value of `columns.vocabulary.Role`, or else one that only these layouts have, such as "indicator".
"""

from __future__ import annotations

from ..syntax.words import UNITS, words
from ..tables.table import Column, Table
from .known import KnownLayout, recognise

SFRAT = KnownLayout(
    "SFRAT",
    required=("IF|FT|FC|CFC",),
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
    required=("time", "fault|indicator|type|event|status|failed"),
    roles={"time": "time", "fault": "fault", "indicator": "indicator|type|event|status|failed"},
)
SURPYVAL = KnownLayout(
    "surpyval", required=("x", "c"), roles={"x": "x", "censored": "c", "item": "i", "ties": "n"}
)
DEMONSTRATION_CHART = KnownLayout(
    "Reliability demonstration chart",
    required=("Cumulative Failure Count", "Normalized (Plotted) X"),
    roles={
        "cumulative-counts": "Cumulative Failure Count",
        "exposure": "Input Event When Observed|Interval When Observed|Time When Observed|Hours When Observed",
    },
)
_FOUND = "Found|New|Opened|Created|Reported|Detected|Discovered|Raised|Submitted|Logged|Incoming|Arrivals"
_FIXED = "Fixed|Closed|Resolved|Corrected|Done"
_OPEN = "Open|Still open|Backlog|Outstanding|Remaining"
FOUND_FIXED_OPEN = KnownLayout(
    "Found, fixed and open",
    required=(_FOUND, f"{_FIXED}|{_OPEN}"),
    roles={"found": _FOUND, "fixed": _FIXED, "open": _OPEN},
)
TABLE_LAYOUTS = (SFRAT, RSRAT, SURPYVAL, DEMONSTRATION_CHART, FOUND_FIXED_OPEN)

_CASRE_ROLES = {
    3: ("index", "gaps", "other"),
    4: ("period", "counts", "length", "other"),
    7: ("period", "counts", "length", "other", "other", "other", "other"),
}
"""CASRE's roles by position, for each number of columns that it writes. The last column is the severity."""


def is_casre(table: Table) -> bool:
    """Return whether the table is CASRE's, which has a line with the unit in place of a header."""
    has_unit_line = bool(table.prose) and words(table.prose[-1]) in UNITS
    if not has_unit_line or len(table.columns) not in _CASRE_ROLES:
        return False
    return not any(column.title for column in table.columns)


def declared_roles(table: Table) -> dict[Column, str]:
    """Return the role of each column, from every layout that `table` fits. One table can fit several layouts."""
    if is_casre(table):
        return dict(zip(table.columns, _CASRE_ROLES[len(table.columns)], strict=True))
    role_of_title = {}
    for layout in TABLE_LAYOUTS:
        if recognise(table, [layout]):
            for role, column in layout.columns_in(table).items():
                role_of_title[column.title] = role
    return {column: role_of_title[column.title] for column in table.columns if column.title in role_of_title}
