"""Timing, and Musa's data as pysrat installs them."""

from __future__ import annotations

import copy
import statistics
import time
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import Any

import srgm_widgets as srgm
from srgm_widgets.core.numerics import gamma


def seconds(job: Callable[[], object], repeats: int = 1) -> float:
    """The median time of `repeats` runs."""
    timings = []
    for _ in range(repeats):
        began = time.perf_counter()
        job()
        timings.append(time.perf_counter() - began)
    return statistics.median(timings)


def unseen(data: Any) -> Any:
    """Return a copy of the data, so that nothing kept from the last timed call can answer this one."""
    gamma._cdf_table.cache_clear()
    gamma._log_quantiles.cache_clear()
    return copy.copy(data)


def musa_files() -> list[Path]:
    return sorted(Path(str(files("pysrat") / "datasets" / "musa")).glob("*.csv"))


def musa(kind: str) -> list[Any]:
    """The 16 sets of failure times, or the 16 of daily counts."""
    return [data for data in map(srgm.read, musa_files()) if data.kind == kind]


def pysrat_data(path: Path) -> Any:
    import pandas as pd
    from pysrat.data import NHPPData

    table = pd.read_csv(path)
    boundary = "indicator" if "indicator" in table else None
    return NHPPData.from_dataframe(table, intervals="time", counts="fault", boundary=boundary)
