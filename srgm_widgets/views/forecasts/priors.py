"""The priors: beside their posteriors, and as the failure curves that they imply."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ...core.base.arrays import Array, Values
from ...core.base.errors import DataError, NoEstimateError
from ...core.bayes.prior_checks import implied_curves
from ...core.concerns.concern import caution
from ...core.forecasters.averaging import AveragedPosterior
from ...core.forecasters.posterior import Posterior
from ...core.models import Model, label_of, parameter_of
from ...core.numerics.logspace import quiet
from ...core.predict.answers.distribution import Continuous
from ...core.priors.choice import Priors, choose_priors
from ...core.priors.families import Prior
from ...core.wording.text import counted, number
from ...state.analysis import Analysis
from ...state.derived import leading_model
from ...state.store import spec_of
from ..charts import parts
from ..charts.chart import Axis, Chart, Mark, line, vertical
from ..view import Table, View

_POINTS = 41
_LEADERS = 6


def priors(analysis: Analysis) -> View:
    post, spec = analysis.posterior, spec_of(analysis)
    if not isinstance(post, Posterior | AveragedPosterior):
        drift = "It lets the failure rate drift away from any smooth curve, so that recent failures count for more."
        answer = f"The answers come from {spec.phrase}, which has no priors to set."
        return View("The forecast", answer, [drift] * spec.drifts)
    robustly = [_robustly(post.dispersion)] if post.robust else []
    if isinstance(post, AveragedPosterior):
        return View(
            "The models and their priors",
            f"The answers come from {spec.phrase}.",
            [
                "Each model has its weak default priors, and counts by how well it predicted the data.",
                *robustly,
            ],
            table=Table.of(post, {"model": list(post.weights), "probability": list(post.weights.values())}),
        )
    records = [
        {"parameter": name, "prior": str(prior)}
        | dict(zip(("lower", "median", "upper"), post.param(name).ppf([0.05, 0.5, 0.95]), strict=True))
        for name, prior in post.priors.items()
    ]
    return View(
        "The model and its priors",
        f"The answers come from {spec.phrase}: {post.model.formula}.",
        [*robustly, *about_alpha(post.model, analysis.observed.n)],
        charts=[*(_densities(analysis, name)[0] for name in post.priors), _implied(analysis)],
        table=Table.of(post, records),
    )


def leading_models(analysis: Analysis) -> View:
    """The short form of `priors` where there are no priors to set."""
    view = priors(analysis)
    if view.table is None:
        return view
    table = replace(view.table, rows=view.table.rows[:_LEADERS])
    return replace(
        view, answer="", details=[*view.details, "Choose one model to set its priors."], table=table
    )


def parameter(analysis: Analysis, name: str) -> View:
    """One parameter's prior and posterior. The prior is shown even where there is no posterior."""
    chart, interval = _densities(analysis, name)
    prior = _in_force(analysis)[name]
    details = [belief_in_words(prior)]
    if isinstance(prior, Prior):
        details = [f"{details[0]} With the data: {interval}."] if interval else details
        if name == "alpha":
            details += about_alpha(leading_model(analysis), analysis.observed.n)
    seen, cautions = analysis.observed.n, []
    highest = prior if not isinstance(prior, Prior) else prior.ppf(0.95) if prior.proper else np.inf
    if name == "alpha" and leading_model(analysis).finite and highest < seen:
        cautions = [
            caution(f"You have already seen {counted(seen, 'failure')}, more than this prior expects in all.")
        ]
    return View(chart.title, "", details, cautions, [chart, _implied(analysis)])


def belief_in_words(prior: Prior | float) -> str:
    if not isinstance(prior, Prior):
        return f"Taken as known: {number(prior, 6)}."
    if not prior.proper:
        return "Prior: no range is favoured."
    low, high = map(number, prior.interval(0.9))
    return f"Prior: 90% sure that it lies between {low} and {high}."


@quiet
def prior_chart(prior: Prior | float, x: Axis) -> Chart:
    """Return the prior alone, on an axis that holds still while it changes."""
    scale = _Scale(linear=x.style != "log")
    if not isinstance(prior, Prior):
        marks = [vertical("prior", "Known value", prior)]
    else:
        values = scale.grid(x.low, x.high)
        if prior.proper:  # A sharp prior would fall between the points of the whole axis.
            values = np.union1d(values, scale.grid(prior.ppf(0.003), prior.ppf(0.997), widest=1e4))
        marks = scale.curve("prior", values, prior.pdf(values), filled=prior.proper)
    return Chart("Belief", x, Axis("Plausibility", 0, 1.08, "bare"), tuple(marks))


def about_alpha(model: Model, seen: int) -> list[str]:
    """What to say beside a range for the total faults."""
    if not model.finite:
        return []
    below = f", so its range can start below the {counted(seen, 'failure')} already seen" if seen else ""
    return [f"α is the expected number of faults, not the actual count{below}."]


def _robustly(dispersion: float) -> str:
    if dispersion < 1.05:
        return "The failures are about as regular as the model expects, so the robust option changes little."
    return (
        f"The counts vary {number(dispersion, 2)} times as much as chance alone would make them, and the "
        "robust option trusts them that much less. It also weighs models more evenly than their plain "
        "probabilities do."
    )


def _in_force(analysis: Analysis) -> Priors:
    return choose_priors(leading_model(analysis), analysis.observed.end, analysis.priors)


@quiet
def _densities(analysis: Analysis, name: str) -> tuple[Chart, str]:
    """The chart, and the posterior's 90% interval in words."""
    model, prior = leading_model(analysis), _in_force(analysis)[name]
    scale = _Scale(linear=parameter_of(model, name).signed)
    marks: list[Mark] = []
    ends: list[float] = []
    interval = ""
    if not isinstance(prior, Prior):
        ends, marks = [prior / 3, prior * 3] if prior else [-1, 1], [vertical("prior", "Known value", prior)]
    else:
        with suppress(NoEstimateError, DataError):
            answer = analysis.posterior.param(name)
            assert isinstance(answer, Continuous)  # A known value has no curve.
            # The ends only frame the picture, and exact quantiles so far out are slow.
            (first, last), (low, high) = answer.sketch([0.001, 0.997])[:, 0], answer.ppf([0.05, 0.95])
            x, interval = scale.grid(first, last), f"{number(low)} to {number(high)}"
            ends, marks = [x[0], x[-1]], scale.curve("posterior", x, answer.sketch_curves(x)[1])
        if prior.proper:
            x = scale.grid(prior.ppf(0.003), prior.ppf(0.997), widest=1e4)
            ends, marks = [*ends, x[0], x[-1]], scale.curve("prior", x, prior.pdf(x)) + marks
        else:
            x = scale.grid(*scale.padded(ends))
            marks += scale.curve("prior", x, prior.pdf(x), filled=False)
    axis = Axis(label_of(model, name), *scale.padded(ends), "number" if scale.linear else "log")
    return Chart("Belief", axis, Axis("Plausibility", 0, 1.08, "bare"), tuple(marks)), interval


@dataclass(frozen=True)
class _Scale:
    """Logarithmic, unless the parameter may be negative."""

    linear: bool

    def grid(self, low: float, high: float, widest: float = 1e12) -> Array:
        if self.linear:
            return np.linspace(low, high, _POINTS)
        low, high = np.clip([low, high], 1e-100, 1e100)
        return np.geomspace(max(low, high / widest), high, _POINTS)

    def padded(self, values: list[float]) -> tuple[float, float]:
        low, high = min(values, default=1), max(values, default=100)
        if self.linear:
            return low - (high - low) / 10, high + (high - low) / 10
        return low / (high / low) ** 0.1, high * (high / low) ** 0.1

    def curve(self, role: str, x: Array, density: Values, filled: bool = True) -> list[Mark]:
        """Scaled to its own peak, so that a broad prior stays visible beside a sharp posterior."""
        heights = np.nan_to_num(density * (np.ones(x.size) if self.linear else x), posinf=0)
        heights /= heights.max() or 1
        if not filled:
            return [line(role, role.capitalize(), x, heights)]
        # The outline closes below the axis, out of sight.
        return [
            line(
                role,
                role.capitalize(),
                np.pad(x, 1, "edge"),
                np.pad(heights, 1, constant_values=-0.1),
                "hill",
            )
        ]


def _implied(analysis: Analysis) -> Chart:
    data, chosen = analysis.observed, _in_force(analysis)
    times = data.end * np.linspace(0, 1.1, 24) ** 2
    curves = implied_curves(leading_model(analysis), chosen, data, times)
    sets_height = not isinstance(chosen["alpha"], Prior) or chosen["alpha"].proper
    marks = (
        line("prior", "Prior" if sets_height else "Prior (shape only)", times, curves, "thin"),
        parts.observed(data),
    )
    typical = 1.3 * float(np.median(curves[:, -1]))
    top = np.clip(typical, 1.5 * data.n, 6 * data.n) if data.n else 2 * typical
    return Chart("Likely curves", parts.clock(data, times[-1]), parts.total_axis(top), marks)
