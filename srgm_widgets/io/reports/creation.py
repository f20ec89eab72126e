"""Which date is that of the report. Nothing happens to a bug before it is made, and keys rise with time."""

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
from ..values.dates import is_serial, parse_date

_SAMPLE, _MOST_COLUMNS = 200, 20
DETECTED, NAMED, PLAIN, UNKNOWN, LATER = 4.0, 3.0, 1.5, 1.0, -1.0
_NAMES = {
    DETECTED: DETECTION_DATE,
    LATER: r".*\b(?:last|date)?(?:(?:updated?|modified|changed?|edited|resolved|resolution|clos(?:ed?|ing|ure)|due"
    r"|viewed|merged|complet(?:ed|ion)|done|verified)(?:date|time|at|on)?|delta ts|last seen|mise? a jour"
    r"|(?:fix|modifi|z?aktuali|ac?tualiz|atualiz|alterad|aggiorn|geandert|geschlossen|обновл|изменен|закрыт)\w*)\b.*"
    r"|.*(?:更新|修改).*",
    NAMED: rf"{REPORT_DATE}|.*\b(?:first seen|entered|cri[ae]\w+|creat[oa]|creacion|aangemaakt|skapad|oprettet"
    r"|opprettet|luotu|utworzon\w+|vytvoreno|созда\w+)\b.*|.*(?:创建|作成|登録|생성).*",
    PLAIN: r"(?:(?:bug|defect|report|test) )?(?:date|datum|data|fecha|дата|day|when|time(?: ?stamp)?|date ?time|)",
}
_VERSION = re.compile(r"\d\d?\.\d\d?\.\d\d")
_NAMES_A_VERSION = re.compile(r"\b(?:version|release|build|sprint|cycle|in$)")


def names_creation(title: str) -> float:
    """How well a heading speaks for the date on which a failure was seen."""
    text = words(title)
    # "Created or updated" is unclear, but the words for creation are the more specific.
    if re.fullmatch(REPORT_DATE, text) and not re.fullmatch(DETECTION_DATE, text):
        return NAMED
    return next(
        (score for score, name in _NAMES.items() if re.fullmatch(without_accents(name), text)), UNKNOWN
    )


def date_columns(columns: Sequence[Column], named: bool = False) -> list[Column]:
    """Numbers count as dates only below a heading that says so, or if they are known to be so `named`."""

    def holds_serials(column: Column) -> bool:
        says_so = named or names_a_date(column.title)
        return says_so and all(is_serial(cell) for cell in column.cells[:50] if cell)

    return [c for c in columns if c.holds == "dates" or (c.holds == "numbers" and holds_serials(c))]


class Creation:
    """The best of the `dated` columns, and what is to be said of that choice."""

    def __init__(self, dated: list[Column], declared: Column | None) -> None:
        self._names = {column: _name_score(column, declared) for column in dated}
        self._likely = sorted(dated, key=lambda column: -self._names[column])[:_MOST_COLUMNS]
        best = self._names[self._likely[0]]
        # Values decide only between columns whose names do not.
        tied = [c for c in self._likely if self._names[c] > best - 1 or LATER < self._names[c] < NAMED > best]
        self._earliest = self._never_later(tied) if len(dated) > 1 and best < NAMED else None
        self.column = self._earliest or tied[0]
        self._rivals = [] if self._earliest else [c for c in tied[1:] if self._differs(c)]

    def concerns(self, keys: Column | None, is_tracker: bool) -> Iterator[Concern]:
        name, score = self.column.name, self._names[self.column]
        if self._earliest and sum(self._names[column] > LATER for column in self._likely) > 1:
            guess = f"column {name} taken as the date of creation, as no other date is ever earlier"
            yield assumption(guess, changes_that("column"))
        if score == LATER:
            yield self._may_be_later("for want of a creation date, though it is the date of a later change")
        elif self._rivals:
            yield close_call(self.column, self._rivals[0])
        elif score == UNKNOWN and is_tracker and not self._earliest and not self._rises_with(keys):
            yield self._may_be_later("though it may be the date of a later change, and not that of creation")

    def _may_be_later(self, why: str) -> Concern:
        clause = f"column {self.column.name} taken as the date of failure, {why}"
        return reading_concern("later-date", clause, "export the date of creation too")

    @cached_property
    def _moments(self) -> dict[Column, list[datetime | None]]:
        """A sample of each column, with day and month in the order that makes the most sense."""
        cells = {column: in_english(column.cells[:_SAMPLE]) for column in self._likely}
        ways = (
            {column: [parse_date(cell, order) for cell in sample] for column, sample in cells.items()}
            for order in ("dmy", "mdy")
        )
        return max(
            ways, key=lambda way: (sum(sum(map(bool, dates)) for dates in way.values()), len(_first(way)))
        )

    def _never_later(self, candidates: list[Column]) -> Column | None:
        # A column that is the same in every row, such as the start of the project, dates no report.
        varied = {column: dates for column, dates in self._moments.items() if len(set(dates)) > 1}
        found = [column for column in _first(varied) if column in candidates and self._names[column] > LATER]
        # A planned start is often the bare day of creation.
        found.sort(key=lambda column: ":" not in column.cells[0])
        return found[0] if found and len(varied) > 1 else None

    def _differs(self, rival: Column) -> bool:
        pairs = zip(self._moments[self.column], self._moments[rival], strict=True)
        return any(one and other and one.date() != other.date() for one, other in pairs)

    def _rises_with(self, keys: Column | None) -> bool:
        numbers = [re.findall(r"\d{1,12}", cell) for cell in keys.cells[:_SAMPLE]] if keys else []
        dates = zip(numbers, self._moments[self.column], strict=False)
        pairs = [(int(found[-1]), date.date()) for found, date in dates if found and date]
        days = [day for _, day in sorted(pairs)]
        return len(days) > 1 and days == sorted(days)


def close_call(chosen: Column, rival: Column) -> Concern:
    clause = f"column {chosen.name} was used rather than {rival.name}"
    remedy = Remedy("use-column", {"column": rival.name}, rival.name)
    return reading_concern("rival-column", clause, changes_that("column"), remedy)


def _name_score(column: Column, declared: Column | None) -> float:
    score, sample = names_creation(column.title), column.cells[:_SAMPLE]
    is_version = _NAMES_A_VERSION.search(words(column.title)) or all(
        map(_VERSION.fullmatch, filter(None, sample))
    )
    if is_version and not names_a_date(column.title):
        return min(score, UNKNOWN)  # "Found in" 1.4.12.
    if score == DETECTED and not all(column.cells):
        return NAMED - 1  # An optional field is no use unless everyone filled it in.
    if declared and score == NAMED and column is not declared:
        return NAMED - 1
    return NAMED if column is declared else score


def _first(moments: dict[Column, list[datetime | None]]) -> list[Column]:
    """The columns that are filled in, and never later than any other."""
    return [
        column
        for column, own in moments.items()
        if sum(map(bool, own)) > 0.9 * len(own)
        and not any(any(map(_is_later, own, other)) for other in moments.values())
    ]


def _is_later(one: datetime | None, other: datetime | None) -> bool:
    if one is None or other is None:
        return False
    if other.time() == time() or bool(one.tzinfo) != bool(other.tzinfo):
        return one.date() > other.date()
    return one > other
