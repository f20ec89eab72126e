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
from ..view import View
from .checklist import checklist, weakest_chart
from .meeting import tiles
from .verdict_charts import requirement_chart, weekly_chart

TITLE = "Can we ship?"
_FIRST_USE = timedelta(weeks=4)


def verdict(analysis: Analysis) -> View:
    data, terms = analysis.observed, stated_terms(analysis)
    require_within_reach(data, terms.ship)
    concerns = verdict_concerns(analysis)
    status = analysis.verdict.status if terms else ""
    if grave := next((concern for concern in concerns if rule_of(concern).withholds == "forecast"), None):
        others = [concern for concern in concerns if concern != grave]
        return View(TITLE, no_forecast_because(grave), concerns=others, answered=False, status=status)

    if terms.requirement or not terms.limits:
        view = _on_failures(analysis)
    else:
        view = View(TITLE, "", charts=list(filter(None, [weekly_chart(analysis)])))
    if terms:
        earliest = analysis.verdict.earliest_in_words
        details = [f"{earliest} {cost_date(analysis)}".strip(), *view.details]
        question, answer = analysis.verdict.question, analysis.verdict.answer
        view = replace(view, question=question, answer=answer, details=details)
        # A veto may be all that there is to say of the earliest date, and is then said only there.
        concerns = tuple(concern for concern in concerns if concern.finding != earliest)
    if terms.limits or (terms and is_from_a_tracker(data)):
        view = _with_checklist(analysis, view)
    if terms.ship < data.end:
        passed = f"The ship date, {words.moment(data, terms.ship)}, has passed, so this is about the end of the data."
        view = replace(view, details=[passed, *view.details])
    return replace(view, concerns=concerns, status=status, tiles=tiles(analysis))


def _on_failures(analysis: Analysis) -> View:
    data, requirement = analysis.observed, stated_requirement(analysis)
    then = max(ship_time(analysis), data.end)
    if stated_terms(analysis).use and (coming := coming_release(analysis)):
        details = [_going_by_earlier_releases(analysis, coming)]
        return View(
            TITLE, "", details, charts=[releases.releases_chart(analysis, coming)], method=releases.METHOD
        )
    wanted = "a requirement or a limit on open bugs" if open_bugs(analysis) else "a requirement"
    of_use = (
        ""
        if is_from_a_tracker(data)
        else " Use after release is taken to be as demanding as the test, with faults fixed as they appear."
    )
    return View(
        TITLE,
        f"What must the software achieve? Enter {wanted} to get a verdict.",
        list(filter(None, ["" if requirement else likely_rate(analysis), failures_to_expect(analysis)])),
        charts=[requirement_chart(analysis, requirement, then)],
        method="The answer is yes if the requirement is met with the chosen probability on the ship date. "
        f"A date includes that day.{of_use}\n" + analysis.posterior.method_of("limit").partition("\n")[2],
    )


def _with_checklist(analysis: Analysis, view: View) -> View:
    """Add the checklist, the actions and the weakest limit's chart. The first chart decides the answer."""
    found, terms = analysis.verdict, stated_terms(analysis)
    actions = [] if found.ready else [action.words for action in found.actions]
    view = replace(view, table=checklist(analysis, found), actions=actions)
    if not terms.limits:
        return view
    chart, bugs = weakest_chart(analysis, found), terms.limits[0].bugs
    limits_are_met = all(criterion.met for criterion in found.criteria[: len(terms.limits)])
    first, *others = view.details
    if terms.ship > bugs.known_until:
        first += " The forecast of open bugs is for the usual pace of fixing."
    each = "Each criterion must reach the chosen probability on its own."
    return replace(
        view,
        details=[first, *others],
        charts=[*view.charts, chart] if limits_are_met and not found.ready else [chart, *view.charts],
        method="\n".join(filter(None, [each, bugs.method, view.method])),
    )


def likely_rate(analysis: Analysis) -> str:
    data, then = analysis.observed, max(ship_time(analysis), analysis.observed.end)
    low, median, high = analysis.posterior.intensity(then).ppf(lower_median_upper(analysis.probability))
    scale = words.rate_factor(data, analysis.rate_per)
    when = f"{'On' if data.start else 'After'} {words.moment(data, then)}" if then > data.end else "Now"
    return (
        f"{when} the failure rate is likely to be about {words.rate(data, median, analysis.rate_per)}: "
        f"{number(low * scale, 2)} to {number(high * scale, 2)}, with {words.level(analysis.probability)} probability."
    )


def failures_to_expect(analysis: Analysis) -> str:
    data, then = analysis.observed, max(ship_time(analysis), analysis.observed.end)
    if is_from_a_tracker(data):
        return _bugs_to_expect(analysis, then)
    use = stated_requirement(analysis).mission or (
        min(as_duration(data.unit, _FIRST_USE), round(data.end) or data.end) if data.start else analysis.ahead
    )
    counts = analysis.posterior.failures_between([data.end, then], [then, then + use])
    levels = np.reshape(lower_median_upper(analysis.probability), (3, 1))
    before, after = (_about(*limits) for limits in np.transpose(counts.ppf(levels)))
    in_use = f"{after} in the first {words.span(data, use)} of use"
    in_test = f"{before} in test before shipping, and " * (then > data.end)
    ranges = "The ranges are" if in_test else "The range is"
    return f"Expect {in_test}{in_use}. {ranges} {words.level(analysis.probability)} sure."


def _bugs_to_expect(analysis: Analysis, then: float) -> str:
    """A tracker's test says nothing of use, so only earlier releases may."""
    sentences, coming = [], coming_release(analysis)
    if then > analysis.observed.end:
        limits = analysis.posterior.failures(then).ppf(lower_median_upper(analysis.probability))
        sure = words.level(analysis.probability)
        sentences.append(f"Expect {_about(*limits)} in test before shipping. The range is {sure} sure.")
    if coming and coming.earlier(releases.first_days(analysis)):
        sentences.append(_going_by_earlier_releases(analysis, coming))
    return " ".join(sentences)


def _going_by_earlier_releases(analysis: Analysis, coming: Coming) -> str:
    return f"Going by the earlier releases, expect {releases.bugs_in_use(analysis, coming)}."


def _about(low: float, median: float, high: float) -> str:
    figure = f"about {counted(median, 'failure')}" if median else "no failures"
    return f"{figure} ({words.between(low, high)})" if high else figure


def cost_date(analysis: Analysis) -> str:
    """How the cheapest time to stop stands to the earliest; empty without the user's own costs, or if they agree."""
    data, earliest = analysis.observed, analysis.verdict.earliest
    if (
        earliest is None
        or is_from_a_tracker(data)
        or not has_own_costs(analysis)
        or not stated_requirement(analysis)
    ):
        return ""
    cheapest = release_under(analysis, Requirement(analysis.probability)).time
    if cheapest is None or words.moment(data, cheapest) == words.moment(data, earliest):
        return ""
    when = (
        f"{'on' if data.start else 'after'} {words.moment(data, cheapest)}" if cheapest > data.end else "now"
    )
    life = f"for {words.span(data, analysis.life)} in use"
    if cheapest < earliest:
        return f"On cost alone, {life}, testing would stop {when}, but the requirement is not met by then."
    return f"Testing for longer would still pay: {life}, the expected cost is lowest if it stops {when}."
