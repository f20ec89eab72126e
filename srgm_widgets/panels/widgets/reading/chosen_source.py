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
    """It stays chosen when it cannot be read, so that its options can be mended."""

    def __init__(self, source: Any, earlier: FailureData | None = None) -> None:
        """If `source` has the columns of the `earlier` data, it is read as they were."""
        self.source = source
        self.options: dict[str, Any] = {}
        self.survey: Survey | None = None
        self.data: FailureData | None = source if isinstance(source, FailureData) else None
        """From the last reading that worked."""
        self.keeps_quiet_time = False
        self.inherits = False
        """Whether the options came from the earlier data."""
        self._earlier = earlier
        self._overrides: dict[str, Any] = {}
        self._unread: set[str] = set()
        """The options that have changed since `data` were read."""
        self._options_by_sheet: dict[str | None, dict[str, Any]] = {}

    @property
    def reading(self) -> Reading | None:
        """Of the file, if it is at hand."""
        return self.data.reading if self.data and self.survey else None

    def change(self, changes: Mapping[str, Any]) -> None:
        """None sets an option back to automatic."""
        if "sheet" in changes and self.survey is not None:
            # Each sheet is a table of its own, with its own options.
            self._options_by_sheet[self.survey.sheet] = self.options
            self.options = self._options_by_sheet.get(changes["sheet"], {"name": self.options.get("name")})
            self.survey = self.data = self._earlier = None
            self.inherits = False
        self._overrides, self._unread = self._overrides | dict(changes), self._unread | changes.keys()
        self.options = {
            name: value for name, value in {**self.options, **changes}.items() if value is not None
        }

    def restore(self, options: Mapping[str, Any]) -> None:
        """After a change that failed."""
        self.change(options)
        self._unread = self._unread - options.keys()

    def read(self) -> FailureData:
        if self.data and self._can_do_without_the_file():
            data = revised(self.data, {name: self.options.get(name) for name in self._unread})
        elif isinstance(self.source, FailureData):
            return self.keep(_with_options(self.source, self.options), is_source=False)
        else:
            data = self._read_file()
        # With each column and value spelled as its list has it.
        understood = _without_end(data.reading)
        self.options = self.options | {
            name: understood[name] for name in OPTIONS_WITHOUT_THE_FILE & understood.keys()
        }
        return self.keep(data)

    def _can_do_without_the_file(self) -> bool:
        """Whether the table of bugs is enough for what has changed. A filter on it keeps the quiet time."""
        if not self.data or self.data.bugs is None or not self._unread:
            return False
        is_filter = not self._unread.isdisjoint({"where", "omit"})
        return self._unread <= OPTIONS_WITHOUT_THE_FILE and (self.keeps_quiet_time or not is_filter)

    def keep(self, data: FailureData, *, is_source: bool = True) -> FailureData:
        """Take `data` as the last reading that worked."""
        self.data, self._unread = data, set()
        if is_source and isinstance(self.source, FailureData):
            self.source, self.options = data, {}
        return data

    def _read_file(self) -> FailureData:
        source, options = self.source, self.options
        if isinstance(source, io.StringIO):
            source, options = source.getvalue() + "\n", {"name": "Pasted data"} | options
        if self.survey is None and not self._inherit():
            self.survey = _survey(source, options)
        if self._earlier:
            data = read_like(self._earlier, source, **self._overrides)
            self.options = _without_end(data.reading) | {
                k: v for k, v in options.items() if k in ("name", "end")
            }
            self._earlier = None
        else:
            data = read_again(source, options, self.data, keep_quiet_time=self.keeps_quiet_time)
        if self.reading and data.reading:
            chosen_anew = not self._unread.isdisjoint({"column", "kind"})
            data = data.with_labels(reading=following(self.reading, data.reading, chosen_anew=chosen_anew))
        if self.survey and data.reading and data.reading.columns != self.survey.columns:
            self.survey = _survey(source, self.options)  # The decimal mark decides what a comma separates.
        return data

    def _inherit(self) -> bool:
        """Take on the earlier data's options, if there are any and the columns are the same."""
        reading = self._earlier and self._earlier.reading
        if reading and (reading.options is None or _without_end(reading) or settled_codes(reading)):
            options = _without_end(reading)
            found = survey(self.source, encoding=options.get("encoding"))
            if found.sheet != reading.sheet and reading.sheet in found.sheets:
                found = survey(self.source, sheet=reading.sheet)
            if found.columns and _titles(found.columns) == _titles(reading.columns):
                self.survey, self.options = found, options | self.options
                self.inherits = self.keeps_quiet_time = True
                return True
        self._earlier = None
        return False


def inheritance_note(is_read: bool, read_afresh: Callable[[], object]) -> Note:
    """Say that a file took on the earlier data's options, and offer to read it without them."""
    afresh = Action("afresh", "Read it afresh", read_afresh)
    return Note(_INHERITED if is_read else _NOT_INHERITED, [afresh], "plain")


def mapping_option(options: Mapping[str, Any], name: str) -> Mapping[str, Any]:
    """Return an option that should be a mapping, such as `where`; an empty one if it is missing or is none."""
    value = options.get(name)
    return value if isinstance(value, Mapping) else {}


def _survey(source: Any, options: Mapping[str, Any]) -> Survey:
    return survey(source, **{name: options.get(name) for name in ("sheet", "encoding", "decimal")})


def _without_end(reading: Reading | None) -> dict[str, Any]:
    options = (reading and reading.options) or {}
    return {name: value for name, value in options.items() if name != "end"}


def _titles(columns: Iterable[str]) -> set[str]:
    """Jira repeats a column as often as the issue with the most labels needs, which varies by the week."""
    return {re.sub(r" \(\d+\)$", "", name).casefold() for name in columns}


def _with_options(data: FailureData, options: dict[str, Any]) -> FailureData:
    """Data that came from no file get their start, end and unit by the same rules as those that did."""
    data = revised(data, options)
    options = {name: value for name, value in options.items() if name not in OPTIONS_WITHOUT_THE_FILE}
    if unknown := options.keys() - {"start", "end", "unit", "name"}:
        raise DataError(f"The option {min(unknown)!r} applies only to files.")
    if not options:
        return data
    if data.bugs is not None:
        return in_window(data, options).with_labels(name=options.get("name", data.name))
    again = read(write_csv(data).encode(), **options)
    if (
        still_open := data.open_counts
    ) is not None:  # A later end adds an interval, of which nothing is known.
        again = with_open_counts(again, [*still_open, math.nan][: again.cumulative()[0].size])
    return again.with_labels(name=options.get("name", data.name), source=data.source, reading=data.reading)
