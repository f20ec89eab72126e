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
    """Return a DataFrame of the content with, if there is a calendar, a column of dates for some columns of times.

    `dates` maps the name of each such column to the name for its dates.
    """
    import pandas as pd

    made = frame(content)
    if start is not None and unit is not None:
        for times, name in dates.items():
            # Rounded to the millisecond, so that midnight does not become 23:59:59.999999.
            micros = (made[times].to_numpy(float) * SECONDS_IN[unit] * 1e3).round() * 1e3
            made[name] = pd.Timestamp(start).as_unit("us") + pd.Series(micros.astype("timedelta64[us]"))
    return made
