"""The real series on which forecasts of failures are scored."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import srgm_widgets as srgm

from .common import musa_files

SYSTEM_TESTS = "system tests"
_NOT_NEW = {"SYS1", "SS3", "S2", "S2IF", "S2FC", "S27", "SS4", "CDS", "DATA2", "DATA12", "DATA13"}
"""The sheets of SFRAT's workbook that repeat another set, or cannot be read."""


class Series(NamedTuple):
    name: str
    project: str
    group: str
    data: Any


def all_series(paths: Iterable[Path]) -> list[Series]:
    """Musa's sets, with each folder of `source--project--part.csv` files and each copy of SFRAT's workbook."""
    # The times and the counts of one of Musa's projects are the same failures.
    found = [
        Series(path.stem, path.stem.removesuffix("g"), SYSTEM_TESTS, srgm.read(path)) for path in musa_files()
    ]
    with warnings.catch_warnings(action="ignore", category=srgm.ReliabilityWarning):
        for path in paths:
            if path.is_dir():
                found += [
                    Series(file.stem, "--".join(file.stem.split("--")[:2]), path.name, srgm.read(file))
                    for file in sorted(path.glob("*.csv"))
                ]
            else:
                sheets = [sheet for sheet in srgm.read(path).reading.sheets if sheet not in _NOT_NEW]
                found += [
                    Series(sheet, sheet, SYSTEM_TESTS, srgm.read(path, sheet=sheet)) for sheet in sheets
                ]
    return found
