"""Which column of a list of reports has which role: each is scored for every role, by its name and its values."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from ...core.base.errors import DataError
from ...core.bugs.severities import is_severity, sounds_grave
from ...core.bugs.table import ROLES
from ...core.wording.messages import Message, Option
from ...core.wording.text import without_accents
from ..columns.tallies import TALLY_ROLES
from ..columns.vocabulary import KINDS, Role, named_role
from ..layouts.known import KnownLayout, recognise
from ..layouts.trackers import TRACKERS
from ..notes import quoted
from ..syntax.patterns import MISSING
from ..syntax.words import folded, words
from ..tables.table import Column, Table
from .creation import NAMED, Creation, date_columns, names_creation
from .vocabulary import is_bug, is_closed, is_duplicate, is_open, is_other_work, is_pass

_SAMPLE = 200
_DECLARED, _ENOUGH = 4.0, 1.0
_REPORT = r"(?:issue|bug|defect|fault|ticket|work item|item|report|problem|incident|case|fehler|pr|cr)"
_KEY = re.compile(r"[A-Z][A-Z0-9]*-\d+")
_FLAG = r"(?:is )?(?:fixed|closed|resolved|done|open)"
_OF = rf"(?:(?:custom field|custom|system|microsoft vsts \w+|fields|current|{_REPORT}) ?)*"
_NOT_PLANNED = r"(?!.*\b(?:plan\w*|due|target\w*|expected|estimated?|eta|scheduled|deadline|by)\b)"


class Signs(NamedTuple):
    names: Sequence[str]
    """The surest first. They score 3, 2 and 1."""
    values: Callable[[str], object] | None = None
    """If most of a column's values pass this test, it scores 1 more, which is enough without a name."""
    holds: Sequence[str] = ("text", "numbers")


_SIGNS = {
    "id": Signs(
        (
            rf"key|{_REPORT} ?(?:key|id|no|nr|number)|schlussel|vorgangsschlussel",
            r"id|iid|identifier",
            "number",
        ),
        _KEY.fullmatch,
    ),
    "title": Signs(
        (
            r"summary|title|subject|headline|synopsis|zusammenfassung|titel|thema|resume|titre|sujet|resumen|titulo"
            r"|asunto|resumo|тема|(?:bug)?标题|件名|요약|제목",
            r"short description|name",
            r"description",
        ),
        holds=("text",),
    ),
    "resolved": Signs(
        (
            r"(?:date )?(?:resolved|resolution ?date|fixed|fix date|gelost|erledigt|resuelta|resolue?)"
            rf"(?! in| by| vers){_NOT_PLANNED}(?: .*)?|解决日期|解決日|해결일",
            rf"{_NOT_PLANNED}(?:date (?:of )?)?(?:clos(?:ed?|ing|ure)|completed|completion|done|geschlossen|ferme"
            r"|cerrad[ao]|fechad[ao]|concluid[ao]|закрыт\w*)(?: ?(?:date|time|on|at|am|le|em)\b.*)?"
            r"|关闭日期|終了日|完了日|종료일",
        ),
        holds=("dates", "nothing"),
    ),
    "state flag": Signs((r"is (?:open|closed|resolved)",)),
    "status category": Signs(
        (
            r"stat(?:us|e) ?(?:category|type|kategorie)|categori[ae] d[eo]? ?(?:l )?(?:estado|status|etat|statut)",
        ),
        holds=("text",),
    ),
    "status": Signs(
        (
            r"(?:dev |fix )?(?:status|state)|statut|etat|estado|situacao|stato|статус|(?:bug)?状态|ステータス|상태",
            r"event|action|transition",
            _FLAG,
        ),
        lambda value: is_open(value) or is_closed(value),
        ("text",),
    ),
    "retest": Signs(
        (r"(?:qa|test\w*|verification) (?:status|state|result)|re ?test\w*(?: \w+)?",), holds=("text",)
    ),
    "resolution": Signs(
        (
            r"resolution|losung|resolucion|resolucao|резолюция",
            r"(?:\w+ )?(?:reason|outcome|resolution)(?: name)?",
        ),
        is_duplicate,
        ("text", "nothing"),
    ),
    "type": Signs(
        (
            r"(?:work )?type|tracker|kind|vorgangstyp|tipo(?: de (?:incidencia|item))?|type de ticket|тип(?: задачи)?",
        ),
        lambda value: is_bug(value) or is_other_work(value),
        ("text",),
    ),
    "severity": Signs(
        (
            r"severity|sev|schweregrad|severite|gravite|severidade?|gravedad|серьезность|критичность"
            r"|严重程度|重要度|重大度|심각도",
            r"priority|prio|prioritat|priorite|prioridade?|priorita|приоритет|优先级|優先度|우선 ?순위",
            r"criticality|impact|level|urgency",
        ),
        lambda value: (
            len(value) > 1 and not value[0].isdigit() and len(value.split()) < 3 and is_severity(value)
        ),
    ),
    "component": Signs(
        (
            r"components?(?: s)?|komponenten?(?: n)?|composants?|componentes?|компонент\w*",
            r"modules?|subsystem|area(?: path)?",
            r"category|kategorie|categori[ae]",
        ),
        holds=("text", "numbers", "nothing"),
    ),
    "version": Signs(
        (
            r"affect\w* ?(?:versions?|releases?|builds?)(?: s)?|versions? affected|betrifft version\w*(?: en)?"
            r"|(?:found|detected|reported) in|(?=.*\b(?:found|detected|reported|discovered)\b)(?!.*date)"
            r".*\b(?:version|release|build)\b.*",
            r"(?:product |software |app )?(?:versions?|release)|version[ei]s?|versao|версия",
            r"build",
        ),
        holds=("text", "numbers", "dates", "nothing"),
    ),
    "labels": Signs((r"labels?|tags?|keywords?",), holds=("text",)),
    "reopened on": Signs((r"(?:date |last )?re ?opened(?: (?:at|on|date))?",), holds=("dates",)),
    "canceled": Signs((r"cancell?ed(?: (?:at|on|date))?",), holds=("dates",)),
}
_PATTERNS = {
    role: [re.compile(f"{_OF}(?:{without_accents(name)})") for name in signs.names]
    for role, signs in _SIGNS.items()
}
_NEEDS_VALUES = ("status", "type", "severity")
"""A team that leaves Severity empty goes by Priority."""


@dataclass(frozen=True)
class ReportRoles:
    columns: dict[str, Column]
    """By role. It lacks "created" if the table has no dates."""
    layout: KnownLayout | None
    creation: Creation | None
    """How the date of creation was chosen, unless the user gave it."""


def find_roles(table: Table, given: Mapping[str, Column | None]) -> ReportRoles:
    """`given` are the user's choices, in which None means that no column has the role."""
    layout = recognise(table, TRACKERS)
    declared = layout.columns_in(table) if layout else {}
    chosen = {role: column for role, column in given.items() if column}
    free = [column for column in _first_of_each_title(table) if column not in chosen.values()]
    creation = None
    if "created" not in given and (dated := date_columns(free)):
        creation = Creation(dated, declared.get("created"))
        chosen["created"] = creation.column
    scores = {column: _scores(column, declared) for column in free}
    types = _assigned(scores, chosen, given).get("type")
    if bugs := _first_bugs(types):
        # Only bugs may have a severity, so the tasks beside them must not count against that column.
        for column in free:
            if "severity" in scores[column] and (
                heading_score("severity", column) or column is declared.get("severity")
            ):
                scores[column] = _scores(column, declared, bugs)
    found = _assigned(scores, chosen, given)
    if "status" not in found and "status" not in given and "state flag" in found:
        found["status"] = found.pop("state flag")
    return ReportRoles(found, layout, creation)


def _assigned(
    scores: Mapping[Column, Mapping[str, float]], chosen: Mapping[str, Column], given: Collection[str]
) -> dict[str, Column]:
    """Give out the roles that are still free, the best score first."""
    found = dict(chosen)
    ranked = [(score, role, column) for column in scores for role, score in scores[column].items()]
    for score, role, column in sorted(ranked, key=lambda entry: -entry[0]):
        if score >= _ENOUGH and role not in given and role not in found and column not in found.values():
            found[role] = column
    return found


def _first_bugs(types: Column | None) -> list[int]:
    """Return the first rows that are bugs, if there is other work among them."""
    if types is None:
        return []
    bug_types = set(filter(is_bug, set(types.cells)))
    bugs = list(islice((row for row, cell in enumerate(types.cells) if cell in bug_types), _SAMPLE))
    return bugs if bugs != list(range(min(_SAMPLE, len(types.cells)))) else []


def given_roles(table: Table, columns: Any) -> dict[str, Column | None]:
    """The option `columns` of `read`, checked."""
    if columns is not None and not isinstance(columns, Mapping):
        example = ' as a mapping from role to column, such as {"created": "Opened"}.'
        raise DataError(Message("Give ", Option("columns"), example))
    given = {}
    for role, choice in (columns or {}).items():
        if folded(str(role)) not in (*ROLES, *TALLY_ROLES):
            raise DataError(
                f"There is no role {quoted(role)}. The roles are: {', '.join(ROLES)}. "
                f"In a sheet of counts they are: {', '.join(TALLY_ROLES)}."
            )
        given[folded(role)] = None if choice in (None, "") else table.column(choice)
    for role, column in given.items():
        if role in TALLY_ROLES and column and column.holds != "numbers":
            raise DataError(f"Column {column.name} holds no numbers, so it cannot have the role {role}.")
    if given.get("created", True) is None:
        raise DataError("A list of reports needs its date of creation. Give that role to another column.")
    if (
        (resolved := given.get("resolved"))
        and resolved.holds != "nothing"
        and not date_columns([resolved], True)
    ):
        raise DataError(f"Column {resolved.name} holds no dates, so it cannot say when a bug was resolved.")
    return given


def lists_reports(table: Table, roles: ReportRoles) -> bool:
    """Whether each row is plainly one bug, whatever numbers stand beside its date."""
    found, numeric = roles.columns, [column for column in table.columns if column.holds == "numbers"]
    if "created" not in found or any(map(_names_failure_data, numeric)):
        return False
    # A sheet of counts may number its rows too, but it has no keys, and says nothing of single bugs.
    key = found.get("id")
    has_key = bool(key and (heading_score("id", key) > 1 or _KEY.fullmatch(key.cells[0])))
    is_described = bool(key and found.keys() & {"title", "status", "severity"})
    texts = sum(column.holds == "text" for column in table.columns)
    is_named = names_creation(found["created"].title) >= NAMED
    return bool(
        roles.layout
        or (is_named and (texts > 1 or has_key or is_described))
        or (has_key and "title" in found)
    )


def _names_failure_data(column: Column) -> bool:
    """Such as "TBF" or "FC". A longer name, such as "Defect age", may be a field of the report."""
    role = named_role(column)
    return role in (Role.GAPS, Role.MOMENT) or (role in KINDS and len(column.title) < 4)


def _first_of_each_title(table: Table) -> list[Column]:
    firsts = {column.title or column.name: column for column in reversed(table.columns)}
    return [column for column in table.columns if firsts[column.title or column.name] is column]


def _scores(column: Column, declared: Mapping[str, Column], rows: Sequence[int] = ()) -> dict[str, float]:
    """Score the column for each role, by its heading and by the given `rows` or else its first."""
    cells = [column.cells[row] for row in rows] or list(column.cells[:_SAMPLE])
    filled = [cell for cell in cells if cell.lower() not in MISSING]
    values = set(filled)
    scores = {}
    for role, signs in _SIGNS.items():
        is_dated = role == "resolved" and bool(heading_score(role, column) and date_columns([column], True))
        if column.holds in signs.holds or is_dated:
            score = _DECLARED if declared.get(role) is column else heading_score(role, column)
            score += _values_score(role, values, len(filled))
            scores[role] = score * (len(filled) / len(cells) if role in _NEEDS_VALUES else 1)
    if scores.get("severity", 0) >= _ENOUGH and _holds_only_a_default(column, values):
        scores["severity"] = _ENOUGH + 0.5  # Below any priority that is filled in.
    if "id" in scores and re.fullmatch(f"{_REPORT}|ref|reference", words(column.title)) and len(values) > 4:
        # "Defect" may also head counts.
        scores["id"] += len(values) == len(cells) or all(map(_KEY.fullmatch, values))
    return scores


def _holds_only_a_default(column: Column, sample: set[str]) -> bool:
    """Whether every bug has the same mild severity, as where nobody changes the tracker's default."""
    is_one_mild = len(sample) == 1 and is_severity(*sample) and not sounds_grave(*sample)
    return is_one_mild and set(column.filled()) == sample


def heading_score(role: str, column: Column) -> float:
    """Return 3 for the surest heading of this role, 2 or 1 for the others, and 0 for none."""
    title = words(column.title)
    return next((3.0 - rank for rank, name in enumerate(_PATTERNS[role]) if name.fullmatch(title)), 0.0)


def _values_score(role: str, values: set[str], filled: int) -> float:
    """Keys all differ, whereas the values of the other roles are few."""
    test = _SIGNS[role].values
    if not test or not values or (len(values) < filled if role == "id" else len(values) > 20):
        return 0.0
    passing = sum(bool(test(value)) for value in values)
    if role == "resolution":  # One duplicate is enough.
        return float(passing > 0)
    if role == "type":
        return float(_are_types(values, passing))
    return float(passing > 0.6 * len(values) and (len(values) > 1 or role == "id"))


def _are_types(values: set[str], known: int) -> bool:
    """Titles mention bugs too, but in more words. A "failure" beside a "success" is a result.

    A `known` word within a longer name may be chance, as with an assignee named "ui-bugs".
    """
    are_short = all(len(value.split()) < 4 and "," not in value for value in values)
    has_plain_bug = any(is_bug(value) and len(words(value).split()) == 1 for value in values)
    is_beyond_chance = has_plain_bug or (known > 1 and 3 * known >= len(values))
    return are_short and is_beyond_chance and not any(map(is_pass, values))
