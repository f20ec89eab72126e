"""How many bugs are open, which, and how many will be?"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta

import numpy as np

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
from ..phrases import at_time, is_or_are, non_empty, paragraph_of
from ..view import View
from .bug_list import bug_table
from .limit_scopes import limit_scope
from .open_bugs import chart_start, fan, forecast_time, open_chart, past_times, recent_period

_LISTED_BUGS = 15
_NAMED_SEVERITIES = 5
_EXAMPLE_SLIP = timedelta(weeks=2)


def backlog(analysis: Analysis) -> View:
    """Return the view of the open bugs, with what a later ship date or faster fixing would change."""
    tracked = required_open_bugs(analysis)
    # The view as planned is cached, so that the what-if controls (slip and pace) respond quickly.
    key = (
        Identity(tracked),
        analysis.ship,
        analysis.probability,
        analysis.whole_history,
        str(analysis.max_open),
        analysis.tracker_url,
    )
    view = cached(analysis, "backlog", key, lambda: _as_planned(analysis, tracked))
    view = replace(view, concerns=concerns_about(analysis, Topic.BACKLOG))
    bugs = tracked.all
    if not can_forecast(bugs, forecast_time(analysis, bugs)):
        return view
    slip, pace = analysis.slip, analysis.pace
    if slip == 0 and pace == 1:  # The user has tried no other plan, so two examples are given.
        data = tracked.data
        example_slip = as_duration(data.unit, _EXAMPLE_SLIP) if data.start else recent_period(data)
        if_later = _what_if(analysis, bugs, slip=example_slip, pace=1)
        if_faster = _what_if(analysis, bugs, slip=0, pace=2)
        return replace(view, what_if=f"{if_later} {if_faster}")
    then = _slipped_time(analysis, bugs, slip)
    drawn, limit = _bugs_to_draw(analysis, tracked)
    # A fan is a band and a median. Only the median is drawn for the what-if.
    median = fan(drawn, then, analysis.probability, pace)[1]
    chart = open_chart(analysis, drawn, limit, replace(median, role="pinned", label="What if"))
    return replace(view, what_if=_what_if(analysis, bugs, slip, pace), charts=[chart, *view.charts[1:]])


def _as_planned(analysis: Analysis, tracked: OpenBugs) -> View:
    """Return the view for the planned ship date and the usual pace of fixing."""
    bugs = tracked.all
    details = [paragraph_of(_waived(tracked), limit_scope(analysis))]
    if bugs.why_no_forecast:
        details.append(bugs.why_no_forecast)
    else:
        details += [_open_then(analysis, bugs), _when_none_is_open(analysis, tracked)]
    details += [_recent_flow(analysis, bugs), _track_record(analysis, bugs)]
    table = None
    if tracked.export and bugs.now:
        table = bug_table(analysis, tracked, tracked.open_rows(), _LISTED_BUGS)
    return View(
        "How many are open, and how many will be?",
        f"{are_open(bugs.now)} now{_by_severity(tracked)}.",
        non_empty(*details),
        charts=[open_chart(analysis, *_bugs_to_draw(analysis, tracked)), _flow_chart(analysis, bugs)],
        table=table,
        method=bugs.method,
    )


def _bugs_to_draw(analysis: Analysis, tracked: OpenBugs) -> tuple[Backlog, OpenLimit | None]:
    """Return the bugs to draw and their limit: the limit on the total if there is one, or else all bugs and None."""
    for limit in tracked.limits(analysis.max_open):
        if limit.severity is None:
            return limit.bugs, limit
    return tracked.all, None


def _waived(tracked: OpenBugs) -> str:
    waived = tracked.count_waived(None)
    return f"Of these, {waived:,} {is_or_are(waived)} waived." if waived else ""


def _by_severity(tracked: OpenBugs) -> str:
    """Return the end of a sentence, such as ": 2 Critical and 7 Major". It is empty without severities."""
    counts = open_by_severity(tracked)
    if not counts:
        return ""
    phrases = []
    for severity, count in counts.items():
        name = bug_noun(severity).removesuffix(" bug") or "with no severity"
        phrases.append(f"{count:,} {name}")
    others = sum(list(counts.values())[_NAMED_SEVERITIES:])
    if others:
        phrases[_NAMED_SEVERITIES:] = [f"{others:,} others"]
    return ": " + in_a_row(phrases)


def _open_then(analysis: Analysis, bugs: Backlog) -> str:
    """Return a sentence on how many bugs will be open on the ship date, or else in a few weeks."""
    data, then = analysis.observed, forecast_time(analysis, bugs)
    if then > bugs.horizon:
        return f"The open bugs cannot be forecast beyond {words.moment(data, bugs.horizon)}."
    when = at_time(data, then, capital=True)
    count = _forecast_in_words(analysis, bugs, then, pace=1)
    return f"{when}, {count} will be open, if bugs are fixed at the usual pace."


def _forecast_in_words(analysis: Analysis, bugs: Backlog, then: float, pace: float) -> str:
    """Return the number of bugs open at a time, as a phrase such as "about 12 (7 to 19, 90% sure)"."""
    low, median, high = bugs.open(then, pace).ppf(lower_median_upper(analysis.probability))
    return (
        f"about {words.whole(median)} ({words.between(low, high)}, {words.level(analysis.probability)} sure)"
    )


def _when_none_is_open(analysis: Analysis, tracked: OpenBugs) -> str:
    """Return sentences on when no bug of the highest severity will be open or, without severities, no bug at all."""
    data, sure = analysis.observed, analysis.probability
    bugs = tracked.of(tracked.highest_severity)
    noun = bug_noun(tracked.highest_severity)
    if not bugs.now:
        # Without severities, the view's answer has already said that none is open.
        return "" if tracked.highest_severity is None else f"No {noun} is open now."
    if bugs.why_no_forecast:
        return ""
    even_time, sure_time = (data.end + wait for wait in bugs.time_to(0).ppf([min(0.5, sure), sure]))
    question = f"When will no {noun} be open?"
    if math.isinf(even_time):
        return f"{question} Not at this pace."
    even_chance = f"There is an even chance by {words.moment(data, even_time)}"
    if math.isinf(sure_time):
        return f"{question} {even_chance}, but no date is {words.level(sure)} sure."
    surely = f"{words.level(sure)} sure by {words.moment(data, sure_time)}"
    if sure <= 0.5:
        return f"{question} It is {surely}."
    return f"{question} {even_chance}, and it is {surely}."


def _recent_flow(analysis: Analysis, bugs: Backlog) -> str:
    """Return a sentence that compares the bugs found lately with those fixed. It is empty if fixes are unknown."""
    data, now = analysis.observed, bugs.known_until
    start = now - recent_period(data)
    if data.bugs is None:  # Counts are known only at the ends of their intervals.
        ends = past_times(bugs, chart_start(analysis))
        start = ends[ends <= start].max(initial=ends[0])
    found, fixed, _ = (later - earlier for earlier, later in bugs.flows([start, now]))
    is_known = start < now and math.isfinite(fixed)
    if not is_known or (bugs.why_no_forecast and not fixed):
        return ""
    were = "was" if fixed == 1 else "were"
    flow = f"In the last {words.span(data, now - start)}, {counted(found, 'bug')} came and {fixed:,.0f} {were} fixed"
    if not found and not fixed:
        return f"{flow}."
    if fixed > found:
        pace = "faster than"
    elif fixed < found:
        pace = "more slowly than"
    else:
        pace = "as fast as"
    return f"{flow}: we fix {pace} we find."


def _track_record(analysis: Analysis, bugs: Backlog) -> str:
    """Return a sentence on how the forecast did earlier in this log. It is empty if there is no backtest."""
    with suppress(NoEstimateError):
        replay = cached(analysis, "backlog backtest", Identity(bugs), bugs.backtest)
        return "Earlier in this log, " + recased(replay.as_table()[0], str.lower)
    return ""


def _what_if(analysis: Analysis, bugs: Backlog, slip: float, pace: float) -> str:
    """Return sentences on the outcome if shipping is `slip` later, and fixing is `pace` times as fast."""
    data, then = analysis.observed, _slipped_time(analysis, bugs, slip)
    changes = []
    if slip:
        is_ship_date_ahead = ship_time(analysis) > bugs.known_until
        changes.append(f"ship {words.span(data, slip)} {'later' if is_ship_date_ahead else 'from now'}")
    if pace != 1:
        changes.append("fix twice as fast" if pace == 2 else f"fix {number(pace)} times as fast")
    condition = f"If we {' and '.join(changes)}"
    if then > bugs.horizon:
        return f"{condition}, the date is too far ahead for a forecast."
    count = _forecast_in_words(analysis, bugs, then, pace)
    outcome = f"{condition}, {count} will be open {at_time(data, then)}."
    return paragraph_of(outcome, _verdict_if(analysis, then, pace))


def _slipped_time(analysis: Analysis, bugs: Backlog, slip: float) -> float:
    """Return the time that a what-if is about. A slip counts from the ship date or, if that has passed, from now."""
    if not slip:
        return forecast_time(analysis, bugs)
    return max(ship_time(analysis), bugs.known_until) + slip


def _verdict_if(analysis: Analysis, ship: float, pace: float) -> str:
    """Return a sentence on the verdict for another ship time and pace. It is empty without terms or a forecast."""
    with suppress(NoEstimateError):
        if terms := stated_terms(analysis):
            judged = Judgement(analysis.observed, terms._replace(ship=ship), lambda: analysis.posterior, pace)
            # Vetoes are about the real ship date, so only the amber concerns carry over to the what-if.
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
    """Return the chart of the running totals of bugs found and fixed."""
    start = chart_start(analysis)
    times = past_times(bugs, start)
    found, fixed, _ = bugs.flows(times)
    # Without the dates of fixes only today's total is known, and one point makes no line.
    if np.isnan(fixed[0]):
        fixed = np.full_like(fixed, np.nan)
    if start:
        # Both totals start from 0 at the left, so that the gap between them is the change in the backlog.
        found, fixed = found - found[0], fixed - fixed[0]
    marks = line("miss", "Found", times, found), line("pinned", "Fixed", times, fixed)
    top = max(1, found[-1], *fixed[~np.isnan(fixed)])
    y = Axis("In this period" if start else "So far", 0, 1.05 * top, "whole")
    return Chart("Found and fixed", parts.clock(analysis.observed, times[-1], start), y, marks)
