"""Reuse of a result while its argument stays the very same object."""

from __future__ import annotations

import functools
import weakref
from collections.abc import Callable
from typing import TypeVar

A = TypeVar("A")
R = TypeVar("R")


def once_for_each(function: Callable[[A], R]) -> Callable[[A], R]:
    """Decorate a function of one immutable argument, so that each result is cached while its argument lives.

    The cache goes by identity. `functools.cache` would go by equality, but equal failure data may differ in other
    ways, such as how long testing is known to have gone on as usual.
    """
    results: dict[int, R] = {}

    @functools.wraps(function)
    def reusing(argument: A) -> R:
        if (key := id(argument)) not in results:
            results[key] = function(argument)
            weakref.finalize(argument, results.pop, key, None)
        return results[key]

    return reusing
