"""The source that a loader has at hand, and the options that it is read with."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ....core.base.errors import DataError
from ....core.exports.filtering import OPTIONS_WITHOUT_THE_FILE, revised
from ....core.failures.data import FailureData, with_open_counts
from ....core.failures.reading import Reading, following, settled_codes
from ....io import Survey, in_window, read, read_again, read_like, survey, write_csv
from ..note_rows import Action, Note

_INHERITED = (
    "This file has the same columns as the last, so your filters and options were kept. "
    "The end of observation was taken from the new file."
)
_NOT_INHERITED = (
    "This file has the same columns as the data in use, so it was taken for a newer export of them."
)


class ChosenSource:
    """A source with its options. It stays chosen when it cannot be read, so that the options can be mended."""

    def __init__(self, source: Any, earlier: FailureData | None = None) -> None:
        """Choose a source. If it has the same columns as the `earlier` data, it inherits their options."""
        self.source = source
        self.options: dict[str, Any] = {}
        self.survey: Survey | None = None
        """The file's sheets, columns and first rows. None if the source is not a file, or is not yet surveyed."""
        self.data: FailureData | None = source if isinstance(source, FailureData) else None
        """The data from the last reading that worked."""
        self.keeps_quiet_time = False
        """Whether the test keeps its length when a filter leaves out its first or last rows."""
        self.inherits = False
        """Whether the options came from the earlier data."""
        self._earlier = earlier
        """The data whose options may be inherited. None once the options have been inherited, or cannot be."""
        self._overrides: dict[str, Any] = {}
        """Every change of option so far. These overrule the options of the earlier data."""
        self._unread: set[str] = set()
        """The options that have changed since `data` were read."""
        self._options_by_sheet: dict[str | None, dict[str, Any]] = {}

    @property
    def reading(self) -> Reading | None:
        """How the file was read; None if no file is at hand, or it could not be read."""
        return self.data.reading if self.data and self.survey else None

    def change(self, changes: Mapping[str, Any]) -> None:
        """Change options for the next reading. None sets an option back to automatic."""
        if "sheet" in changes and self.survey is not None:
            # Each sheet is a table of its own, with its own options.
            self._options_by_sheet[self.survey.sheet] = self.options
            self.options = self._options_by_sheet.get(changes["sheet"], {"name": self.options.get("name")})
            self.survey = self.data = self._earlier = None
            self.inherits = False
        # Make new objects, and change none in place, since `DataFeed` keeps shallow copies of this source.
        self._overrides = self._overrides | dict(changes)
        self._unread = self._unread | changes.keys()
        self.options = {
            name: value for name, value in {**self.options, **changes}.items() if value is not None
        }

    def restore(self, options: Mapping[str, Any]) -> None:
        """Put options back as they were before a change that failed."""
        self.change(options)
        self._unread = self._unread - options.keys()

    def read(self) -> FailureData:
        """Read the source with its options, keep the data, and return them."""
        if self.data and self._can_do_without_the_file():
            data = revised(self.data, {name: self.options.get(name) for name in self._unread})
        elif isinstance(self.source, FailureData):
            return self.keep(_with_options(self.source, self.options), is_source=False)
        else:
            data = self._read_file()
        # Take the options as the reader understood them, with each column and value spelled as in its list.
        understood = _without_end(data.reading)
        self.options = self.options | {
            name: understood[name] for name in OPTIONS_WITHOUT_THE_FILE & understood.keys()
        }
        return self.keep(data)

    def _can_do_without_the_file(self) -> bool:
        """Return whether the changed options can be applied to the table of bugs, without rereading the file.

        Filtering that table never shortens the test, so a new filter qualifies only if `keeps_quiet_time` is set.
        """
        if not self.data or self.data.bugs is None or not self._unread:
            return False
        is_filter = not self._unread.isdisjoint({"where", "omit"})
        return self._unread <= OPTIONS_WITHOUT_THE_FILE and (self.keeps_quiet_time or not is_filter)

    def keep(self, data: FailureData, *, is_source: bool = True) -> FailureData:
        """Record `data` as the last reading that worked, and return them.

        If the source is itself failure data and not a file, `data` replace it too, unless `is_source` is false.
        """
        self.data = data
        self._unread = set()
        if is_source and isinstance(self.source, FailureData):
            self.source = data
            self.options = {}
        return data

    def _read_file(self) -> FailureData:
        """Read the file or the pasted text, surveying it first if need be. Settled concerns stay settled."""
        source = self.source
        options = self.options
        if isinstance(source, io.StringIO):
            # Without a line break, a single line of text would be taken for a path.
            source = source.getvalue() + "\n"
            options = {"name": "Pasted data"} | options
        if self.survey is None and not self._inherit():
            self.survey = _survey(source, options)
        if self._earlier:
            data = read_like(self._earlier, source, **self._overrides)
            own_options = {name: value for name, value in options.items() if name in ("name", "end")}
            self.options = _without_end(data.reading) | own_options
            self._earlier = None
        else:
            data = read_again(source, options, self.data, keep_quiet_time=self.keeps_quiet_time)
        if self.reading and data.reading:
            chosen_anew = not self._unread.isdisjoint({"column", "kind"})
            data = data.with_labels(reading=following(self.reading, data.reading, chosen_anew=chosen_anew))
        if self.survey and data.reading and data.reading.columns != self.survey.columns:
            self.survey = _survey(source, self.options)  # Another decimal mark can split other columns.
        return data

    def _inherit(self) -> bool:
        """Take on the earlier data's options, if there are any and the columns match. Return True if that was done."""
        reading = self._earlier.reading if self._earlier else None
        if reading and _has_choices_to_pass_on(reading):
            options = _without_end(reading)
            new_file = survey(self.source, encoding=options.get("encoding"))
            if new_file.sheet != reading.sheet and reading.sheet in new_file.sheets:
                new_file = survey(self.source, sheet=reading.sheet)
            if new_file.columns and _titles(new_file.columns) == _titles(reading.columns):
                self.survey = new_file
                self.options = options | self.options
                self.inherits = self.keeps_quiet_time = True
                return True
        self._earlier = None
        return False


def inheritance_note(is_read: bool, read_afresh: Callable[[], object]) -> Note:
    """Return a note that a file took on the earlier data's options, with a button to read it without them."""
    afresh = Action("afresh", "Read it afresh", read_afresh)
    return Note(_INHERITED if is_read else _NOT_INHERITED, [afresh], "plain")


def mapping_option(options: Mapping[str, Any], name: str) -> Mapping[str, Any]:
    """Return an option that should be a mapping, such as `where`; an empty one if it is anything else."""
    value = options.get(name)
    return value if isinstance(value, Mapping) else {}


def _survey(source: Any, options: Mapping[str, Any]) -> Survey:
    return survey(source, **{name: options.get(name) for name in ("sheet", "encoding", "decimal")})


def _has_choices_to_pass_on(reading: Reading) -> bool:
    """Return whether the user gave options or settled a doubt. If the reading records no options, assume so."""
    return reading.options is None or bool(_without_end(reading) or settled_codes(reading))


def _without_end(reading: Reading | None) -> dict[str, Any]:
    """Return a reading's options without `end`, since the end of observation applies only to one file."""
    if reading is None or not reading.options:
        return {}
    return {name: value for name, value in reading.options.items() if name != "end"}


def _titles(columns: Iterable[str]) -> set[str]:
    """Return the titles of columns, without their case or the numbers of their repeats.

    Jira repeats a column as often as the issue with the most labels needs, which varies by the week.
    """
    return {re.sub(r" \(\d+\)$", "", name).casefold() for name in columns}


def _with_options(data: FailureData, options: dict[str, Any]) -> FailureData:
    """Return data that came from no file, with the options applied by the same rules as for a file."""
    data = revised(data, options)
    options = {name: value for name, value in options.items() if name not in OPTIONS_WITHOUT_THE_FILE}
    if unknown := options.keys() - {"start", "end", "unit", "name"}:
        raise DataError(f"The option {min(unknown)!r} applies only to files.")
    if not options:
        return data
    if data.bugs is not None:
        return in_window(data, options).with_labels(name=options.get("name", data.name))
    again = read(write_csv(data).encode(), **options)
    if data.open_counts is not None:
        # A later end adds an interval, of which nothing is known.
        intervals = again.cumulative()[0].size
        again = with_open_counts(again, [*data.open_counts, math.nan][:intervals])
    return again.with_labels(name=options.get("name", data.name), source=data.source, reading=data.reading)
