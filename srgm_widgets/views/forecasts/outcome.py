"""What came after a rewound test, set beside the range that was forecast for it."""

from __future__ import annotations

from contextlib import suppress

from ...core.base.arrays import lower_median_upper
from ...core.base.errors import DataError, NoEstimateError
from ...core.failures import words
from ...core.failures.data import FailureCounts, FailureData
from ...core.wording.text import counted
from ...state.analysis import Analysis
from ...state.checks.forecast import require_forecast
from ...state.derived import visible_data

_ROUNDING = 1e-9
"""Times whose relative difference is below this count as the same."""


def outcome(analysis: Analysis) -> list[str]:
    """Return a paragraph on how many failures came after the rewind, and whether the forecast's range held.

    The list is empty if the test is not rewound, or what came next is hidden.
    """
    known, whole = analysis.observed, visible_data(analysis)
    if whole.end <= known.end:
        return []
    asked = known.end + analysis.ahead
    then = _nearest_time_with_a_count(whole, known.end, asked)
    came = whole.until(then).n - known.n
    stretch = f"{counted(came, 'failure')} in {words.span(known, then - known.end)}"
    if whole.end < asked * (1 - _ROUNDING):
        stretch += ", where the data end"
    sentences = [
        f"What came next: {stretch}.",
        f"The {words.level(analysis.probability)} range for that time, {_how_it_fared(analysis, then, came)}.",
    ]
    if analysis.pinned is not None:
        with suppress(NoEstimateError, DataError):  # The pinned answer itself says why it has no range.
            require_forecast(analysis.pinned)
            sentences.append(f"The pinned range, {_how_it_fared(analysis.pinned, then, came)}.")
    return [" ".join(sentences)]


def _nearest_time_with_a_count(whole: FailureData, now: float, asked: float) -> float:
    """Return the time `asked`, or one near it at which the total of failures is known.

    That is the end of the data if they stop sooner. For counts, it is the end of the last interval that ends by
    then, but at least one interval on from `now`.
    """
    if not isinstance(whole, FailureCounts):
        return min(asked, whole.end)
    later = whole.ends[whole.ends > now * (1 + _ROUNDING)]
    return float(later[later <= asked * (1 + _ROUNDING)].max(initial=later[0]))


def _how_it_fared(analysis: Analysis, then: float, came: int) -> str:
    """Return the range of failures that was forecast until `then`, and whether it held, in words."""
    low, _, high = analysis.posterior.failures(then).ppf(lower_median_upper(analysis.probability)).tolist()
    if came < low:
        result = "missed: fewer came"
    elif came > high:
        result = "missed: more came"
    else:
        result = "held"
    return f"{words.between(low, high)}, {result}"
