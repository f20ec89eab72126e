"""How well a column of a list of reports suits each role, by its heading and its values.

Patterns for headings are matched against text as `words` gives it, so "Component/s" is "component s".
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ...core.bugs.severities import is_severity, sounds_severe
from ...core.wording.text import without_accents
from ..syntax.patterns import MISSING
from ..syntax.words import words
from ..tables.table import Column
from .creation import date_columns
from .vocabulary import is_bug, is_closed, is_duplicate, is_open, is_other_work, is_pass

SAMPLE_ROWS = 200
"""How many rows a column is judged by, so that a long export takes no longer than a short one."""
BEST_HEADING, GOOD_HEADING = 3.0, 2.0
"""The scores of a role's surest heading, such as "Severity", and of its second best, such as "Priority"."""
ENOUGH = 1.0
"""The least score that wins a role. The weakest heading is enough alone, and so are fitting values."""
_DECLARED = 4.0
"""The score of the column that a known tracker declares for a role. It beats any heading."""
_MOST_CATEGORIES = 20
"""A column with more distinct values is taken for free text, and not for statuses, types or severities."""
_SHARE_OF_KNOWN_VALUES = 0.6
"""A clear majority of the values must suit the role. The others may be a team's own words."""
_FEWEST_KEYS = 5
"""Fewer values than this may all differ by chance."""

KEY = re.compile(r"[A-Z][A-Z0-9]*-\d+")  # PAY-12
# A word for one report, such as "ticket".
REPORT = r"(?:issue|bug|defect|fault|ticket|work item|item|report|problem|incident|case|fehler|pr|cr)"
# "Fixed?" or "is_closed"
_YES_OR_NO_HEADING = r"(?:is )?(?:fixed|closed|resolved|done|open)"
# What trackers put before a field's name, as in "Custom field (Severity)", "System.State" and "Bug status".
_PREFIX = rf"(?:(?:custom field|custom|system|microsoft vsts \w+|fields|current|{REPORT}) ?)*"
# Rules out a heading that goes on to speak of a plan, as "Resolution date (target)" does.
_NOT_PLANNED = r"(?!.*\b(?:plan\w*|due|target\w*|expected|estimated?|eta|scheduled|deadline|by)\b)"


class RoleClues(NamedTuple):
    """What a column with one role looks like."""

    headings: Sequence[str]
    """Patterns, the surest first. They score 3, 2 and 1."""
    suits: Callable[[str], object] | None = None
    """A test of one value. A column scores 1 more if enough of its values pass."""
    holds: Sequence[str] = ("text", "numbers")
    """The kinds of content, as `Column.holds` names them, that the column may have."""


def _is_severity_in_words(value: str) -> bool:
    """Return whether this is a short severity such as "Major". A bare letter or number may mean anything."""
    return len(value) > 1 and not value[0].isdigit() and len(value.split()) < 3 and is_severity(value)


_CLUES = {
    # "Issue key" or "Bug no", then "ID", then "Number". The values look like PAY-12.
    "id": RoleClues(
        (
            rf"key|{REPORT} ?(?:key|id|no|nr|number)|schlussel|vorgangsschlussel",
            r"id|iid|identifier",
            "number",
        ),
        KEY.fullmatch,
    ),
    # "Summary", then "Name", then "Description".
    "title": RoleClues(
        (
            r"summary|title|subject|headline|synopsis|zusammenfassung|titel|thema|resume|titre|sujet|resumen|titulo"
            r"|asunto|resumo|тема|(?:bug)?标题|件名|요약|제목",
            r"short description|name",
            r"description",
        ),
        holds=("text",),
    ),
    # "Resolution date" but not "Fixed in", then "Closed at". Neither may be planned, as "Closing date (target)" is.
    "resolved": RoleClues(
        (
            r"(?:date )?(?:resolved|resolution ?date|fixed|fix date|gelost|erledigt|resuelta|resolue?)"
            rf"(?! in| by| vers){_NOT_PLANNED}(?: .*)?|解决日期|解決日|해결일",
            rf"{_NOT_PLANNED}(?:date (?:of )?)?(?:clos(?:ed?|ing|ure)|completed|completion|done|geschlossen|ferme"
            r"|cerrad[ao]|fechad[ao]|concluid[ao]|закрыт\w*)(?: ?(?:date|time|on|at|am|le|em)\b.*)?"
            r"|关闭日期|終了日|完了日|종료일",
        ),
        holds=("dates", "nothing"),
    ),
    # "is_open"
    "state flag": RoleClues((r"is (?:open|closed|resolved)",)),
    # "Status Category" or "Categoría de estado"
    "status category": RoleClues(
        (
            r"stat(?:us|e) ?(?:category|type|kategorie)|categori[ae] d[eo]? ?(?:l )?(?:estado|status|etat|statut)",
        ),
        holds=("text",),
    ),
    # "Status" or "Dev state", then "Event", then "Fixed?".
    "status": RoleClues(
        (
            r"(?:dev |fix )?(?:status|state)|statut|etat|estado|situacao|stato|статус|(?:bug)?状态|ステータス|상태",
            r"event|action|transition",
            _YES_OR_NO_HEADING,
        ),
        lambda value: is_open(value) or is_closed(value),
        ("text",),
    ),
    # "QA status" or "Retest result"
    "retest": RoleClues(
        (r"(?:qa|test\w*|verification) (?:status|state|result)|re ?test\w*(?: \w+)?",), holds=("text",)
    ),
    # "Resolution", then "State reason" or "Outcome".
    "resolution": RoleClues(
        (
            r"resolution|losung|resolucion|resolucao|резолюция",
            r"(?:\w+ )?(?:reason|outcome|resolution)(?: name)?",
        ),
        is_duplicate,
        ("text", "nothing"),
    ),
    # "Issue Type", or Redmine's "Tracker"
    "type": RoleClues(
        (
            r"(?:work )?type|tracker|kind|vorgangstyp|tipo(?: de (?:incidencia|item))?|type de ticket|тип(?: задачи)?",
        ),
        lambda value: is_bug(value) or is_other_work(value),
        ("text",),
    ),
    # "Severity", then "Priority", then "Impact".
    "severity": RoleClues(
        (
            r"severity|sev|schweregrad|severite|gravite|severidade?|gravedad|серьезность|критичность"
            r"|严重程度|重要度|重大度|심각도",
            r"priority|prio|prioritat|priorite|prioridade?|priorita|приоритет|优先级|優先度|우선 ?순위",
            r"criticality|impact|level|urgency",
        ),
        _is_severity_in_words,
    ),
    # "Component/s", then "Module" or "Area Path", then "Category".
    "component": RoleClues(
        (
            r"components?(?: s)?|komponenten?(?: n)?|composants?|componentes?|компонент\w*",
            r"modules?|subsystem|area(?: path)?",
            r"category|kategorie|categori[ae]",
        ),
        holds=("text", "numbers", "nothing"),
    ),
    # "Affects Version/s" or "Found in build", then "Version", then "Build". Version 1.4.12 may look like a date.
    "version": RoleClues(
        (
            r"affect\w* ?(?:versions?|releases?|builds?)(?: s)?|versions? affected|betrifft version\w*(?: en)?"
            r"|(?:found|detected|reported) in|(?=.*\b(?:found|detected|reported|discovered)\b)(?!.*date)"
            r".*\b(?:version|release|build)\b.*",
            r"(?:product |software |app )?(?:versions?|release)|version[ei]s?|versao|версия",
            r"build",
        ),
        holds=("text", "numbers", "dates", "nothing"),
    ),
    # "Labels" or "Tags"
    "labels": RoleClues((r"labels?|tags?|keywords?",), holds=("text",)),
    # "Last reopened" or "reopened_at"
    "reopened on": RoleClues((r"(?:date |last )?re ?opened(?: (?:at|on|date))?",), holds=("dates",)),
    # "canceledAt" or "Cancelled on"
    "canceled": RoleClues((r"cancell?ed(?: (?:at|on|date))?",), holds=("dates",)),
}
_HEADINGS = {
    role: [re.compile(f"{_PREFIX}(?:{without_accents(heading)})") for heading in clues.headings]
    for role, clues in _CLUES.items()
}
_NEEDS_VALUES = ("status", "type", "severity")
"""The roles whose score shrinks with the share of empty cells. A team that leaves Severity empty goes by Priority."""


def role_scores(column: Column, declared: Mapping[str, Column], rows: Sequence[int] = ()) -> dict[str, float]:
    """Return the column's score for each role that it could have.

    `declared` has a known tracker's column for each role. The values are taken from `rows`, or else from the top.
    """
    cells = [column.cells[row] for row in rows] or list(column.cells[:SAMPLE_ROWS])
    filled = [cell for cell in cells if cell.lower() not in MISSING]
    values = set(filled)
    scores = {}
    for role in _CLUES:
        if not _can_have(role, column):
            continue
        score = _DECLARED if declared.get(role) is column else heading_score(role, column)
        if _values_suit(role, values, len(filled)):
            score += 1
        if role in _NEEDS_VALUES:
            score *= len(filled) / len(cells)
        scores[role] = score
    if scores.get("severity", 0) >= ENOUGH and _holds_only_a_default(column, values):
        scores["severity"] = ENOUGH + 0.5  # Below any priority that is filled in.
    if "id" in scores and _holds_keys_under_a_bare_noun(column, values, len(cells)):
        scores["id"] += 1
    return scores


def heading_score(role: str, column: Column) -> float:
    """Return 3 for the surest heading of this role, 2 or 1 for the others, and 0 for none."""
    title = words(column.title)
    for rank, heading in enumerate(_HEADINGS[role]):
        if heading.fullmatch(title):
            return BEST_HEADING - rank
    return 0.0


def _can_have(role: str, column: Column) -> bool:
    """Return whether the column's kind of content allows the role."""
    if column.holds in _CLUES[role].holds:
        return True
    # Dates of fixes may be a spreadsheet's serial numbers.
    if role == "resolved" and heading_score(role, column):
        return bool(date_columns([column], known_as_dates=True))
    return False


def _values_suit(role: str, values: set[str], filled_cells: int) -> bool:
    """Return whether a column's distinct `values` suggest the role, whatever its heading."""
    suits = _CLUES[role].suits
    if not suits or not values:
        return False
    # Keys all differ, whereas the values of the other roles are few.
    if role == "id" and len(values) < filled_cells:
        return False
    if role != "id" and len(values) > _MOST_CATEGORIES:
        return False
    known = sum(bool(suits(value)) for value in values)
    if role == "resolution":  # One "Duplicate" is enough.
        return known > 0
    if role == "type":
        return _are_types(values, known)
    are_mostly_known = known > _SHARE_OF_KNOWN_VALUES * len(values)
    return are_mostly_known and (len(values) > 1 or role == "id")


def _are_types(values: set[str], known: int) -> bool:
    """Return whether these are types of work, given that `known` of them name a bug or other work."""
    # Titles mention bugs too, but in more words.
    are_short = all(len(value.split()) < 4 and "," not in value for value in values)
    # One known word within a longer name may be chance, as with an assignee named "ui-bugs".
    has_plain_bug = any(is_bug(value) and len(words(value).split()) == 1 for value in values)
    is_beyond_chance = has_plain_bug or (known > 1 and 3 * known >= len(values))
    # A "failure" beside a "success" is the result of a test.
    return are_short and is_beyond_chance and not any(map(is_pass, values))


def _holds_only_a_default(column: Column, sample: set[str]) -> bool:
    """Return whether every bug has the same mild severity, as where nobody changes the tracker's default."""
    if len(sample) != 1:
        return False
    (severity,) = sample
    return is_severity(severity) and not sounds_severe(severity) and set(column.filled()) == sample


def _holds_keys_under_a_bare_noun(column: Column, values: set[str], cell_count: int) -> bool:
    """Return whether a column headed just "Defect" or "Ref" holds keys. Such a heading may also stand over counts."""
    if not re.fullmatch(f"{REPORT}|ref|reference", words(column.title)) or len(values) < _FEWEST_KEYS:
        return False
    return len(values) == cell_count or all(map(KEY.fullmatch, values))
