"""All the wording that views share: the core's, and the name of the forecaster."""

from __future__ import annotations

from ..core.forecasters.recommended import RECOMMENDED
from ..core.models import BUILT_IN
from ..core.words import (
    after,
    between,
    by_date,
    date,
    day,
    level,
    moment,
    one_unit,
    rate,
    rate_factor,
    span,
    unit,
    whole,
)
from ..state.analysis import Analysis, leading_model

__all__ = [
    "after",
    "between",
    "by_date",
    "date",
    "day",
    "level",
    "model_phrase",
    "moment",
    "one_unit",
    "rate",
    "rate_factor",
    "span",
    "unit",
    "whole",
]


def model_phrase(analysis: Analysis) -> str:
    if analysis.model == RECOMMENDED:
        return "the recommended forecast"
    if not analysis.averaged:
        return f"the {'robust ' * analysis.robust}{leading_model(analysis).title} model"
    count = len(analysis.model if isinstance(analysis.model, tuple) else BUILT_IN)
    return f"the {'robust ' * analysis.robust}average of {count} models"
