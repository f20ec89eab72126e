"""What the last newer export changed: in full for its page, and in brief for a manager's report."""

from __future__ import annotations

from ...core.base.errors import NoEstimateError
from ...core.failures import words
from ...core.wording.text import counted
from ...state.analysis import Analysis
from ...state.checkpoints import standing
from ...state.snapshot import Checkpoint
from ..phrases import paragraph_of
from ..view import View
from .changed_bugs import balance, keys_that_changed, open_bugs_moved
from .changed_settings import changed_settings
from .changed_verdict import answer_moved, verdict_moved
from .update_record import export_day, record_table

TITLE = "Since the last update"


def updates(analysis: Analysis) -> View:
    """Return the view of what came since the last update and whether its forecasts held, with a table of updates."""
    data, past = analysis.data, analysis.updates
    if not past:
        raise NoEstimateError(
            "There has been no update yet. Give this analysis a newer export of the same log."
        )
    if analysis.until is not None:
        raise NoEstimateError("The record of updates is not shown while the test is rewound.")
    last, now = past[-1], standing(analysis).entry()
    came = counted(last.came, "more failure") if last.came else "no more failures"
    answer = paragraph_of(
        f"Since {export_day(data, last)}, {came} came.",
        _how_it_fared("The last forecast", last.forecast, last.came, last.level),
    )
    sentences = [open_bugs_moved(analysis, last)]
    if last.open_after is not None:
        subject = "The last forecast of open bugs"
        sentences.append(_how_it_fared(subject, last.open_forecast, last.open_after, last.level))
    sentences += [_revision(last), *changed_settings(analysis, last), verdict_moved(analysis, last, now)]
    if analysis.since:
        sentences.append("These numbers of failures are of the whole log, and not of the window.")
    details = [paragraph_of(*sentences), *keys_that_changed(last)]
    return View(TITLE, answer, details, table=record_table(data, [*past, now]))


def changes_in_brief(analysis: Analysis) -> list[str]:
    """Return a paragraph on what the last update changed, then lines of the bugs' keys. Forecasts are left out.

    The list is empty if there has been no update, or the test is rewound.
    """
    if not analysis.updates or analysis.until is not None:
        return []
    last, now = analysis.updates[-1], standing(analysis).entry()
    since = f"Since {export_day(analysis.data, last)}"
    if last.changes:
        sentences = [f"{since}, of {balance(analysis, last, last.changes)}"]
    else:
        came = counted(last.came, "more bug") if last.came else "no more bugs"
        sentences = [f"{since}, {came} came.", open_bugs_moved(analysis, last)]
    sentences += [*changed_settings(analysis, last), answer_moved(last, now)]
    return [paragraph_of(*sentences), *keys_that_changed(last)]


def _how_it_fared(
    subject: str, forecast: tuple[float, float, float] | None, actual: int, level: float
) -> str:
    """Return a sentence on whether a forecast's range held the actual count. It is empty without a forecast."""
    if forecast is None:
        return ""
    lower, median, upper = forecast
    if lower <= actual <= upper:
        outcome = "held"
    elif actual > upper:
        outcome = "was too low"
    else:
        outcome = "was too high"
    return (
        f"{subject} {outcome}: it expected about {words.whole(median)} "
        f"({words.between(lower, upper)}, {words.level(level)} sure)."
    )


def _revision(last: Checkpoint) -> str:
    """Return a sentence on failures that the update added to, or took from, the earlier period. It may be empty."""
    if not last.revised:
        return ""
    change = counted(abs(last.revised), "more failure" if last.revised > 0 else "fewer failure")
    return f"The update also changed the earlier period, which now has {change}."
