"""The concerns about which bugs are open and which are severe. They look only at bugs that a limit would count."""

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


def meaning_concerns(export: Export) -> Iterator[Concern]:
    """Yield the concerns about statuses and severities whose meaning is not clear."""
    rows = export.counted
    yield from _unknown_statuses(export, rows)
    yield from _disputed_bugs(export, rows)
    yield from _unknown_order(export, rows)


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


def _unknown_statuses(export: Export, rows: Array) -> Iterator[Concern]:
    """Yield a concern if some of the marked rows count as open only because their status is not understood."""
    if not (counts := _counts(export, "status", unclear_statuses(export), rows)):
        return
    names, total = list(counts), sum(counts.values())
    article = "the" if export.meanings.closed is None else "the new"
    noun, verb = ("status", "means") if len(names) == 1 else ("statuses", "mean")
    clause = f"it is not known what {article} {noun} {listed(names, MOST_NAMED)} {verb}, "
    clause += f"so {counted(total, 'bug')} {_count_as_open(total)}"
    keys = _keys_with(export, "status", names, rows)
    advice = sentence(changes_that("closed"))
    yield Concern("unknown-status", sentence(clause), advice, facts=tuple(names), bugs=keys)


def _count_as_open(bugs: int) -> str:
    return "counts as open" if bugs == 1 else "count as open"


def _disputed_bugs(export: Export, rows: Array) -> Iterator[Concern]:
    """Yield a concern if the status, resolution and date of fixing disagree in some of the marked rows."""
    disputed = export.disputed_rows & rows
    if not disputed.any():
        return
    keys = names_of(export, np.flatnonzero(disputed))
    statuses = list(_counts(export, "status", list(export.statuses), disputed))
    bugs = counted(len(keys), "bug")
    advice = "Correct them in the tracker."
    if statuses:
        bugs += f" marked {listed(statuses, 4)}"
        advice = sentence(changes_that("closed"))
    columns = [name for name in export.outcomes if name in export.columns or name in export.roles.values()]
    clause = f"the columns {listed(columns)} disagree on {bugs}, which {_count_as_open(len(keys))}: "
    clause += listed(keys, MOST_NAMED)
    yield Concern("disputed-status", sentence(clause), advice, facts=tuple(statuses) or keys, bugs=keys)


def _unknown_order(export: Export, rows: Array) -> Iterator[Concern]:
    """Yield a concern if some of the marked rows have a severity whose place in the order is unknown, or a guess."""
    unclear = unclear_severities(export)
    if not _counts(export, "severity", unclear, rows):
        return
    facts = list(unclear)
    keys: tuple[str, ...] = ()
    if unranked := [severity for severity in unclear if not export.scale.is_ranked(severity)]:
        noun, verb = ("severity", "ranks") if len(unranked) == 1 else ("severities", "rank")
        clause = f"it is not known how high the {noun} {listed(unranked, MOST_NAMED)} {verb}"
        if export.closed is not None:
            open_rows = rows & ~export.closed
            still_open = _counts(export, "severity", unranked, open_rows)
            clause += f", with {counted(sum(still_open.values()), 'open bug')}"
            keys = _keys_with(export, "severity", unranked, open_rows)
            # A separate fact, so that a concern accepted for closed bugs is raised again for an open bug.
            facts += [f"{severity} (open)" for severity in still_open]
    else:
        clause = f"the order of the severities is a guess: {listed(unclear, MOST_NAMED)}, from the most severe down"
    advice = sentence(changes_that("severities"))
    yield Concern("unknown-order", sentence(clause), advice, facts=tuple(facts), bugs=keys)


def _keys_with(export: Export, role: str, values: Sequence[str], rows: Array) -> tuple[str, ...]:
    """Return the keys of the marked rows that have any of these values in the column of this role."""
    return names_of(export, np.flatnonzero(rows & export.columns[export.roles[role]].matches(values)))


def _counts(export: Export, role: str, values: Sequence[str], rows: Array) -> dict[str, int]:
    """Count the marked rows that have each of the values. Values with a count of 0 are left out."""
    if not values:
        return {}
    counts = export.columns[export.roles[role]].counts(values, rows)
    return {value: count for value, count in counts.items() if count}
