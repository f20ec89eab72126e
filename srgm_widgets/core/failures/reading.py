"""How a file was read."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ..base.immutable import FrozenDict
from ..concerns.concern import Concern
from ..released.notes import codes_of_topics, concern_of_note
from ..wording.messages import clause_of, joined, sentence

_OF_THE_CHOICE = ("rival-column", "later-date", "backlog-column", "running-total")
"""The concerns about the choice of column and kind. `read` does not raise them when it is given those options."""


class FileNotes(NamedTuple):
    """The notes on an export that hold under any filter. `lead` and `facts` are the first clauses of the summary."""

    lead: str
    facts: tuple[str, ...]
    concerns: tuple[Concern, ...]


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
    """For each filtered column, the values that were not kept. An update uses these to tell which values are new."""
    _settled: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """The codes of the doubts on which the user has confirmed the reading."""
    _file_notes: FileNotes | None = field(default=None, compare=False, repr=False)
    _concerns: tuple[Concern, ...] = field(default=(), compare=False, repr=False)
    """Every concern of the reading, settled or not. `assumptions` has the texts of the unsettled ones."""
    _side_roles: Mapping[str, str] | None = field(default=None, compare=False, repr=False)
    """For a table of times or counts, the role of each column beside the failures. These are not saved."""

    def __post_init__(self) -> None:
        if not self._concerns:
            object.__setattr__(self, "_concerns", tuple(map(concern_of_note, self.assumptions)))
        # The class is frozen, so its fields can be set only through `object`.
        for name in ("options", "_left_out"):
            if (given := getattr(self, name)) is not None:
                object.__setattr__(self, name, _frozen({**given}))

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state if "_concerns" in state else _from_released_pickle(state))

    @property
    def doubts(self) -> tuple[str, ...]:
        """The assumptions that could change a verdict, and are not yet settled. Each is a sentence."""
        return tuple(concern.text for concern in unsettled(self) if concern.effect == "amber")

    @property
    def concerns(self) -> tuple[Concern, ...]:
        """All that the reader found, each with a `code`, whether or not the user has settled it."""
        return self._concerns

    @property
    def settled(self) -> tuple[str, ...]:
        """The codes of the concerns on which the user has confirmed the reading."""
        return self._settled

    @property
    def values_left_out(self) -> Mapping[str, Any]:
        """For each column in the filter, the values that it did not keep, if they are few enough to record."""
        return self._left_out or {}

    @property
    def side_roles(self) -> Mapping[str, str]:
        """For a table of times or counts, what each column beside the failures was taken to hold."""
        return self._side_roles or {}

    @property
    def file_notes(self) -> FileNotes | None:
        """For a tracker's export, the part of the summary that holds under any filter."""
        return self._file_notes

    def __str__(self) -> str:
        return self.summary


def concerns_of(reading: Reading | None) -> tuple[Concern, ...]:
    """Return the concerns of a reading, or () for data that were not read from a file and so have no reading."""
    return reading.concerns if reading else ()


def settled_codes(reading: Reading | None) -> tuple[str, ...]:
    """Return the codes that the user has settled. Data with no reading have none."""
    return reading.settled if reading else ()


def stating(reading: Reading, clauses: Iterable[str], concerns: Iterable[Concern]) -> Reading:
    """Return the reading with these concerns, and a new summary: the `clauses`, followed by the concerns."""
    found = tuple(concerns)
    summary = sentence(joined("; ", [*clauses, *(clause_of(concern.text) for concern in found)]))
    return settled(replace(reading, summary=summary, assumptions=(), _concerns=found), ())


def settled(reading: Reading, codes: Iterable[str]) -> Reading:
    """Return the reading with these codes settled, now and after a filter or an update.

    Settled concerns are removed from `assumptions`, but stay in the summary.
    """
    reading = replace(reading, _settled=tuple(dict.fromkeys([*reading._settled, *codes])))
    return replace(reading, assumptions=tuple(concern.text for concern in unsettled(reading)))


def following(earlier: Reading, later: Reading, *, chosen_anew: bool) -> Reading:
    """Return a later reading of the same log, with its concerns settled or not as the user left them.

    An update gives `read` the earlier column and kind, so `read` raises no concern about them. The earlier concerns are
    therefore carried over, unless `chosen_anew` says that the user has given the column or the kind again.
    """
    if not chosen_anew:
        standing = [concern for concern in unsettled(earlier) if concern.code in _OF_THE_CHOICE]
        later = with_concerns(later, standing, stay=True)
    return settled(later, earlier._settled)


def with_concerns(reading: Reading, concerns: Iterable[Concern], *, stay: bool = False) -> Reading:
    """Return the reading with further concerns. If they `stay`, they outlast a change of filter."""
    told = {concern.text for concern in reading._concerns}
    new = tuple(concern for concern in concerns if concern.text not in told)
    if stay and (of_file := reading._file_notes):
        reading = replace(reading, _file_notes=of_file._replace(concerns=(*of_file.concerns, *new)))
    # The old summary tells of the old concerns already, so only the new ones are added to it.
    summary = stating(reading, [clause_of(reading.summary)], new).summary
    return settled(replace(reading, summary=summary, _concerns=(*reading._concerns, *new)), ())


def unsettled(reading: Reading | None) -> list[Concern]:
    """Return what the reader found, less the doubts that the user has settled."""
    return [concern for concern in concerns_of(reading) if concern.code not in settled_codes(reading)]


def _from_released_pickle(state: dict[str, Any]) -> dict[str, Any]:
    """Return the state of a pickled reading whose notes were bare sentences, and whose settled doubts had topics."""
    concerns = tuple(map(concern_of_note, state.get("assumptions", ())))
    of_file = state.get("_file_notes")
    if of_file:
        of_file = of_file._replace(concerns=tuple(map(concern_of_note, of_file.concerns)))
    return state | {
        "assumptions": tuple(concern.text for concern in concerns),
        "_concerns": concerns,
        "_settled": codes_of_topics(state.get("_settled", ())),
        "_file_notes": of_file,
    }


def _frozen(value: Any) -> Any:
    """Return a JSON value with every mapping and list in it made immutable."""
    if isinstance(value, Mapping):
        return FrozenDict({key: _frozen(inner) for key, inner in value.items()})
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value
