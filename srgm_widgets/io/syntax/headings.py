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
"""A heading that begins with this mark names a covariate, and is never matched against the synonyms."""

# These patterns are for text as `words` gives it: in lower case, without accents or punctuation.

# "failure", "bugs" or "fehler"
FAILURE = (
    r"(?:failure|fail|fault|defect|bug|error|issue|incident|crash|problem|fehler|ausfall|defaillance|panne"
    r"|falla|fallo|falha)(?:e?s|en?)?"
)
# "time" or "hours". A span may also be in "days".
_TIME = r"(?:times?|zeit|zeitpunkt|testzeit|temps|tiempo|tempo|hours?|hrs|minutes|seconds|secs?|stunden)"
SPAN = rf"(?:{_TIME}|days|weeks|months)"
# "cum", "cumulative" or "to date"
RUNNING = r"(?:cum|cumul\w*|accumulated|kum|kumul\w*|acumulad\w*|running|total|to date|so far)"
# "week" or "sprint"
PERIOD = (
    r"(?:week|wk|day|month|year|quarter|period|interval|sprint|iteration|woche|kw|tag|monat|semaine|jour"
    r"|mois|semana|dia|mes)"
)
# "number of new bugs" or "defect count"
_HOW_MANY = rf"(?:number|no|count) of (?:\w+ )?{FAILURE}|{FAILURE} counts?"
# The "no" of "failure no"
_NUMBER = r"(?:no|nr|num|number|nummer|index|id)"
# "failed" or "test cases failed"
FAILED_TESTS = r"(?:sum of )?(?:failed(?: tests?| cases)?|(?:tests?|(?:test )?cases) failed)"
ROW_COUNT = (
    rf"(?:distinct )?(?:counta?|anzahl|nombre|cuenta|recuento|contagem) (?:of|von|de) (?:(?:{FAILURE}|ticket) )?"
    r"(?:key|i?id|type|status|priority|severity|summary|title|created)"
)
"""Such as "count of issue key". A pivot table counts the rows of an export by any field that they all have."""
# "summary", "issue type" or "assignee"
TRACKER_FIELD = re.compile(
    r"(?:issue |bug |defect )?(?:summary|title|subject|description|type|status|state|priority|severity|resolution"
    r"|assignee|owner|reporter|key|id)|titel|titre|titulo|zusammenfassung|statut|estado|prioritat|priorite|prioridade?"
)


def _all_of(*patterns: str) -> str:
    """Return a pattern for text that has each of these as whole words, in any order."""
    return "".join(rf"(?=.*\b(?:{pattern})\b)" for pattern in patterns) + ".*"


# The first pattern that matches the whole name decides. IF, FT, FN, T, FC and CFC are SFRAT's headings.
_SYNONYMS = (
    ("time between failures", r"if|tbfs?|tbe|gaps?"),
    ("cumulative time", r"ft|cft|ctbf|cttf"),
    ("failure count", r"fc|counts?|anzahl|frequency|found|new|opened|created|reported|detected"),
    ("failure count", FAILED_TESTS),
    ("failure count", ROW_COUNT),
    ("cumulative count", r"cfc|cnf"),
    # "T" or "Week end"
    ("interval end", rf"t|t i|ti|ends?|to|{PERIOD} end(?: time)?|end time|end of {PERIOD}"),
    # "Length" or "Test period duration"
    ("interval length", rf"it|length|(?:test )?{PERIOD} (?:length|duration|width)|length of .*{PERIOD}"),
    # "Failure no", or pandas's "Unnamed: 0"
    ("row number", rf"fn|i|unnamed 0|(?:(?:{FAILURE}|row|serial|s|sl) )?{_NUMBER}"),
    # "Failure rate" and "Bugs fixed" speak of failures, but are not the failure data.
    (
        "unrelated",
        _all_of(
            "severity|priority|i?id|key|version|rate|intensity|mtbf|mttf|mean|average|percent|predicted|fitted"
            "|expected|estimated?|fixed|corrected|resolved|closed|removed|remaining|repair|fix|spent|downtime"
            "|type|code|class|category|description|status|comments?|notes?|age|votes|points|weight|observation"
        ),
    ),
    # "Total number of failures", and then "Number of failures"
    ("cumulative count", _all_of(RUNNING, _HOW_MANY)),
    ("failure count", _all_of(_HOW_MANY)),
    # "Cumulative hours" or "Time since start"
    (
        "cumulative time",
        _all_of(RUNNING, f"{SPAN}|tbf|ttf") + "|" + _all_of("since|from", "start|beginning"),
    ),
    # "Inter-failure time" or "Hours since last crash", and then "Failure interval"
    (
        "time between failures",
        _all_of(r"between|zwischen|entre|inter|inter(?:failure|arrival)s?|gaps?|tbf|since (?:last|prev\w*)"),
    ),
    ("time between failures", rf"{FAILURE} intervals?(?: length)?"),
    # "Bugs to date"
    ("cumulative count", _all_of(RUNNING, f"{FAILURE}|counts?|anzahl|number|fc|found") + "|running total"),
    # "Failures per day", which must not pass for a failure's time.
    ("failure count", _all_of(f"{FAILURE}|counts?", f"per|each|by|in (?:the )?{PERIOD}")),
    # "Time of failure", and then "Failure day"
    ("failure time", _all_of(FAILURE, SPAN) + "|ttf|ausfallzeit"),
    ("failure time", rf"(?:failure|fault|error) {PERIOD}|{PERIOD} of (?:failure|fault|error)"),
    # Any other mention of failures, such as "Defects".
    ("failure count", _all_of(f"{FAILURE}|fehleranzahl")),
    # "Week" or "Test day no"
    ("period", rf"(?:(?:test|testing|calendar|time|working) )?{PERIOD}(?: {_NUMBER})?"),
    # "Hours" or "Elapsed"
    ("time", _all_of(f"{SPAN}|elapsed|duration")),
)
# "Detected on" or "Failure date"
DETECTION_DATE = _all_of(f"occurred|detected|detection|found|discovered|observed|{FAILURE} (?:date|time)")
# "Created", "Date reported" or "opendate"
REPORT_DATE = _all_of(
    "(?:created?|creation|opened|open|reported|submit(?:ted)?)(?:date|time)|created|creation|opened|open|reported"
    "|submitted|raised|logged|filed|erstellt|angelegt|cree|creada|creado"
)
_BRACKETS = re.compile(r"[(\[].*?[)\]]")  # "(h)" or "[days]"
_CLOSING_UNIT = re.compile(rf"(?: in)? (?:{'|'.join(UNITS)})$")  # The end of "tbf in hours"
_CHANGES_THE_MEANING = re.compile(rf"\b(?:{RUNNING}|between|fixed|closed|resolved)\b")  # "cumulative"
_DATE_WORD = re.compile(r"\b(?:date|datum|fecha|timestamp|datetime)\b")  # In "due date"


@lru_cache(maxsize=2 * MAX_COLUMNS)
def standard_term(name: str) -> str | None:
    """Return the standard term for a heading, or None if it has none: "TBF (h)" gives "time between failures"."""
    if name.startswith(COVARIATE_MARK):
        return "unrelated"
    whole = words(name)
    # A bracket usually holds a unit, but "Failures (cumulative)" is not "Failures".
    if _CHANGES_THE_MEANING.search(whole):
        wordings = [whole]
    else:
        without_brackets = words(_BRACKETS.sub(" ", name[:200]))
        wordings = [without_brackets, _CLOSING_UNIT.sub("", without_brackets), whole]
    for text in wordings:
        for term, pattern in _SYNONYMS:
            if re.fullmatch(pattern, text):
                return term
    return None


def names_a_date(name: str) -> bool:
    """Return whether the heading promises dates, as "Due date" and "Created" do."""
    text = "" if name.startswith(COVARIATE_MARK) else words(name)
    if _DATE_WORD.search(text):
        return True
    # "Detected" and "Found" alone usually head a count.
    return bool(re.fullmatch(REPORT_DATE, text)) and not re.fullmatch(DETECTION_DATE, text)


def is_known_heading(name: str) -> bool:
    """Return whether the heading is one of failure data or of dates."""
    return standard_term(name) not in (None, "unrelated") or names_a_date(name)


def are_synonyms(name: str, other: str) -> bool:
    """Return whether two headings have the same standard term, or are both unknown."""
    return standard_term(name) == standard_term(other)
