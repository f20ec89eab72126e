"""`read`, and what its options mean."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from ..core.failures.data import FailureData
from .formats.sources import Readable
from .pipeline import Pipeline, open_source


def read(
    source: Readable,
    *,
    kind: str | None = None,
    column: str | int | None = None,
    columns: Mapping[str, str | int | None] | None = None,
    sheet: str | int | None = None,
    end: float | date | str | None = None,
    start: float | date | str | None = None,
    unit: str | None = None,
    where: Mapping[Any, Any] | None = None,
    omit: Mapping[Any, Any] | None = None,
    closed: Sequence[str] | None = None,
    severities: Sequence[str] | None = None,
    backlog: int | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    name: str | None = None,
) -> FailureData:
    r"""Read failure data from a path, bytes, an open file, pasted text or a DataFrame.

    The format and layout are recognised from the content, and `data.reading` says how. The options are
    needed only to overrule or add to what the file says.

    Parameters
    ----------
    source : path, str, bytes, file, DataFrame or Series
        Delimited text, a workbook (.xlsx, .xls or .ods) or JSON. A string is the text itself if it has a line
        break, or if it is JSON and names no file. Any other string is a path.
    kind : {"gaps", "times", "counts", "cumulative-counts", "dates"}, optional
        What the column holds: times between failures, failure times since the test began, failures in
        each interval, their running total, or the date of each failure.
    column : str or int, optional
        The column with the failures: its name, or its position counted from 0.
    columns : mapping, optional
        For a list of reports, the column of any role, such as ``{"created": "Opened", "severity": "Sev"}``.
        The roles are id, title, created, resolved, status, type, severity, component and version.
        For a table of counts they are fixed, reopened and open, or cumulative-fixed and cumulative-reopened
        for running totals. None means that no column has the role.
    sheet : str or int, optional
        The sheet of a workbook, by name or position. By default, the first that looks like failure data.
    end : float, date or str, optional
        The end of observation, as a number on the file's clock or as a date, which includes that day.
        By default, the end that the file states, or else its last failure or interval.
    start : float, date or str, optional
        The start of observation. A number is subtracted from every time. A date is the date of time 0.
    unit : str, optional
        A plural noun such as "hours". It sets the clock of dated data (days by default), and only
        labels other data.
    where : mapping, optional
        The rows to keep, by column or role, such as ``{"Issue Type": "Bug", "severity": ["High", "Highest"]}``.
        A row must match in every column named, and may have any value of a list. "3.4.*" is a line of versions.
    omit : mapping, optional
        The rows to leave out, such as ``{"Resolution": "Duplicate"}``. Any other value stays in, even a new one.
    closed : list of str, optional
        The statuses that count as closed. All others are open. `data.bugs.statuses` shows the result.
    severities : list of str, optional
        The severities, most severe first. The list may name a severity that no bug has yet, so that a limit
        can be set on it.
    backlog : int, optional
        For a table of found and fixed counts, the number of bugs that were open before its first row.
    dayfirst : bool, optional
        Whether 03/04/2025 is in April. Needed only if no date in the file shows the order.
    decimal : {".", ","}, optional
        The decimal mark, for numbers such as 1,250 that can be read in two ways.
    encoding : str, optional
        The encoding of a text file, such as "cp1250".
    name : str, optional
        What to call the data, in place of the file's name.

    Returns
    -------
    FailureTimes or FailureCounts
        Times if the file gives each failure's time. Counts if it gives intervals, or dates without a
        time of day. `reading.summary` says how the file was read, and `reading.assumptions` lists the
        guesses that you should check; those that could change a verdict are also in `reading.doubts`.
        `reading.options` holds the options that were given. A list of reports is kept in `bugs`, and the
        other numeric columns beside counts in `covariates`.

    Raises
    ------
    DataError
        If the source cannot be opened or understood, or an option does not fit it. The message names
        the line and column where there is one.

    See Also
    --------
    write_csv : Save data in a form that is read back exactly.

    Examples
    --------
    Times between failures, from a test that went on until hour 60:

    >>> data = srgm.read("Time between failures (h)\n4\n11\n25\n", end=60)
    >>> data.times.tolist(), data.end, data.unit
    ([4.0, 15.0, 40.0], 60.0, 'hours')
    >>> print(data.reading)
    Column Time between failures (h) as times between failures, in hours.

    The bugs in a tracker's export, counted by day:

    >>> export = "Type,Created\nBug,2025-06-02\nTask,2025-06-03\nBug,2025-06-04\n"
    >>> srgm.read(export, where={"Type": "Bug"}, end="2025-06-05").counts.tolist()
    [1, 0, 1, 0]
    """
    options = {
        "kind": kind,
        "column": column,
        "columns": columns,
        "sheet": sheet,
        "end": end,
        "start": start,
        "unit": unit,
        "where": where,
        "omit": omit,
        "closed": closed,
        "severities": severities,
        "backlog": backlog,
        "dayfirst": dayfirst,
        "decimal": decimal,
        "encoding": encoding,
        "name": name,
    }
    return Pipeline(open_source(source, options), sheet).read(options)
