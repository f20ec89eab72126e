"""Dates whose month is named in a language that `words.MONTHS` does not cover."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache

from .words import MONTHS, folded

_LANGUAGES = (
    "bg ca cs da de el es et fi fr hr hu id is it lt lv nb nl pl pt ro ru sk sl sr sr_Latn sv tr uk zh"
)
# "21/lut/25", "3. března 2025" or "3 марта 2025 г., 14:05"
_NAMED_MONTH = re.compile(
    r"(?P<before>(?:\d\d?|\d{4})\.?[-/ ](?:de )?)(?P<month>[^\W\d_]{2,})\.?"
    r"(?P<after>(?: de |,? |[-/])(?:\d{4}|\d\d?))(?: ?[гр]\.| r\.|\.)?(?P<time>,? .*:.*)?"
)
_LONGEST_DATE = 59
_SHORTEST_ABBREVIATION = 3


def month_word(cell: str) -> str | None:
    """Return the word where a date such as 21/lut/25 has its month, or None if the cell has no such shape."""
    match = _NAMED_MONTH.fullmatch(cell) if len(cell) <= _LONGEST_DATE else None
    return match["month"] if match else None


def could_name_a_month(cell: str) -> bool:
    """Return whether the cell's `month_word` is a month in any of the languages."""
    word = month_word(cell)
    return word is not None and any(folded(word) in months for months in _calendars())


def english_month(month: int) -> str:
    """Return the short English name of a month: "mar" for 3."""
    return next(name for name, number in MONTHS.items() if number == month)


def with_month(cell: str, month: int) -> str:
    """Return `cell`, which has a `month_word`, with the English name of `month` in that word's place."""
    english = english_month(month)
    translated = _NAMED_MONTH.sub(rf"\g<before>{english}\g<after>\g<time>", cell)
    return re.sub(r"^(\d+)\.", r"\1", translated)  # Drop the point of "2025. mar 3".


def in_english(cells: Sequence[str]) -> Sequence[str]:
    """Return the cells with their months translated, from the language that knows the most of their names.

    If several languages tie, a name on which they disagree is left as it is: "listopad" is November in Polish,
    but October in Croatian.
    """
    named = {word for word in map(month_word, cells) if word}
    if all(word.lower() in MONTHS for word in named):
        return cells
    known_counts = [sum(folded(word) in months for word in named) for months in _calendars()]
    most_known = max(known_counts)
    likeliest = [
        months for months, count in zip(_calendars(), known_counts, strict=True) if count == most_known
    ]
    month_of: dict[str | None, int] = {}
    for word in named:
        meanings = {months[folded(word)] for months in likeliest if folded(word) in months}
        if len(meanings) == 1:
            month_of[word] = meanings.pop()
    translated = []
    for cell in cells:
        month = month_of.get(month_word(cell))
        translated.append(with_month(cell, month) if month else cell)
    return translated


@cache
def _calendars() -> list[dict[str, int]]:
    """Return, for each language, the month's number for each name and each prefix of three or more letters.

    A prefix that two months share is left out.
    """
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
                for length in (*range(_SHORTEST_ABBREVIATION, len(name)), len(name)):
                    meanings.setdefault(name[:length], set()).add(month)
        calendars.append({name: min(months) for name, months in meanings.items() if len(months) == 1})
    return calendars
