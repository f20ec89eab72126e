"""When to release."""

from __future__ import annotations

import numpy as np

from ...core.concerns.concern import caution
from ...core.failures import words
from ...core.predict.release import cheapest_of_all
from ...core.predict.requirement import LONGEST
from ...core.wording.text import number
from ...state.analysis import Analysis
from ...state.checks import Topic, concerns_about
from ...state.costs import costs_in_force, release_under
from ...state.releases import is_from_a_tracker
from ...state.terms import stated_requirement
from ..charts import parts
from ..charts.chart import Axis, Chart, horizontal, line
from ..view import Table, View

_LIKE_THE_TEST = caution(
    "These costs take use to be like the test. Real releases often get more reports after shipping than before.",
    "See the Releases page for what earlier ones met.",
)
_COSTS = {"test_cost": "testing", "fix_cost": "a fix", "field_cost": "a field failure"}


def release(analysis: Analysis) -> View:
    data, costs, requirement = analysis.observed, costs_in_force(analysis), stated_requirement(analysis)
    decision = release_under(analysis, requirement)
    best, verdict = decision.further, decision.verdict
    if examples := [label for name, label in _COSTS.items() if getattr(analysis, name) is None]:
        best, verdict = (
            None,
            f"Enter your own costs to see when it is cheapest to stop: {', '.join(examples)}.",
        )
    elif best:
        verdict = f"{verdict[:-1]}{words.by_date(data, best)}."
    further = (
        min(max(2.5 * (decision.further or 0), analysis.ahead), LONGEST * data.end)
        * np.linspace(0, 1, 33) ** 1.5
    )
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
    if requirement:
        chances = line("posterior", "Requirement met", further, decision.chance(further))
        needed = horizontal("target", "Needed", analysis.probability)
        charts.append(
            Chart("Probability that the requirement is met", x, parts.probability_axis(), (chances, needed))
        )
    terms = (
        requirement
        and f"We must be {words.level(analysis.probability)} sure of {requirement.in_words(data)}."
    )
    if not requirement and analysis.requirement != "none":
        terms = "The requirement is left out until you give its values: suggested ones do not count."
    return View(
        "When is it cheapest to stop?",
        verdict,
        [
            f"{'In this example, testing' if examples else 'Testing'} costs {number(costs['test_cost'])} per "
            f"{words.one_unit(data)}, a fix in test {number(costs['fix_cost'])}, and a failure in the field "
            f"{number(costs['field_cost'])}, over {words.span(data, analysis.life)} of use. {terms or ''}".strip(),
            *details,
        ],
        [*concerns_about(analysis, Topic.FORECAST), *([_LIKE_THE_TEST] if is_from_a_tracker(data) else [])],
        charts,
        Table([], [] if examples else decision.as_table()[2], {"further": further, "expected_cost": curve}),
        "Stopping at time t costs the test time until t, a fix for each failure expected until t, and the "
        "field cost for each failure expected from t to the end of the life. Faults are taken to be fixed "
        "in the field as they are in test, and field time is measured on the test clock. Unless most of the "
        "forecast expects a rise, the cost is worked out from a rate that never climbs.",
    )
