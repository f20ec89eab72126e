"""Questions about a column whose heading says nothing to the reader, and which may have a role that matters."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping

from ...core.bugs.severities import gravity, is_severity, sounds_grave
from ...core.bugs.versions import FIX_VERSION
from ...core.concerns.concern import Concern, Remedy, reading_concern
from ...core.wording.messages import Message, Option, changes_that
from ..notes import listed
from ..syntax.patterns import MISSING, has_digit
from ..syntax.words import words
from ..tables.table import Column, Table
from .roles import ReportRoles, heading_score

_SAMPLE, _MOST_COMPARED, _MOST_CATEGORIES = 200, 40, 12
_NEARLY_ALL = 0.95
"""If so many bugs have one severity, that is probably a default which nobody changes."""
_ENGLISH = re.compile(
    r"creat(?:ed|ion)|open|report|submit|raised|logged|filed|detect|found|discover|observ|occur|enter|seen"
    r"|\b(?:date|day|time|timestamp|when)\b|updated|modified|closed|resolved|^$"
)
_OF_CATEGORIES = ("status", "resolution", "type", "severity", "component", "version")
_NAMELESS = re.compile(r"customfield \d+")


def unsure_roles(table: Table, roles: ReportRoles, given: Mapping[str, str | None]) -> Iterator[Concern]:
    """Yield the doubts about the roles that the user has not `given`."""
    found = roles.columns
    taken = {column.title for column in found.values()}
    spare = [column for column in table.columns if column.title not in taken]
    is_foreign = not roles.layout and not _is_english(found["created"].title)
    unread = [c for c in spare if is_foreign or _NAMELESS.fullmatch(words(c.title))]
    severity = None if "severity" in given else found.get("severity")
    if severity and (rival := _other_scale(severity, spare) or _rival_severity(severity, unread)):
        yield _rival(found, "severity", rival, given)
    elif is_foreign:
        yield from _missing_roles(found, given, unread[:_MOST_COMPARED])
    if "version" not in given and (rival := _rival_version(found.get("version"), spare[:_MOST_COMPARED])):
        yield _rival(found, "version", rival, given)


def _is_english(heading: str) -> bool:
    return heading.isascii() and bool(_ENGLISH.search(words(heading)))


def _other_scale(chosen: Column, spare: list[Column]) -> Column | None:
    """Return Severity or Priority, if the other was chosen and the team may well go by this one."""
    for column in (column for column in spare if heading_score("severity", column) > 1):
        if heading_score("severity", column) > heading_score("severity", chosen):
            is_in_use = any(map(sounds_grave, set(column.filled())))
        else:
            is_in_use = _commonest_share(chosen) > _NEARLY_ALL > _commonest_share(column)
        if is_in_use:
            return column
    return None


def _commonest_share(column: Column) -> float:
    counts = Counter(column.filled())
    return max(counts.values(), default=1) / max(counts.total(), 1)


def _rival_severity(chosen: Column, unread: list[Column]) -> Column | None:
    """Return a column of severities, if the role went to the priority for want of one that is named so."""
    if heading_score("severity", chosen) > 2:
        return None
    for column in unread:
        values = _values(column)
        is_scale = 1 < len(values) <= _MOST_CATEGORIES and all(map(is_severity, values))
        # A nameless field of small numbers is likelier to hold story points.
        has_words = not all(value.isdecimal() for value in values)
        is_short = all(gravity(value)[1] <= 5 for value in values if value.isdecimal())
        if is_scale and is_short and (has_words or not _NAMELESS.fullmatch(words(column.title))):
            return column
    return None


def _rival_version(chosen: Column | None, spare: list[Column]) -> Column | None:
    """Return another column of the same releases, if no heading says in which of them a bug was found."""
    if chosen is None or heading_score("version", chosen) > 2:
        return None
    versions = {value for value in _values(chosen) if "." in value and has_digit(value)}
    for column in spare if versions else ():
        is_of_the_fix = FIX_VERSION.match(column.title) or re.search(r"(?i)fix|target|resolved", column.title)
        values = _values(column)
        if (
            not is_of_the_fix
            and 2 * len(values & versions) >= len(values) > 0
            and column.cells != chosen.cells
        ):
            return column
    return None


def _rival(found: Mapping[str, Column], role: str, rival: Column, given: Mapping[str, str | None]) -> Concern:
    noun = "the release in which a bug was found" if role == "version" else "the severity"
    clause = f"column {found[role].name} was taken as {noun}, rather than {rival.name}"
    remedy = Remedy("use-column", {"columns": {**given, role: rival.name}}, rival.name)
    return reading_concern("rival-role", clause, changes_that("columns"), remedy)


def _missing_roles(found: Collection[str], given: Collection[str], unread: list[Column]) -> Iterator[Concern]:
    missing = [role for role in ("status", "severity") if role not in found and role not in given]
    if "resolved" in found and "status" in missing:
        missing.remove("status")
    candidates = [
        c.name
        for c in unread
        if not any(heading_score(role, c) for role in _OF_CATEGORIES) and _holds_categories(c)
    ]
    if missing and candidates:
        clause = f"no column was recognised as the {' or the '.join(missing)}, though {listed(candidates, 4)} may be"
        yield reading_concern("unknown-columns", clause, Message(Option("columns"), " can say which"))


def _holds_categories(column: Column) -> bool:
    """Whether a few values repeat, as statuses and severities do."""
    values = _values(column)
    is_few = 1 < len(values) <= min(_MOST_CATEGORIES, min(len(column.cells), _SAMPLE) / 2)
    return is_few and (column.holds == "text" or all(map(is_severity, values)))


def _values(column: Column) -> set[str]:
    return {cell for cell in column.cells[:_SAMPLE] if cell.lower() not in MISSING}
