"""Reads files into failure data, and writes failure data as CSV.

`read` takes a file through five stages. Each stage works on the result of the previous stage, and never imports
a later stage:

1. `formats`: bytes, text, JSON, a workbook or a DataFrame into a `Grid` of text cells.
2. `tables`: the grid into a `Table` of named columns, without titles, totals and comments.
3. `values`: a table's cells as numbers and dates, with one decimal mark and one order of day and month.
   A column is parsed when it is first needed, since most of a tracker's columns never are.
4. `columns`: what each column means (a `Layout`), and with that the rows in use (a `Selection`).
5. `convert`: those columns into `FailureTimes` or `FailureCounts`, with their observation window.

A list of reports leaves that path after stage 3. `reports` gives its columns the roles of a bug's fields, and
makes the table of bugs. Both paths first look for one of the known `layouts`, such as a tracker's export.

Below the stages, `syntax` says what one piece of text looks like (a number, a date, a usual heading)
and `sequences` what a run of numbers looks like. Neither knows about tables. The first two stages go by
appearance alone: only `columns` gives a column a `Role`.

Every stage records its choices in `notes`, which become `data.reading`. A note or an error that names
an option of `read` is a `Message`, so that a front end can spell the option as a control or a flag.
Each guess is a `Concern`, whose code says whether it could change a verdict, and whose remedies are the options
that would settle it.

`pipeline` runs the stages, for `read` and for `read_like`, which reads a newer export as an earlier one was read.
"""

from .columns.tallies import TALLY_ROLES
from .columns.vocabulary import KINDS
from .convert.slowdown import falling_effort
from .limits import MAX_BYTES
from .newer_export import read_like
from .overview import Survey, survey
from .pipeline import read_again
from .reader import read
from .reports.converter import in_window
from .values.bounds import parse_bound
from .writer import write_csv

__all__ = [
    "KINDS",
    "MAX_BYTES",
    "TALLY_ROLES",
    "Survey",
    "falling_effort",
    "in_window",
    "parse_bound",
    "read",
    "read_again",
    "read_like",
    "survey",
    "write_csv",
]
