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


_GROUPED = r"[1-9]\d{0,2}(?:(?:[,.' ]\d{3})+|(?:,\d\d)+,\d{3})"
_DIGITS = rf"[+-]?(?:(?:\d+|{_GROUPED})(?:[.,]\d*)?|[.,]\d+)(?:[ed][+-]?\d+)?"
NUMBER = re.compile(rf"(?P<digits>{_DIGITS})(?: ?(?P<unit>{'|'.join(UNITS)})\.?)?", re.I | re.A)
DURATION = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.A)

_MONTH = rf"(?:{'|'.join(sorted(MONTHS, key=len, reverse=True))})\.?"
_DAY = r"\d\d?(?:st|nd|rd|th|er|\.)?"
_YEAR = r"(?:\d{4}|\d\d)"
_DAY_SPELLINGS = (
    r"\d{4}[-/.年년] ?\d\d?[-/.月월] ?\d\d?[日일.]?",
    rf"\d\d?[-/]\d\d?[-/]{_YEAR}",
    r"\d\d?\.\d\d?\.\d\d|\d\d?\. ?\d\d?\. ?\d{4}",
    rf"{_DAY}(?: de | of |[-/ ])?{_MONTH}(?: de |,? |[-/])?{_YEAR}",
    rf"{_MONTH}[-/ ]{_DAY}(?:,? |[-/,]){_YEAR}",
    rf"\d{{4}}[-/ ]{_MONTH}[-/ ]\d\d?",
    rf"{_MONTH}[-/ ]\d{{4}}|(?:19|20)\d\d-(?:[01]\d|w\d\d)|[01]?\d/(?:19|20)\d\d",
    r"\d{8}(?=t\d)",
)
TIME_OF_DAY = (
    r"(?P<time>\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?|(?<=t)\d{6}|\d\d?(?= ?[ap]\.?m))"
    r"(?: ?(?P<half>[ap])(?:\. ?)?m\.?| ?(?:h|hs|hrs?|horas|hod|uhr|uur|ч|น)\b\.?)?"
    r"(?: ?(?P<zone>z|(?:utc|gmt)?[+-]\d\d?(?::?\d\d)?|utc|gmt|[a-z]{1,3}t)"
    r"(?: [a-z]{2,3}[ct]| \([a-z ]+\))?)?"
)
_AT = r"(?:at|-|[àa]s?|a las?|um|om|alle|kl\.?|klo)"
DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
    rf"(?P<day>{'|'.join(_DAY_SPELLINGS)})(?:(?:t|,? +(?:{_AT} )?){TIME_OF_DAY})?",
    re.I,
)
_ENOUGH_DIGITS = re.compile(r"\d(?:\d{3}|\D+\d\d)")
# Other ways to write a date, each with its change into one that `DATE` knows.
_RESPELLINGS: dict[str, str | Callable[[re.Match[str]], str]] = {
    r"^(\w{3} \w{3}) +(\d\d?) ([\d:]{8}(?: [A-Z]+)?) (\d{4})$": r"\1 \2 \4 \3",  # C, Java and git
    r" ?(?:\([月火水木金土日월화수목금토일]\)|(?:星期|周|週)\w|\w曜日|\w요일)": " ",  # The day of the week
    r"(?<=\d) (?=[年月日년월일])": "",
    r"(?<![年년\d])(?<![年년] )(1[0-2]|0?[1-9])[月월]": lambda month: english_month(int(month[1])),
    r"[日일](?=,? \d{4})": "",
    r"(?<=\d)(?: ?h ?(?=\d\d)|[時时点시] ?)(\d\d?)?(?: ?(?:min|[m分분]))?(?: ?(\d\d?)[s秒초])?": (
        lambda clock: f":{clock[1] or 0:0>2}:{clock[2] or 0:0>2}"
    ),
    r"(?<= )(\d\d?)(?=(?:\.\d\d)? (?:Uhr|uur)$|\.\d\d\.\d\d$)(?:\.(\d\d))?(?:\.(\d\d))?": (
        lambda clock: ":".join(clock.groups("00"))
    ),
    r"( klo?\.? \d\d?)\.": r"\1:",
    r"(?:午前|上午|오전) ?([\d:]*)$": r" \1 am",
    r"(?:午後|下午|오후) ?([\d:]*)$": r" \1 pm",
    r"(?<=[日일])(?=\d)|  +": " ",
}
_MAY_BE_RESPELLED = re.compile(r"[^\0-\u2fff]|\d ?h ?\d|Uhr|uur| kl| \d\d?\.\d\d\.\d\d$|:\d\d .*\d{4}$")
MISSING = {"", "-", "--", "–", "—", "?", "na", "n/a", "#n/a", "nan", "nat", "null", "none"}

_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "’": "'", "\u200b": "", "\u200e": "", "\ufeff": ""})
_LONGEST_VALUE = 80


def without_typography(cell: str) -> str:
    """`cell` without the typography that word processors and spreadsheets add."""
    if not cell.isascii():
        # Superscripts are footnote marks or powers; they must not become ordinary digits.
        forms = (c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in cell)
        cell = unicodedata.normalize("NFC", "".join(forms)).translate(_LOOKALIKES).strip()
    return cell.strip("'=\"") if cell.startswith(("'", '="')) else cell


def is_number(cell: str) -> bool:
    if len(cell) > _LONGEST_VALUE:
        return False
    return bool(NUMBER.fullmatch(text := without_typography(cell)) or DURATION.fullmatch(text))


def match_date(cell: str) -> re.Match[str] | None:
    if len(cell) > _LONGEST_VALUE or not _ENOUGH_DIGITS.search(cell):
        return None
    text = without_typography(cell)
    if (match := DATE.fullmatch(text)) or not _MAY_BE_RESPELLED.search(text):
        return match
    for pattern, replacement in _RESPELLINGS.items():
        text = re.sub(pattern, replacement, text)
    return DATE.fullmatch(text.strip())


def is_date(cell: str) -> bool:
    return bool(match_date(cell) or (could_name_a_month(cell) and match_date(with_month(cell, 1))))


def is_value(cell: str) -> bool:
    return bool(cell) and (is_number(cell) or is_date(cell))


def has_digit(cell: str) -> bool:
    return bool(re.search(r"\d", cell))


def as_cell(value: object) -> str:
    """The text of a value from a source that has types."""
    if isinstance(value, str):
        return value.strip()
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float | Decimal | Real):
        return NativeNumber(str(value).removesuffix(".0")) if value == value else ""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return NativeNumber(f"{value / timedelta(hours=1)} h")
    if isinstance(value, list | tuple):
        return ", ".join(map(as_cell, value))
    return str(value)
