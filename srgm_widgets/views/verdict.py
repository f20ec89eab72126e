"""Can we ship on that date?"""

from __future__ import annotations

from dataclasses import replace
from datetime import timedelta

import numpy as np

from ..core.backlog.backlog import known_until
from ..core.backlog.backlog import method_of as backlog_method
from ..core.base.arrays import lower_median_upper
from ..core.concerns.concern import rule_of
from ..core.decision.verdict import answer_in_words, earliest_in_words, require_within_reach
from ..core.failures import words
from ..core.predict.answers.sketch import sketch
from ..core.predict.forecaster import failures_between, method_of
from ..core.predict.requirement import Requirement
from ..core.time.clock import as_duration
from ..core.wording.text import counted, number
from ..state.analysis import Analysis
from ..state.checks import verdict_concerns
from ..state.checks.forecast import no_forecast_because
from ..state.costs import has_own_costs, release_under
from ..state.releases import Coming, coming_release, is_from_a_tracker
from ..state.terms import ship_time, stated_requirement, stated_terms
from . import releases
from .charts import parts
from .charts.chart import Axis, Chart, band, horizontal, line, vertical
from .checklist import checklist, weakest_chart
from .open_bugs import chart_start
from .view import View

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

    view = _on_failures(analysis) if terms.requirement or not terms.limits else View(TITLE, "")
    if terms:
        earliest = earliest_in_words(analysis.verdict)
        details = [f"{earliest} {cost_date(analysis)}".strip(), *view.details]
        view = replace(view, answer=answer_in_words(analysis.verdict), details=details)
        # A veto may be all that there is to say of the earliest date, and is then said only there.
        concerns = tuple(concern for concern in concerns if concern.finding != earliest)
    if terms.limits:
        view = _with_checklist(analysis, view)
    if terms.ship < data.end:
        passed = f"The ship date, {words.moment(data, terms.ship)}, has passed, so this is about the end of the data."
        view = replace(view, details=[passed, *view.details])
    return replace(view, concerns=concerns, status=status)


def _on_failures(analysis: Analysis) -> View:
    data, requirement = analysis.observed, stated_requirement(analysis)
    then = max(ship_time(analysis), data.end)
    if stated_terms(analysis).use and (coming := coming_release(analysis)):
        details = [_going_by_earlier_releases(analysis, coming)]
        return View(
            TITLE, "", details, charts=[releases.releases_chart(analysis, coming)], method=releases.METHOD
        )
    of_use = (
        ""
        if is_from_a_tracker(data)
        else " Use after release is taken to be as demanding as the test, with faults fixed as they appear."
    )
    return View(
        TITLE,
        "What must the software achieve? Enter a requirement to get a verdict.",
        list(filter(None, ["" if requirement else likely_rate(analysis), failures_to_expect(analysis)])),
        charts=[_chart(analysis, requirement, then)],
        method="The answer is yes if the requirement is met with the chosen probability on the ship date. "
        f"A date includes that day.{of_use}\n" + method_of(analysis.posterior, "limit").partition("\n")[2],
    )


def _with_checklist(analysis: Analysis, view: View) -> View:
    """The first chart is the one that decides the answer."""
    found, terms = analysis.verdict, stated_terms(analysis)
    chart, bugs = weakest_chart(analysis, found), terms.limits[0].bugs
    only_failures_fail = not found.ready and all(
        criterion.met for criterion in found.criteria[: len(terms.limits)]
    )
    usual = ["The forecast of open bugs is for the usual pace of fixing."] * (terms.ship > known_until(bugs))
    each = "Each criterion must reach the chosen probability on its own."
    return replace(
        view,
        details=[" ".join([view.details[0], *usual]), *view.details[1:]],
        charts=[*view.charts, chart] if only_failures_fail else [chart, *view.charts],
        table=checklist(analysis, found),
        method="\n".join(filter(None, [each, backlog_method(bugs), view.method])),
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
    counts = failures_between(analysis.posterior, [data.end, then], [then, then + use])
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


def _chart(analysis: Analysis, requirement: Requirement, then: float) -> Chart:
    """The rate, unless the requirement is about something else."""
    data, sure = analysis.observed, analysis.probability
    earliest = analysis.verdict.earliest if requirement else None
    start = chart_start(analysis)
    reach = max(then - data.end, (earliest or 0) - data.end, 0.25 * (data.end - start))
    further = 1.25 * reach * np.linspace(0, 1, 25)
    ship = vertical("data", "Ship date" if data.start else "Ship", then)
    if requirement.mission is not None:
        x, y, needed = parts.clock(data, data.end + further[-1], data.end), parts.probability_axis(), sure
        title, chances = (
            "Probability that the requirement is met",
            requirement.chance(analysis.posterior, further),
        )
        marks = [
            line("posterior", "If we ship then", data.end + further, chances),
            horizontal("target", "Needed", sure),
        ]
    else:
        times, scale = (
            np.append(
                start + (data.end - start) * np.linspace(0 if start else 0.01, 1, 37)[:-1], data.end + further
            ),
            words.rate_factor(data, analysis.rate_per),
        )
        low, median, high = scale * sketch(analysis.posterior.intensity(times), [1 - sure, 0.5, sure])
        seen, needed = parts.observed_rate(data, start), scale * (requirement.rate or 0)
        marks = [
            band("posterior", f"Up to the {words.level(sure)} limit", times, low, high),
            line("posterior", "Best estimate", times, median),
            line("data", "Observed", seen.x, scale * seen.y, "thin"),
            *[horizontal("target", "Required", needed)] * bool(requirement),
        ]
        top = max(high[2:].max(), np.nanmax([0, *scale * seen.y]), needed)
        bottom = max(min(median.min(), needed or np.inf) / 2, top * 1e-6)
        per = (
            analysis.rate_per.removesuffix("s") if analysis.rate_per and scale != 1 else words.one_unit(data)
        )
        title, x, y = (
            "Failure rate",
            parts.clock(data, times[-1], start),
            Axis(f"Failures per {per}", bottom, 1.3 * top, "log"),
        )
    marks += [vertical("guide", "End of the data", data.end), *[ship] * (then > data.end)]
    if earliest is not None and earliest > data.end:
        marks.append(line("target", "Earliest", earliest, needed, "points"))
    return Chart(title, x, y, tuple(marks))
