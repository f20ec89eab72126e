"""The part of the data that an analysis uses, and the clock that it is on."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..core.base.errors import DataError
from ..core.failures.data import FailureData, as_tested_until
from ..core.time.clock import time_text


class Window(NamedTuple):
    """The settings that cut the data and choose their clock.

    Its times are on the data's own clock. Every other setting is on the clock of `observed`.
    """

    since: float | None = None
    until: float | None = None
    clock: str | None = None
    tested_until: float | None = None

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> Window:
        return cls(*(settings[name] for name in cls._fields))

    def observed(self, data: FailureData) -> FailureData:
        """Return the data in the window. Raises DataError if it is empty, or its effort cannot be a clock."""
        if self.since and self.until and self.since >= self.until:
            start, end = time_text(data, self.since, day_starts=True), time_text(data, self.until)
            raise DataError(f"A window from {start} to {end} is empty. It must start before it ends.")
        rewound = data if self.until is None else data.until(self.until)
        cut = rewound if self.since is None else rewound.since(self.since)
        if self.tested_until is not None:
            time_left_out = rewound.end - cut.end
            cut = as_tested_until(cut, self.tested_until - time_left_out)
        return cut if self.clock is None else cut.on_clock(self.clock)

    def with_future(self, data: FailureData) -> FailureData:
        """Return the data in the window, ignoring any rewind. If that fails, return the rewound data."""
        try:
            return self._replace(until=None).observed(data)
        except DataError:
            return self.observed(data)

    def start(self, data: FailureData) -> float:
        """Return the time at which the window really starts. For counts, that is the start of a whole interval."""
        return data.end - data.since(self.since).end if self.since else 0.0
