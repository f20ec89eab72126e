"""Which model to believe, how it would have done, and when to release."""

from __future__ import annotations

import numpy as np

from ..analysis import Analysis
from ..core.mle.maximum import find_best
from ..core.models import get_model
from ..core.nhpp.likelihood import Likelihood
from ..core.numerics.logspace import quiet
from ..core.predict.release import LONGEST
from ..core.text import number, percent
from ..core.validation.comparison import TRAINING_SHARE
from . import parts, words
from .chart import SERIES, Axis, Chart, horizontal, line, vertical
from .doubts import doubts
from .view import Table, View

_SHOWN_MODELS = 4
_COSTS = {"test_cost": "testing", "fix_cost": "a fix", "field_cost": "a field failure"}


@quiet
def comparison(analysis: Analysis) -> View:
    found, data = analysis.compare(), analysis.observed
    leader = found.rows[0]
    times = (data.end + analysis.ahead) * np.linspace(0, 1, 60) ** 2
    marks = [parts.observed(data), vertical("guide", "", data.end)]
    for role, row in zip(
        SERIES, [row for row in found.rows[:_SHOWN_MODELS] if row.probability], strict=False
    ):
        model = get_model(row.model)
        marks.append(
            line(role, model.title, times, data.n * find_best(Likelihood(data, model)).shares(times))
        )
    highest = min(max(np.nanmax(mark.y) for mark in marks[2:]), 4 * data.n)
    advice = "No model stands out, so their average is a safer forecast than any one of them."
    return View(
        "Which model fits best?",
        f"The {get_model(leader.model).title} model explains the data best, with {percent(leader.probability)} "
        "of the probability.",
        [advice] if leader.probability < 0.9 else [],
        charts=[
            Chart(
                "The most probable models",
                parts.clock(data, times[-1]),
                parts.total_axis(highest),
                tuple(marks),
            )
        ],
        table=Table.of(found, found.rows),
        method="Probability: from each model's marginal likelihood under its default priors. AIC and BIC: "
        "lower is better. Fit p-value: below 0.05, the data stray too far from the curve. Hold-out error: the "
        f"model is fitted to the first {TRAINING_SHARE:.0%} of the test, and this is its typical miss, in "
        "failures, over the rest.\nA model whose likelihood has no maximum still has a posterior, and so a "
        "probability. The last column says where its parameters run off to: beta → 0 means that it "
        "fits ever better as beta falls to 0.",
    )


def backtest(analysis: Analysis) -> View:
    found, data = analysis.backtest(), analysis.observed
    made = found._made
    middle, actual = np.array([((row.start + row.stop) / 2, row.actual) for row in made]).T
    limits, hit = np.array([(row.lower, row.upper) for row in made]), np.array([row.hit for row in made])
    box_x = np.array([(row.start, row.stop) for row in made]) @ [
        [0.9, 0.9, 0.1, 0.1, 0.9],
        [0.1, 0.1, 0.9, 0.9, 0.1],
    ]
    marks = (
        line(
            "posterior",
            f"{words.level(found.confidence)} forecast",
            box_x,
            limits[:, [0, 1, 1, 0, 0]],
            "area",
        ),
        line("posterior", "Median", box_x[:, 1:3], np.array([[row.median] for row in made])),
        line("data", "Actual", middle[hit], actual[hit], "points"),
        line("miss", "Missed" * (not hit.all()), middle[~hit], actual[~hit], "points"),
    )
    top = 1.1 * max(limits.max(), actual.max(), 1)
    y = Axis("Failures in the stretch", -0.04 * top, top, "whole")
    u_marks = line("guide", "Ideal", [0, 1], [0, 1], "dashed"), line("posterior", "Actual", *found.u_plot())
    u_axes = Axis("Forecast probability", 0, 1, "percent"), parts.probability_axis("Outcomes that fell below")
    misses = int((~hit).sum())
    too_many = misses > (1 - found.confidence) * hit.size + 2 * np.sqrt(
        hit.size * found.confidence * (1 - found.confidence)
    )
    caution = (
        "That is more misses than chance explains, so the present forecast is probably too sure of itself."
    )
    if not (analysis.averaged and analysis.robust):
        caution += " Try the average of all models, with the robust option."
    return View(
        "How well would it have forecast this test?",
        found._table()[0],
        [
            f"Each comes from {words.model_phrase(analysis)}, using only the data before its stretch. The "
            f"prequential log-likelihood is {number(found.prequential_loglik)}; higher is better."
        ],
        [caution] * bool(too_many),
        [
            Chart("Forecasts and what happened", parts.clock(data, data.end, made[0].start), y, marks),
            Chart("u-plot", *u_axes, u_marks),
        ],
        Table.of(found, found.rows),
        "In the u-plot, a curve above the diagonal means that the forecasts expected too many failures, and "
        "one below it too few. With so few stretches, only a large gap means much.",
    )


def release(analysis: Analysis) -> View:
    decision, data, costs = analysis.release, analysis.observed, analysis._costs
    best, verdict = decision.further, decision.verdict
    if best:
        verdict = f"{verdict[:-1]}{words.by_date(data, best)}."
    further = min(max(2.5 * (best or 0), analysis.ahead), LONGEST * data.end) * np.linspace(0, 1, 33) ** 1.5
    x, curve = Axis(f"Further test time ({words.unit(data)})", 0, further[-1]), decision.cost(further)
    marks = [line("posterior", "Expected cost", further, curve)]
    if best is not None:
        marks.append(line("target", "Best time to stop", best, decision.cost(best), "points"))
    details = []
    if best and (cheapest := decision._cheapest_of_all) < 0.99 * best:
        marks.append(line("guide", "Cheapest", cheapest, decision.cost(cheapest), "points"))
        sooner = f"after {words.span(data, cheapest, 'more')}" if cheapest else "now"
        details = [
            f"On cost alone you would stop {sooner}, at an expected {number(decision.cost(cheapest))}."
        ]
    top = min(np.max(curve), 5 * max(curve[0], decision.cost(best or 0)))
    charts = [Chart("Expected cost from now on", x, Axis("Cost", 0, 1.1 * top), tuple(marks))]
    if analysis.requirement != "none":
        chances = line("posterior", "Requirement met", further, decision.chance(further))
        needed = horizontal("target", "Needed", analysis.probability)
        charts.append(
            Chart("Probability that the requirement is met", x, parts.probability_axis(), (chances, needed))
        )
    cautions = doubts(analysis)
    if analysis.requirement == "rate" and analysis.target == analysis._suggestions["target"]:
        cautions.insert(
            0, "The target rate is still the one suggested from the data. Check that it is yours."
        )
    if examples := [label for name, label in _COSTS.items() if getattr(analysis, name) is None]:
        cautions.insert(0, f"Some costs are only examples ({', '.join(examples)}). Enter your own.")
    return View(
        "When can we ship?",
        verdict,
        [
            f"Testing costs {number(costs['test_cost'])} per {words.one_unit(data)}, a fix in test "
            f"{number(costs['fix_cost'])}, and a failure in the field {number(costs['field_cost'])}, over "
            f"{words.span(data, analysis.life)} of use. {_requirement(analysis)}",
            *details,
        ],
        cautions,
        charts,
        Table.of(decision, {"further": further, "expected_cost": curve}),
        "Stopping at time t costs the test time until t, a fix for each failure expected until t, and the "
        "field cost for each failure expected from t to the end of the life. Faults are taken to be fixed "
        "in the field as they are in test, and field time is measured on the test clock.",
    )


def _requirement(analysis: Analysis) -> str:
    data, sure = analysis.observed, f"with {words.level(analysis.probability)} probability"
    return {
        "none": "",
        "rate": f"The failure rate must stay below {words.rate(data, analysis.target)}, {sure}.",
        "reliability": f"The reliability over {words.span(data, analysis.mission)} must be at least "
        f"{words.level(analysis.required_reliability)}, {sure}.",
    }[analysis.requirement]
