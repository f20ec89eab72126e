"""What each newer export changed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from typing import Any

from ...core.base.errors import NoEstimateError
from ...core.decision.open_bugs import are_open
from ...core.exports.bug_changes import BugChanges
from ...core.exports.open_scope import scope_in_words
from ...core.failures import words
from ...core.failures.data import FailureData
from ...core.wording.text import counted, exact, in_a_row, listed, percent
from ...state.analysis import Analysis
from ...state.checkpoints import has_terms, model_label, standing, time_of
from ...state.snapshot import Checkpoint, When
from ...state.terms import open_bugs, stated_terms
from ..view import Table, View

TITLE = "Since the last update"
_MOST_KEYS = 16


def updates(analysis: Analysis) -> View:
    data, past = analysis.data, analysis.updates
    if not past:
        raise NoEstimateError(
            "There has been no update yet. Give this analysis a newer export of the same log."
        )
    if analysis.until is not None:
        raise NoEstimateError("The record of updates is not shown while the test is rewound.")
    last, now = past[-1], standing(analysis).entry()
    came = counted(last.came, "more failure") if last.came else "no more failures"
    answer = f"Since {_as_of(data, last)}, {came} came. {_held(last.forecast, last.came, last.level)}".strip()
    held = (
        ""
        if last.open_after is None
        else _held(last.open_forecast, last.open_after, last.level, " of open bugs")
    )
    story = [
        _open_bugs(analysis, last),
        held,
        _revised(last),
        *_other_changes(analysis, last),
        _moved(analysis, last, now),
    ]
    if analysis.since:
        story.append("These numbers of failures are of the whole log, and not of the window.")
    details = [" ".join(filter(None, story)), *_by_key(last)]
    return View(TITLE, answer, details, table=_table(data, [*past, now]))


def changes_in_brief(analysis: Analysis) -> list[str]:
    """Return what the last update changed, and then the keys, with no word of forecasts. It may be empty."""
    past = analysis.updates
    if not past or analysis.until is not None:
        return []
    last, now = past[-1], standing(analysis).entry()
    since = f"Since {_as_of(analysis.data, last)}"
    if last.changes:
        opening = f"{since}, of the bugs{_that_count(analysis)}, {_balance(last, last.changes)}"
    else:
        came = counted(last.came, "more bug") if last.came else "no more bugs"
        opening = f"{since}, {came} came. {_open_bugs(analysis, last)}"
    story = [opening.strip(), *_other_changes(analysis, last), _answer_moved(last, now)]
    return [" ".join(filter(None, story)), *_by_key(last)]


def comparable_update(analysis: Analysis) -> Checkpoint | None:
    """Return the last update's record, if the analysis is still about the same bugs as it was then."""
    past = analysis.updates
    if not past or analysis.until is not None or _other_changes(analysis, past[-1]):
        return None
    return past[-1]


def _held(forecast: tuple[float, float, float] | None, actual: int, level: float, of: str = "") -> str:
    if forecast is None:
        return ""
    lower, median, upper = forecast
    outcome = "held" if lower <= actual <= upper else "was too low" if actual > upper else "was too high"
    return (
        f"The last forecast{of} {outcome}: it expected about {words.whole(median)} "
        f"({words.between(lower, upper)}, {words.level(level)} sure)."
    )


def _open_bugs(analysis: Analysis, last: Checkpoint) -> str:
    if last.open is None or last.open_after is None:
        return ""
    if last.changes:
        return f"Of the bugs{_that_count(analysis)}, {_balance(last, last.changes)}"
    fixed = (
        ""
        if last.fixed is None
        else f"{counted(last.fixed, 'bug')} {'was' if last.fixed == 1 else 'were'} fixed. "
    )
    return f"{fixed}{are_open(last.open_after)}, against {last.open:,} last time."


def _that_count(analysis: Analysis) -> str:
    return " that the limits count" if analysis.open_where else " in scope"


def _some(keys: Sequence[str], what: str) -> str:
    """Return such words as "2 were closed". `what` may hold {was}."""
    return f"{f'{len(keys):,}' if keys else 'none'} {what.format(was='were' if len(keys) > 1 else 'was')}"


def _balance(last: Checkpoint, changes: BugChanges) -> str:
    """Return sentences whose numbers lead from the bugs open last time to those open now."""
    assert last.open_after is not None
    moves = [_some(changes.came, "came")]
    if changes.reopened:
        moves.append(_some(changes.reopened, "{was} reopened"))
    if changes.entered:
        moves.append(_some(changes.entered, "entered the scope"))
    moves.append(_some(changes.closed, "{was} closed"))
    if changes.left:
        moves.append(_some(changes.left, "left the scope"))
    sentences = [in_a_row(moves), f"{are_open(last.open_after)}, against {last.open:,} last time"]
    if changes.regraded:
        moved = Counter(f"from {old or 'none'} to {new or 'none'}" for _, old, new in changes.regraded)
        sentences.append(
            "The severity changed for " + listed([f"{count:,} {move}" for move, count in moved.items()], 6)
        )
    return ". ".join(sentences) + "."


def _by_key(last: Checkpoint) -> list[str]:
    """Return a line for each kind of change, with the keys of its bugs."""
    if not (changes := last.changes):
        return []
    regraded = [f"{key} from {old or 'none'} to {new or 'none'}" for key, old, new in changes.regraded]
    kinds = {
        "Came": changes.came,
        "Reopened": changes.reopened,
        "Entered the scope": changes.entered,
        "Closed": changes.closed,
        "Left the scope": changes.left,
        "Changed severity": regraded,
    }
    return [f"{kind}: {listed(keys, _MOST_KEYS)}." for kind, keys in kinds.items() if keys]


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
        "What the limits count has been changed since the update": last.open_where
        != scope_in_words(analysis.open_where),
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
    told = [_answer_moved(last, now)]
    if (found := open_bugs(analysis)) and found.waived and (waived := len(found.waived.holding)):
        told.append(f"{counted(waived, 'open bug')} {'is' if waived == 1 else 'are'} waived.")
    if not has_terms(last, stated_terms(analysis), analysis.observed):
        told.append(f"The requirement has changed: it was to be {last.terms}.")
    if last.ship is None or now.ship is None:
        return " ".join(told)  # On a clock of effort there are no dates.
    if last.ship != last.end and now.ship != now.end and _when(data, now.ship) != _when(data, last.ship):
        told.append(f"The ship date has changed: it was {_when(data, last.ship)}.")
    return " ".join([*told, _earliest_moved(data, last, now)]).strip()


def _answer_moved(last: Checkpoint, now: Checkpoint) -> str:
    if not (last.terms and now.terms):
        return ""
    before, after = (_answer(each).lower() for each in (last, now))
    return (
        f"The answer is still {after}."
        if before == after
        else f"The answer has changed from {before} to {after}."
    )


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
        chance = "" if entry.probability in (None, 0, 1) else f" ({percent(entry.probability or 0)})"
        return [
            _as_of(data, entry),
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
    records = [{name: _for_a_frame(name, getattr(entry, name)) for name in fields} for entry in entries]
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


def _for_a_frame(name: str, value: Any) -> Any:
    """A ship date includes its day, so it is stored as the next midnight. A reader expects the day itself."""
    is_close_of_day = name in ("ship", "earliest") and isinstance(value, datetime) and value.time() == time()
    return value - timedelta(days=1) if is_close_of_day else value


def _as_of(data: FailureData, entry: Checkpoint) -> str:
    """Return the day of the export, which may have had fixes after its last report."""
    return _when(data, entry.as_of or entry.end)


def _answer(entry: Checkpoint) -> str:
    if entry.status == "amber":
        return "Amber yes"
    return "Yes" if entry.ready else "No"


def _when(data: FailureData, stored: When) -> str:
    return words.moment(data, time_of(data, stored))
