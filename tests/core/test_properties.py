import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import srgm_widgets as srgm

from .textbook import EXAMPLES, PAPER_MODELS

pytestmark = pytest.mark.filterwarnings("ignore::srgm_widgets.ReliabilityWarning")
models = st.sampled_from(PAPER_MODELS)


@st.composite
def logs(draw):
    """From 3 to 100,000 failures in a test of length 1, with or without growth."""
    size, growth = draw(st.sampled_from([3, 10, 60, 2000, 100_000])), draw(st.floats(0.1, 6))
    shares = np.sort(np.random.default_rng(draw(st.integers(0, 999))).random(size))
    return srgm.FailureTimes(-np.log1p(shares * np.expm1(-growth)) / growth, end=1)


def fit_or_none(data, model):
    try:
        return srgm.fit(data, model)
    except srgm.NoEstimateError:
        return None


@given(logs(), models, st.sampled_from([1e-6, 1 / 168, 604_800, 1e9]))
def test_a_change_of_unit_changes_no_answer(data, model, unit):
    scaled = srgm.FailureTimes(data.times * unit, end=unit)
    one, other = srgm.posterior(data, model), srgm.posterior(scaled, model)
    rate, k = one.intensity(1.5).median(), one.failures(1.5).median()
    assert other.intensity(1.5 * unit).median() * unit == pytest.approx(rate, rel=1e-6)
    assert other.failures(1.5 * unit).cdf(k) == pytest.approx(one.failures(1.5).cdf(k), abs=1e-6)
    assert other.time_to_target(rate / unit).ppf(0.9) / unit == pytest.approx(
        one.time_to_target(rate).ppf(0.9)
    )
    first, second = fit_or_none(data, model), fit_or_none(scaled, model)
    assert (first is None) == (second is None)
    if first:
        assert second.params["beta"] * unit == pytest.approx(first.params["beta"], rel=1e-4)
        assert second.loglik + data.n * np.log(unit) == pytest.approx(first.loglik, abs=1e-6)


@given(logs(), models, st.floats(0.001, 0.999), st.sampled_from([None, 1e-4, 300.0]))
def test_cdf_inverts_ppf(data, model, q, far_beta):
    post = srgm.posterior(data, model, beta=far_beta and srgm.Gamma(20, 20 / far_beta))
    answers = post.param("alpha"), post.param("beta"), post.intensity(1.3), post.mean_value(0.4)
    for answer in (
        *answers,
        post.reliability(0.3 / data.n),
        post.second_system().failure_time(1, 3, 2 / data.n),
    ):
        x = answer.ppf(q)
        # A probability next to 1 cannot be written down finely enough to be inverted.
        assert abs(x - 1) < 1e-9 or answer.cdf(x) == pytest.approx(q, abs=1e-6), answer.label


@given(logs())
def test_goel_okumoto_has_a_maximum_just_when_theory_says_so(data):
    assert (fit_or_none(data, "goel-okumoto") is not None) == (data.times.mean() < 0.5)


@pytest.mark.parametrize("model", PAPER_MODELS)
@pytest.mark.parametrize("failures", [30, 5000])
def test_fine_grouping_approaches_the_exact_times(model, failures):
    data = srgm.simulate(model, {"alpha": failures} | EXAMPLES[model], 100, rng=4)

    def answers(data):
        return np.array(
            [srgm.fit(data, model).params["beta"], srgm.posterior(data, model).intensity(120).ppf(0.9)]
        )

    groupings = (data.grouped(np.linspace(0, 100, size + 1)[1:]) for size in (10, 1_000_000))
    coarse, fine = (np.abs(answers(counts) / answers(data) - 1).max() for counts in groupings)
    assert fine < min(coarse / 50, 2e-5)


@pytest.mark.parametrize("model", PAPER_MODELS)
@pytest.mark.slow
def test_simulation_based_calibration(model):
    """Drawn from the prior, the truth falls at uniformly distributed posterior ranks."""
    rng, ranks = np.random.default_rng(8), []
    shapes = {"alpha": (4, 0.2), "beta": (3, 100), "shape": (8, 6)}
    priors = {name: srgm.Gamma(*shapes[name]) for name in ("alpha", *EXAMPLES[model])}
    for _ in range(100 if len(priors) > 2 else 300):
        truth = {name: rng.gamma(prior.shape, 1 / prior.rate) for name, prior in priors.items()}
        whole = srgm.simulate(model, truth, 150, rng)
        seen = whole.until(100)
        post = srgm.posterior(seen, model, **priors)
        later, count = whole.n - seen.n, post.failures(150)
        ranks.append(
            [
                *(post.param(name).cdf(value) for name, value in truth.items()),
                post.intensity(120).cdf(srgm.Process(model, truth).intensity(120)),
                count.cdf(later) - rng.random() * count.pmf(later),
            ]
        )
    assert stats.kstest(ranks, "uniform").pvalue.min() > 0.002
