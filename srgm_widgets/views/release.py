"""When to release."""

from __future__ import annotations

import numpy as np

from ..core.predict.release import cheapest_of_all
from ..core.predict.vetoes import LONGEST
from ..core.text import number
from ..state.analysis import Analysis, costs_in_force, data_scale
from . import words
from .charts import parts
from .charts.chart import Axis, Chart, horizontal, line
from .doubts import doubts
from .view import Table, View

_COSTS = {"test_cost": "testing", "fix_cost": "a fix", "field_cost": "a field failure"}


def release(analysis: Analysis) -> View:
    decision, data, costs = analysis.release, analysis.observed, costs_in_force(analysis)
    best, verdict = decision.further, decision.verdict
    if best:
        verdict = f"{verdict[:-1]}{words.by_date(data, best)}."
    further = min(max(2.5 * (best or 0), analysis.ahead), LONGEST * data.end) * np.linspace(0, 1, 33) ** 1.5
    x, curve = Axis(f"Further test time ({words.unit(data)})", 0, further[-1]), decision.cost(further)
    marks = [line("posterior", "Expected cost", further, curve)]
    if best is not None:
        marks.append(line("target", "Best time to stop", best, decision.cost(best), "points"))
    details = []
    if best and (cheapest := cheapest_of_all(decision)) < 0.99 * best:
        marks.append(line("guide", "Cheapest", cheapest, decision.cost(cheapest), "points"))
        sooner = f"after {words.span(data, cheapest, 'more')}" if cheapest else "now"
        details = [
            f"On cost alone you would stop {sooner}, at an expected {number(decision.cost(cheapest))}."
        ]
    top = min(np.max(curve), 5 * max(decision.cost(0), decision.cost(best or 0)))
    charts = [Chart("Expected cost from now on", x, Axis("Cost", 0, 1.1 * top), tuple(marks))]
    if analysis.requirement != "none":
        chances = line("posterior", "Requirement met", further, decision.chance(further))
        needed = horizontal("target", "Needed", analysis.probability)
        charts.append(
            Chart("Probability that the requirement is met", x, parts.probability_axis(), (chances, needed))
        )
    cautions = doubts(analysis)
    if analysis.requirement == "rate" and analysis.target == data_scale(analysis).target:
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
        "in the field as they are in test, and field time is measured on the test clock. Unless most of the "
        "forecast expects a rise, the cost is worked out from a rate that never climbs.",
    )


def _requirement(analysis: Analysis) -> str:
    data, sure = analysis.observed, f"with {words.level(analysis.probability)} probability"
    return {
        "none": "",
        "rate": f"The failure rate must be below {words.rate(data, analysis.target)}, {sure}.",
        "reliability": f"The reliability over {words.span(data, analysis.mission)} must be at least "
        f"{words.level(analysis.required_reliability)}, {sure}.",
    }[analysis.requirement]
