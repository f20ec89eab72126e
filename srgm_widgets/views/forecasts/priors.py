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
from ...core.models import label_of, parameter_of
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
from ..phrases import about_alpha
from ..view import Table, View

_POINTS = 41
_LEADERS = 6
"""How many models the short form of the table shows."""
_HARDLY_DISPERSED = 1.05
"""Below this ratio of the counts' variance to that of chance alone, the robust option is said to change little."""


def priors(analysis: Analysis) -> View:
    """Return the view of what the answers come from: a model and its priors, an average of models, or neither."""
    post, spec = analysis.posterior, spec_of(analysis)
    if not isinstance(post, Posterior | AveragedPosterior):
        drift = "It lets the failure rate drift away from any smooth curve, so that recent failures count for more."
        answer = f"The answers come from {spec.phrase}, which has no priors to set."
        return View("The forecast", answer, [drift] if spec.drifts else [])
    robustness = [_effect_of_robustness(post.dispersion)] if post.robust else []
    if isinstance(post, AveragedPosterior):
        return View(
            "The models and their priors",
            f"The answers come from {spec.phrase}.",
            [
                "Each model has its weak default priors, and counts by how well it predicted the data.",
                *robustness,
            ],
            table=Table.of(post, {"model": list(post.weights), "probability": list(post.weights.values())}),
        )
    records = []
    for name, prior in post.priors.items():
        lower, median, upper = post.param(name).ppf([0.05, 0.5, 0.95])
        records.append(
            {"parameter": name, "prior": str(prior), "lower": lower, "median": median, "upper": upper}
        )
    return View(
        "The model and its priors",
        f"The answers come from {spec.phrase}: {post.model.formula}.",
        [*robustness, *about_alpha(post.model, analysis.observed.n)],
        charts=[*(_densities(analysis, name)[0] for name in post.priors), _implied_chart(analysis)],
        table=Table.of(post, records),
    )


def leading_models(analysis: Analysis) -> View:
    """Return the view of `priors` with only the leading models in its table, for when no single model is chosen."""
    view = priors(analysis)
    if view.table is None:
        return view
    table = replace(view.table, rows=view.table.rows[:_LEADERS])
    return replace(
        view, answer="", details=[*view.details, "Choose one model to set its priors."], table=table
    )


def parameter(analysis: Analysis, name: str) -> View:
    """Return the view of one parameter's prior and posterior. The prior is shown even without a posterior."""
    chart, interval = _densities(analysis, name)
    prior = _priors_in_force(analysis)[name]
    belief = belief_in_words(prior)
    details = [f"{belief} With the data: {interval}." if interval else belief]
    concerns = []
    if name == "alpha":
        model, seen = leading_model(analysis), analysis.observed.n
        if isinstance(prior, Prior):
            details += about_alpha(model, seen)
        if model.finite and _highest_likely(prior) < seen:
            failures = counted(seen, "failure")
            concerns.append(
                caution(f"You have already seen {failures}, more than this prior expects in all.")
            )
    return View(chart.title, "", details, concerns, [chart, _implied_chart(analysis)])


def _highest_likely(prior: Prior | float) -> float:
    """Return the top of a prior's 90% range, or a known value itself."""
    if not isinstance(prior, Prior):
        return prior
    return prior.ppf(0.95) if prior.proper else np.inf


def belief_in_words(prior: Prior | float) -> str:
    if not isinstance(prior, Prior):
        return f"Taken as known: {number(prior, 6)}."
    if not prior.proper:
        return "Prior: no range is favoured."
    low, high = map(number, prior.interval(0.9))
    return f"Prior: 90% sure that it lies between {low} and {high}."


@quiet
def prior_chart(prior: Prior | float, x: Axis) -> Chart:
    """Return the chart of the prior alone. The caller gives the axis, so that it holds still as the prior changes."""
    scale = _Scale(linear=x.style != "log")
    if not isinstance(prior, Prior):
        marks = [vertical("prior", "Known value", prior)]
    else:
        values = scale.grid(x.low, x.high)
        if prior.proper:  # A sharp prior could fall between those points, so add its own.
            values = np.union1d(values, scale.grid_over(prior))
        marks = [scale.curve("prior", values, prior.pdf(values), filled=prior.proper)]
    return Chart("Belief", x, Axis("Plausibility", 0, 1.08, "bare"), tuple(marks))


def _effect_of_robustness(dispersion: float) -> str:
    if dispersion < _HARDLY_DISPERSED:
        return "The failures are about as regular as the model expects, so the robust option changes little."
    return (
        f"The counts vary {number(dispersion, 2)} times as much as chance alone would make them, and the "
        "robust option trusts them that much less. It also weighs models more evenly than their plain "
        "probabilities do."
    )


def _priors_in_force(analysis: Analysis) -> Priors:
    return choose_priors(leading_model(analysis), analysis.observed.end, analysis.priors)


@quiet
def _densities(analysis: Analysis, name: str) -> tuple[Chart, str]:
    """Return the chart of a parameter's prior and posterior, and the posterior's 90% interval in words.

    The interval is empty if the parameter is known, or there is no posterior.
    """
    model, prior = leading_model(analysis), _priors_in_force(analysis)[name]
    scale = _Scale(linear=parameter_of(model, name).signed)
    marks: list[Mark] = []
    ends: list[float] = []  # The values that the axis must show.
    interval = ""
    if not isinstance(prior, Prior):
        ends = [prior / 3, prior * 3] if prior else [-1, 1]
        marks = [vertical("prior", "Known value", prior)]
    else:
        with suppress(NoEstimateError, DataError):
            posterior = analysis.posterior.param(name)
            assert isinstance(posterior, Continuous)  # Only a known value has no curve.
            # The ends only frame the picture, and exact quantiles so far out are slow.
            first, last = posterior.sketch([0.001, 0.997])[:, 0]
            low, high = posterior.ppf([0.05, 0.95])
            interval = f"{number(low)} to {number(high)}"
            x = scale.grid(first, last)
            _, density = posterior.sketch_curves(x)
            ends = [x[0], x[-1]]
            marks = [scale.curve("posterior", x, density)]
        if prior.proper:
            x = scale.grid_over(prior)
            ends += [x[0], x[-1]]
            marks.insert(0, scale.curve("prior", x, prior.pdf(x)))  # Behind the posterior.
        else:
            x = scale.grid(*scale.padded(ends))
            marks.append(scale.curve("prior", x, prior.pdf(x), filled=False))
    axis = Axis(label_of(model, name), *scale.padded(ends), "number" if scale.linear else "log")
    return Chart("Belief", axis, Axis("Plausibility", 0, 1.08, "bare"), tuple(marks)), interval


@dataclass(frozen=True)
class _Scale:
    """The scale on which a parameter is drawn: logarithmic, unless the parameter may be negative."""

    linear: bool

    def grid(self, low: float, high: float, widest: float = 1e12) -> Array:
        """Return evenly spaced points. On a logarithmic scale they span at most a factor of `widest` below `high`."""
        if self.linear:
            return np.linspace(low, high, _POINTS)
        low, high = np.clip([low, high], 1e-100, 1e100)
        return np.geomspace(max(low, high / widest), high, _POINTS)

    def padded(self, values: list[float]) -> tuple[float, float]:
        """Return the range of the values, widened by a tenth at each end."""
        low, high = min(values, default=1), max(values, default=100)
        if self.linear:
            return low - (high - low) / 10, high + (high - low) / 10
        return low / (high / low) ** 0.1, high * (high / low) ** 0.1

    def grid_over(self, prior: Prior) -> Array:
        """Return points over nearly all of a proper prior, but at most its top four decades on a log scale."""
        return self.grid(prior.ppf(0.003), prior.ppf(0.997), widest=1e4)

    def curve(self, role: str, x: Array, density: Values, filled: bool = True) -> Mark:
        """Return a density scaled to its own peak, so that a broad prior stays visible beside a sharp posterior."""
        stretch = np.ones(x.size) if self.linear else x  # The density of ln x is x times the density of x.
        heights = np.nan_to_num(density * stretch, posinf=0)
        heights /= heights.max() or 1
        if not filled:
            return line(role, role.capitalize(), x, heights)
        # The outline closes below the axis, out of sight.
        outline_x = np.pad(x, 1, "edge")
        outline_y = np.pad(heights, 1, constant_values=-0.1)
        return line(role, role.capitalize(), outline_x, outline_y, "hill")


def _implied_chart(analysis: Analysis) -> Chart:
    """Return the chart of failure curves drawn from the priors, over the data."""
    data, chosen = analysis.observed, _priors_in_force(analysis)
    times = data.end * np.linspace(0, 1.1, 24) ** 2
    curves = implied_curves(leading_model(analysis), chosen, data, times)
    # An improper prior on alpha says nothing about the height of the curves.
    sets_height = not isinstance(chosen["alpha"], Prior) or chosen["alpha"].proper
    marks = (
        line("prior", "Prior" if sets_height else "Prior (shape only)", times, curves, "thin"),
        parts.observed(data),
    )
    typical = 1.3 * float(np.median(curves[:, -1]))
    # The axis follows the typical curve, but never so far that the data are squashed or cut off.
    top = np.clip(typical, 1.5 * data.n, 6 * data.n) if data.n else 2 * typical
    return Chart("Likely curves", parts.clock(data, times[-1]), parts.total_axis(top), marks)
