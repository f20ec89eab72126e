"""Failure data as CSV, in SFRAT's convention."""

from __future__ import annotations

import math
import os
import re
from itertools import zip_longest

import numpy as np

from ..core.base.arrays import Array
from ..core.failures.data import FailureCounts, FailureData, require_data
from .atomic import write_atomically
from .columns.window_columns import END_COLUMN, START_COLUMN, UNIT_COLUMN
from .syntax.headings import COVARIATE_MARK

# Any punctuation but a hyphen, such as "=" or ";"; a hyphen that begins a word; a space at either end.
_UNSAFE = re.compile(r"[^\w -]|^[ -]| $|(?<= )-")


def write_csv(data: FailureData, path: str | os.PathLike[str] | None = None) -> str:
    """Return the data as CSV text, which is also saved if a `path` is given. `read` turns it into equal data.

    The columns are FN, IF and FT for failure times, or T, FC and CFC for counts, with a column such
    as "Covariate: E" for each covariate. Further columns give, in their first row, the end of observation
    (if it is after the last row), the unit and the start date.

    Parameters
    ----------
    data : FailureTimes or FailureCounts
        The data to write. Their name, source and reading are not kept.
    path : str or path, optional
        Where to save the text, as UTF-8. A file that is there is replaced only once the new one is whole.

    Returns
    -------
    str
        The CSV text, whether or not it was saved.

    Raises
    ------
    DataError
        If `data` is not failure data.
    OSError
        If the file cannot be written.

    Examples
    --------
    >>> data = srgm.FailureTimes([4, 15, 40], end=60, unit="hours")
    >>> print(srgm.write_csv(data), end="")
    FN,IF,FT,Observation end,Observation unit
    1,4,4,60,hours
    2,11,15,,
    3,25,40,,
    >>> srgm.read(srgm.write_csv(data)) == data
    True
    """
    times, totals = require_data(data).cumulative()
    if isinstance(data, FailureCounts):
        columns = {"T": _cells(times), "FC": _cells(data.counts), "CFC": _cells(totals)}
        columns |= {
            f"{COVARIATE_MARK} {_inert(name)}": _cells(cells) for name, cells in data.covariates.items()
        }
    else:
        # A difference has rounding noise in its last digits. Only FT needs to be exact.
        gaps = [f"{gap:.12g}" for gap in np.diff(times, prepend=0.0).tolist()]
        columns = {"FN": _cells(totals), "IF": gaps, "FT": _cells(times)}
    if not times.size or data.end > times[-1]:
        columns[END_COLUMN] = _cells(np.array([data.end]))
    if data.unit:
        columns[UNIT_COLUMN] = [_inert(data.unit)]
    if data.start:
        columns[START_COLUMN] = [data.start.isoformat()]
    rows = [columns.keys(), *zip_longest(*columns.values(), fillvalue="")]
    text = "".join(",".join(row) + "\n" for row in rows)
    if path is not None:
        write_atomically(path, text)
    return text


def _cells(values: Array) -> list[str]:
    """Return each number as the shortest text that reads back exactly, and NaN as an empty cell."""
    return ["" if math.isnan(value) else repr(value).removesuffix(".0") for value in values.tolist()]


def _inert(text: str) -> str:
    """Return the text, percent-encoded where it could start a formula or end the cell, whatever the separator."""
    return _UNSAFE.sub(lambda unsafe: "".join(f"%{byte:02X}" for byte in unsafe[0].encode()), text)
