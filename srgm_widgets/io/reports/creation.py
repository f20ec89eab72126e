"""Chooses the column that dates each report.

The heading decides if it can. Otherwise the values do: nothing happens to a bug before it is reported,
and keys rise with time.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, time
from functools import cached_property

from ...core.concerns.concern import Concern, Remedy, assumption, reading_concern
from ...core.wording.messages import changes_that
from ...core.wording.text import without_accents
from ..syntax.headings import DETECTION_DATE, REPORT_DATE, names_a_date
from ..syntax.months import in_english
from ..syntax.words import words
from ..tables.table import Column
from ..values.dates import is_serial_date, parse_date

# Every pair of columns is compared row by row, so only so many rows and columns take part.
_SAMPLE_ROWS = 200
_MOST_COLUMNS = 20
_CELLS_TESTED_AS_SERIALS = 50
_NEARLY_ALL = 0.9
"""A column must date over this share of the rows to be the date of creation. Dates of later events have gaps."""

# The scores of a heading as the date on which a failure was seen.
DETECTED = 4.0  # "Detected on"
NAMED = 3.0  # "Created"
_RUNNER_UP = 2.0  # A good heading, demoted by `_column_score` so that "Created" wins.
PLAIN = 1.5  # "Date"
UNKNOWN = 1.0
LATER = -1.0  # "Updated"

# The first pattern that matches a heading gives its score.
_HEADINGS = {
    DETECTED: DETECTION_DATE,
    # "Last modified", "closedAt" or "Fix date"
    LATER: r".*\b(?:last|date)?(?:(?:updated?|modified|changed?|edited|resolved|resolution|clos(?:ed?|ing|ure)|due"
    r"|viewed|merged|complet(?:ed|ion)|done|verified)(?:date|time|at|on)?|delta ts|last seen|mise? a jour"
    r"|(?:fix|modifi|z?aktuali|ac?tualiz|atualiz|alterad|aggiorn|geandert|geschlossen|обновл|изменен|закрыт)\w*)\b.*"
    r"|.*(?:更新|修改).*",
    # "Opened", "First seen" or "Criado em"
    NAMED: rf"{REPORT_DATE}|.*\b(?:first seen|entered|cri[ae]\w+|creat[oa]|creacion|aangemaakt|skapad|oprettet"
    r"|opprettet|luotu|utworzon\w+|vytvoreno|созда\w+)\b.*|.*(?:创建|作成|登録|생성).*",
    # "Bug date", "Timestamp", or no heading
    PLAIN: r"(?:(?:bug|defect|report|test) )?(?:date|datum|data|fecha|дата|day|when|time(?: ?stamp)?|date ?time|)",
}
_VERSION = re.compile(r"\d\d?\.\d\d?\.\d\d")  # 1.4.12, which could also be a date
_NAMES_A_VERSION = re.compile(r"\b(?:version|release|build|sprint|cycle|in$)")  # "Build" or "Found in"

_Moments = dict[Column, list[datetime | None]]
"""The dates in the first rows of some columns. A cell that holds no date has None."""


def creation_score(title: str) -> float:
    """Return how strongly a heading suggests the date on which a failure was seen."""
    text = words(title)
    # "Created or updated" is unclear, but the words for creation are the more specific.
    if re.fullmatch(REPORT_DATE, text) and not re.fullmatch(DETECTION_DATE, text):
        return NAMED
    for score, heading in _HEADINGS.items():
        if re.fullmatch(without_accents(heading), text):
            return score
    return UNKNOWN


def date_columns(columns: Sequence[Column], known_as_dates: bool = False) -> list[Column]:
    """Return the columns that hold dates.

    A spreadsheet's serial day numbers count only below a heading that names a date, or with `known_as_dates`.
    """

    def holds_serials(column: Column) -> bool:
        if column.holds != "numbers" or not (known_as_dates or names_a_date(column.title)):
            return False
        return all(is_serial_date(cell) for cell in column.cells[:_CELLS_TESTED_AS_SERIALS] if cell)

    return [column for column in columns if column.holds == "dates" or holds_serials(column)]


class Creation:
    """The choice of the date of creation among the `dated` columns. The chosen one is `column`.

    `declared` is the column in which a known tracker keeps that date, if the tracker was recognised.
    """

    def __init__(self, dated: list[Column], declared: Column | None) -> None:
        self._scores = {column: _column_score(column, declared) for column in dated}
        self._likely = sorted(dated, key=lambda column: -self._scores[column])[:_MOST_COLUMNS]
        best = self._scores[self._likely[0]]
        tied = [column for column in self._likely if _is_tied(self._scores[column], best)]
        # If no heading plainly names the creation, choose the column whose dates come first in every row.
        self._earliest = None
        if len(dated) > 1 and best < NAMED:
            self._earliest = self._earliest_among(tied)
        self.column = self._earliest or tied[0]
        self._rivals: list[Column] = []
        """The columns whose headings are as good as the chosen one's, but whose days differ."""
        if not self._earliest:
            self._rivals = [column for column in tied[1:] if self._has_other_days(column)]

    def concerns(self, keys: Column | None, is_tracker: bool) -> Iterator[Concern]:
        """Yield what the user should check about the choice. `keys` is the column of ids, if there is one."""
        score = self._scores[self.column]
        plausible = [column for column in self._likely if self._scores[column] > LATER]
        if self._earliest and len(plausible) > 1:
            guess = (
                f"column {self.column.name} taken as the date of creation, as no other date is ever earlier"
            )
            yield assumption(guess, changes_that("column"))
        is_unconfirmed = score == UNKNOWN and not self._earliest
        if score == LATER:
            yield self._may_be_later("for want of a creation date, though it is the date of a later change")
        elif self._rivals:
            yield close_call(self.column, self._rivals[0])
        elif is_unconfirmed and is_tracker and not self._rises_with(keys):
            yield self._may_be_later("though it may be the date of a later change, and not that of creation")

    def _may_be_later(self, why: str) -> Concern:
        clause = f"column {self.column.name} taken as the date of failure, {why}"
        return reading_concern("later-date", clause, "export the date of creation too")

    @cached_property
    def _moments(self) -> _Moments:
        """The first dates of each likely column, read day first or month first, whichever is more plausible."""
        samples = {column: in_english(column.cells[:_SAMPLE_ROWS]) for column in self._likely}

        def parsed(order: str) -> _Moments:
            return {column: [parse_date(cell, order) for cell in cells] for column, cells in samples.items()}

        return max(parsed("dmy"), parsed("mdy"), key=_plausibility)

    def _earliest_among(self, candidates: list[Column]) -> Column | None:
        """Return the candidate whose date is never later than any other date in its row, or None."""
        # A column that is the same in every row, such as the start of the project, dates no report.
        varied = {column: dates for column, dates in self._moments.items() if len(set(dates)) > 1}
        earliest = [
            column for column in _never_later(varied) if column in candidates and self._scores[column] > LATER
        ]
        if not earliest or len(varied) < 2:
            return None
        # A planned start is often the bare day of creation, so a column with times of day is preferred.
        return next((column for column in earliest if ":" in column.cells[0]), earliest[0])

    def _has_other_days(self, rival: Column) -> bool:
        """Return whether the rival dates any report on another day than the chosen column does."""
        pairs = zip(self._moments[self.column], self._moments[rival], strict=True)
        return any(one and other and one.date() != other.date() for one, other in pairs)

    def _rises_with(self, keys: Column | None) -> bool:
        """Return whether the chosen dates never fall as the numbers in the keys rise."""
        if keys is None:
            return False
        numbered_days = []
        for key, moment in zip(keys.cells[:_SAMPLE_ROWS], self._moments[self.column], strict=False):
            numbers = re.findall(r"\d{1,12}", key)  # The last is the bug's own: 17 in "S3-17".
            if numbers and moment:
                numbered_days.append((int(numbers[-1]), moment.date()))
        days = [day for _, day in sorted(numbered_days)]
        return len(days) > 1 and days == sorted(days)


def close_call(chosen: Column, rival: Column) -> Concern:
    """Return the doubt that `rival` should have been used, with the remedy that uses it."""
    clause = f"column {chosen.name} was used rather than {rival.name}"
    remedy = Remedy("use-column", {"column": rival.name}, rival.name)
    return reading_concern("rival-column", clause, changes_that("column"), remedy)


def _column_score(column: Column, declared: Column | None) -> float:
    """Return the score of the column's heading, corrected by its values and by what a known tracker declares."""
    score = creation_score(column.title)
    if _may_hold_versions(column) and not names_a_date(column.title):
        return min(score, UNKNOWN)  # "Found in" 1.4.12.
    if score == DETECTED and not all(column.cells):
        return _RUNNER_UP  # An optional field is no use unless everyone filled it in.
    if column is declared:
        return NAMED
    if declared and score == NAMED:
        return _RUNNER_UP
    return score


def _may_hold_versions(column: Column) -> bool:
    if _NAMES_A_VERSION.search(words(column.title)):
        return True
    return all(_VERSION.fullmatch(cell) for cell in column.cells[:_SAMPLE_ROWS] if cell)


def _is_tied(score: float, best: float) -> bool:
    """Return whether a heading ties with the best: its score is under a point lower, or both headings are vague."""
    are_both_vague = score > LATER and best < NAMED
    return score > best - 1 or are_both_vague


def _plausibility(moments: _Moments) -> tuple[int, int]:
    """Rank an order of day and month by how many dates parse, then by how many columns are earliest in every row."""
    readable = sum(_count_dates(dates) for dates in moments.values())
    return readable, len(_never_later(moments))


def _count_dates(dates: list[datetime | None]) -> int:
    return sum(map(bool, dates))


def _never_later(moments: _Moments) -> list[Column]:
    """Return the columns that date nearly every row, and are never later than another column in the same row."""
    columns = []
    for column, dates in moments.items():
        is_filled = _count_dates(dates) > _NEARLY_ALL * len(dates)
        if is_filled and not any(any(map(_is_later, dates, others)) for others in moments.values()):
            columns.append(column)
    return columns


def _is_later(one: datetime | None, other: datetime | None) -> bool:
    """Return whether `one` is surely after `other`. Only days count if their times cannot be compared."""
    if one is None or other is None:
        return False
    is_bare_day = other.time() == time()
    if is_bare_day or bool(one.tzinfo) != bool(other.tzinfo):
        return one.date() > other.date()
    return one > other
