"""DataFrames whose times on the test clock also stand as dates."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from ..base.frames import DataFrame, frame
from .clock import SECONDS_IN


def dated_frame(
    content: Any, start: datetime | None, unit: str | None, dates: Mapping[str, str]
) -> DataFrame:
    """With a calendar, each column of times in `dates` gets a column of dates, under the name given there."""
    import pandas as pd

    made = frame(content)
    if start is not None and unit is not None:
        for times, name in dates.items():
            micros = (made[times].to_numpy(float) * SECONDS_IN[unit] * 1e3).round() * 1e3
            made[name] = pd.Timestamp(start).as_unit("us") + pd.Series(micros.astype("timedelta64[us]"))
    return made
