"""Reuse of a result while its argument stays the very same object."""

from __future__ import annotations

import functools
import weakref
from collections.abc import Callable
from typing import TypeVar

A = TypeVar("A")
R = TypeVar("R")


def once_for_each(function: Callable[[A], R]) -> Callable[[A], R]:
    """Keep the result for as long as its immutable argument lives.

    `functools.cache` would go by equality, and equal failure data may differ in what is known of their testing.
    """
    results: dict[int, R] = {}

    @functools.wraps(function)
    def reusing(argument: A) -> R:
        if (key := id(argument)) not in results:
            results[key] = function(argument)
            weakref.finalize(argument, results.pop, key, None)
        return results[key]

    return reusing
