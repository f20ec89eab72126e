"""What each newer export changed."""

from __future__ import annotations

from ..core.base.errors import NoEstimateError
from ..core.decision.open_bugs import are_open
from ..core.failures import words
from ..core.failures.data import FailureData
from ..core.wording.text import counted, exact, percent
from ..state.analysis import Analysis
from ..state.checkpoints import has_terms, model_label, standing, time_of
from ..state.snapshot import Checkpoint, When
from ..state.store import history
from ..state.terms import stated_terms
from .view import Table, View

TITLE = "Since the last update"


def updates(analysis: Analysis) -> View:
    data, past = analysis.data, history(analysis)
    if not past:
        raise NoEstimateError(
            "There has been no update yet. Give this analysis a newer export of the same log."
        )
    if analysis.until is not None:
        raise NoEstimateError("The record of updates is not shown while the test is rewound.")
    last, now = past[-1], standing(analysis).entry()
    came = counted(last.came, "more failure") if last.came else "no more failures"
    answer = (
        f"Since {_when(data, last.end)}, {came} came. {_held(last.forecast, last.came, last.level)}".strip()
    )
    details = [_open_bugs(last), _revised(last), *_other_changes(analysis, last), _moved(analysis, last, now)]
    if analysis.since:
        details.append("These numbers of failures are of the whole log, and not of the window.")
    return View(TITLE, answer, [" ".join(filter(None, details))], table=_table(data, [*past, now]))


def _held(forecast: tuple[float, float, float] | None, actual: int, level: float, of: str = "") -> str:
    if forecast is None:
        return ""
    lower, median, upper = forecast
    outcome = "held" if lower <= actual <= upper else "was too low" if actual > upper else "was too high"
    return (
        f"The last forecast{of} {outcome}: it expected about {words.whole(median)} "
        f"({words.between(lower, upper)}, {words.level(level)} sure)."
    )


def _open_bugs(last: Checkpoint) -> str:
    if last.open is None or last.open_after is None:
        return ""
    fixed = (
        ""
        if last.fixed is None
        else f"{counted(last.fixed, 'bug')} {'was' if last.fixed == 1 else 'were'} fixed. "
    )
    held = _held(last.open_forecast, last.open_after, last.level, " of open bugs")
    return f"{fixed}{are_open(last.open_after)}, against {last.open:,} last time. {held}".strip()


def _other_changes(analysis: Analysis, last: Checkpoint) -> list[str]:
    """What the user has changed since, which would otherwise pass for progress."""
    data, then = analysis.data, last.failures + last.came + last.revised
    reread = data.n != then or (
        last.update_end is not None and _when(data, last.update_end) != words.moment(data, data.end)
    )
    changes = {
        f"The filters or the period have been changed since the update, which had {counted(then, 'failure')}": reread,
        "The model, the window or the clock has been changed since the update": last.model
        != model_label(analysis),
    }
    return [
        f"{change}, so the two verdicts are not like for like." for change, found in changes.items() if found
    ]


def _revised(last: Checkpoint) -> str:
    if not last.revised:
        return ""
    change = counted(abs(last.revised), "more failure" if last.revised > 0 else "fewer failure")
    return f"The update also changed the earlier period, which now has {change}."


def _moved(analysis: Analysis, last: Checkpoint, now: Checkpoint) -> str:
    data = analysis.data
    if not (last.terms and now.terms):
        return ""
    before, after = (_answer(each).lower() for each in (last, now))
    told = [
        f"The answer is still {after}."
        if before == after
        else f"The answer has changed from {before} to {after}."
    ]
    if not has_terms(last, stated_terms(analysis), analysis.observed):
        told.append(f"The requirement has changed: it was to be {last.terms}.")
    if last.ship is None or now.ship is None:
        return " ".join(told)  # On a clock of effort there are no dates.
    if last.ship != last.end and now.ship not in (last.ship, now.end):
        told.append(f"The ship date has changed: it was {_when(data, last.ship)}.")
    return " ".join([*told, _earliest_moved(data, last, now)]).strip()


def _earliest_moved(data: FailureData, last: Checkpoint, now: Checkpoint) -> str:
    if last.earliest is None:
        return "" if now.earliest is None else "Last time no earliest date could be given."
    was = _when(data, last.earliest)
    if now.earliest is None:
        return f"Last time the earliest date was {was}; now none can be given."
    if now.earliest == now.end:
        return (
            ""
            if last.earliest == last.end
            else f"The requirement is now met; last time it was expected by {was}."
        )
    if _when(data, now.earliest) == was:
        return "The earliest date has not moved."
    old, new = time_of(data, last.earliest), time_of(data, now.earliest)
    first, second = words.day(data, old), words.day(data, new)
    days = abs((second - first).days) if first and second else 0
    shift = counted(days, "day") if days else words.span(data, abs(new - old))
    return f"The earliest date has moved {shift} {'later' if new > old else 'earlier'}, from {was}."


def _table(data: FailureData, entries: list[Checkpoint]) -> Table:
    has_open = any(entry.open is not None for entry in entries)

    def row(entry: Checkpoint) -> list[str]:
        forecast = (
            entry.forecast
            and f"{words.between(entry.forecast[0], entry.forecast[2])}; {exact(entry.came)} came"
        )
        earliest = entry.earliest and (
            "met already" if entry.earliest == entry.end else _when(data, entry.earliest)
        )
        chance = "" if entry.probability is None else f" ({percent(entry.probability)})"
        return [
            _when(data, entry.end),
            exact(entry.failures),
            *["–" if entry.open is None else exact(entry.open)] * has_open,
            "–" if entry.ship is None else _when(data, entry.ship),
            "–" if entry.ready is None else _answer(entry) + chance,
            earliest or "–",
            forecast or "–",
        ]

    fields = (
        "source",
        "end",
        "failures",
        "terms",
        "ship",
        "ready",
        "status",
        "probability",
        "earliest",
        *["open"] * has_open,
    )
    records = [{name: getattr(entry, name) for name in fields} for entry in entries]
    header = [
        "Data up to",
        "Failures",
        *["Open"] * has_open,
        "Ship date",
        "Verdict",
        "Earliest",
        "Forecast to the next update",
    ]
    return Table(header, list(map(row, entries)), records)


def _answer(entry: Checkpoint) -> str:
    if entry.status == "amber":
        return "Amber yes"
    return "Yes" if entry.ready else "No"


def _when(data: FailureData, stored: When) -> str:
    return words.moment(data, time_of(data, stored))
