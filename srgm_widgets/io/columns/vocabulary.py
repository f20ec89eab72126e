"""What column names and the prose above a table say."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from enum import StrEnum
from functools import lru_cache

KINDS = {
    "gaps": "Times between failures",
    "times": "Failure times since the test began",
    "counts": "Failures in each interval",
    "cumulative-counts": "Running total of failures",
    "dates": "Date of each failure",
}


class Role(StrEnum):
    """What a column holds. The first five are the `KINDS`."""

    GAPS = "gaps"
    TIMES = "times"
    COUNTS = "counts"
    TOTALS = "cumulative-counts"
    DATES = "dates"
    MOMENT = "moment"  # "Failure time" and "time to failure" are used for both gaps and times.
    CLOCK = "clock"  # Some time, of a failure or of an interval.
    ENDS = "ends"
    LENGTH = "length"
    PERIOD = "period"
    INDEX = "index"
    OTHER = "other"  # Known not to be failure data.


def _spellings(table: dict[str, str]) -> dict[str, str]:
    return {spelling: meaning for meaning, more in table.items() for spelling in (meaning, *more.split())}


UNITS = _spellings(
    {
        "milliseconds": "millisecond msec ms",
        "seconds": "second secs sec s sekunden secondes segundos",
        "minutes": "minute mins min minuten minutos",
        "hours": "hour hrs hr h stunden std heures horas",
        "days": "day d tag tage tagen jour jours dia dias",
        "weeks": "week wks wk woche wochen kw semaine semaines semana semanas",
        "months": "month monat monate mois mes meses",
        "years": "year yrs jahr jahre",
    }
)
_MONTH_NAMES = (
    "jan january januar janv janvier ene enero janeiro gen gennaio januari",
    "feb february februar févr février fev febrero fevereiro febbraio februari",
    "mar march mär märz mrz mars marzo março mrt maart",
    "apr april avr avril abr abril aprile",
    "may mai mayo maio mag maggio mei",
    "jun june juni juin junio junho giu giugno",
    "jul july juli juil juillet julio julho lug luglio",
    "aug august août ago agosto augustus",
    "sep sept september septembre septiembre set setembro settembre",
    "oct october okt oktober octobre octubre out outubro ott ottobre",
    "nov november novembre noviembre novembro",
    "dec december dez dezember déc décembre dic diciembre dezembro dicembre",
)
MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}

_FAILURE = (
    r"(?:failure|fail|fault|defect|bug|error|issue|incident|crash|problem|fehler|ausfall|defaillance|panne"
    r"|falla|fallo|falha)(?:e?s|en?)?"
)
_TIME = r"(?:times?|zeit|zeitpunkt|testzeit|temps|tiempo|tempo|hours?|hrs|minutes|seconds|secs?|stunden)"
_SPAN = rf"(?:{_TIME}|days|weeks|months)"
_RUNNING = r"(?:cum|cumul\w*|accumulated|kum|kumul\w*|acumulad\w*|running|total|to date|so far)"
PERIOD = (
    r"(?:week|wk|day|month|year|quarter|period|interval|sprint|iteration|woche|kw|tag|monat|semaine|jour"
    r"|mois|semana|dia|mes)"
)
_HOW_MANY = rf"(?:number|no|count) of (?:\w+ )?{_FAILURE}|{_FAILURE} counts?"
_NUMBER = r"(?:no|nr|num|number|nummer|index|id)"


def _all_of(*patterns: str) -> str:
    return "".join(rf"(?=.*\b(?:{pattern})\b)" for pattern in patterns) + ".*"


# The first pattern that matches the whole name decides.
_NAMES = (
    (Role.GAPS, r"if|tbfs?|tbe|gaps?"),
    (Role.TIMES, r"ft|cft|ctbf|cttf"),
    (Role.COUNTS, r"fc|counts?|anzahl|frequency|found|new|opened|created|reported|detected"),
    (Role.TOTALS, r"cfc|cnf"),
    (Role.ENDS, rf"t|t i|ti|ends?|to|{PERIOD} end(?: time)?|end time|end of {PERIOD}"),
    (Role.LENGTH, rf"it|length|(?:test )?{PERIOD} (?:length|duration|width)|length of .*{PERIOD}"),
    (Role.INDEX, rf"fn|i|unnamed 0|(?:(?:{_FAILURE}|row|serial|s|sl) )?{_NUMBER}"),
    (
        Role.OTHER,
        _all_of(
            "severity|priority|i?id|key|version|rate|intensity|mtbf|mttf|mean|average|percent|predicted|fitted"
            "|expected|estimated?|fixed|corrected|resolved|closed|removed|remaining|repair|fix|spent|downtime"
            "|type|code|class|category|description|status|comments?|notes?|votes|points|weight|observation"
        ),
    ),
    (Role.TOTALS, _all_of(_RUNNING, _HOW_MANY)),
    (Role.COUNTS, _all_of(_HOW_MANY)),
    (Role.TIMES, _all_of(_RUNNING, f"{_SPAN}|tbf|ttf") + "|" + _all_of("since|from", "start|beginning")),
    (
        Role.GAPS,
        _all_of(r"between|zwischen|entre|inter|inter(?:failure|arrival)s?|gaps?|tbf|since (?:last|prev\w*)"),
    ),
    (Role.GAPS, rf"{_FAILURE} intervals?(?: length)?"),
    (Role.TOTALS, _all_of(_RUNNING, f"{_FAILURE}|counts?|anzahl|number|fc|found") + "|running total"),
    (Role.COUNTS, _all_of(f"{_FAILURE}|counts?", f"per|each|by|in (?:the )?{PERIOD}")),
    (Role.MOMENT, _all_of(_FAILURE, _SPAN) + "|ttf|ausfallzeit"),
    (Role.MOMENT, rf"(?:failure|fault|error) {PERIOD}|{PERIOD} of (?:failure|fault|error)"),
    (Role.COUNTS, _all_of(f"{_FAILURE}|fehleranzahl")),
    (Role.PERIOD, rf"(?:(?:test|testing|calendar|time|working) )?{PERIOD}(?: {_NUMBER})?"),
    (Role.CLOCK, _all_of(f"{_SPAN}|elapsed|duration")),
)
# Date columns, from the best sign of when a failure was seen to the worst.
_DATE_NAMES = (
    _all_of(f"occurred|detected|detection|found|discovered|observed|{_FAILURE} (?:date|time)"),
    _all_of(
        "created|creation|opened|open|opendate|reported|submitted|raised|logged|filed|erstellt|cree|creada"
    ),
    r"(?!.*\b(?:updated?|modified|changed|resolved|resolution|closed?|due"
    r"|fix\w*|viewed|merged|aktualisiert)\b).*",
)
_TOTAL = re.compile(
    rf"(?:grand |sub ?)?(?:totals?|totale|sum|summe|gesamt|insgesamt|somme|suma"
    r"|итого|合计|合計|합계|all|overall)"
    rf"(?: (?:of )?(?:{_FAILURE}|{_SPAN}|count|result|general))?(?: \(.*\))?"
)
_STATISTIC = re.compile(r"mean|average|avg|median|min|minimum|max|maximum|std|std dev|sd|mtbf|mittelwert")


def folded(text: str) -> str:
    """`text` for comparison without regard to case, accents or spacing."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(text.casefold().split())


def words(text: str) -> str:
    """The words of a name, however it is punctuated: `createdAt` and `Created_at` are `created at`."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text[:200]).replace("#", " number ")
    return " ".join(re.findall(r"[^\W_]+", folded(spaced)))


@lru_cache(maxsize=1024)
def role_of(name: str) -> Role | None:
    bare = words(re.sub(r"[(\[].*?[)\]]", " ", name[:200]))
    unitless = re.sub(rf"(?: in)? (?:{'|'.join(UNITS)})$", "", bare)
    # A bracket usually holds a unit, but "Failures (cumulative)" is not "Failures".
    decisive = re.search(rf"\b(?:{_RUNNING}|between|fixed|closed|resolved)\b", words(name))
    for text in (words(name),) if decisive else (bare, unitless, words(name)):
        for role, pattern in _NAMES:
            if re.fullmatch(pattern, text):
                return role
    return None


def names_a_date(name: str) -> bool:
    text = words(name)
    return date_rank(name) == 1 or bool(re.search(r"\b(?:date|datum|fecha|timestamp|datetime)\b", text))


def date_rank(name: str) -> int:
    """0 for a date of detection, 1 of a report, 2 for any date, and 3 for one of later work."""
    return next((rank for rank, pattern in enumerate(_DATE_NAMES) if re.fullmatch(pattern, words(name))), 3)


def is_known(name: str) -> bool:
    return role_of(name) not in (None, Role.OTHER) or names_a_date(name)


def is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(folded(label).strip(" :.*=").replace("-", " ")))


def is_statistic(label: str) -> bool:
    return bool(_STATISTIC.fullmatch(label.lower().strip(" :.*=")))


def unit_in(name: str) -> str | None:
    """The time unit that a column's name gives: the last one, as in "Test time per day (h)"."""
    plural = re.sub(r"(?i)'s\b|(day|week|month|hour|minute|second)\(s\)", r"\1", name)
    return next((UNITS[word] for word in reversed(words(plural).split()) if word in UNITS), None)


def unit_in_prose(lines: Sequence[str], *, of_intervals: bool) -> str | None:
    """The unit that prose states, if it states just one. "Tested for 3 weeks" states none."""
    text = folded(" ".join(lines)[:5000])
    clock = r"(?:cpu |wall.clock |calendar |working |test )?"
    stated = re.findall(rf"(?:\bin |\(){clock}(?=([a-z]+s)\b)", text)
    stated += re.findall(rf"\bunits?(?: is| are| in|:| =)? {clock}(?=([a-z]+))", text)
    stated += [word for line in lines if set(found := words(line).split()) <= UNITS.keys() for word in found]
    if of_intervals and not UNITS.keys() & stated:
        stated = re.findall(
            r"(?:per|each) (\w+)", text.replace("daily", "per day").replace("weekly", "per week")
        )
    units = {UNITS[word] for word in stated if word in UNITS}
    return units.pop() if len(units) == 1 else None


def kind_in_prose(prose: str) -> Role | None:
    text = folded(prose[:5000]).replace("-", " ")
    signs = {
        Role.GAPS: r"times? between|inter ?(?:failure|arrival)|\btbf\b|\bgaps\b",
        Role.TOTALS: rf"cumulative (?:number|count|{_FAILURE}\b(?! times?))",
        Role.TIMES: rf"cumulative (?:{_FAILURE} )?times?",
        Role.COUNTS: rf"{_FAILURE} counts?|{_FAILURE} (?:\w+ )?(?:per|each|in each) |grouped data|\bcounts\b",
    }
    return next((role for role, sign in signs.items() if re.search(sign, text)), None)
