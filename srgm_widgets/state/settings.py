"""The settings of an analysis. Each is declared here and nowhere else."""

from __future__ import annotations

from collections.abc import Mapping

import traitlets

from ..core.base.immutable import FrozenDict
from ..core.bugs.filters import Filter
from ..core.failures.data import FailureData
from ..core.gaps.models import any_model
from ..core.models import GAP_MODELS
from ..core.priors.families import Prior
from ..core.time.clock import SECONDS_IN
from .scale import round_off
from .traits import (
    Choice,
    Cost,
    Day,
    Further,
    Length,
    Moment,
    OpenLimits,
    OptionalLength,
    Pace,
    Plan,
    Positive,
    Probability,
    Rate,
    Ratio,
    Risk,
    Setting,
    Several,
    ShipDates,
    Slip,
    Start,
    Text,
    WebAddress,
    Whole,
)

QUESTIONS = ("forecast", "count", "target", "time", "limit", "outlook")
NEEDS = {
    "none": (),
    "rate": ("target",),
    "mttf": ("required_mttf",),
    "reliability": ("mission",),
    "count": ("at_most", "mission"),
}
"""For each kind of requirement, the settings that the user must give before there is a verdict."""


class Settings(traitlets.HasTraits):
    """The settings, as traits. `traits.py` explains the arguments of each kind."""

    # These three depend on each other, so `changes.changed` checks them together.
    data = Setting[FailureData]("All the failure data. New data keep the settings that you gave.")
    model = Setting[str | tuple[str, ...]](
        '"recommended", a model\'s name, "average", or a tuple of names to average over.'
    )
    priors = Setting[Mapping[str, Prior | float]](
        "The priors that were given, by parameter. They follow to models where they mean the same."
    )

    until = Moment("The time to which the test is rewound, or None.", "The time to rewind to", None)
    since = Start("The time before which the test is left out, or None.", "The start of the window", None)
    clock = Setting[str | None]("The covariate whose running total is the time, or None for the data's own.")
    tested_until = Moment(
        "The time up to which testing went on as usual, so that a sudden drop in failures is no pause; or None.",
        "The end of usual testing",
        None,
    )
    reveal = Choice("Whether charts of a rewound test show what came next.", "reveal", (True, False))
    robust = Choice(
        "Whether a model or an average allows for failures that cluster.", "robust", (False, True)
    )
    question = Choice(f"What PredictionPanel shows: {', '.join(QUESTIONS)}.", "The question", QUESTIONS)
    ahead = Further(
        "The further test time that the questions are about.",
        "The further test time",
        lambda scale: scale.ahead,
        "Further test time ({unit})",
        spread=25,
    )
    at_most = Whole(
        "The number of failures whose probability is asked, or that release allows.",
        "The number of failures",
        lambda scale: scale.expected,
        "At most this many failures",
        least=0,
    )
    target = Rate(
        "The target failure rate.",
        "The target rate",
        lambda scale: scale.target,
        "Target rate (per {one_unit})",
    )
    probability = Probability(
        "How sure the Bayesian answers are to be.", "The probability", 0.9, "How sure (%)"
    )
    mission = Length(
        "The time in use that a reliability or a count is required over.",
        "The mission time",
        # At the present rate, such a time passes without a failure about four times in five.
        lambda scale: round_off(min(0.2 / scale.rate, scale.end), digits=1),
        "Time to run without a failure ({unit})",
    )
    confidence = Probability(
        "The level of the maximum-likelihood intervals.", "The confidence level", 0.95, "Confidence level (%)"
    )

    second_ratio = Positive(
        "The second system's alpha over the first's.",
        "The ratio of the two systems",
        1.0,
        "Its faults, as a multiple of the first's",
        spread=10,
    )
    second_until = Length(
        "How long the second system is tested.",
        "The second system's test time",
        lambda scale: round_off(scale.end),
        "Its test time ({unit})",
        spread=20,
    )
    second_at_most = Whole(
        "The number of its failures whose probability is asked.",
        "The number of failures",
        lambda scale: scale.n,
        "At most this many failures",
        least=0,
    )
    second_number = Whole(
        "Which of its failures is asked about.",
        "The failure's number",
        lambda scale: max(scale.n // 2, 1),
        "Failure number",
        least=1,
    )
    second_total = Whole(
        "How many failures it is known to have in that time.",
        "The total",
        lambda scale: max(scale.n, 1),
        "Its total failures in that time",
        least=1,
    )

    # The example costs are chosen so that more testing usually pays, and the chart of costs has a minimum to show.
    test_cost = Cost(
        "The cost of one unit of test time, or None for an example.",
        "The cost of test time",
        lambda scale: round_off(250 * scale.target),
        "Cost of testing, per {one_unit}",
    )
    fix_cost = Cost(
        "The cost of a fix in test, or None for an example.",
        "The cost of a fix",
        100,
        "Cost of a fix in test",
    )
    field_cost = Cost(
        "The cost of a failure in the field, or None for an example.",
        "The cost of a field failure",
        1000,
        "Cost of a failure in the field",
    )
    life = Length(
        "How long the software is in use after release.",
        "The life in the field",
        lambda scale: round_off(scale.end),
        "Life in the field ({unit})",
    )
    requirement = Choice(
        'What release requires: "none", "rate" (the target), "mttf", "reliability" or "count" (at_most).',
        "The requirement",
        ("none", "rate", "mttf", "reliability", "count"),
    )
    required_reliability = Probability(
        "The reliability over the mission that release requires.",
        "The required reliability",
        0.9,
        "Required reliability (%)",
    )
    required_mttf = OptionalLength(
        "The mean time to failure that release requires, or None.", "The mean time to failure", None
    )
    rate_per = Choice(
        "The unit in which a verdict states the target rate; None for the data's own.",
        "The rate's unit",
        (None, *SECONDS_IN),
    )
    ship = Day(
        "When the software is to ship: a date, a time on the test clock, or None for now.",
        "The ship date",
        None,
    )
    shipped = ShipDates(
        'The ship dates of earlier releases, as {"3.4": date(2011, 11, 23)}; None for the export\'s.'
    )
    max_open = OpenLimits(
        'The most bugs that may be open on the ship date: in all, or by severity with "*" for all; or None.'
    )
    open_where = Setting[Filter | None](
        'The bugs that those limits count, as {"Fix Version/s": "8.0.*"}; None for those of the data\'s filter.'
    )
    tracker_url = WebAddress(
        'The address to which a bug\'s key is added, or that has "{key}", to make its link.'
    )
    slip = Slip("A delay of the ship date to try. The verdict does not use it.", "The slip", 0.0)
    pace = Pace(
        "A pace of fixing to try, as a multiple of the usual one. The verdict does not use it.",
        "The pace",
        1.0,
        "What if we fix faster (times the usual pace)",
    )
    whole_history = Choice(
        "Whether the charts of a long log's bugs show all of it.", "whole_history", (False, True)
    )

    objective = Rate(
        "The failure rate that the demonstration chart tests.",
        "The objective rate",
        lambda scale: round_off(max(scale.n, 1) / scale.end),
        "Objective rate (per {one_unit})",
        spread=10,
    )
    objective_as = Choice('How the objective is shown: "mttf" or "rate".', "objective_as", ("mttf", "rate"))
    objective_multiples = Several[tuple[float, ...]](
        "Further objectives for the chart, as multiples of its MTTF, such as (0.5, 2).",
        "The multiples",
        (),
        Positive("", "A multiple", 1.0).checked,
    )
    ratio = Ratio(
        "The chart's discrimination ratio.", "The discrimination ratio", 2.0, "Discrimination ratio (γ)"
    )
    supplier_risk = Risk(
        "The chance of rejecting software that meets the objective.", "The risk", 0.1, "Supplier's risk (%)"
    )
    consumer_risk = Risk(
        "The chance of accepting software that fails `ratio` times as often.",
        "The risk",
        0.1,
        "Consumer's risk (%)",
    )

    covariates = Several[tuple[str, ...] | None](
        "The columns that the effort forecast uses; None for the best subset by AIC.",
        "The covariates",
        None,
        str,
    )
    plan = Plan(
        "Planned values of the covariates, per interval. One left out is twice its recent mean.", FrozenDict()
    )

    drawn = Several[tuple[str, ...] | None](
        "The models that the comparison draws beside the chosen one; None for the four most probable.",
        "The models to draw",
        None,
        lambda model: any_model(model).name,
    )
    classic_model = Choice(
        f"A model for the Fit page in place of `model`: {', '.join(GAP_MODELS)} or None.",
        "The classic model",
        (None, *GAP_MODELS),
    )

    project = Text("The name at the head of the report.")
    author = Text("Who made the report.")
    notes = Text("Remarks for the report's first page.")


SETTINGS = {name: trait for name, trait in vars(Settings).items() if isinstance(trait, Setting)}
