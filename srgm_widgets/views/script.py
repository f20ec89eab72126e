"""An analysis as a few lines of Python."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np

from .. import datasets
from ..core.exports.continuity import same_record
from ..core.failures.data import FailureCounts, FailureData, FailureTimes
from ..core.forecasters.choice import AVERAGE
from ..core.priors.families import FromScipy, Prior
from ..state.analysis import Analysis
from ..state.store import spec_of


def script(analysis: Analysis) -> str:
    """Return a script that repeats the main forecasts.

    The user's words appear only as string literals, made by `repr`, so that none of them can run as code.
    """
    lines = []
    if any(isinstance(prior, FromScipy) for prior in analysis.priors.values()):
        lines.append("from scipy import stats")
    lines += ["import srgm_widgets as srgm", "", f"data = {_data_code(analysis.data, analysis.clock)}"]
    if analysis.until is not None:
        lines.append(f"data = data.until({analysis.until!r})")
    if analysis.since is not None:
        lines.append(f"data = data.since({analysis.since!r})")
    if analysis.clock is not None:
        lines.append(f"data = data.on_clock({analysis.clock!r})")
    lines += [
        f"post = {_forecaster_code(analysis)}",
        f"then, target, sure = data.end + {analysis.ahead!r}, {analysis.target!r}, {analysis.probability!r}",
        "",
        'print("Further failures:", post.failures(then).median(), post.failures(then).interval(sure))',
        f'print("P(at most {analysis.at_most} more):", post.failures(then).cdf({analysis.at_most}))',
        'print("P(target met):", post.intensity(then).cdf(target))',
        'print("Further test time:", post.time_to_target(target).ppf(sure))',
        'print("Upper limit of the rate:", post.intensity(then).ppf(sure))',
        f'print("P(no failure in the mission):", post.reliability({analysis.mission!r}).mean())',
    ]
    return "\n".join(lines) + "\n"


def _forecaster_code(analysis: Analysis) -> str:
    """Return the call that makes the analysis's forecaster."""
    spec = spec_of(analysis)
    if not spec.models:
        return "srgm.forecast(data)"
    arguments = ["data"]
    if spec.name != AVERAGE:
        arguments.append(repr(spec.name))
    if spec.robust:
        arguments.append("robust=True")
    arguments += [f"{name}={_prior_code(prior)}" for name, prior in analysis.priors.items()]
    return f"srgm.posterior({', '.join(arguments)})"


def _data_code(data: FailureData, clock: str | None) -> str:
    """Return code that loads the data if they are a bundled example, or else code that lists their values."""
    if data.name in datasets.names() and same_record(data, datasets.load(data.name)):
        return f"srgm.datasets.load({data.name!r})"
    unit = f"\n    unit={data.unit!r}," if data.unit else ""
    if isinstance(data, FailureTimes):
        return f"srgm.FailureTimes(\n{_array_code('times', data.times)}\n    end={data.end!r},{unit}\n)"
    assert isinstance(data, FailureCounts)
    columns = [_array_code("ends", data.ends), _array_code("counts", data.counts)]
    if clock is not None:
        # NaN has no literal in Python, so a missing value is written as None.
        effort = np.where(np.isnan(data.covariates[clock]), None, data.covariates[clock])  # type: ignore[call-overload]
        columns += [f"    covariates={{{clock!r}:", _array_code("", effort), "    },"]
    return "\n".join(["srgm.FailureCounts(", *columns]) + f"{unit}\n)"


def _array_code(name: str, values: Any) -> str:
    """Return an array as an argument of a call, wrapped and indented. An empty `name` gives no keyword."""
    keyword = f"{name}=" if name else ""
    return textwrap.fill(
        f"{keyword}{values.tolist()!r},",
        100,
        initial_indent=" " * 4,
        subsequent_indent=" " * 8,
        break_on_hyphens=False,
    )


def _prior_code(prior: Prior | float) -> str:
    """Return the expression that makes a prior, or the literal of a known value."""
    if isinstance(prior, FromScipy):
        name, args, keywords = prior.recipe()
        arguments = [*map(repr, args), *(f"{key}={value!r}" for key, value in keywords.items())]
        return f"stats.{name}({', '.join(arguments)})"
    return f"srgm.{prior!r}" if isinstance(prior, Prior) else repr(prior)
