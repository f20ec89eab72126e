"""The old names of modules that have moved, which pickles from earlier releases still use."""

from __future__ import annotations

import sys
from importlib import import_module

_PACKAGE = __name__.partition(".")[0]
_MOVED = {
    "_exercise": "course.exercise",
    "core.clock": "core.time.clock",
    "core.data": "core.failures.data",
    "core.demonstration": "core.decision.demonstration",
    "core.errors": "core.base.errors",
    "core.immutable": "core.base.immutable",
    "core.lulls": "core.trends.lulls",
    "core.messages": "core.released.messages",
    "core.reading": "core.failures.reading",
    "core.scatter": "core.trends.scatter",
    "core.surges": "core.trends.surges",
    "core.trend": "core.trends.laplace",
    "core.working_week": "core.trends.working_week",
}


def register_old_names() -> None:
    """Make each moved module importable under its old name too."""
    for old, new in _MOVED.items():
        sys.modules[f"{_PACKAGE}.{old}"] = import_module(f"{_PACKAGE}.{new}")
