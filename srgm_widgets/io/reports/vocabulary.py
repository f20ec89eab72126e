"""What the statuses, types and outcomes of reports mean. Each pattern is for text as `words` gives it."""

from __future__ import annotations

import re
from collections.abc import Callable

from ...core.wording.text import without_accents
from ..syntax.words import words


def _any_of(pattern: str) -> Callable[[str], bool]:
    compiled = re.compile(without_accents(pattern))
    return lambda value: bool(compiled.fullmatch(words(value)))


_DUPLICATE = r".*(?<!not )(?<!not a )(?<!non )\b(?:dupe?|duplicated?|duplikat|doublon|duplicad[oa])\b.*"
_INVALID = (
    r"(?:closed |resolved )?(?:invalid[oae]?|works ?for ?me|not ?a ?(?:bug|problem|defect)|rejected"
    r"|(?:by|as) design(?:ed)?|(?:can ?not|can t|could not|unable to|not|no) repro\w*|works? as \w+"
    r"|ungultig|abgewiesen|rechazad[oa]|rejete)"
)
is_duplicate = _any_of(_DUPLICATE)
is_rejected = _any_of(f"{_DUPLICATE}|{_INVALID}")
"""Whether a report with this outcome was no new failure."""

_DROPPED = (
    rf"{_INVALID}|dupe?|duplicated?|duplikat|doublon|duplicad[oa]|cancell?ed|removed|ignored|archived|obsolete"
    r"|declined|won ?t ?(?:fix|do)|not planned|却下|已拒绝"
)
_FIXED = (
    r"closed|done|resolved|fixed|verified|completed?|released|geschlossen|erledigt|fertig|gelöst|behoben|fermée?"
    r"|résolue?|terminée?|corrigée?|cerrad[ao]|resuelt[ao]|corregid[ao]|finalizad[ao]|listo|fechad[ao]|resolvid[ao]"
    r"|corrigid[ao]|concluíd[ao]|chius[ao]|risolt[ao]|закрыт\w*|решен\w*|готово|zamknięt\w+|完了|終了|已关闭|已解决|종료"
)
_ENDING = f"(?:{_FIXED}|{_DROPPED})"
_is_an_ending = _any_of(rf"(?:\d+ )?{_ENDING}(?: (?:as |and )?{_ENDING})?")
is_dropped = _any_of(rf"(?:\d+ )?(?:{_ENDING} (?:as )?)?(?:{_DROPPED})")
"""Whether a bug with this status was closed without a fix."""

_REOPENED = (
    r"(?:.* )?re ?open(?:ed)?|wieder ?eröffnet|wieder .*|rouverte?|reabiert[ao]|reabert[ao]|riapert[ao]"
    r"|переоткрыт\w*|재오픈"
)
_UNRESOLVED = (
    rf"{_REOPENED}|open(?:ed)?|unresolved|offen|nicht erledigt|ouverte?|non résolue?|abiert[ao]|sin resolver"
    r"|abert[ao]|apert[ao]|открыт\w*"
)
is_reopened = _any_of(rf"(?:\d+ )?(?:{_REOPENED})")
is_unresolved = _any_of(_UNRESOLVED)
"""For a resolution. One such as "Needs more info" closes its bug, though a status of that name would not."""
is_open = _any_of(
    rf"(?:\d+ )?(?:{_UNRESOLVED}|new|to ?do|in .*|active|assigned|unconfirmed|confirmed"
    r"|acknowledged|accepted|approved|committed|proposed|submitted|triaged?|backlog|(?:un)?started|feedback|blocked"
    r"|on hold|need ?s? ?(?:more )?info\w*|patch available|neu|nouveau|en cours|à faire"
    r"|nuev[ao]|en curso|por hacer|nov[ao]|em andamento|нов\w+|в работе"
    r"|(?:.* )?(?:not fixed|(?:qa|fix|test) failed|failed (?:qa|(?:re)?test)|rework|retest|review|pending)"
    r"|(?:needs|ready for|waiting|awaiting|selected for|under) .*|returned|testing)"
)
names_a_category = _any_of(r"to ?do|new|open|reopened|in progress|done|closed")
"""Whether a status is so plain that a category which says otherwise is in doubt."""

# An "error" is a bug only if that is the whole value.
is_bug = _any_of(
    r".*(?<!not )(?<!not a )(?<!non )\b(?:bugs?|defects?|faults?|failures?|fehler)\b.*|regression|crash"
    r"|incident|(?:auto reported )?exception|\w+ problem|cosmetics"
    r"|error[e]?|erro|bogue|anomalie|defecto|defeito|błąd|chyba|hiba|fout|fel|virhe|ошибка|баг|バグ|缺陷|버그"
)
is_other_work = _any_of(
    r"(?:sub ?)?(?:task|tarea|tarefa|tache)|(?:user )?story|epic|(?:new )?feature(?: request)?|enhancement"
    r"|improvement|documentation|docs|question|chore|wish|support|(?:change )?request|product backlog item|test case"
    r"|aufgabe|unteraufgabe|verbesserung|historia|épica|mejora|melhoria|amélioration|évolution|zadanie|(?:под)?задача"
    r"|улучшение|история|機能|タスク|任务|需求|작업"
)

is_pass = _any_of(r"pass(?:ed)?|ok|success(?:ful)?|succeeded|bestanden")
is_fail = _any_of(r"fail(?:ed|ure)?|nok|not ok|ko|errored|error|broken|fehlgeschlagen")
is_yes, is_no = _any_of(r"true|yes|y|1"), _any_of(r"false|no|n|0")
names_a_result = _any_of(
    r"(?:(?:test|run|execution) )?(?:result|status|state|outcome|conclusion|verdict|ergebnis)"
    r"|pass(?:ed)?|success|fail(?:ed)?"
)
_MOST_RESULTS = 8


def is_closed(value: str) -> bool:
    """Whether the whole value says so, as "Closed (fixed)" does. "Done, awaiting QA" and "Done?" do not."""
    return "?" not in value and _is_an_ending(value)


def states_below(title: str) -> tuple[Callable[[str], bool], Callable[[str], bool]]:
    """The tests for a closed and an open bug. Below a heading such as "Fixed?", the cells say yes or no."""
    state = words(title).removeprefix("is ")
    if state == "open":
        return is_no, is_yes
    if is_closed(state):
        return is_yes, is_no
    return is_closed, is_open


def passes_and_failures(title: str, values: list[str]) -> tuple[list[str], list[str]]:
    """Of the values in a column that `names_a_result`, those that mean a pass and those that mean a failure."""
    if len(values) > _MOST_RESULTS:
        return [], []
    passed, failed = (
        (is_yes, is_no) if is_pass(title) else (is_no, is_yes) if is_fail(title) else (is_pass, is_fail)
    )
    return list(filter(passed, values)), list(filter(failed, values))
