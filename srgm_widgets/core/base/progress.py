"""Telling the user how far a long computation has come."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from typing import TypeAlias

Report: TypeAlias = Callable[[int, int], object]
Progress: TypeAlias = bool | Report
"""True for a line of text, False for silence, or a function of the steps done and the total."""


def reporter(progress: Progress, what: str) -> Report:
    """Return the function to call after each step. `what` names the steps in the line of text."""
    if callable(progress):
        return progress
    started = time.monotonic()

    def write(done: int, total: int) -> None:
        # Quick work stays silent.
        if progress and time.monotonic() - started > 1:
            end = "\n" if done == total else ""
            print(f"\r{what}: {done:,} of {total:,}", end=end, file=sys.stderr, flush=True)

    return write
