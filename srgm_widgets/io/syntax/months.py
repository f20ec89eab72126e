"""Dates whose month is named in a language that `words` does not list."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache

from .words import MONTHS, folded

_LANGUAGES = (
    "bg ca cs da de el es et fi fr hr hu id is it lt lv nb nl pl pt ro ru sk sl sr sr_Latn sv tr uk zh"
)
_NAMED_MONTH = re.compile(
    r"(?P<before>(?:\d\d?|\d{4})\.?[-/ ](?:de )?)(?P<month>[^\W\d_]{2,})\.?"
    r"(?P<after>(?: de |,? |[-/])(?:\d{4}|\d\d?))(?: ?[гр]\.| r\.|\.)?(?P<time>,? .*:.*)?"
)


def month_word(cell: str) -> str | None:
    """The word where a date such as 21/lut/25 has its month."""
    match = _NAMED_MONTH.fullmatch(cell) if len(cell) < 60 else None
    return match["month"] if match else None


def could_name_a_month(cell: str) -> bool:
    word = month_word(cell)
    return word is not None and any(folded(word) in months for months in _calendars())


def english_month(month: int) -> str:
    return next(name for name, number in MONTHS.items() if number == month)


def with_month(cell: str, month: int) -> str:
    """`cell`, for which there is a `month_word`, with the English name of `month` in its place."""
    english = english_month(month)
    return re.sub(r"^(\d+)\.", r"\1", _NAMED_MONTH.sub(rf"\g<before>{english}\g<after>\g<time>", cell))


def in_english(cells: Sequence[str]) -> Sequence[str]:
    """`cells` with their months translated, from the language that has the most of their names.

    A name is left as it is if such languages disagree: "listopad" is November in Polish, but October in Croatian.
    """
    named = {word for word in map(month_word, cells) if word}
    if all(word.lower() in MONTHS for word in named):
        return cells
    known = [sum(folded(word) in months for word in named) for months in _calendars()]
    likeliest = [months for months, count in zip(_calendars(), known, strict=True) if count == max(known)]
    meanings = {word: {months.get(folded(word), 0) for months in likeliest} - {0} for word in named}
    sure: dict[str | None, int] = {word: min(found) for word, found in meanings.items() if len(found) == 1}
    return [with_month(cell, month) if (month := sure.get(month_word(cell))) else cell for cell in cells]


@cache
def _calendars() -> list[dict[str, int]]:
    """For each language, the month that a name, or its first three or more letters, stands for."""
    from babel.dates import get_month_names  # Loading the languages is slow, and most files need none.

    calendars = []
    for language in _LANGUAGES.split():
        meanings: dict[str, set[int]] = {}
        for names in (
            get_month_names("wide", "format", language),
            get_month_names("wide", "stand-alone", language),
            get_month_names("abbreviated", "format", language),
        ):
            for month, spelled in names.items():
                name = folded(spelled).rstrip(".")
                for length in (*range(3, len(name)), len(name)):
                    meanings.setdefault(name[:length], set()).add(month)
        calendars.append({name: min(months) for name, months in meanings.items() if len(months) == 1})
    return calendars
