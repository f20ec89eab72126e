"""What the statuses, types and outcomes of reports mean. Each pattern is for text as `words` gives it."""

from __future__ import annotations

import re
from collections.abc import Callable

from ...core.wording.text import without_accents
from ..syntax.words import words


def _matcher(pattern: str) -> Callable[[str], bool]:
    """Return a test of whether a whole value matches the pattern, whatever its case, accents and punctuation."""
    compiled = re.compile(without_accents(pattern))
    return lambda value: bool(compiled.fullmatch(words(value)))


# "Duplicate of 12", but not "Not a duplicate".
_DUPLICATE = r".*(?<!not )(?<!not a )(?<!non )\b(?:dupe?|duplicated?|duplikat|doublon|duplicad[oa])\b.*"
# "Works for me", "Cannot reproduce" or "Closed - Not a bug"
_INVALID = (
    r"(?:closed |resolved )?(?:invalid[oae]?|works ?for ?me|not ?a ?(?:bug|problem|defect)|rejected"
    r"|(?:by|as) design(?:ed)?|(?:can ?not|can t|could not|unable to|not|no) repro\w*|works? as \w+"
    r"|ungultig|abgewiesen|rechazad[oa]|rejete)"
)
is_duplicate = _matcher(_DUPLICATE)
is_rejected = _matcher(f"{_DUPLICATE}|{_INVALID}")
"""Whether a report with this outcome was no new failure."""

# Closed without a fix: "Duplicate", "Won't fix" or "Obsolete".
_DROPPED = (
    rf"{_INVALID}|dupe?|duplicated?|duplikat|doublon|duplicad[oa]|cancell?ed|removed|ignored|archived|obsolete"
    r"|declined|won ?t ?(?:fix|do)|not planned|却下|已拒绝"
)
# "Done", "Verified" or "Erledigt"
_FIXED = (
    r"closed|done|resolved|fixed|verified|completed?|released|geschlossen|erledigt|fertig|gelöst|behoben|fermée?"
    r"|résolue?|terminée?|corrigée?|cerrad[ao]|resuelt[ao]|corregid[ao]|finalizad[ao]|listo|fechad[ao]|resolvid[ao]"
    r"|corrigid[ao]|concluíd[ao]|chius[ao]|risolt[ao]|закрыт\w*|решен\w*|готово|zamknięt\w+|完了|終了|已关闭|已解决|종료"
)
_ENDING = f"(?:{_FIXED}|{_DROPPED})"
# "Closed (fixed)" or "Resolved as duplicate". A team may number its statuses, as in "6 - Closed".
_is_an_ending = _matcher(rf"(?:\d+ )?{_ENDING}(?: (?:as |and )?{_ENDING})?")
is_dropped = _matcher(rf"(?:\d+ )?(?:{_ENDING} (?:as )?)?(?:{_DROPPED})")
"""Whether a bug with this status was closed without a fix, as with "Closed as duplicate"."""

# "Reopened" or "QA re-open"
_REOPENED = (
    r"(?:.* )?re ?open(?:ed)?|wieder ?eröffnet|wieder .*|rouverte?|reabiert[ao]|reabert[ao]|riapert[ao]"
    r"|переоткрыт\w*|재오픈"
)
# "Unresolved", "Open" or "Reopened"
_UNRESOLVED = (
    rf"{_REOPENED}|open(?:ed)?|unresolved|offen|nicht erledigt|ouverte?|non résolue?|abiert[ao]|sin resolver"
    r"|abert[ao]|apert[ao]|открыт\w*"
)
is_reopened = _matcher(rf"(?:\d+ )?(?:{_REOPENED})")
is_unresolved = _matcher(_UNRESOLVED)
"""Whether a resolution leaves its bug open. "Needs more info" does not, though a status of that name would."""
is_open = _matcher(
    rf"(?:\d+ )?(?:{_UNRESOLVED}|new|to ?do|in .*|active|assigned|unconfirmed|confirmed"
    r"|acknowledged|accepted|approved|committed|proposed|submitted|triaged?|backlog|(?:un)?started|feedback|blocked"
    r"|on hold|need ?s? ?(?:more )?info\w*|patch available|neu|nouveau|en cours|à faire"
    r"|nuev[ao]|en curso|por hacer|nov[ao]|em andamento|нов\w+|в работе"
    r"|(?:.* )?(?:not fixed|(?:qa|fix|test) failed|failed (?:qa|(?:re)?test)|rework|retest|review|pending)"
    r"|(?:needs|ready for|waiting|awaiting|selected for|under) .*|returned|testing)"
)
"""Whether a status is a common word for an open bug, such as "To Do", "In Review" or "Ready for QA"."""
names_a_category = _matcher(r"to ?do|new|open|reopened|in progress|done|closed")
"""Whether a status is so plain that a bug counts as disputed if its category says the opposite."""

# "Bug" or "UI defect", but not "Not a bug". An "error" is a bug only if that is the whole value.
is_bug = _matcher(
    r".*(?<!not )(?<!not a )(?<!non )\b(?:bugs?|defects?|faults?|failures?|fehler)\b.*|regression|crash"
    r"|incident|(?:auto reported )?exception|\w+ problem|cosmetics"
    r"|error[e]?|erro|bogue|anomalie|defecto|defeito|błąd|chyba|hiba|fout|fel|virhe|ошибка|баг|バグ|缺陷|버그"
)
# "Sub-task", "User Story" or "New Feature"
is_other_work = _matcher(
    r"(?:sub ?)?(?:task|tarea|tarefa|tache)|(?:user )?story|epic|(?:new )?feature(?: request)?|enhancement"
    r"|improvement|documentation|docs|question|chore|wish|support|(?:change )?request|product backlog item|test case"
    r"|aufgabe|unteraufgabe|verbesserung|historia|épica|mejora|melhoria|amélioration|évolution|zadanie|(?:под)?задача"
    r"|улучшение|история|機能|タスク|任务|需求|작업"
)

# The results of a test, such as "Passed" and "Not OK".
is_pass = _matcher(r"pass(?:ed)?|ok|success(?:ful)?|succeeded|bestanden")
is_fail = _matcher(r"fail(?:ed|ure)?|nok|not ok|ko|errored|error|broken|fehlgeschlagen")
is_yes = _matcher(r"true|yes|y|1")
is_no = _matcher(r"false|no|n|0")
# A heading over the results of tests: "Test result", "Outcome" or "Passed?".
names_a_result = _matcher(
    r"(?:(?:test|run|execution) )?(?:result|status|state|outcome|conclusion|verdict|ergebnis)"
    r"|pass(?:ed)?|success|fail(?:ed)?"
)
_MOST_RESULTS = 8
"""A column with more distinct values is not taken for the results of tests."""


def is_closed(value: str) -> bool:
    """Return whether the whole value says closed, as "Closed (fixed)" does and "Done, awaiting QA" does not.

    A value with a question mark, such as "Done?", does not count as closed.
    """
    return "?" not in value and _is_an_ending(value)


def state_tests(title: str) -> tuple[Callable[[str], bool], Callable[[str], bool]]:
    """Return the tests for a closed and for an open bug, in a column with this title.

    Below a heading such as "Fixed?", the cells say yes or no.
    """
    state = words(title).removeprefix("is ")
    if state == "open":
        return is_no, is_yes
    if is_closed(state):
        return is_yes, is_no
    return is_closed, is_open


def passes_and_failures(title: str, values: list[str]) -> tuple[list[str], list[str]]:
    """Return the values that mean a pass, and those that mean a failure, in a column that `names_a_result`."""
    if len(values) > _MOST_RESULTS:
        return [], []
    if is_pass(title):
        means_pass, means_failure = is_yes, is_no
    elif is_fail(title):
        means_pass, means_failure = is_no, is_yes
    else:
        means_pass, means_failure = is_pass, is_fail
    return list(filter(means_pass, values)), list(filter(means_failure, values))
