"""Can we ship on that date?"""

from __future__ import annotations

from dataclasses import replace
from datetime import timedelta

import numpy as np

from ...core.base.arrays import lower_median_upper
from ...core.concerns.concern import rule_of
from ...core.decision.judgement import require_within_reach
from ...core.failures import words
from ...core.predict.requirement import Requirement
from ...core.time.clock import as_duration
from ...core.wording.text import counted, number
from ...state.analysis import Analysis
from ...state.checks import verdict_concerns
from ...state.checks.forecast import no_forecast_because
from ...state.costs import has_own_costs, release_under
from ...state.releases import Coming, coming_release, is_from_a_tracker
from ...state.terms import open_bugs, ship_time, stated_requirement, stated_terms
from ..bugs import releases
from ..phrases import at_time, non_empty, paragraph_of
from ..view import View
from .checklist import checklist, weakest_chart
from .meeting import tiles
from .verdict_charts import requirement_chart, weekly_chart

TITLE = "Can we ship?"
_FIRST_USE = timedelta(weeks=4)


def verdict(analysis: Analysis) -> View:
    """Return the view of the verdict or, if no terms are set, of what to expect on the ship date."""
    data, terms = analysis.observed, stated_terms(analysis)
    require_within_reach(data, terms.ship)
    concerns = verdict_concerns(analysis)
    status = analysis.verdict.status if terms else ""
    withholding = [concern for concern in concerns if rule_of(concern).withholds == "forecast"]
    if withholding:
        reason = withholding[0]
        others = [concern for concern in concerns if concern != reason]
        return View(TITLE, no_forecast_because(reason), concerns=others, answered=False, status=status)

    if terms.requirement or not terms.limits:
        view = _failures_view(analysis)
    else:
        weeks = weekly_chart(analysis)
        view = View(TITLE, "", charts=[weeks] if weeks else [])
    if terms:
        earliest = analysis.verdict.earliest_in_words
        details = [paragraph_of(earliest, _remark_on_cost(analysis)), *view.details]
        question, answer = analysis.verdict.question, analysis.verdict.answer
        view = replace(view, question=question, answer=answer, details=details)
        # The sentence on the earliest date may be just a veto's finding. Do not repeat it as a concern.
        concerns = tuple(concern for concern in concerns if concern.finding != earliest)
    if terms.limits or (terms and is_from_a_tracker(data)):
        view = _with_checklist(analysis, view)
    if terms.ship < data.end:
        passed = (
            f"The data go on past the ship date, {words.moment(data, terms.ship)}, so this verdict is for the day "
            "on which they end. To see the verdict on the ship date, rewind the data to that day."
        )
        view = replace(view, details=[passed, *view.details])
    return replace(view, concerns=concerns, status=status, tiles=tiles(analysis))


def _failures_view(analysis: Analysis) -> View:
    """Return the part of the view that is about failures. If there is a verdict, the caller replaces its answer."""
    data, requirement = analysis.observed, stated_requirement(analysis)
    then = max(ship_time(analysis), data.end)
    if stated_terms(analysis).use and (coming := coming_release(analysis)):
        details = [_going_by_earlier_releases(analysis, coming)]
        return View(
            TITLE, "", details, charts=[releases.releases_chart(analysis, coming)], method=releases.METHOD
        )
    wanted = "a requirement or a limit on open bugs" if open_bugs(analysis) else "a requirement"
    details = [] if requirement else [likely_rate(analysis)]
    details += non_empty(_failures_to_expect(analysis))
    method = (
        "The answer is yes if the requirement is met with the chosen probability on the ship date. "
        "A date includes that day."
    )
    if not is_from_a_tracker(data):
        method += (
            " Use after release is taken to be as demanding as the test, with faults fixed as they appear."
        )
    # Drop the method's first line, which is about the upper limit. The rest describes the forecaster.
    _, _, about_the_forecaster = analysis.posterior.method_of("limit").partition("\n")
    return View(
        TITLE,
        f"What must the software achieve? Enter {wanted} to get a verdict.",
        details,
        charts=[requirement_chart(analysis, requirement, then)],
        method=f"{method}\n{about_the_forecaster}",
    )


def _with_checklist(analysis: Analysis, view: View) -> View:
    """Return the view with the checklist, the actions and the chart of the weakest limit added."""
    decision, terms = analysis.verdict, stated_terms(analysis)
    actions = [] if decision.ready else [action.words for action in decision.actions]
    view = replace(view, table=checklist(analysis, decision), actions=actions)
    if not terms.limits:
        return view

    # The chart of whatever decides the answer comes first.
    chart = weakest_chart(analysis, decision)
    limits_are_met = all(criterion.met for criterion in decision.criteria[: len(terms.limits)])
    requirement_decides = limits_are_met and not decision.ready
    charts = [*view.charts, chart] if requirement_decides else [chart, *view.charts]

    bugs = terms.limits[0].bugs
    details = list(view.details)
    if terms.ship > bugs.known_until:
        details[0] += " The forecast of open bugs is for the usual pace of fixing."
    method = non_empty(
        "Each criterion must reach the chosen probability on its own.", bugs.method, view.method
    )
    return replace(view, details=details, charts=charts, method="\n".join(method))


def likely_rate(analysis: Analysis) -> str:
    """Return a sentence on the failure rate at the ship date or, if that has passed, now."""
    data, then = analysis.observed, max(ship_time(analysis), analysis.observed.end)
    low, median, high = analysis.posterior.intensity(then).ppf(lower_median_upper(analysis.probability))
    scale = words.rate_factor(data, analysis.rate_per)
    when = at_time(data, then, capital=True) if then > data.end else "Now"
    return (
        f"{when} the failure rate is likely to be about {words.rate(data, median, analysis.rate_per)}: "
        f"{number(low * scale, 2)} to {number(high * scale, 2)}, with {words.level(analysis.probability)} probability."
    )


def _failures_to_expect(analysis: Analysis) -> str:
    """Return sentences on the failures to expect before shipping, and in the first period of use."""
    data, then = analysis.observed, max(ship_time(analysis), analysis.observed.end)
    if is_from_a_tracker(data):
        return _bugs_to_expect(analysis, then)
    use = _first_period_of_use(analysis)
    counts = analysis.posterior.failures_between([data.end, then], [then, then + use])
    levels = np.reshape(lower_median_upper(analysis.probability), (3, 1))
    before, after = (_failures_in_words(*limits) for limits in np.transpose(counts.ppf(levels)))
    in_use = f"{after} in the first {words.span(data, use)} of use"
    sure = words.level(analysis.probability)
    if then > data.end:
        return f"Expect {before} in test before shipping, and {in_use}. The ranges are {sure} sure."
    return f"Expect {in_use}. The range is {sure} sure."


def _first_period_of_use(analysis: Analysis) -> float:
    """Return the requirement's mission or, without one, four weeks but no longer than the test so far.

    Data without a calendar use the forecast's look-ahead instead of four weeks.
    """
    data = analysis.observed
    if mission := stated_requirement(analysis).mission:
        return mission
    if not data.start:
        return analysis.ahead
    test_length = round(data.end) or data.end
    return min(as_duration(data.unit, _FIRST_USE), test_length)


def _bugs_to_expect(analysis: Analysis, then: float) -> str:
    """Return sentences on a tracker's bugs before shipping and in use. They may be empty.

    Bugs found before shipping do not predict bugs in use, so the forecast of use comes only from earlier releases.
    """
    coming = coming_release(analysis)
    sentences = []
    if then > analysis.observed.end:
        limits = analysis.posterior.failures(then).ppf(lower_median_upper(analysis.probability))
        sure = words.level(analysis.probability)
        sentences.append(
            f"Expect {_failures_in_words(*limits)} in test before shipping. The range is {sure} sure."
        )
    if coming and coming.earlier(releases.first_days(analysis)):
        sentences.append(_going_by_earlier_releases(analysis, coming))
    return " ".join(sentences)


def _going_by_earlier_releases(analysis: Analysis, coming: Coming) -> str:
    return f"Going by the earlier releases, expect {releases.bugs_in_use(analysis, coming)}."


def _failures_in_words(low: float, median: float, high: float) -> str:
    """Return a phrase such as "about 3 failures (1 to 7)"."""
    figure = f"about {counted(median, 'failure')}" if median else "no failures"
    return f"{figure} ({words.between(low, high)})" if high else figure


def _remark_on_cost(analysis: Analysis) -> str:
    """Return a sentence that compares the cheapest time to stop with the earliest date.

    It is empty without the user's own costs, or if the two agree.
    """
    data, earliest = analysis.observed, analysis.verdict.earliest
    if earliest is None or is_from_a_tracker(data):
        return ""
    if not has_own_costs(analysis) or not stated_requirement(analysis):
        return ""
    # A requirement with neither a rate nor a mission asks nothing, so cost alone decides.
    cheapest = release_under(analysis, Requirement(analysis.probability)).time
    if cheapest is None or words.moment(data, cheapest) == words.moment(data, earliest):
        return ""
    when = at_time(data, cheapest) if cheapest > data.end else "now"
    life = f"for {words.span(data, analysis.life)} in use"
    if cheapest < earliest:
        return f"On cost alone, {life}, testing would stop {when}, but the requirement is not met by then."
    return f"Testing for longer would still pay: {life}, the expected cost is lowest if it stops {when}."
