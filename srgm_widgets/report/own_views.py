"""What a user's own function returns, as views."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from numbers import Real
from typing import Any

from ..core.base.errors import DataError, NoEstimateError, ReliabilityWarning
from ..core.concerns.concern import Concern, caution
from ..core.decision.verdict import Verdict
from ..core.wording.text import exact, number
from ..state.analysis import Analysis
from ..state.checks import Topic, concerns_about
from ..views.charts.chart import Chart
from ..views.view import Table, View
from .sections import Section, chart_for

_SHOWN_ROWS = 20


def views_of(function: Callable[[Analysis], object], analysis: Analysis) -> list[View]:
    """Call the function, and sort its result into words, charts and tables.

    The first view holds the words, the charts and the first table. Each further table gets a view of its own.
    """
    with warnings.catch_warnings(record=True) as issued:
        warnings.simplefilter("always", ReliabilityWarning)
        result = function(analysis)
    if isinstance(result, Section):
        return [result._view]
    texts: list[str] = []
    charts: list[Chart] = []
    tables: list[Table] = []
    concerns = _forecast_concerns(analysis)
    for item in _items(result):
        if isinstance(item, Verdict):
            texts += str(item).splitlines()
        elif isinstance(item, Section):
            texts.append(item.answer)
            charts += item._view.charts
            concerns += [concern for concern in item._view.concerns if concern not in concerns]
        elif isinstance(item, str | Real):
            texts.append(_as_text(item))
        elif _is_frame(item):
            tables.append(_table(item))
        elif item is not None:
            charts.append(chart_for(item))

    known = set(map(str, concerns))
    warned = dict.fromkeys(str(warning.message) for warning in issued)
    concerns += [caution(text) for text in warned if text not in known]
    answer, *details = texts or [""]
    first = View(title_of(function), answer, details, concerns, charts, tables[0] if tables else None)
    return [first, *(View("", "", table=table) for table in tables[1:])]


def title_of(function: Callable[..., object]) -> str:
    """Return a title for a function: the first line of its docstring, or else its name."""
    name = getattr(function, "__name__", "<lambda>")
    if name == "<lambda>":
        return "Answer"
    return (function.__doc__ or name.replace("_", " ").capitalize()).strip().partition("\n")[0]


def _items(result: object) -> Sequence[object]:
    """Return the things to show: the items of a tuple, or of a list with text or a table. Any other list is a chart."""
    if isinstance(result, list) and any(isinstance(item, str) or _is_frame(item) for item in result):
        return result
    return result if isinstance(result, tuple) else [result]


def _forecast_concerns(analysis: Analysis) -> list[Concern]:
    """Return the concerns about the forecast, which the function may use. Without a forecast, return the data's."""
    with suppress(NoEstimateError, DataError):
        return list(concerns_about(analysis, Topic.FORECAST))
    return list(concerns_about(analysis))


def _is_frame(item: object) -> bool:
    """Return whether this is a pandas frame or series, without importing pandas."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(item, pandas.DataFrame | pandas.Series)


def _table(item: Any) -> Table:
    """Return the first rows of a frame or series as a table. An index that holds labels becomes a column."""
    import pandas as pd

    frame = pd.DataFrame(item)
    if not isinstance(frame.index, pd.RangeIndex):
        frame = frame.reset_index(names=[name or "" for name in frame.index.names], allow_duplicates=True)
    shown = frame.head(_SHOWN_ROWS).astype(object)
    rows = [list(map(_as_text, row)) for row in shown.where(shown.notna(), "").itertuples(index=False)]
    if len(frame) > _SHOWN_ROWS:
        rows.append([f"and {len(frame) - _SHOWN_ROWS:,} more", *[""] * (frame.shape[1] - 1)])
    return Table(list(map(str, frame.columns)), rows, frame)


def _as_text(value: object) -> str:
    """Return a value as text: a whole number in full, any other to four digits, and midnight as just its date."""
    if isinstance(value, bool) or not isinstance(value, Real):
        return str(value).removesuffix(" 00:00:00")
    return exact(float(value)) if value % 1 == 0 else number(float(value), 4)
