"""The doubts about which bugs are open and which are grave. They are about the bugs that a limit would count."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..base.arrays import Array
from ..bugs.fields import unknown_among
from ..bugs.table import Export
from ..concerns.concern import Concern
from ..wording.messages import changes_that, sentence
from ..wording.text import counted, listed
from .keys import MOST_NAMED, names_of


def on_the_meanings(export: Export) -> Iterator[Concern]:
    rows = export.counted
    yield from _on_unknown_statuses(export, rows)
    yield from _on_disputed_bugs(export, rows)
    yield from _on_the_order(export, rows)


def unclear_statuses(export: Export) -> list[str]:
    """Return the statuses that count as open only because nothing says what they mean."""
    meanings = export.meanings
    if meanings.closed is None:
        return list(meanings.guessed_statuses)
    return unknown_among(export.statuses, [*meanings.closed, *meanings.open])


def unclear_severities(export: Export) -> list[str]:
    """Return the severities whose place is a guess, or that the user's order leaves out."""
    if export.meanings.severities is None:
        return list(export.meanings.guessed_severities)
    return [severity for severity in export.scale.order if not export.scale.is_ranked(severity)]


def _on_unknown_statuses(export: Export, rows: Array) -> Iterator[Concern]:
    if not (counts := _counts(export, "status", unclear_statuses(export), rows)):
        return
    names, total = list(counts), sum(counts.values())
    which = "the status" if len(names) == 1 else "the statuses"
    if export.meanings.closed is not None:
        which = which.replace("the", "the new")
    clause = (
        f"it is not known what {which} {listed(names, MOST_NAMED)} {'means' if len(names) == 1 else 'mean'}, "
        f"so {counted(total, 'bug')} {'counts' if total == 1 else 'count'} as open"
    )
    keys = _keys_with(export, "status", names, rows)
    advice = sentence(changes_that("closed"))
    yield Concern("unknown-status", sentence(clause), advice, facts=tuple(names), bugs=keys)


def _on_disputed_bugs(export: Export, rows: Array) -> Iterator[Concern]:
    disputed = export.disputed_rows & rows
    if not disputed.any():
        return
    names = names_of(export, np.flatnonzero(disputed))
    statuses = list(_counts(export, "status", list(export.statuses), disputed))
    bugs = counted(len(names), "bug") + (f" marked {listed(statuses, 4)}" if statuses else "")
    columns = listed(
        [name for name in export.outcomes if name in export.columns or name in export.roles.values()]
    )
    clause = (
        f"the columns {columns} disagree on {bugs}, which {'counts' if len(names) == 1 else 'count'} as open: "
        f"{listed(names, MOST_NAMED)}"
    )
    advice = sentence(changes_that("closed")) if statuses else "Correct them in the tracker."
    yield Concern("disputed-status", sentence(clause), advice, facts=tuple(statuses) or names, bugs=names)


def _on_the_order(export: Export, rows: Array) -> Iterator[Concern]:
    unclear = unclear_severities(export)
    if not _counts(export, "severity", unclear, rows):
        return
    facts, keys = unclear, tuple[str, ...]()
    if unranked := [severity for severity in unclear if not export.scale.is_ranked(severity)]:
        which = "the severity" if len(unranked) == 1 else "the severities"
        clause = f"it is not known how grave {which} {listed(unranked, MOST_NAMED)} "
        clause += "is" if len(unranked) == 1 else "are"
        if export.closed is not None:
            still_open = _counts(export, "severity", unranked, rows & ~export.closed)
            clause += f", with {counted(sum(still_open.values()), 'open bug')}"
            keys = _keys_with(export, "severity", unranked, rows & ~export.closed)
            # To accept a severity that only closed bugs had says nothing of an open one.
            facts = [*unclear, *(f"{severity} (open)" for severity in still_open)]
    else:
        clause = (
            f"the order of the severities is a guess: {listed(unclear, MOST_NAMED)}, from the gravest down"
        )
    advice = sentence(changes_that("severities"))
    yield Concern("unknown-order", sentence(clause), advice, facts=tuple(facts), bugs=keys)


def _keys_with(export: Export, role: str, values: Sequence[str], rows: Array) -> tuple[str, ...]:
    return names_of(export, np.flatnonzero(rows & export.columns[export.roles[role]].matches(values)))


def _counts(export: Export, role: str, values: Sequence[str], rows: Array) -> dict[str, int]:
    """Count the marked rows that have each of the values, and leave out the values that none has."""
    if not values:
        return {}
    counts = export.columns[export.roles[role]].counts(values, rows)
    return {value: count for value, count in counts.items() if count}
