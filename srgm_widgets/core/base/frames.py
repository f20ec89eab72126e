"""Results as DataFrames. pandas is imported only when one is asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame
else:
    DataFrame = "pandas.DataFrame"


def frame(content: Any) -> DataFrame:
    """Return `pandas.DataFrame(content)`."""
    import pandas as pd

    return pd.DataFrame(content)
