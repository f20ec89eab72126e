"""Failure data: exact times, or counts per interval."""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from datetime import UTC, date, datetime, timedelta
from typing import Any, ClassVar, Self, TypedDict, TypeVar, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, at_least
from ..base.errors import DataError
from ..base.frames import DataFrame
from ..base.immutable import FrozenDict, Immutable
from ..bugs.table import Bugs, Export, export_of
from ..time.clock import SECONDS_IN as SECONDS_IN
from ..time.clock import Duration, Time, as_duration, as_time, plain, time_text
from ..time.dated_frames import dated_frame
from ..wording.text import Tabular, counted, exact, number
from .effort import checked_covariates, effort_from, effort_unit
from .reading import Reading as Reading

D = TypeVar("D", bound="FailureData")
_INSTANT = np.timedelta64(1, "us")
_ROUNDING = 1e-13
"""The share by which a time that was summed from gaps may differ from the same time as a user types it."""
_LARGEST_COUNT = 1e12
"""A larger number is a timestamp or an id that was taken for a count."""


class Labels(TypedDict, total=False):
    """What describes the data without entering the statistics."""

    unit: str | None
    start: date | None
    name: str | None
    source: str | None
    reading: Reading | None


class FailureData(Immutable, Tabular, ABC):
    """What both kinds of data share.

    `n` failures were seen from time 0 to `end`. `unit` is a plural noun such as "hours",
    and `start` is the date of time 0, for data that keep a calendar.
    """

    kind: ClassVar[str]
    n: int
    end: float
    unit: str | None = None
    start: datetime | None = None
    name: str | None = None
    source: str | None = None
    reading: Reading | None = None
    covariates: Mapping[str, Array] = FrozenDict()
    """For counts, the columns recorded beside them, such as effort: one value for each interval."""
    bugs: Bugs | None = None
    """For data from a list of reports, the table of those bugs."""
    _open: Array | None = None
    """From a table of found and fixed counts: the bugs open at the end of each interval, or NaN."""
    _tested_until: float = 0.0
    """Up to this time testing is known to have gone on as usual, so a drop in failures is no pause."""

    @property
    def headline(self) -> str:
        """The size of the data in words, such as "30 failures in 738.68 hours"."""
        # An end that looks as if someone typed it keeps its digits. Any other is rounded.
        short_forms = round(self.end, 2 if self.start else 3), float(f"{self.end:.4g}")
        looks_typed = np.isclose(short_forms, self.end, rtol=1e-12, atol=0).any()
        whole_digits = len(f"{self.end:.0f}")
        digits = 12 if looks_typed else min(max(whole_digits, 3), 12)
        return f"{counted(self.n, 'failure')} in {number(self.end, digits)} {self.unit or 'time units'}"

    @property
    def open_counts(self) -> Array | None:
        """For a table of found and fixed counts, the bugs open at the end of each interval. Otherwise None."""
        return self._open

    @abstractmethod
    def cumulative(self) -> tuple[Array, Array]:
        """Return the times at which the total is known, and the totals then."""

    @abstractmethod
    def until(self, time: float | date) -> Self:
        """Return the data that were known at `time`."""

    @abstractmethod
    def since(self, time: float | date) -> Self:
        """Return the test from `time` on. The clock restarts at 0, and the calendar follows."""

    @abstractmethod
    def with_end(self, end: float | date) -> Self:
        """Return the same failures, observed until `end`."""

    def where(self, conditions: Mapping[Any, Any] | None) -> FailureData:
        r"""Return only some of the bugs, observed over the same period. The export is not read again.

        Parameters
        ----------
        conditions : mapping or None
            For each role or column, a value or a list of values. "3.4.*" is a line of versions. A column
            that is filtered already takes the new values, and the others keep theirs. None drops every filter.

        Raises
        ------
        DataError
            If the data have no `bugs`, a name is unknown, or no row would be left.

        Examples
        --------
        >>> export = "Created,Version\n2025-06-02,3.4.0\n2025-06-03,3.4.1 3.5.0\n2025-06-05,3.5.0\n"
        >>> srgm.read(export).where({"version": "3.4.*"}).counts.tolist()
        [1, 1, 0, 0]
        """
        from ..exports.filtering import narrowed

        return narrowed(self, conditions)

    def omit(self, values: Mapping[Any, Any] | None) -> FailureData:
        r"""Return the data without some bugs, observed over the same period. New values in a later export are kept.

        Parameters
        ----------
        values : mapping or None
            For each role or column, a value or a list of values to leave out, beside any that are left out
            already. A bug with several versions or components stays unless all of them are left out.
            None brings every omitted value back.

        Raises
        ------
        DataError
            If the data have no `bugs`, a name is unknown, a value is misspelt, or no row would be left.

        Examples
        --------
        >>> export = "Key,Created\nPAY-6,2025-06-02\nPAY-7,2025-06-03\nPAY-8,2025-06-04\n"
        >>> srgm.read(export).omit({"Key": "PAY-7"}).counts.tolist()
        [1, 0, 1]
        """
        from ..exports.filtering import omitting

        return omitting(self, values)

    def on_clock(self, name: str) -> FailureCounts:
        """Return the same counts, with the running total of the covariate `name` as the time."""
        raise DataError(f"Only counts have covariates, so failure times cannot be put on the clock {name!r}.")

    def with_labels(self, **labels: Unpack[Labels]) -> Self:
        """Return the same numbers with another unit, start, name or source. Nothing is converted."""
        relabelled = copy.copy(self)
        relabelled._label(labels)
        if (relabelled.start, relabelled.unit) != (self.start, self.unit):
            relabelled._set(bugs=None)  # Their dates no longer fit the clock.
        return relabelled

    def date_at(self, time: float) -> datetime | None:
        """Return the date of `time`, or None if there is no calendar or it lies beyond the year 9999."""
        if self.start is None or self.unit is None:
            return None
        try:
            return self.start + timedelta(seconds=float(time) * SECONDS_IN[self.unit])
        except (OverflowError, ValueError):
            return None

    def time_at(self, when: date) -> float:
        """Return the time on the test clock of a date."""
        if self.start is None or self.unit is None:
            raise DataError(
                "These data have no calendar, so a date means nothing. Give a number, or add a start date."
            )
        moment = _as_datetime(when)
        if moment.tzinfo is None or self.start.tzinfo is None:
            moment = moment.replace(tzinfo=self.start.tzinfo)
        return (moment - self.start).total_seconds() / SECONDS_IN[self.unit]

    def _with_rows(self, made: Self, cut: Callable[[Export, np.datetime64], Export], time: float) -> Self:
        """Attach the bugs to `made`, which is derived from these data. `cut` trims their export at `time`."""
        if self.bugs is None:
            return made
        return with_bugs(made, cut(export_of(self.bugs), _moment_after(self, time)))

    def _label(self, labels: Labels) -> None:
        """Set the labels, and check that a calendar has a unit that it can count in."""
        if unknown := labels.keys() - Labels.__annotations__.keys():
            raise TypeError(f"Unknown option {min(unknown)!r}; the labels are unit, start, name and source.")
        self._set(**labels)
        if self.start is not None:
            self._set(start=_as_datetime(self.start), unit=self.unit or "days")
            if self.unit not in SECONDS_IN:
                raise DataError(f"Dated data need one of the units {', '.join(SECONDS_IN)}, not {self.unit}.")

    def _check_rewind(self, time: float) -> None:
        """Raise DataError unless `time` is after 0 and within the observation."""
        if not 0 < time <= self.end:
            raise DataError(f"Cannot rewind to {time_text(self, time)}: {self._extent()}.")

    def _window_start(self, time: float | date) -> float:
        """Return the start of a window on the test clock. Raises DataError unless some test time follows it."""
        start = float(as_time(self, time, day_starts=True))
        if not 0 <= start < self.end:
            raise DataError(
                f"A window from {time_text(self, start, day_starts=True)} holds no test time: {self._extent()}. "
                "Start it earlier."
            )
        return start

    def _extent(self) -> str:
        """Return a clause that says from when to when the observation runs."""
        return (
            f"the observation runs from {time_text(self, 0, day_starts=True)} to {time_text(self, self.end)}"
        )

    def _labels_since(self, time: float) -> Labels:
        """Return the labels for the test from `time` on, whose calendar starts then."""
        return labels_of(self) | {"start": self.date_at(time)}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FailureData):
            return False
        if (self.kind, self.end, self.unit, self.start) != (other.kind, other.end, other.unit, other.start):
            return False
        return all(map(np.array_equal, self.cumulative(), other.cumulative()))

    def __hash__(self) -> int:
        return hash((self.kind, self.n, self.end))

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        title = self.headline
        facts = {
            "Recorded as": self._recorded_as(),
            "Covariates": ", ".join(self.covariates),
            "Starting": f"{self.start.day} {self.start:%B %Y, %H:%M}" if self.start else None,
            "Source": self.source,
            "Read as": self.reading.summary if self.reading else None,
        }
        rows = [[label, str(fact)] for label, fact in facts.items() if fact]
        return f"{self.name}: {title}" if self.name else title, [], rows

    @abstractmethod
    def _recorded_as(self) -> str: ...


class FailureTimes(FailureData):
    """The time of each failure since the test began.

    Parameters
    ----------
    times : array_like
        In rising order.
    end : float, optional
        The end of observation; by default, the last failure. Quiet time is evidence, so give it.
    **labels
        `unit` (such as "hours"), `start` (the date of time 0), `name` and `source`.

    Examples
    --------
    >>> data = srgm.FailureTimes([3, 33, 146], end=200, unit="hours")
    >>> data.n, data.until(100).n
    (3, 2)
    """

    kind = "times"
    times: Array

    def __init__(self, times: ArrayLike, end: float | None = None, **labels: Unpack[Labels]) -> None:
        times = _column(times, "Failure time")
        if (falls := np.flatnonzero(np.diff(times) < 0)).size:
            i = falls[0] + 1
            raise DataError(
                f"Failure time {i + 1} ({exact(times[i])}) comes before the one ahead of it "
                f"({exact(times[i - 1])}). Sort the times or, if these are times between failures, "
                "use FailureTimes.from_gaps."
            )
        if end is None and not times.size:
            raise DataError("With no failures, say how long the test ran: give the end of observation.")
        end = _end(times[-1] if end is None else end)
        if times.size and times[-1] > end:
            raise DataError(
                f"A failure at {exact(times[-1])} comes after the end of observation, {exact(end)}. "
                "Give a later end, or rewind with until() to leave out the later failures."
            )
        self._set(times=times, n=times.size, end=end)
        self._label(labels)

    @classmethod
    def from_gaps(cls, gaps: ArrayLike, end: float | None = None, **labels: Unpack[Labels]) -> Self:
        """Make the data from the times between failures.

        Parameters
        ----------
        gaps : array_like
            The time to the first failure, then from each failure to the next.
        end : float, optional
            The end of observation, counted from the start of the test.
        **labels
            `unit` (such as "hours"), `start` (the date of time 0), `name` and `source`.
        """
        times = np.cumsum(_column(gaps, "Time between failures"))
        if end is not None and times.size:
            # Rounding in the sum must not push the last failure past an end that equals it.
            just_past = (times > _end(end)) & (times <= _end(end) * (1 + 1e-12))
            times[just_past] = end
        return cls(times, end, **labels)

    @property
    def gaps(self) -> Array:
        """The times between failures. The first is counted from time 0."""
        return np.diff(self.times, prepend=0.0)

    @property
    def _chance_times(self) -> Array:
        """The failure times that are random. A last failure exactly at the end of observation is left out."""
        return self.times[:-1] if self.n and self.times[-1] == self.end else self.times

    def to_frame(self) -> DataFrame:
        """Return a row for each `failure`: its `time`, the `gap` before it and, with a calendar, its `date`."""
        columns = {
            "failure": np.arange(1, self.n + 1),
            "time": self.times,
            "gap": np.diff(self.times, prepend=0),
        }
        return dated_frame(columns, self.start, self.unit, {"time": "date"})

    def cumulative(self) -> tuple[Array, Array]:
        """Return the failure times, and the total after each."""
        return self.times, np.arange(1, self.n + 1)

    def until(self, time: float | date) -> Self:
        """Return the failures up to `time`, observed until then."""
        time = float(as_time(self, time))
        self._check_rewind(time)
        seen = self.times[self.times <= time * (1 + _ROUNDING)]
        return self._with_rows(
            type(self)(np.minimum(seen, time), time, **labels_of(self)), Export.rewound, time
        )

    def since(self, time: float | date) -> Self:
        """Return the failures after `time`. The clock restarts at 0, and the calendar follows."""
        if not (time := self._window_start(time)):
            return self
        later = self.times[self.times > time * (1 + _ROUNDING)]
        made = type(self)(later - time, self.end - time, **self._labels_since(time))
        return self._with_rows(made, Export.since, time)

    def with_end(self, end: float | date) -> Self:
        """Return the same failures, observed until `end`."""
        made = type(self)(self.times, as_time(self, end), **labels_of(self))
        return self._with_rows(made, Export.before, made.end)

    def grouped(self, ends: ArrayLike) -> FailureCounts:
        """Return the counts in the intervals that end at `ends`."""
        ends = _column(as_time(self, ends), "Interval end")
        if ends.size:
            self._check_rewind(ends[-1])
        totals = np.searchsorted(self.times, ends, side="right")
        # Ends that are out of order give negative counts. Drop the sign, so that the error is about the ends.
        return FailureCounts(ends, np.abs(np.diff(totals, prepend=0)), **labels_of(self))

    def _recorded_as(self) -> str:
        shown = ", ".join(exact(time) for time in self.times[:5])
        return f"failure times: {shown or 'none'}{', …' if self.n > 5 else ''}"


class FailureCounts(FailureData):
    """The number of failures in each interval. The first interval starts at time 0.

    Parameters
    ----------
    ends : array_like
        The time at which each interval ends.
    counts : array_like
        The failures in each interval.
    covariates : mapping of str to array_like, optional
        Other columns, such as the test effort, with one number for each interval. NaN marks a missing one.
    **labels
        `unit` (such as "hours"), `start` (the date of time 0), `name` and `source`.

    Examples
    --------
    >>> srgm.FailureCounts([1, 2, 3], [6, 11, 9], unit="weeks").n
    26
    """

    kind = "counts"
    ends: Array
    counts: Array

    def __init__(
        self,
        ends: ArrayLike,
        counts: ArrayLike,
        *,
        covariates: Mapping[str, ArrayLike] | None = None,
        **labels: Unpack[Labels],
    ) -> None:
        ends, counts = _column(ends, "Interval end"), _column(counts, "Count")
        if ends.size != counts.size or not ends.size:
            raise DataError(
                "Give at least one interval, and one count for each: "
                f"found {counted(ends.size, 'end')} and {counted(counts.size, 'count')}."
            )
        if (stalls := np.flatnonzero(np.diff(ends, prepend=0.0) <= 0)).size:
            i = stalls[0]
            raise DataError(
                f"Interval {i + 1} ends at {exact(ends[i])}, which is not after its start, "
                f"{exact(ends[i - 1] if i else 0)}. Interval ends are times since the test began."
            )
        if (odd := np.flatnonzero((counts != np.floor(counts)) | (counts > _LARGEST_COUNT))).size:
            raise DataError(f"Count {odd[0] + 1} is {exact(counts[odd[0]])}, which is no number of failures.")
        self._set(ends=ends, counts=counts.astype(np.int64), n=int(counts.sum()), end=float(ends[-1]))
        self._set(covariates=checked_covariates(covariates, ends.size))
        self._label(labels)

    @property
    def starts(self) -> Array:
        """The time at which each interval starts."""
        return np.concatenate([[0.0], self.ends[:-1]])

    def to_frame(self) -> DataFrame:
        """Return a row for each interval: its `start`, `end` and `failures`, their running `total`, and any covariates.

        A calendar adds `start_date` and `end_date`, and a count of open bugs adds `open`.
        """
        columns = {
            "start": self.starts,
            "end": self.ends,
            "failures": self.counts,
            "total": self.counts.cumsum(),
        }
        if (still_open := self.open_counts) is not None:
            columns["open"] = still_open
        made = dated_frame(columns, self.start, self.unit, {"start": "start_date", "end": "end_date"})
        for name, values in self.covariates.items():
            made[f"covariate {name}" if name in made else name] = values
        return made

    def cumulative(self) -> tuple[Array, Array]:
        """Return the ends of the intervals, and the total at each."""
        return self.ends, np.cumsum(self.counts)

    def until(self, time: float | date) -> Self:
        """Return the intervals that were complete at `time`."""
        time = float(as_time(self, time))
        self._check_rewind(time)
        complete = self.ends <= time * (1 + _ROUNDING)
        if not complete.any():
            raise DataError(
                f"Nothing was known at {time_text(self, time)}: the first interval ends at "
                f"{time_text(self, self.ends[0])}."
            )
        made = self._part(complete, self.ends, labels_of(self))
        return self._with_rows(made, Export.rewound, made.end)

    def since(self, time: float | date) -> Self:
        """Return the intervals that start at `time` or later. The clock restarts at 0, and the calendar follows."""
        time = self._window_start(time)
        later = self.starts >= time * (1 - _ROUNDING)
        if not later.any():
            raise DataError(
                f"A window from {time_text(self, time, day_starts=True)} holds no whole interval: the last one "
                f"starts at {time_text(self, self.starts[-1], day_starts=True)}. Start it earlier."
            )
        start = float(self.starts[later][0])
        if not start:
            return self
        return self._with_rows(
            self._part(later, self.ends - start, self._labels_since(start)), Export.since, start
        )

    def on_clock(self, name: str) -> Self:
        """Return the same counts, with the running total of the covariate `name` as the time.

        Intervals with no effort take no time on that clock, and are left out. There is no calendar.

        Raises
        ------
        DataError
            If an effort is missing or negative, or a failure came in an interval with no effort.
        """
        effort = effort_from(self.covariates, name, self.counts)
        labels = labels_of(self) | {"unit": effort_unit(name), "start": None}
        # On a clock of effort there are no pauses, so a drop in failures is always real.
        return as_tested_until(self._part(effort > 0, np.cumsum(effort), labels), np.inf)

    def _part(self, kept: Array, ends: Array, labels: Labels) -> Self:
        """Return the intervals that the mask `kept` marks. `ends` has a new end for every interval."""
        covariates = {name: values[kept] for name, values in self.covariates.items()}
        made = type(self)(ends[kept], self.counts[kept], covariates=covariates, **labels)
        return made if self._open is None else with_open_counts(made, self._open[kept])

    def with_end(self, end: float | date) -> Self:
        """Return the same counts, with a quiet interval added up to `end`. Its covariates are missing."""
        end = _end(as_time(self, end))
        if end < self.end:
            raise DataError(
                f"The last interval ends at {exact(self.end)}, after the end of observation, {exact(end)}. "
                "Give a later end, or rewind with until() to leave out the later intervals."
            )
        if end == self.end:
            return self
        covariates = {name: np.append(values, np.nan) for name, values in self.covariates.items()}
        made = type(self)(
            np.append(self.ends, end), np.append(self.counts, 0), covariates=covariates, **labels_of(self)
        )
        if self._open is not None:
            made = with_open_counts(made, np.append(self._open, np.nan))
        return self._with_rows(made, Export.before, end)

    def _merged_up_to(self, times: Array) -> tuple[Array, Array]:
        """Merge the intervals, and return their ends and counts. Each of `times` keeps the first end at or after it."""
        first_to_reach = np.searchsorted(self.ends, times * (1 - 1e-12))
        kept = np.unique(np.minimum(first_to_reach, self.ends.size - 1))
        return self.ends[kept], np.diff(np.cumsum(self.counts)[kept], prepend=0)

    def _recorded_as(self) -> str:
        shown = ", ".join(map(str, self.counts[:8]))
        return (
            f"counts in {counted(self.ends.size, 'interval')}: {shown}{', …' if self.ends.size > 8 else ''}"
        )


def period_of(data: FailureData, duration: Duration, start: Time | None) -> tuple[Array, Array]:
    """Return the start and the length of a period on the test clock. By default it begins at the end of observation."""
    begin = data.end if start is None else as_time(data, start, day_starts=True)
    return at_least(begin, 0, "The start"), at_least(as_duration(data.unit, duration), 0, "The duration")


def labels_of(data: FailureData) -> Labels:
    """Return the labels of the data, as keywords for a constructor."""
    return Labels(unit=data.unit, start=data.start, name=data.name, source=data.source, reading=data.reading)


def last_moment(data: FailureData) -> np.datetime64:
    """Return the first moment after the observation of dated data."""
    return _moment_after(data, data.end)


def _moment_after(data: FailureData, time: float) -> np.datetime64:
    """Return the first moment after an observation that ends at `time`.

    Failure times include a failure at the very end, but an interval of counts excludes its end.
    """
    if data.kind == "times":
        return moment_at(data, time * (1 + _ROUNDING)) + _INSTANT
    return moment_at(data, time)


def with_bugs(data: D, export: Export) -> D:
    """Return the data with this table of bugs. Their failures must be the rows that the export's filter keeps."""
    made = copy.copy(data)
    made._set(bugs=Bugs(export))
    return made


def as_tested_until(data: D, time: float) -> D:
    """Return a copy of the data which records that testing went on as usual until `time`."""
    made = copy.copy(data)
    made._set(_tested_until=time)
    return made


def with_open_counts(data: D, counts: ArrayLike) -> D:
    """Return the counts with the number of bugs that were open at the end of each interval."""
    values = np.array(counts, dtype=float)
    if not isinstance(data, FailureCounts) or values.shape != data.ends.shape or (values < 0).any():
        raise DataError("The open bugs need one number, zero or more, for each interval.")
    made = copy.copy(data)
    made._set(_open=values)
    return made


def moment_at(data: FailureData, time: float) -> np.datetime64:
    """Return the moment of `time` in the form of the bugs' dates: with no zone, and in UTC if the export had zones."""
    when = data.date_at(time) or datetime.max
    if when.tzinfo and data.bugs is not None and export_of(data.bugs).zoned:
        when = when.astimezone(UTC)
    return np.datetime64(when.replace(tzinfo=None), "us")


def require_data(data: object) -> FailureData:
    """Return the argument if it is failure data, and raise DataError if not."""
    if not isinstance(data, FailureData):
        raise DataError(
            f"Expected failure data, not {type(data).__name__}. "
            "Make it with srgm.read, srgm.FailureTimes or srgm.FailureCounts."
        )
    return data


def _column(values: ArrayLike, what: str) -> Array:
    """Return a flat list of finite numbers, none below 0, as an array. `what` names one of them in an error."""
    try:
        if np.asarray(values).dtype.kind in "mMc":
            raise TypeError("dates and durations are read by srgm.read")
        column = np.array(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise DataError(f"Each {what.lower()} must be a number: {error}.") from None
    if column.ndim != 1:
        raise DataError(f"Give a flat list with one number for each {what.lower()}.")
    if (bad := np.flatnonzero(~np.isfinite(column) | (column < 0))).size:
        found = "missing" if np.isnan(column[bad[0]]) else exact(column[bad[0]])
        raise DataError(f"{what} {bad[0] + 1} is {found}; it must be a finite number, zero or more.")
    return column


def _end(value: Any) -> float:
    """Return an end of observation as a number. Raises DataError unless it is finite and after 0."""
    try:
        end = float(plain(value))
    except (TypeError, ValueError):
        raise DataError(f"The end of observation must be a number, not {value!r}.") from None
    if not 0 < end < np.inf:
        raise DataError(f"The end of observation must be a finite time after 0, not {end:g}.")
    return end


def _as_datetime(when: date) -> datetime:
    if not isinstance(when := plain(when), date):
        raise DataError(f"Expected a date, not {when!r}.")
    return when if isinstance(when, datetime) else datetime(when.year, when.month, when.day)
