"""The reasons why no release date may be given. Every page asks here, so none can contradict another."""

from __future__ import annotations

import numpy as np

from ..concerns.concern import Concern
from ..trends.busy_part import busy_length
from ..trends.laplace import shows_growth
from .forecaster import Forecaster
from .requirement import DATED_LENGTHS, MOST_TEST_LENGTHS, Requirement

_KEEP_TESTING = "Test for longer and ask again, or ease the requirement."

NO_GROWTH = Concern("needs-growth", "No growth yet: no date can be given.", _KEEP_TESTING)
NO_MODEL_FITS = Concern(
    "no-model-fits",
    "No date can be given: these models fit the data too poorly to call the software ready.",
    "Try the recommended forecast.",
)
TOO_FAR = Concern(
    "too-far",
    f"No date can be given: meeting the requirement would take over {MOST_TEST_LENGTHS} times the test so far.",
    _KEEP_TESTING,
)
UNCHECKED = Concern(
    "unchecked-date",
    f"No date can be promised yet: a date that is sure enough would need over {DATED_LENGTHS:.0%} more testing, "
    "and dates so far ahead prove wrong too often.",
    _KEEP_TESTING,
)
LULL = Concern(
    "rests-on-drop",
    "No date can be given until the sudden drop in failures is explained.",
    "Say whether testing went on as usual, or leave that time out.",
)
_IMPORT = Concern(
    "late-import",
    "No date can be given: the log ends with what looks like a bulk import.",
    "Leave those reports out, or rewind the test to before them.",
)
_RISE = Concern("unexplained-rise", "No date can be given: failures have risen lately.", "Find out why.")
_UNFOLLOWED_RISE = Concern(
    "unexplained-rise",
    "No date can be given: failures have risen lately, and this forecast has not followed them.",
    "Find out why.",
)

_FOLLOWED = 0.5
"""A forecast has followed a rise if its present rate is at least this share of the rate in the rise."""
_SOLVER_ERROR = 1e-6
"""A time that was solved for may fall this far short of the required probability, and still meets it."""


def veto(forecaster: Forecaster, further: float, requirement: Requirement) -> Concern | None:
    """Return the first reason not to recommend shipping after `further` more test time, or None.

    `further` is the time that is needed to meet the `requirement` or, if that is empty, the time with the least cost.
    """
    data, signs, answers = forecaster.data, forecaster._signs, forecaster._answers
    if signs.late_import:
        return _IMPORT
    poor_fit = fits_poorly(forecaster)
    if signs.lull and not poor_fit and not holds_without_lull(forecaster, further, requirement):
        return LULL
    # Growth need not be shown if the requirement is met today, or if the user gave all the curve's parameters.
    needs_growth = not requirement or (further > 0 and not answers.curve_is_known)
    if needs_growth and not shows_growth(data):
        return NO_GROWTH
    if signs.rise:
        rate_now = forecaster.intensity(data.end).median()
        if rate_now < _FOLLOWED * signs.rise.failures / signs.rise.duration:
            return _UNFOLLOWED_RISE
        # A later date would rest on a fall that the latest data contradict.
        is_met_today = bool(requirement) and further == 0
        if not is_met_today:
            return _RISE
    if poor_fit and (further == 0 or signs.lull):
        return NO_MODEL_FITS
    if answers.drifts and requirement and further > DATED_LENGTHS * busy_length(data):
        return UNCHECKED
    if further > MOST_TEST_LENGTHS * data.end:
        return TOO_FAR
    return None


def fits_poorly(forecaster: Forecaster) -> bool:
    """Return whether the forecaster has the concern that none of its models fits the data."""
    return any(concern.code == "poor-fit" for concern in forecaster.concerns)


def holds_without_lull(forecaster: Forecaster, further: float, requirement: Requirement) -> bool:
    """Return whether the test before the lull would meet the requirement too, after as much more testing."""
    if not requirement or further == np.inf:
        return False
    chance = requirement.chance(forecaster._before_lull, further)
    return bool(chance >= requirement.probability - _SOLVER_ERROR)
