"""The sampler's chains beside the exact posterior."""

from __future__ import annotations

import numpy as np

from ...core.base.arrays import Array
from ...core.bayes.sampler import Samples
from ...core.forecasters.posterior import Posterior
from ...core.models import label_of
from ...core.predict.answers.distribution import Continuous
from ..charts import parts
from ..charts.chart import SERIES, Axis, Chart, line
from ..view import Table, View

_WIDEST_LINEAR = 30
"""Draws that range over more than this factor get a logarithmic axis."""
_BINS = 40


def chains(samples: Samples, post: Posterior) -> View:
    """Return the view of a sampler's run, with a trace and a histogram for each parameter."""
    charts = []
    for name, draws in samples.draws.items():
        low, high = np.quantile(draws, [0.001, 0.999])
        is_wide = low > 0 and high / low > _WIDEST_LINEAR
        value_axis = Axis(label_of(post.model, name), low, high, "log" if is_wide else "number")
        charts += [_trace(draws, value_axis), _histogram(draws, value_axis, post, name)]
    ess, rhat = samples.ess, samples.rhat
    records = [
        {"parameter": name, "acceptance_rate": rate, "ess": ess[name], "rhat": rhat[name]}
        for name, rate in samples.acceptance_rate.items()
    ]
    return View(
        "The sampler",
        f"{samples.as_table()[0]}.",
        [
            f"{post.model.title} model. The predictions use quadrature, drawn here as the exact curve, and no draws."
        ],
        post.concerns,
        charts,
        Table.of(samples, records),
        "Each round draws α from its gamma distribution, given the rest. Every other parameter then tries a "
        "random step, which is accepted by the Metropolis rule. The chains count as mixed when R-hat is "
        "below 1.01 and the effective size is at least 400.",
    )


def _trace(draws: Array, value_axis: Axis) -> Chart:
    """Return the chart of one parameter's draws in order. `draws` has a row for each chain."""
    kept = parts.thinned(draws.shape[1])
    marks = (line(role, "", kept, chain[kept], "thin") for role, chain in zip(SERIES, draws, strict=False))
    return Chart(
        "Trace, one colour for each chain", Axis("Draw", 0, draws.shape[1], "whole"), value_axis, tuple(marks)
    )


def _histogram(draws: Array, value_axis: Axis, post: Posterior, name: str) -> Chart:
    """Return the chart of the share of the draws in each bin, with the exact posterior's share as a line."""
    edges = parts.grid(value_axis.low, value_axis.high, _BINS + 1, is_log=value_axis.style == "log")
    shares = np.histogram(draws, edges)[0] / draws.size
    parameter = post.param(name)
    assert isinstance(parameter, Continuous)  # A known parameter is not sampled.
    cdf, _ = parameter.sketch_curves(edges)
    exact_shares = np.diff(cdf)
    marks = (
        line("guide", "Draws", edges.repeat(2), np.pad(shares.repeat(2), 1), "area"),
        line("posterior", "Exact", (edges[:-1] + edges[1:]) / 2, exact_shares),
    )
    y = Axis("Share of the draws", 0, 1.1 * max(shares.max(), exact_shares.max()), "percent")
    return Chart("Draws beside the exact posterior", value_axis, y, marks)
