"""How many bugs are open, which, and how many will be?"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta

from ...core.backlog.backlog import Backlog, can_forecast
from ...core.base.arrays import lower_median_upper
from ...core.base.errors import NoEstimateError
from ...core.decision.judgement import Judgement
from ...core.decision.open_bugs import OpenBugs, OpenLimit, are_open, bug_noun, open_by_severity
from ...core.decision.verdict import Verdict
from ...core.failures import words
from ...core.time.clock import as_duration
from ...core.wording.messages import recased
from ...core.wording.text import counted, in_a_row, number, percent
from ...state.analysis import Analysis
from ...state.cache import Identity
from ...state.checks import Topic, concerns_about, known_concerns
from ...state.store import cached
from ...state.terms import required_open_bugs, ship_time, stated_terms
from ..charts import parts
from ..charts.chart import Axis, Chart, line
from ..decision.meeting import limit_scope
from ..view import View
from .bug_list import bug_table
from .open_bugs import chart_start, fan, lately, looked_at, open_chart, past_times

_LISTED = 15
_SLIP = timedelta(weeks=2)


def backlog(analysis: Analysis) -> View:
    """What the what-if controls do not touch is kept, so that they stay quick."""
    found = required_open_bugs(analysis)
    key = (
        Identity(found),
        analysis.ship,
        analysis.probability,
        analysis.whole_history,
        str(analysis.max_open),
        analysis.tracker_url,
    )
    view = cached(analysis, "backlog", key, lambda: _as_planned(analysis, found))
    view = replace(view, concerns=concerns_about(analysis, Topic.BACKLOG))
    bugs, slip, pace = found.all, analysis.slip, analysis.pace
    if not can_forecast(bugs, looked_at(analysis, bugs)):
        return view
    if (slip, pace) == (0, 1):
        later = as_duration(found.data.unit, _SLIP) if found.data.start else lately(found.data)
        usual = _what_if(analysis, bugs, later, 1), _what_if(analysis, bugs, 0, 2)
        return replace(view, what_if=" ".join(usual))
    then = _slipped(analysis, bugs, slip)
    drawn, limit = _drawn(analysis, found)
    median = replace(fan(drawn, then, analysis.probability, pace)[1], role="pinned", label="What if")
    chart = open_chart(analysis, drawn, limit, median)
    return replace(view, what_if=_what_if(analysis, bugs, slip, pace), charts=[chart, *view.charts[1:]])


def _as_planned(analysis: Analysis, found: OpenBugs) -> View:
    bugs = found.all
    ahead = (
        [bugs.why_no_forecast]
        if bugs.why_no_forecast
        else [_on_the_day(analysis, bugs), _until_none(analysis, found)]
    )
    return View(
        "How many are open, and how many will be?",
        f"{are_open(bugs.now)} now{_by_severity(found)}.",
        [
            detail
            for detail in (
                f"{_waived(found)} {limit_scope(analysis)}".strip(),
                *ahead,
                _flow(analysis, bugs),
                _record(analysis, bugs),
            )
            if detail
        ],
        charts=[open_chart(analysis, *_drawn(analysis, found)), _flow_chart(analysis, bugs)],
        table=bug_table(analysis, found, found.open_rows(), _LISTED) if found.export and bugs.now else None,
        method=bugs.method,
    )


def _drawn(analysis: Analysis, found: OpenBugs) -> tuple[Backlog, OpenLimit | None]:
    """Return the bugs for the chart, and the limit on all bugs. Beside that limit, they are those that it counts."""
    limit = next((limit for limit in found.limits(analysis.max_open) if limit.severity is None), None)
    return limit.bugs if limit else found.all, limit


def _waived(found: OpenBugs) -> str:
    waived = found.count_waived(None)
    return f"Of these, {waived:,} {'is' if waived == 1 else 'are'} waived." if waived else ""


def _by_severity(found: OpenBugs) -> str:
    if not (counts := open_by_severity(found)):
        return ""
    named = [
        f"{count:,} {bug_noun(name).removesuffix(' bug') or 'with no severity'}"
        for name, count in counts.items()
    ]
    if rest := sum([*counts.values()][5:]):
        named[5:] = [f"{rest:,} others"]
    return ": " + in_a_row(named)


def _on_the_day(analysis: Analysis, bugs: Backlog) -> str:
    data, then = analysis.observed, looked_at(analysis, bugs)
    if then > bugs.horizon:
        return f"The open bugs cannot be forecast beyond {words.moment(data, bugs.horizon)}."
    when = f"{'On' if data.start else 'After'} {words.moment(data, then)}"
    return f"{when}, {_about(analysis, bugs, then, 1)} will be open, if bugs are fixed at the usual pace."


def _about(analysis: Analysis, bugs: Backlog, then: float, pace: float) -> str:
    low, median, high = bugs.open(then, pace).ppf(lower_median_upper(analysis.probability))
    return (
        f"about {words.whole(median)} ({words.between(low, high)}, {words.level(analysis.probability)} sure)"
    )


def _until_none(analysis: Analysis, found: OpenBugs) -> str:
    """Of the gravest severity, where there is one."""
    data, bugs, sure = analysis.observed, found.of(found.gravest), analysis.probability
    noun = bug_noun(found.gravest)
    if not bugs.now:
        return f"No {noun} is open now." * (found.gravest is not None)
    if bugs.why_no_forecast:
        return ""
    even, safe = (data.end + wait for wait in bugs.time_to(0).ppf([min(0.5, sure), sure]))
    question = f"When will no {noun} be open?"
    if math.isinf(even):
        return f"{question} Not at this pace."
    later = (
        f"no date is {words.level(sure)} sure"
        if math.isinf(safe)
        else f"{words.level(sure)} sure by {words.moment(data, safe)}"
    )
    return (
        f"{question} There is an even chance by {words.moment(data, even)}, and {later}."
        if sure > 0.5
        else f"{question} It is {later}."
    )


def _flow(analysis: Analysis, bugs: Backlog) -> str:
    data, now = analysis.observed, bugs.known_until
    past = past_times(bugs, chart_start(analysis))
    start = (
        now - lately(data) if data.bugs is not None else past[past <= now - lately(data)].max(initial=past[0])
    )
    found, fixed, _ = (later - earlier for earlier, later in bugs.flows([start, now]))
    if not (start < now and math.isfinite(fixed)) or (bugs.why_no_forecast and not fixed):
        return ""
    pace = "faster than" if fixed > found else "more slowly than" if fixed < found else "as fast as"
    told = f"In the last {words.span(data, now - start)}, {counted(found, 'bug')} came and {fixed:,.0f} were fixed"
    return told.replace(" 1 were", " 1 was") + (f": we fix {pace} we find." if found or fixed else ".")


def _record(analysis: Analysis, bugs: Backlog) -> str:
    """How the forecast did earlier in this log, beside the simplest rule."""
    with suppress(NoEstimateError):
        replay = cached(analysis, "backlog backtest", Identity(bugs), bugs.backtest)
        return "Earlier in this log, " + recased(replay.as_table()[0], str.lower)
    return ""


def _what_if(analysis: Analysis, bugs: Backlog, slip: float, pace: float) -> str:
    data, then = analysis.observed, _slipped(analysis, bugs, slip)
    is_planned = ship_time(analysis) > bugs.known_until
    changes = [f"ship {words.span(data, slip)} {'later' if is_planned else 'from now'}"] if slip else []
    changes += [f"fix {'twice' if pace == 2 else f'{number(pace)} times'} as fast"] if pace != 1 else []
    lead = f"If we {' and '.join(changes)}"
    if then > bugs.horizon:
        return f"{lead}, the date is too far ahead for a forecast."
    when = f"{'on' if data.start else 'after'} {words.moment(data, then)}"
    count, verdict = _about(analysis, bugs, then, pace), _would_be(analysis, then, pace)
    return f"{lead}, {count} will be open {when}. {verdict}".strip()


def _slipped(analysis: Analysis, bugs: Backlog, slip: float) -> float:
    return max(ship_time(analysis), bugs.known_until) + slip if slip else looked_at(analysis, bugs)


def _would_be(analysis: Analysis, ship: float, pace: float) -> str:
    with suppress(NoEstimateError):
        if terms := stated_terms(analysis):
            judged = Judgement(analysis.observed, terms._replace(ship=ship), lambda: analysis.posterior, pace)
            # The vetoes belong to the real ship date. The doubts hold for this one too.
            concerns = [*known_concerns(analysis), *concerns_about(analysis, Topic.BACKLOG)]
            verdict = Verdict(judged, [concern for concern in concerns if concern.effect == "amber"])
            weakest = min(verdict.criteria, key=lambda criterion: (criterion.met, criterion.probability))
            if math.isfinite(weakest.probability):
                answer = "an amber yes" if verdict.status == "amber" else verdict.status
                return (
                    f"The verdict would be {answer}: {percent(weakest.probability)} sure of {weakest.words}."
                )
    return ""


def _flow_chart(analysis: Analysis, bugs: Backlog) -> Chart:
    """Both totals start from nothing at the left, so that the gap between them is the change in the backlog."""
    start, times = chart_start(analysis), past_times(bugs, chart_start(analysis))
    found, fixed = (totals - totals[0] * bool(start) for totals in bugs.flows(times)[:2])
    marks = line("miss", "Found", times, found), line("pinned", "Fixed", times, fixed)
    top = max(1, found[-1], *fixed[fixed == fixed])
    y = Axis("In this period" if start else "So far", 0, 1.05 * top, "whole")
    return Chart("Found and fixed", parts.clock(analysis.observed, times[-1], start), y, marks)
