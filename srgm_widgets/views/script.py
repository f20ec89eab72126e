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
    """The user's words appear only as string literals, made by `repr`."""
    spec, priors = spec_of(analysis), analysis.priors
    arguments = ["data", *([] if spec.name == AVERAGE else [repr(spec.name)])]
    arguments += ["robust=True"] * spec.robust + [f"{name}={_prior(prior)}" for name, prior in priors.items()]
    call = f"posterior({', '.join(arguments)})" if spec.models else "forecast(data)"
    lines = [
        *["from scipy import stats"] * any(isinstance(prior, FromScipy) for prior in priors.values()),
        "import srgm_widgets as srgm",
        "",
        f"data = {_data(analysis.data, analysis.clock)}",
        *[f"data = data.until({analysis.until!r})"] * (analysis.until is not None),
        *[f"data = data.since({analysis.since!r})"] * (analysis.since is not None),
        *[f"data = data.on_clock({analysis.clock!r})"] * (analysis.clock is not None),
        f"post = srgm.{call}",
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


def _data(data: FailureData, clock: str | None) -> str:
    if data.name in datasets.names() and same_record(data, datasets.load(data.name)):
        return f"srgm.datasets.load({data.name!r})"
    unit = f"\n    unit={data.unit!r}," if data.unit else ""
    if isinstance(data, FailureTimes):
        return f"srgm.FailureTimes(\n{_numbers('times', data.times)}\n    end={data.end!r},{unit}\n)"
    assert isinstance(data, FailureCounts)
    columns = [_numbers("ends", data.ends), _numbers("counts", data.counts)]
    if clock is not None:
        effort = np.where(np.isnan(data.covariates[clock]), None, data.covariates[clock])  # type: ignore[call-overload]
        columns += [f"    covariates={{{clock!r}:", _numbers("", effort), "    },"]
    return "\n".join(["srgm.FailureCounts(", *columns]) + f"{unit}\n)"


def _numbers(name: str, values: Any) -> str:
    return textwrap.fill(
        f"{name and name + '='}{values.tolist()!r},",
        100,
        initial_indent=" " * 4,
        subsequent_indent=" " * 8,
        break_on_hyphens=False,
    )


def _prior(prior: Prior | float) -> str:
    if isinstance(prior, FromScipy):
        name, args, keywords = prior.recipe()
        arguments = [*map(repr, args), *(f"{key}={value!r}" for key, value in keywords.items())]
        return f"stats.{name}({', '.join(arguments)})"
    return f"srgm.{prior!r}" if isinstance(prior, Prior) else repr(prior)
