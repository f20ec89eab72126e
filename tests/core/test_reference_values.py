"""Values computed on dense grids, independently of this project, and cross-checked by MCMC."""

import json
from pathlib import Path

import numpy as np
import pytest

import srgm_widgets as srgm

REFERENCE = json.loads((Path(__file__).parent / "reference_values.json").read_text())
PRIORS = {"gamma": srgm.Gamma, "reciprocal": srgm.Reciprocal, "flat": srgm.Flat}


def data_of(case):
    fields = REFERENCE["data"][case["data"]]
    return srgm.FailureTimes(**fields) if "times" in fields else srgm.FailureCounts(**fields)


def name_of(case):
    return f"{case['data']}-{case['model']}"


@pytest.mark.parametrize("name", [name for name in srgm.datasets.names() if name != "effort"])
def test_bundled_data_match_the_papers(name):
    data, expected = srgm.datasets.load(name), REFERENCE["data"][name]
    np.testing.assert_array_equal(data.times, expected["times"])
    assert data.end == expected["end"]
    assert data.source
    assert data.unit


@pytest.mark.parametrize("case", REFERENCE["fits"], ids=name_of)
def test_fit(case):
    if case["params"] is None:
        with pytest.raises(srgm.NoEstimateError, match=r"beta falls to 0.*Bayesian posterior"):
            srgm.fit(data_of(case), case["model"])
        return
    fit = srgm.fit(data_of(case), case["model"])
    assert fit.loglik == pytest.approx(case["loglik"], abs=1e-6)
    assert dict(fit.params) == pytest.approx(case["params"], rel=1e-4)


@pytest.mark.filterwarnings("ignore::srgm_widgets.PriorConflictWarning")
@pytest.mark.parametrize("case", REFERENCE["posteriors"], ids=name_of)
def test_posterior(case):
    priors = {k: PRIORS[v[0]](*v[1:]) if isinstance(v, list) else v for k, v in case["priors"].items()}
    post = srgm.posterior(data_of(case), case["model"], **priors)
    slack = 10 if case["model"] == "log-logistic" else 1
    for call, expected in case["answers"].items():
        tolerance = {"abs": 1e-6 * slack} if ".cdf" in call else {"rel": 1e-5 * slack, "abs": 0}
        assert eval(f"post.{call}", {"post": post}) == pytest.approx(expected, **tolerance), call
