"""How a file was read."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ..base.immutable import FrozenDict
from ..wording.messages import Doubt, Message, joined, recased, reworded, sentence


class FileNotes(NamedTuple):
    """What is said of an export whichever rows are kept. Each is a clause."""

    lead: str
    facts: tuple[str, ...]
    assumptions: tuple[str, ...]


@dataclass(frozen=True)
class Reading:
    """How a file was read, and what else could have been chosen."""

    summary: str
    assumptions: tuple[str, ...] = ()
    """Guesses and disagreements that the user should check. The summary repeats them."""
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    column: str | None = None
    columns: tuple[str, ...] = ()
    kind: str | None = None
    """What the column was taken to hold, as a value of `read`'s `kind` option."""
    options: Mapping[str, Any] | None = field(default=None, hash=False)
    """The options that `read` was given, all but `name`, as JSON values that it takes again; None if unknown."""
    _left_out: Mapping[str, Any] | None = field(default=None, compare=False, repr=False)
    """For each filtered column, the values that were not kept. A newer export's new values are told by it."""
    _settled: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """The topics of the doubts on which the user has confirmed the reading."""
    _file_notes: FileNotes | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        for name in ("options", "_left_out"):
            if (given := getattr(self, name)) is not None:
                object.__setattr__(self, name, _frozen({**given}))

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        """The assumptions that could change a verdict, and are not yet settled. Each is a sentence."""
        return tuple(note for note in self.assumptions if isinstance(note, Doubt))

    def __str__(self) -> str:
        return self.summary


def values_left_out(reading: Reading) -> Mapping[str, Any]:
    """By filtered column, for those where it is known."""
    return reading._left_out or {}


def file_notes(reading: Reading) -> FileNotes | None:
    return reading._file_notes


def settled_topics(reading: Reading | None) -> tuple[str, ...]:
    return reading._settled if reading else ()


def settled(reading: Reading, topics: Iterable[str]) -> Reading:
    """Without the doubts on these topics, now or after a filter or an update. The summary still tells of them."""
    known = tuple(dict.fromkeys([*reading._settled, *topics]))
    left = (
        note for note in reading.assumptions if not (isinstance(note, Doubt) and note.question.topic in known)
    )
    return replace(reading, assumptions=tuple(left), _settled=known)


def following(earlier: Reading, later: Reading, *, chosen_anew: bool) -> Reading:
    """A later reading of the same log, in which the doubts stand as the user left them.

    An update gives `read` the column and the kind of before, which settles nothing unless they were `chosen_anew`.
    """
    if not chosen_anew:
        later = with_notes(
            later, [d for d in earlier.doubts if d.question.topic in ("column", "kind")], stay=True
        )
    return settled(later, earlier._settled)


def with_notes(reading: Reading, notes: Iterable[str], *, stay: bool = False) -> Reading:
    """With further assumptions, as clauses or sentences. If they `stay`, they outlast a change of filter."""
    clauses = [reworded(note, recased(_without_full_stop(note), str.lower)) for note in notes]
    clauses = [clause for clause in clauses if sentence(clause) not in reading.assumptions]
    if stay and (of_file := reading._file_notes):
        reading = replace(reading, _file_notes=of_file._replace(assumptions=(*of_file.assumptions, *clauses)))
    summary = sentence(joined("; ", [_without_full_stop(reading.summary), *clauses]))
    return replace(reading, summary=summary, assumptions=(*reading.assumptions, *map(sentence, clauses)))


def _without_full_stop(text: str) -> Message:
    *parts, last = Message(text).parts
    return Message(*parts, last.removesuffix(".") if isinstance(last, str) else last)


def _frozen(value: Any) -> Any:
    if isinstance(value, Mapping):
        return FrozenDict({key: _frozen(inner) for key, inner in value.items()})
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value
