"""The headings that tables of failures have, in their many spellings.

This is a dictionary of synonyms. It lets the early stages tell a header from a title or from data.
What a column with such a heading holds is decided in `columns`, which also looks at its values.
"""

from __future__ import annotations

import re
from functools import lru_cache

from ..limits import MAX_COLUMNS
from .words import UNITS, words

COVARIATE_MARK = "Covariate:"
"""Before a name, it keeps the column from being taken for anything else."""

FAILURE = (
    r"(?:failure|fail|fault|defect|bug|error|issue|incident|crash|problem|fehler|ausfall|defaillance|panne"
    r"|falla|fallo|falha)(?:e?s|en?)?"
)
_TIME = r"(?:times?|zeit|zeitpunkt|testzeit|temps|tiempo|tempo|hours?|hrs|minutes|seconds|secs?|stunden)"
SPAN = rf"(?:{_TIME}|days|weeks|months)"
RUNNING = r"(?:cum|cumul\w*|accumulated|kum|kumul\w*|acumulad\w*|running|total|to date|so far)"
PERIOD = (
    r"(?:week|wk|day|month|year|quarter|period|interval|sprint|iteration|woche|kw|tag|monat|semaine|jour"
    r"|mois|semana|dia|mes)"
)
_HOW_MANY = rf"(?:number|no|count) of (?:\w+ )?{FAILURE}|{FAILURE} counts?"
_NUMBER = r"(?:no|nr|num|number|nummer|index|id)"
FAILED_TESTS = r"(?:sum of )?(?:failed(?: tests?| cases)?|(?:tests?|(?:test )?cases) failed)"
ROW_COUNT = (
    rf"(?:distinct )?(?:counta?|anzahl|nombre|cuenta|recuento|contagem) (?:of|von|de) (?:(?:{FAILURE}|ticket) )?"
    r"(?:key|i?id|type|status|priority|severity|summary|title|created)"
)
"""A pivot table counts the rows of an export by any field that they all have."""
TRACKER_FIELD = re.compile(
    r"(?:issue |bug |defect )?(?:summary|title|subject|description|type|status|state|priority|severity|resolution"
    r"|assignee|owner|reporter|key|id)|titel|titre|titulo|zusammenfassung|statut|estado|prioritat|priorite|prioridade?"
)


def _all_of(*patterns: str) -> str:
    return "".join(rf"(?=.*\b(?:{pattern})\b)" for pattern in patterns) + ".*"


# The first pattern that matches the whole name decides.
_SYNONYMS = (
    ("time between failures", r"if|tbfs?|tbe|gaps?"),
    ("cumulative time", r"ft|cft|ctbf|cttf"),
    ("failure count", r"fc|counts?|anzahl|frequency|found|new|opened|created|reported|detected"),
    ("failure count", FAILED_TESTS),
    ("failure count", ROW_COUNT),
    ("cumulative count", r"cfc|cnf"),
    ("interval end", rf"t|t i|ti|ends?|to|{PERIOD} end(?: time)?|end time|end of {PERIOD}"),
    ("interval length", rf"it|length|(?:test )?{PERIOD} (?:length|duration|width)|length of .*{PERIOD}"),
    ("row number", rf"fn|i|unnamed 0|(?:(?:{FAILURE}|row|serial|s|sl) )?{_NUMBER}"),
    (
        "unrelated",
        _all_of(
            "severity|priority|i?id|key|version|rate|intensity|mtbf|mttf|mean|average|percent|predicted|fitted"
            "|expected|estimated?|fixed|corrected|resolved|closed|removed|remaining|repair|fix|spent|downtime"
            "|type|code|class|category|description|status|comments?|notes?|age|votes|points|weight|observation"
        ),
    ),
    ("cumulative count", _all_of(RUNNING, _HOW_MANY)),
    ("failure count", _all_of(_HOW_MANY)),
    (
        "cumulative time",
        _all_of(RUNNING, f"{SPAN}|tbf|ttf") + "|" + _all_of("since|from", "start|beginning"),
    ),
    (
        "time between failures",
        _all_of(r"between|zwischen|entre|inter|inter(?:failure|arrival)s?|gaps?|tbf|since (?:last|prev\w*)"),
    ),
    ("time between failures", rf"{FAILURE} intervals?(?: length)?"),
    ("cumulative count", _all_of(RUNNING, f"{FAILURE}|counts?|anzahl|number|fc|found") + "|running total"),
    ("failure count", _all_of(f"{FAILURE}|counts?", f"per|each|by|in (?:the )?{PERIOD}")),
    ("failure time", _all_of(FAILURE, SPAN) + "|ttf|ausfallzeit"),
    ("failure time", rf"(?:failure|fault|error) {PERIOD}|{PERIOD} of (?:failure|fault|error)"),
    ("failure count", _all_of(f"{FAILURE}|fehleranzahl")),
    ("period", rf"(?:(?:test|testing|calendar|time|working) )?{PERIOD}(?: {_NUMBER})?"),
    ("time", _all_of(f"{SPAN}|elapsed|duration")),
)
DETECTION_DATE = _all_of(f"occurred|detected|detection|found|discovered|observed|{FAILURE} (?:date|time)")
REPORT_DATE = _all_of(
    "(?:created?|creation|opened|open|reported|submit(?:ted)?)(?:date|time)|created|creation|opened|open|reported"
    "|submitted|raised|logged|filed|erstellt|angelegt|cree|creada|creado"
)


@lru_cache(maxsize=2 * MAX_COLUMNS)
def standard_term(name: str) -> str | None:
    """The term that `name` is a way of writing: "TBF (h)" is "time between failures"."""
    if name.startswith(COVARIATE_MARK):
        return "unrelated"
    bare = words(re.sub(r"[(\[].*?[)\]]", " ", name[:200]))
    unitless = re.sub(rf"(?: in)? (?:{'|'.join(UNITS)})$", "", bare)
    # A bracket usually holds a unit, but "Failures (cumulative)" is not "Failures".
    decisive = re.search(rf"\b(?:{RUNNING}|between|fixed|closed|resolved)\b", words(name))
    for text in (words(name),) if decisive else (bare, unitless, words(name)):
        for term, pattern in _SYNONYMS:
            if re.fullmatch(pattern, text):
                return term
    return None


def names_a_date(name: str) -> bool:
    text = "" if name.startswith(COVARIATE_MARK) else words(name)
    if re.search(r"\b(?:date|datum|fecha|timestamp|datetime)\b", text):
        return True
    # "Detected" and "Found" alone usually head a count.
    return bool(re.fullmatch(REPORT_DATE, text)) and not re.fullmatch(DETECTION_DATE, text)


def is_known_heading(name: str) -> bool:
    return standard_term(name) not in (None, "unrelated") or names_a_date(name)


def are_synonyms(name: str, other: str) -> bool:
    return standard_term(name) == standard_term(other)
