"""Concerns in the words of a page: their warnings, their questions, and the labels of their buttons."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ..core.concerns.concern import CHECK_THE_READING, Concern, Remedy, rule_of
from ..core.failures.reading import Reading
from ..core.wording.messages import Message

# The label of each remedy's button, by the remedy's name. "{}" stands for its subject.
_LABELS = {
    "as-stored": "{}",
    "use-column": "Use {}",
    "read-as-total": "Read as a running total",
    "read-as-counts": "Read as failures in each interval",
    "read-as-fixes": "Read as fixes in each interval",
    "one-bug-a-row": "Each row is one bug",
    "keep-only": "Keep only {}",
    "keep-too": "Keep them too",
    "keep-later-rows": "Read to the last report",
    "keep-empty": "Keep bugs with no {}",
    "require": "Require it",
    "whole-test": "Stop rewinding",
    "keep-quiet-time": "Keep the quiet time",
    "leave-out": "Leave out {}",
    "drop-filter": "Drop the filter on {}",
    "until-today": "Testing went on until today",
    "recommended": "Use the recommended forecast",
    "as-usual": "Testing went on as usual",
    "leave-days-out": "Leave these days out",
    "use-clock": "Measure time by {}",
    "use-window": "Use that window",
    "none-open": "Require no {} open",
}


class Question(NamedTuple):
    """How a page asks about an amber concern."""

    text: str = ""
    confirmation: str = "Accept"
    """The label of the button that accepts the concern."""


_QUESTIONS = {
    "rival-column": Question("Which column holds the failures?", "Keep {column}"),
    "later-date": Question("Is {column} the date on which each bug was reported?", "Yes, it is"),
    "backlog-column": Question("Does {column} count new failures, or the open bugs?", "New failures"),
    "running-total": Question(
        "Does {column} hold the failures in each interval, or a running total?", "Keep as {kind}"
    ),
    "rows-of-fixes": Question("Do some of the rows count fixes?", "No, they are failures too"),
    "rival-role": Question("Is this the right column?", "Yes, it is"),
    "unknown-columns": Question("Does a column hold the status or the severity?", "No, none does"),
    "fixes-or-total": Question(
        "Are the fixes those of each interval, or a running total?", "A running total"
    ),
    "unused-counts": Question("Does another column count bugs that came back?", "No, none does"),
    "unknown-backlog": Question("How many bugs were open at the start?", "Do without open bugs"),
    "unknown-status": Question("Which statuses are closed?", "These are open"),
    "disputed-status": Question("Are these bugs open?", "They are open"),
    "unknown-order": Question("In which order are the severities?"),
    "partial-export": Question("Is this the whole list?", "It is the whole list"),
    "only-open": Question("Is it true that no bug has been closed yet?", "None is closed yet"),
    "only-closed": Question("Is it true that no bug is open?", "None is open"),
    "other-work": Question("Should features and tasks count as failures?", "Count every row"),
    "passed-tests": Question("Should the tests that passed count as failures?", "Count every row"),
    "repeated-keys": Question("Is each row a failure of its own?", "Count every row"),
    "open-filter": Question("Should only open bugs count as failures?", "Only open bugs"),
    "closed-filter": Question("Should only closed bugs count as failures?", "Only closed bugs"),
    "fix-version-filter": Question("Does every new bug get its fix version at once?", "Yes, it does"),
}


def label_of(remedy: Remedy) -> str:
    """Return the label of the button that applies a remedy."""
    return _LABELS.get(remedy.name, remedy.name).format(remedy.subject)


def question_on(concern: Concern, reading: Reading | None) -> Question:
    """Return the question that a page asks about a concern, filling in the column and kind that were read."""
    column = reading.column if reading and reading.column else "this column"
    is_total = reading is not None and reading.kind == "cumulative-counts"
    kind = "a running total" if is_total else "failures in each interval"
    templates = _QUESTIONS.get(concern.code, Question())
    return Question(*(template.format(column=column, kind=kind) for template in templates))


def warning_of(concern: Concern) -> str:
    """Return a concern's text. If it is about how the file was read, say so first, since it shows on other pages."""
    return Message(CHECK_THE_READING, " ", concern.text) if rule_of(concern).of_reading else concern.text


def not_accepted(concerns: Iterable[Concern]) -> list[Concern]:
    """Return the concerns that have not been accepted."""
    return [concern for concern in concerns if not concern.accepted]
