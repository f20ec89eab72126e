"""Results that are kept until their inputs change."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from ..core.base.errors import DataError, NoEstimateError

T = TypeVar("T")


class Cache:
    """The latest result of each kind, or the reason why there is none."""

    def __init__(self) -> None:
        self._kept: dict[str, tuple[Hashable, Any]] = {}
        self._inherited: dict[str, tuple[Hashable, Any]] = {}

    def branch(self) -> Cache:
        """Return a cache of its own that starts with these results."""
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
        kept = self._kept.get(name)
        if kept is None or kept[0] != key:
            try:
                kept = self._kept[name] = key, compute()
            except (NoEstimateError, DataError) as error:
                kept = self._kept[name] = key, error
        if isinstance(kept[1], Exception):
            raise type(kept[1])(*kept[1].args)
        return kept[1]


class Identity:
    """A key that compares by identity: data that differ only in their name must not share results."""

    def __init__(self, value: object) -> None:
        self.value = value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Identity) and self.value is other.value

    def __hash__(self) -> int:
        return id(self.value)
