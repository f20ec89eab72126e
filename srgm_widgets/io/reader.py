"""Read failure data."""

from __future__ import annotations

import io
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..core.data import FailureCounts, FailureData, FailureTimes, Labels, Reading

MAX_BYTES = 100_000_000
KINDS = {
    "gaps": "Times between failures",
    "times": "Failure times since the test began",
    "counts": "Failures in each interval",
    "cumulative-counts": "Running total of failures",
    "dates": "Date of each failure",
}


@dataclass(frozen=True)
class Survey:
    sheets: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    categories: dict[str, tuple[str, ...]] = field(default_factory=dict)


def survey(source: Any, **options: Any) -> Survey:
    return Survey()


def read(source: Any, *, end: Any = None, unit: Any = None, name: Any = None, **options: Any) -> FailureData:
    import pandas as pd

    if isinstance(source, str) and "\n" in source:
        source = io.StringIO(source)
    elif isinstance(source, str | Path):
        name, source = name or Path(source).name, Path(source).read_bytes()
    table = pd.read_csv(io.BytesIO(source) if isinstance(source, bytes) else source)
    labels = Labels(unit=unit, name=name, reading=Reading("Read as CSV.", columns=tuple(table)))
    data: FailureData
    if "FT" in table:
        data = FailureTimes(table["FT"], **labels)
    elif "IF" in table:
        data = FailureTimes.from_gaps(table["IF"], **labels)
    elif "FC" in table:
        data = FailureCounts(table["T"], table["FC"], **labels)
    elif "indicator" in table:
        clock = table["time"].cumsum()
        data = FailureTimes(clock[table["indicator"] == 1], clock.iloc[-1], **labels)
    else:
        data = FailureCounts(table["time"].cumsum(), table["fault"], **labels)
    return data if end is None else data.with_end(end)
