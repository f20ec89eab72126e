"""Doubts about roles: a column that was passed over may hold the status, the severity or the version."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping

from ...core.bugs.severities import is_severity, severity_key, sounds_severe
from ...core.bugs.versions import FIX_VERSION
from ...core.concerns.concern import Concern, Remedy, reading_concern
from ...core.wording.messages import Message, Option, changes_that
from ..notes import listed
from ..syntax.patterns import MISSING, has_digit
from ..syntax.words import words
from ..tables.table import Column, Table
from .role_scores import BEST_HEADING, GOOD_HEADING, SAMPLE_ROWS, heading_score
from .roles import ReportRoles

_MOST_COMPARED = 40
"""How many unused columns are searched. An export may have hundreds."""
_MOST_CATEGORIES = 12
"""A column with more distinct values is not suspected of holding statuses or severities."""
_LONGEST_NUMBERED_SCALE = 5
"""Numbers above this are likelier to be estimates, such as story points, than severities."""
_NEARLY_ALL = 0.95
"""If over this share of the bugs have one severity, it is probably a default that nobody changes."""
# An English heading for a date, such as "Date logged"; or no heading at all.
_ENGLISH_DATE = re.compile(
    r"creat(?:ed|ion)|open|report|submit|raised|logged|filed|detect|found|discover|observ|occur|enter|seen"
    r"|\b(?:date|day|time|timestamp|when)\b|updated|modified|closed|resolved|^$"
)
_ROLES_OF_CATEGORIES = ("status", "resolution", "type", "severity", "component", "version")
_NAMELESS_FIELD = re.compile(r"customfield \d+")  # Jira's customfield_10016
_VERSION_OF_THE_FIX = re.compile(r"fix|target|resolved", re.I)  # "Target release"


def unsure_roles(table: Table, roles: ReportRoles, given: Mapping[str, str | None]) -> Iterator[Concern]:
    """Yield the doubts about the roles that the user has not `given`."""
    by_role = roles.columns
    used_titles = {column.title for column in by_role.values()}
    unused = [column for column in table.columns if column.title not in used_titles]
    # In another language, any heading may have been missed. In English, only a field without a name is suspect.
    is_foreign = not roles.layout and not _is_english(by_role["created"].title)
    unrecognised = [column for column in unused if is_foreign or _is_nameless(column)]

    rival = None
    if "severity" in by_role and "severity" not in given:
        severity = by_role["severity"]
        rival = _other_scale(severity, unused) or _unrecognised_severity(severity, unrecognised)
    if rival:
        yield _rival_concern(by_role, "severity", rival, given)
    elif is_foreign:
        yield from _missing_roles(by_role, given, unrecognised[:_MOST_COMPARED])

    if "version" in by_role and "version" not in given:
        rival = _rival_version(by_role["version"], unused[:_MOST_COMPARED])
        if rival:
            yield _rival_concern(by_role, "version", rival, given)


def _is_english(date_heading: str) -> bool:
    return date_heading.isascii() and bool(_ENGLISH_DATE.search(words(date_heading)))


def _is_nameless(column: Column) -> bool:
    return bool(_NAMELESS_FIELD.fullmatch(words(column.title)))


def _other_scale(chosen: Column, unused: list[Column]) -> Column | None:
    """Return an unused Severity or Priority column that the team may go by instead of the `chosen` one, or None."""
    for column in unused:
        score = heading_score("severity", column)
        if score < GOOD_HEADING:
            continue
        if score > heading_score("severity", chosen):
            # Severity was passed over, so a severe value in it would be overlooked.
            is_in_use = any(map(sounds_severe, set(column.filled())))
        else:
            is_in_use = _commonest_share(chosen) > _NEARLY_ALL and _commonest_share(column) < _NEARLY_ALL
        if is_in_use:
            return column
    return None


def _commonest_share(column: Column) -> float:
    """Return the share of the filled cells that have the commonest value, or 1 for an empty column."""
    counts = Counter(column.filled())
    return max(counts.values(), default=1) / max(counts.total(), 1)


def _unrecognised_severity(chosen: Column, unrecognised: list[Column]) -> Column | None:
    """Return a column whose values are severities, unless the `chosen` one is itself headed Severity."""
    if heading_score("severity", chosen) == BEST_HEADING:
        return None
    for column in unrecognised:
        values = _sampled_values(column)
        is_scale = 1 < len(values) <= _MOST_CATEGORIES and all(map(is_severity, values))
        numbers = [value for value in values if value.isdecimal()]
        is_short = all(severity_key(number)[1] <= _LONGEST_NUMBERED_SCALE for number in numbers)
        # A nameless field of small numbers is likelier to hold story points.
        may_be_points = len(numbers) == len(values) and _is_nameless(column)
        if is_scale and is_short and not may_be_points:
            return column
    return None


def _rival_version(chosen: Column, unused: list[Column]) -> Column | None:
    """Return an unused column that names the same releases as the `chosen` one, or None.

    A chosen column whose heading says where bugs were found, such as "Affects Version", has no rival.
    """
    if heading_score("version", chosen) == BEST_HEADING:
        return None
    versions = {value for value in _sampled_values(chosen) if "." in value and has_digit(value)}
    if not versions:
        return None
    for column in unused:
        if FIX_VERSION.match(column.title) or _VERSION_OF_THE_FIX.search(column.title):
            continue
        values = _sampled_values(column)
        shares_half = bool(values) and 2 * len(values & versions) >= len(values)
        if shares_half and column.cells != chosen.cells:
            return column
    return None


def _rival_concern(
    by_role: Mapping[str, Column], role: str, rival: Column, given: Mapping[str, str | None]
) -> Concern:
    """Return the doubt that `rival` should have the role, with the remedy that gives it the role."""
    noun = "the release in which a bug was found" if role == "version" else "the severity"
    clause = f"column {by_role[role].name} was taken as {noun}, rather than {rival.name}"
    remedy = Remedy("use-column", {"columns": {**given, role: rival.name}}, rival.name)
    return reading_concern("rival-role", clause, changes_that("columns"), remedy)


def _missing_roles(
    assigned: Collection[str], given: Collection[str], unrecognised: list[Column]
) -> Iterator[Concern]:
    """Yield a doubt if no column is the status or the severity, though an unrecognised column could be."""
    missing = [role for role in ("status", "severity") if role not in assigned and role not in given]
    if "resolved" in assigned and "status" in missing:  # The dates of fixes say which bugs are closed.
        missing.remove("status")
    candidates = []
    for column in unrecognised:
        has_known_heading = any(heading_score(role, column) for role in _ROLES_OF_CATEGORIES)
        if not has_known_heading and _holds_categories(column):
            candidates.append(column.name)
    if missing and candidates:
        clause = f"no column was recognised as the {' or the '.join(missing)}, though {listed(candidates, 4)} may be"
        yield reading_concern("unknown-columns", clause, Message(Option("columns"), " can say which"))


def _holds_categories(column: Column) -> bool:
    """Return whether a few values repeat, as statuses and severities do."""
    values = _sampled_values(column)
    sampled_rows = min(len(column.cells), SAMPLE_ROWS)
    are_few = 1 < len(values) <= min(_MOST_CATEGORIES, sampled_rows / 2)
    return are_few and (column.holds == "text" or all(map(is_severity, values)))


def _sampled_values(column: Column) -> set[str]:
    """Return the distinct values in the column's first rows."""
    return {cell for cell in column.cells[:SAMPLE_ROWS] if cell.lower() not in MISSING}
