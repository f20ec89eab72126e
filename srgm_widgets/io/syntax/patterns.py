"""What numbers and dates look like, whatever they turn out to mean."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from datetime import date, time, timedelta
from decimal import Decimal
from numbers import Real

from .months import could_name_a_month, english_month, with_month
from .words import MONTHS, UNITS


class NativeNumber(str):
    """A number that came from a workbook, JSON or a DataFrame, so that its point is a decimal point."""

    __slots__ = ()


# "1,234,567", "1 234" or the Indian "12,34,567"
_GROUPED = r"[1-9]\d{0,2}(?:(?:[,.' ]\d{3})+|(?:,\d\d)+,\d{3})"
# "-1.234,5", ".5" or "1.5e3"
_DIGITS = rf"[+-]?(?:(?:\d+|{_GROUPED})(?:[.,]\d*)?|[.,]\d+)(?:[ed][+-]?\d+)?"
# "12", "1,5 h" or "30 min."
NUMBER = re.compile(rf"(?P<digits>{_DIGITS})(?: ?(?P<unit>{'|'.join(UNITS)})\.?)?", re.I | re.A)
# "36:05" or "1:02:03.5": hours, minutes and seconds
DURATION = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.A)

_MONTH = rf"(?:{'|'.join(sorted(MONTHS, key=len, reverse=True))})\.?"  # "March" or "mar."
_DAY = r"\d\d?(?:st|nd|rd|th|er|\.)?"  # "3", "3rd" or "3."
_YEAR = r"(?:\d{4}|\d\d)"
_DAY_SPELLINGS = (
    r"\d{4}[-/.年년] ?\d\d?[-/.月월] ?\d\d?[日일.]?",  # 2025-03-14 or 2025年3月14日
    rf"\d\d?[-/]\d\d?[-/]{_YEAR}",  # 14/03/25
    r"\d\d?\.\d\d?\.\d\d|\d\d?\. ?\d\d?\. ?\d{4}",  # 14.03.25 or 14. 3. 2025
    rf"{_DAY}(?: de | of |[-/ ])?{_MONTH}(?: de |,? |[-/])?{_YEAR}",  # 14-Mar-25 or 14th of March, 2025
    rf"{_MONTH}[-/ ]{_DAY}(?:,? |[-/,]){_YEAR}",  # March 14, 2025
    rf"\d{{4}}[-/ ]{_MONTH}[-/ ]\d\d?",  # 2025-Mar-14
    # A month or a week: Mar 2025, 2025-03, 2025-W11 or 3/2025
    rf"{_MONTH}[-/ ]\d{{4}}|(?:19|20)\d\d-(?:[01]\d|w\d\d)|[01]?\d/(?:19|20)\d\d",
    r"\d{8}(?=t\d)",  # The day in 20250314T0900
)
# "14:05", "2:05:30 p.m. EST", "14:05 Uhr" or "14:05:30+01:00"
TIME_OF_DAY = (
    r"(?P<time>\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?|(?<=t)\d{6}|\d\d?(?= ?[ap]\.?m))"
    r"(?: ?(?P<half>[ap])(?:\. ?)?m\.?| ?(?:h|hs|hrs?|horas|hod|uhr|uur|ч|น)\b\.?)?"
    r"(?: ?(?P<zone>z|(?:utc|gmt)?[+-]\d\d?(?::?\d\d)?|utc|gmt|[a-z]{1,3}t)"
    r"(?: [a-z]{2,3}[ct]| \([a-z ]+\))?)?"
)
_AT = r"(?:at|-|[àa]s?|a las?|um|om|alle|kl\.?|klo)"  # The "at" of "14 March 2025 at 9:00"
# "2025-03-14T09:00Z" or "Fri, 14 Mar 2025 9:00 am"
DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
    rf"(?P<day>{'|'.join(_DAY_SPELLINGS)})(?:(?:t|,? +(?:{_AT} )?){TIME_OF_DAY})?",
    re.I,
)
# Every date has four digits in a row, or a digit and later two more. This quick test rules out most text.
_ENOUGH_DIGITS = re.compile(r"\d(?:\d{3}|\D+\d\d)")
# Other ways to write a date, each with the replacement that turns it into a form that `DATE` matches.
_RESPELLINGS: dict[str, str | Callable[[re.Match[str]], str]] = {
    # C, Java and git put the year last: "Fri Mar 14 09:00:00 CET 2025".
    r"^(\w{3} \w{3}) +(\d\d?) ([\d:]{8}(?: [A-Z]+)?) (\d{4})$": r"\1 \2 \4 \3",
    # The day of the week, such as "(金)" or "금요일", is dropped.
    r" ?(?:\([月火水木金土日월화수목금토일]\)|(?:星期|周|週)\w|\w曜日|\w요일)": " ",
    # "2025 年" loses its space.
    r"(?<=\d) (?=[年月日년월일])": "",
    # A month with no year before it, as in "14/3月/25", gets its English name.
    r"(?<![年년\d])(?<![年년] )(1[0-2]|0?[1-9])[月월]": lambda month: english_month(int(month[1])),
    # The sign for "day" is dropped before a year, as in "mar 14日, 2025".
    r"[日일](?=,? \d{4})": "",
    # "9h05" and "9時5分" become "9:05:00".
    r"(?<=\d)(?: ?h ?(?=\d\d)|[時时点시] ?)(\d\d?)?(?: ?(?:min|[m分분]))?(?: ?(\d\d?)[s秒초])?": (
        lambda clock: f":{clock[1] or 0:0>2}:{clock[2] or 0:0>2}"
    ),
    # So do "9.05 Uhr" and "9.05.00".
    r"(?<= )(\d\d?)(?=(?:\.\d\d)? (?:Uhr|uur)$|\.\d\d\.\d\d$)(?:\.(\d\d))?(?:\.(\d\d))?": (
        lambda clock: ":".join(clock.groups("00"))
    ),
    # "klo 9.05" becomes "klo 9:05".
    r"( klo?\.? \d\d?)\.": r"\1:",
    # "午前 9:05" becomes "9:05 am", and "午後 9:05" becomes "9:05 pm".
    r"(?:午前|上午|오전) ?([\d:]*)$": r" \1 am",
    r"(?:午後|下午|오후) ?([\d:]*)$": r" \1 pm",
    # One space separates the day from the time, as "14日9:05" needs.
    r"(?<=[日일])(?=\d)|  +": " ",
}
# A quick test for those spellings: an East Asian character, "9h05", "Uhr", " kl", " 9.05.00", or a year after the time.
_MAY_BE_RESPELLED = re.compile(r"[^\0-\u2fff]|\d ?h ?\d|Uhr|uur| kl| \d\d?\.\d\d\.\d\d$|:\d\d .*\d{4}$")
MISSING = {"", "-", "--", "–", "—", "?", "na", "n/a", "#n/a", "nan", "nat", "null", "none"}
"""What people and programs write for a missing value, in lower case."""

_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "’": "'", "\u200b": "", "\u200e": "", "\ufeff": ""})
_LONGEST_VALUE = 80
"""A longer cell is text, and is not matched against the patterns."""


def without_typography(cell: str) -> str:
    """Return the cell without the typography that word processors and spreadsheets add."""
    if not cell.isascii():
        # Superscripts are footnote marks or powers; they must not become ordinary digits.
        forms = (c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in cell)
        cell = unicodedata.normalize("NFC", "".join(forms)).translate(_LOOKALIKES).strip()
    # Excel keeps a number as text if it is written '12 or ="12".
    return cell.strip("'=\"") if cell.startswith(("'", '="')) else cell


def is_number(cell: str) -> bool:
    """Return whether the cell is a number, with or without a unit, or a duration such as 1:30."""
    if len(cell) > _LONGEST_VALUE:
        return False
    text = without_typography(cell)
    return bool(NUMBER.fullmatch(text) or DURATION.fullmatch(text))


def match_date(cell: str) -> re.Match[str] | None:
    """Return the match of `DATE` for the cell, respelled if need be, or None if the cell is no date."""
    if len(cell) > _LONGEST_VALUE or not _ENOUGH_DIGITS.search(cell):
        return None
    text = without_typography(cell)
    match = DATE.fullmatch(text)
    if match or not _MAY_BE_RESPELLED.search(text):
        return match
    for pattern, replacement in _RESPELLINGS.items():
        text = re.sub(pattern, replacement, text)
    return DATE.fullmatch(text.strip())


def is_date(cell: str) -> bool:
    """Return whether the cell looks like a date. A month in another language is tried as January."""
    return bool(match_date(cell) or (could_name_a_month(cell) and match_date(with_month(cell, 1))))


def is_number_or_date(cell: str) -> bool:
    """Return whether the cell is a number or a date."""
    return bool(cell) and (is_number(cell) or is_date(cell))


def has_digit(cell: str) -> bool:
    return bool(re.search(r"\d", cell))


def as_cell(value: object) -> str:
    """Return the text of a value from a source that has types. None and NaN are empty, and a duration is in hours."""
    if isinstance(value, str):
        return value.strip()
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float | Decimal | Real):
        is_nan = value != value
        return "" if is_nan else NativeNumber(str(value).removesuffix(".0"))
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return NativeNumber(f"{value / timedelta(hours=1)} h")
    if isinstance(value, list | tuple):
        return ", ".join(map(as_cell, value))
    return str(value)
