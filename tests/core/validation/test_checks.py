import numpy as np
import pytest
from scipy import stats

import srgm_widgets as srgm

from ..textbook import EXAMPLES, PAPER_MODELS


def test_laplace_for_times():
    assert srgm.laplace_test(srgm.FailureTimes([1, 2, 6], 10)).statistic == pytest.approx((3 - 5) / (10 / 6))
    # The failure that ends the test is not a free observation.
    assert srgm.laplace_test(srgm.FailureTimes([1, 2, 6, 10])).statistic == pytest.approx(-1.2)
    assert srgm.laplace_test(srgm.FailureTimes([1, 2, 6], 10)).pvalue == pytest.approx(2 * stats.norm.sf(1.2))


def test_laplace_for_equal_intervals_is_the_textbook_formula():
    counts, k = np.array([9, 7, 4, 4, 1]), 5
    expected = (np.arange(k) @ counts - (k - 1) / 2 * 25) / np.sqrt((k**2 - 1) / 12 * 25)
    result = srgm.laplace_test(srgm.FailureCounts(7 * np.arange(1, 6), counts))
    assert (result.statistic, result.trend) == (pytest.approx(expected), "growth")


def test_laplace_is_standard_normal_for_unequal_intervals_at_a_constant_rate():
    rng, widths = np.random.default_rng(1), np.array([30, 1, 2, 10, 5, 52])
    tests = (srgm.FailureCounts(widths.cumsum(), rng.poisson(widths)) for _ in range(1500))
    statistics = [srgm.laplace_test(data).statistic for data in tests]
    assert (np.mean(statistics), np.std(statistics)) == pytest.approx((0, 1), abs=0.07)


@pytest.mark.parametrize(
    "data", [srgm.FailureTimes([3]), srgm.FailureTimes([], 3), srgm.FailureCounts([3], [9])]
)
def test_laplace_needs_something_to_compare(data):
    with pytest.raises(srgm.NoEstimateError, match="trend test needs"):
        srgm.laplace_test(data)


@pytest.mark.parametrize("model", PAPER_MODELS)
@pytest.mark.parametrize("grouped", [False, True])
@pytest.mark.slow
def test_p_values_are_uniform_although_the_parameters_were_estimated(model, grouped):
    rng, pvalues = np.random.default_rng(6), []
    for _ in range(200):
        data = srgm.simulate(model, {"alpha": 60} | EXAMPLES[model], 100, rng)
        data = data.grouped([5, 10, 20, 25, 30, 40, 50, 70, 100]) if grouped else data
        pvalues.append(srgm.fit(data, model).goodness_of_fit(replicates=200, rng=rng).pvalue)
    assert stats.kstest(pvalues, "uniform").pvalue > 0.005


def test_the_wrong_model_is_rejected():
    data = srgm.simulate("delayed-s-shaped", {"alpha": 200, "beta": 0.08}, 100, rng=1)
    assert srgm.fit(data, "goel-okumoto").goodness_of_fit().pvalue < 0.01


def test_a_saturated_model_cannot_be_tested():
    with pytest.raises(srgm.NoEstimateError, match="too few"):
        srgm.fit(srgm.FailureCounts([1, 2], [9, 3]), "goel-okumoto").goodness_of_fit()
