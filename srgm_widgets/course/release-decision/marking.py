"""What the notebook's hidden tests share. Students get this file too, so it holds no answer."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from failure_log import DAYS, Terms, log_for, terms_for
from IPython.core.getipython import get_ipython

import srgm_widgets as srgm

MODELS = ("goel-okumoto", "musa-okumoto", "delayed-s-shaped")

Slips = list[tuple[str, Callable[[], Any]]]
"""For each usual mistake, its hint and a function that gives the answer to which it leads."""


def run(test: Callable[[srgm.FailureTimes, Terms], None], student_id: str, data: Any) -> None:
    """Run a hidden test on the student's log and terms, which are made afresh from the id."""
    # nbgrader gives no point to a cell that prints a warning.
    with warnings.catch_warnings(action="ignore"):
        _require_own_id(student_id)
        log = log_for(student_id)
        is_whole_log = isinstance(data, srgm.FailureTimes) and data.end == DAYS
        if is_whole_log and not np.array_equal(data.times, log.times):
            raise AssertionError("The name data holds another log than the one for your id.")
        test(log, terms_for(student_id))


def compare(given: Any, right: Any, slips: Slips, *, rtol: Any = 0, atol: float = 0) -> None:
    """Raise AssertionError unless the answer is right. Its text has the hint of each slip that gives that answer."""

    def agrees(expected: Any) -> bool:
        return np.allclose(np.ravel(given), expected, rtol=rtol, atol=atol)

    if agrees(right):
        return
    hints = slips_that_fit(slips, agrees)
    if len(hints) > 1:
        hints = [
            "More than one slip would give that, so see which is yours:",
            *(f"- {hint}" for hint in hints),
        ]
    raise AssertionError("\n".join([f"You gave {_shown(given)}, and the answer is {_shown(right)}.", *hints]))


def slips_that_fit(slips: Slips, fits: Callable[[Any], bool]) -> list[str]:
    """Return the hints of the slips whose result `fits`."""
    hints = []
    for hint, result in slips:
        with suppress(ValueError, TypeError):  # On this log, or with this prior, the slip has no result.
            if hint not in hints and fits(result()):
                hints.append(hint)
    return hints


def wrong_forecasts(log: srgm.FailureTimes, terms: Terms, prior: Any) -> Slips:
    """Return the slips that spoil both parts of the forecast. Each gives a forecaster, and the day it is asked of."""

    def of_day(day: int) -> tuple[srgm.Forecast, int]:
        return srgm.forecast(log), day

    def of_curve(model: str, **priors: Any) -> tuple[srgm.Posterior, int]:
        return srgm.posterior(log, model, **priors), terms.ship_day

    which_day = f"Ask about day {terms.ship_day}, as counted from the start of the test."
    smooth = "That is from a smooth curve's posterior. Use srgm.forecast."
    return [
        (f"That is for today. {which_day}", partial(of_day, DAYS)),
        (f"That is for day {terms.ship_day - DAYS}. {which_day}", partial(of_day, terms.ship_day - DAYS)),
        (f"That is for day {terms.ship_day + DAYS}. {which_day}", partial(of_day, terms.ship_day + DAYS)),
        (smooth, partial(of_curve, "goel-okumoto", alpha=prior)),
        *((smooth, partial(of_curve, model)) for model in MODELS),
    ]


def _require_own_id(student_id: str) -> None:
    """Refuse another student's id. When nbgrader marks a notebook, its folder tells whose it is."""
    shell = get_ipython()
    folder = Path(shell.starting_dir if shell else ".").resolve().parent
    if folder.parent.name == "autograded" and folder.name.lower() != student_id.strip().lower():
        raise AssertionError(f"This was handed in by {folder.name}, but it uses the id {student_id}.")


def _shown(answer: Any) -> str:
    return ", ".join(f"{number:.5g}" for number in np.ravel(answer))
