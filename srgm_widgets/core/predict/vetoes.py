"""When no date may be given. Every page asks here, so none can contradict another."""

from __future__ import annotations

from ..errors import PoorFitWarning
from ..surges import late_import, recent_rise
from ..trend import shows_growth
from .forecaster import Forecaster

LONGEST = 20
"""No date is given that lies more than this many times the test so far ahead."""
NO_GROWTH = "No growth yet: no date can be given."
POOR_FIT = "No date can be given: these models fit the data too poorly to call the software ready."
TOO_FAR = f"No date can be given: the requirement needs over {LONGEST} times the test so far."

_FOLLOWED = 0.5
"""A forecast has followed a rise if its present rate is at least this share of the rate in the rise."""


def veto(forecaster: Forecaster, further: float, *, required: bool = True) -> str:
    """Why a `further` test time must not be given as a verdict; empty if it may.

    With `required`, it meets a stated requirement. Otherwise it is only the cheapest.
    """
    data = forecaster.data
    if late_import(data):
        return "No date can be given: the log ends with what looks like a bulk import."
    # A requirement that is met today needs no sign of growth, nor does one met along a curve that is given.
    needs_growth = not required or (further > 0 and not forecaster._answers.curve_is_known)
    if needs_growth and not shows_growth(data):
        return NO_GROWTH
    if rise := recent_rise(data):
        if forecaster.intensity(data.end).median() < _FOLLOWED * rise.failures / rise.duration:
            return (
                "No date can be given: failures have risen lately, and this forecast has not followed them."
            )
        # A later date would rest on a fall that the latest data contradict.
        if further or not required:
            return "No date can be given: failures have risen lately."
    if not further and any(isinstance(doubt, PoorFitWarning) for doubt in forecaster.warnings):
        return POOR_FIT
    return TOO_FAR if further > LONGEST * data.end else ""
