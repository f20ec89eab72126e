"""What the statuses, types and outcomes of reports mean. Each pattern is for text as `words` gives it."""

from __future__ import annotations

import re
from collections.abc import Callable

from ..syntax.words import words


def _any_of(pattern: str) -> Callable[[str], bool]:
    compiled = re.compile(pattern)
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

is_closed = _any_of(
    r"(?:\d+ )?(?:(?:closed|done|resolved|fixed|verified|completed?|cancell?ed|released|removed|ignored|archived"
    r"|obsolete|declined|won ?t (?:fix|do)|not planned|geschlossen|erledigt|fertig|gelost|ferme|resolue?|termine"
    r"|cerrad[ao]|resuelt[ao]|finalizad[ao]|listo|fechad[ao]|resolvid[ao]|concluid[ao]|chius[ao]|risolt[ao]"
    rf"|закрыт\w*|решен\w*|готово|zamkniet\w+)(?: .*)?|完了|已关闭|已解决|{_INVALID}|{_DUPLICATE})"
)
is_open = _any_of(
    r"(?:\d+ )?(?:open(?:ed)?|re ?open(?:ed)?|new|to ?do|in .*|active|assigned|unresolved|unconfirmed|confirmed"
    r"|acknowledged|accepted|approved|committed|proposed|submitted|triaged?|backlog|(?:un)?started|feedback|blocked"
    r"|on hold|need ?s? ?(?:more )?info\w*|patch available|offen|neu|wieder .*|ouverte?|nouveau|en cours|a faire"
    r"|abiert[ao]|nuev[ao]|en curso|por hacer|abert[ao]|nov[ao]|em andamento|apert[ao]|нов\w+|открыт\w*|в работе"
    r"|(?:.* )?(?:re ?opened|not fixed|(?:qa|fix|test) failed|failed (?:qa|(?:re)?test)|rework|retest|review|pending)"
    r"|(?:needs|ready for|waiting|awaiting|selected for|under) .*|returned|testing"
    r"|wiedereroffnet|rouverte?|переоткрыт\w*)"
)
is_unresolved = _any_of(r"|unresolved|none|open|reopened|nicht erledigt|non resolue?|sin resolver")

# An "error" is a bug only if that is the whole value.
is_bug = _any_of(
    r".*(?<!not )(?<!not a )(?<!non )\b(?:bugs?|defects?|faults?|failures?|fehler)\b.*|regression|crash"
    r"|error[e]?|erro|bogue|anomalie|defecto|defeito|bład|chyba|hiba|fout|fel|virhe|ошибка|баг|ハク|缺陷|버그"
)
is_other_work = _any_of(
    r"(?:sub ?)?(?:task|tarea|tarefa|tache)|(?:user )?story|epic|(?:new )?feature(?: request)?|enhancement"
    r"|improvement|documentation|docs|question|chore|wish|support|(?:change )?request|product backlog item|test case"
    r"|aufgabe|historia|zadanie|задача"
)

is_pass = _any_of(r"pass(?:ed)?|ok|success(?:ful)?|succeeded|bestanden")
is_fail = _any_of(r"fail(?:ed|ure)?|nok|not ok|ko|errored|error|broken|fehlgeschlagen")
is_yes, is_no = _any_of(r"true|yes|y|1"), _any_of(r"false|no|n|0")
names_a_result = _any_of(
    r"(?:(?:test|run|execution) )?(?:result|status|state|outcome|conclusion|verdict|ergebnis)"
    r"|pass(?:ed)?|success|fail(?:ed)?"
)
_MOST_RESULTS = 8


def states_below(title: str) -> tuple[Callable[[str], bool], Callable[[str], bool]]:
    """The tests for a closed and an open bug. Below a heading such as "Fixed?", the cells say yes or no."""
    state = words(title).removeprefix("is ")
    if is_closed(state) or state == "open":
        return (is_no, is_yes) if state == "open" else (is_yes, is_no)
    return is_closed, is_open


def passes_and_failures(title: str, values: list[str]) -> tuple[list[str], list[str]]:
    """Of the values in a column that `names_a_result`, those that mean a pass and those that mean a failure."""
    if len(values) > _MOST_RESULTS:
        return [], []
    passed, failed = (
        (is_yes, is_no) if is_pass(title) else (is_no, is_yes) if is_fail(title) else (is_pass, is_fail)
    )
    return list(filter(passed, values)), list(filter(failed, values))
