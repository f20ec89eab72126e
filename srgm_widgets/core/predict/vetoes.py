"""When no date may be given. Every page asks here, so none can contradict another."""

from __future__ import annotations

import numpy as np

from ..base.errors import PoorFitWarning
from ..trends.laplace import shows_growth
from .forecaster import Forecaster
from .requirement import CHECKED, LONGEST, Requirement

NO_GROWTH = "No growth yet: no date can be given."
POOR_FIT = "No date can be given: these models fit the data too poorly to call the software ready."
TOO_FAR = f"No date can be given: the requirement needs over {LONGEST} times the test so far."
UNCHECKED = "No date can be promised yet: none is sure enough within as long again as the test so far."
LULL = "No date can be given until the sudden drop in failures is explained."

_FOLLOWED = 0.5
"""A forecast has followed a rise if its present rate is at least this share of the rate in the rise."""


def veto(forecaster: Forecaster, further: float, requirement: Requirement) -> str:
    """Why a `further` test time must not be given as a verdict; empty if it may.

    It meets the `requirement` or, if that is empty, is only the cheapest.
    """
    data, signs, answers = forecaster.data, forecaster._signs, forecaster._answers
    if signs.late_import:
        return "No date can be given: the log ends with what looks like a bulk import."
    poor_fit = any(isinstance(doubt, PoorFitWarning) for doubt in forecaster.warnings)
    if signs.lull and not poor_fit and not holds_without_lull(forecaster, further, requirement):
        return LULL
    # A requirement that is met today needs no sign of growth, nor does one met along a curve that is given.
    needs_growth = not requirement or (further > 0 and not answers.curve_is_known)
    if needs_growth and not shows_growth(data):
        return NO_GROWTH
    if rise := signs.rise:
        if forecaster.intensity(data.end).median() < _FOLLOWED * rise.failures / rise.duration:
            return (
                "No date can be given: failures have risen lately, and this forecast has not followed them."
            )
        # A later date would rest on a fall that the latest data contradict.
        if further or not requirement:
            return "No date can be given: failures have risen lately."
    if poor_fit and (not further or signs.lull):
        return POOR_FIT
    if answers.drifts and requirement and further > CHECKED * data.end:
        return UNCHECKED
    return TOO_FAR if further > LONGEST * data.end else ""


def holds_without_lull(forecaster: Forecaster, further: float, requirement: Requirement) -> bool:
    """Whether the test before the lull would meet the requirement too, after as much more testing."""
    if not requirement or further == np.inf:
        return False
    return bool(requirement.chance(forecaster._before_lull, further) >= requirement.probability - 1e-6)
