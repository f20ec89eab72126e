"""Can we ship on that date?"""

from __future__ import annotations

from datetime import timedelta

import numpy as np

from ..core.arrays import lower_median_upper
from ..core.clock import as_duration
from ..core.forecasters.recommended import RECOMMENDED
from ..core.predict.answers.sketch import sketch
from ..core.predict.forecaster import failures_between, method_of
from ..core.predict.requirement import Requirement
from ..core.predict.verdict import require_within_reach, sentences
from ..core.text import counted, number
from ..state.analysis import Analysis, has_own_costs, release_under, ship_time, stated_requirement
from . import words
from .charts import parts
from .charts.chart import Axis, Chart, band, horizontal, line, vertical
from .doubts import TryRecommended, doubts, require_forecast
from .view import View

TITLE = "Can we ship?"
_FIRST_USE = timedelta(weeks=4)
_ONE_CURVE = TryRecommended(
    "This rests on smooth curves, which are too sure of themselves on real projects. Try the recommended forecast."
)


def verdict(analysis: Analysis) -> View:
    data, requirement, ship = analysis.observed, stated_requirement(analysis), ship_time(analysis)
    require_within_reach(data, ship)
    then = max(ship, data.end)
    require_forecast(analysis, then - data.end)
    if requirement:
        answer, earliest = sentences(analysis.verdict)
        details = [f"{earliest} {cost_date(analysis)}".strip(), failures_to_expect(analysis)]
    else:
        answer = "What must the software achieve? Enter a requirement to get a verdict."
        details = [likely_rate(analysis), failures_to_expect(analysis)]
    if ship < data.end:
        details.insert(
            0, f"The ship date, {words.moment(data, ship)}, has passed, so this is about the end of the data."
        )
    cautions = doubts(analysis)
    if analysis.model != RECOMMENDED and not any(isinstance(doubt, TryRecommended) for doubt in cautions):
        cautions.append(_ONE_CURVE)
    return View(
        TITLE,
        answer,
        details,
        cautions,
        [_chart(analysis, requirement, then)],
        method="The answer is yes if the requirement is met with the chosen probability on the ship date, and at any "
        "one later time. A date includes that day. Use after release is taken to be as demanding as the test, with "
        "faults fixed as they appear.\n" + method_of(analysis.posterior, "limit").partition("\n")[2],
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


def _about(low: float, median: float, high: float) -> str:
    figure = f"about {counted(median, 'failure')}" if median else "no failures"
    return f"{figure} ({words.between(low, high)})" if high else figure


def cost_date(analysis: Analysis) -> str:
    """How the cheapest time to stop stands to the earliest; empty without the user's own costs, or if they agree."""
    data, earliest = analysis.observed, analysis.verdict.earliest
    if earliest is None or not has_own_costs(analysis):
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
    further = 1.25 * max(then - data.end, (earliest or 0) - data.end, 0.25 * data.end) * np.linspace(0, 1, 25)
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
            np.append(data.end * np.linspace(0.01, 1, 37)[:-1], data.end + further),
            words.rate_factor(data, analysis.rate_per),
        )
        low, median, high = scale * sketch(analysis.posterior.intensity(times), [1 - sure, 0.5, sure])
        seen, needed = parts.observed_rate(data), scale * (requirement.rate or 0)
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
            parts.clock(data, times[-1]),
            Axis(f"Failures per {per}", bottom, 1.3 * top, "log"),
        )
    marks += [vertical("guide", "End of the data", data.end), *[ship] * (then > data.end)]
    if earliest is not None and earliest > data.end:
        marks.append(line("target", "Earliest", earliest, needed, "points"))
    return Chart(title, x, y, tuple(marks))
