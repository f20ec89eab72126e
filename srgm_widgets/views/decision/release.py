"""When to release."""

from __future__ import annotations

import numpy as np

from ...core.base.arrays import Array
from ...core.concerns.concern import caution
from ...core.failures import words
from ...core.predict.release import Release, cheapest_without_requirement
from ...core.predict.requirement import MOST_TEST_LENGTHS, Requirement
from ...core.wording.text import number
from ...state.analysis import Analysis
from ...state.checks import Topic, concerns_about
from ...state.costs import costs_in_force, release_under
from ...state.releases import is_from_a_tracker
from ...state.terms import stated_requirement
from ..charts import parts
from ..charts.chart import Axis, Chart, horizontal, line
from ..phrases import paragraph_of
from ..view import Table, View

_LIKE_THE_TEST = caution(
    "These costs take use to be like the test. Real releases often get more reports after shipping than before.",
    "See the Releases page for how many bugs earlier releases had in use.",
)
_COSTS = {"test_cost": "testing", "fix_cost": "a fix", "field_cost": "a field failure"}
_CLEARLY_SOONER = 0.99
"""The time that is cheapest without the requirement is mentioned only if it is below this share of the best time."""


def release(analysis: Analysis) -> View:
    """Return the view of the cheapest time to stop testing. It gives no time until the user has set every cost."""
    data = analysis.observed
    requirement = stated_requirement(analysis)
    decision = release_under(analysis, requirement)
    best, answer = decision.further, decision.verdict
    example_costs = [label for name, label in _COSTS.items() if getattr(analysis, name) is None]
    if example_costs:
        best = None
        answer = f"Enter your own costs to see when it is cheapest to stop: {', '.join(example_costs)}."
    elif best:
        answer = f"{answer[:-1]}{words.by_date(data, best)}."  # The date goes before the full stop.

    further = _times_to_draw(analysis, decision)
    curve = decision.cost(further)
    marks = [line("posterior", "Expected cost", further, curve)]
    details = [
        paragraph_of(
            _costs_in_words(analysis, is_example=bool(example_costs)),
            _requirement_in_words(analysis, requirement),
        )
    ]
    if best is not None:
        marks.append(line("target", "Best time to stop", best, decision.cost(best), "points"))
    if best:
        # The requirement may hold the release back beyond the time that costs least.
        cheapest = cheapest_without_requirement(decision)
        if cheapest < _CLEARLY_SOONER * best:
            cost = decision.cost(cheapest)
            marks.append(line("guide", "Cheapest", cheapest, cost, "points"))
            sooner = f"after {words.span(data, cheapest, 'more')}" if cheapest else "now"
            details.append(f"On cost alone you would stop {sooner}, at an expected {number(cost)}.")

    x = Axis(f"Further test time ({words.unit(data)})", 0, further[-1])
    # A cost that soars later must not flatten the part of the curve where the choice lies.
    top = min(np.max(curve), 5 * max(decision.cost(0), decision.cost(best or 0)))
    charts = [Chart("Expected cost from now on", x, Axis("Cost", 0, 1.1 * top), tuple(marks))]
    if requirement:
        chances = line("posterior", "Requirement met", further, decision.chance(further))
        needed = horizontal("target", "Needed", analysis.probability)
        charts.append(
            Chart("Probability that the requirement is met", x, parts.probability_axis(), (chances, needed))
        )

    concerns = list(concerns_about(analysis, Topic.FORECAST))
    if is_from_a_tracker(data):
        concerns.append(_LIKE_THE_TEST)
    rows = [] if example_costs else Table.of(decision).rows
    return View(
        "When is it cheapest to stop?",
        answer,
        details,
        concerns,
        charts,
        Table([], rows, {"further": further, "expected_cost": curve}),
        "Stopping at time t costs the test time until t, a fix for each failure expected until t, and the "
        "field cost for each failure expected from t to the end of the life. Faults are taken to be fixed "
        "in the field as they are in test, and field time is measured on the test clock. Unless most of the "
        "forecast expects a rise, the cost is worked out from a rate that never climbs.",
    )


def _times_to_draw(analysis: Analysis, decision: Release) -> Array:
    """Return further test times that reach well past the best one, and crowd near the present."""
    reach = max(2.5 * (decision.further or 0), analysis.ahead)
    return min(reach, MOST_TEST_LENGTHS * analysis.observed.end) * np.linspace(0, 1, 33) ** 1.5


def _costs_in_words(analysis: Analysis, *, is_example: bool) -> str:
    data, costs = analysis.observed, costs_in_force(analysis)
    opening = "In this example, testing" if is_example else "Testing"
    return (
        f"{opening} costs {number(costs['test_cost'])} per {words.one_unit(data)}, a fix in test "
        f"{number(costs['fix_cost'])}, and a failure in the field {number(costs['field_cost'])}, over "
        f"{words.span(data, analysis.life)} of use."
    )


def _requirement_in_words(analysis: Analysis, requirement: Requirement) -> str:
    """Return a sentence on the requirement, or on why it is left out. It is empty if no requirement was chosen."""
    if requirement:
        return f"We must be {words.level(analysis.probability)} sure of {requirement.in_words(analysis.observed)}."
    if analysis.requirement != "none":
        return "The requirement is left out until you give its values: suggested values do not count."
    return ""
