"""Results that are kept until their inputs change."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar

from ..core.base.errors import DataError, NoEstimateError

T = TypeVar("T")


class _Entry(NamedTuple):
    key: Hashable
    outcome: Any
    """The result, or the exception that says why there is none."""


class Cache:
    """The latest result of each kind, or the reason why there is none."""

    def __init__(self) -> None:
        self._kept: dict[str, _Entry] = {}
        self._inherited: dict[str, _Entry] = {}
        """In a cache made by `branch`, the entries that its parent has already. `merge` skips these."""

    def branch(self) -> Cache:
        """Return a separate cache that starts with these results."""
        branch = Cache()
        branch._kept, branch._inherited = dict(self._kept), dict(self._kept)
        return branch

    def merge(self, branch: Cache) -> None:
        """Take the results that the branch has gained since it was made, or last merged."""
        self._kept |= {
            name: kept for name, kept in branch._kept.items() if kept is not branch._inherited.get(name)
        }
        branch._inherited = dict(branch._kept)

    def get(self, name: str, key: Hashable, compute: Callable[[], T]) -> T:
        """Return the result called `name`, and compute it afresh only if its `key` has changed.

        A NoEstimateError or a DataError is cached too, and is raised again.
        """
        entry = self._kept.get(name)
        if entry is None or entry.key != key:
            try:
                entry = _Entry(key, compute())
            except (NoEstimateError, DataError) as error:
                entry = _Entry(key, error)
            self._kept[name] = entry
        if isinstance(entry.outcome, Exception):
            # A new exception, since the old one's traceback would grow each time that it is raised.
            raise type(entry.outcome)(*entry.outcome.args)
        return entry.outcome


class Identity:
    """A key that compares by identity: data that differ only in their name must not share results."""

    def __init__(self, value: object) -> None:
        self.value = value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Identity) and self.value is other.value

    def __hash__(self) -> int:
        return id(self.value)
