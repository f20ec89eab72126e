import numpy as np
import pytest
from scipy import stats

import srgm_widgets as srgm

BETA, END = 0.003962, 738.68
ALPHA = stats.gamma(30, scale=1 / (1 - np.exp(-BETA * END)))
COSTS = {"test_cost": 1, "fix_cost": 50, "field_cost": 1000, "life": 2000}


@pytest.fixture
def post(xie):
    return srgm.posterior(xie, "goel-okumoto", beta=BETA)


def test_the_cheapest_time_is_that_of_okumoto_and_goel(post):
    saving = 1000 * (1 - np.exp(-BETA * 2000)) - 50
    best = np.log(ALPHA.mean() * BETA * saving) / BETA
    decision = post.release(**COSTS)
    assert decision.time == pytest.approx(best, rel=1e-5)
    assert decision.cost(0) == pytest.approx(
        1000 * ALPHA.mean() * np.exp(-BETA * END) * (1 - np.exp(-BETA * 2000))
    )
    assert decision.verdict == "Test about 470 more hours, for the lowest expected cost."
    assert decision.probability is None


def test_a_rate_requirement_delays_the_release(post):
    decision = post.release(**COSTS, rate=1e-4)
    assert decision.time == pytest.approx(np.log(ALPHA.ppf(0.9) * BETA / 1e-4) / BETA)
    assert decision.probability == pytest.approx(0.9)
    assert "to meet the requirement" in decision.verdict


def test_a_reliability_requirement_delays_the_release(post):
    decision = post.release(**COSTS, reliability=0.99, mission=100, probability=0.8)
    expected = np.log(ALPHA.ppf(0.8) * (1 - np.exp(-BETA * 100)) / -np.log(0.99)) / BETA
    assert (decision.time, decision.probability) == pytest.approx((expected, 0.8))


def test_dear_testing_means_ready_now(post):
    decision = post.release(**COSTS | {"test_cost": 100}, rate=0.05)
    assert (decision.further, decision.verdict[:9]) == (0, "Ready now")


@pytest.mark.parametrize("model", ["goel-okumoto", None])
def test_no_growth_gives_no_date(xie, model):
    decision = srgm.posterior(xie.until(182.21), model).release(**COSTS)
    assert (decision.time, decision.verdict) == (None, "No growth yet: no date can be given.")


def test_a_rate_that_rose_and_fell_again_counts_as_growth():
    bell = srgm.FailureCounts(np.arange(1, 11), [1, 4, 12, 25, 33, 31, 22, 12, 5, 1])
    assert srgm.laplace_test(bell).trend == "none"
    assert srgm.posterior(bell).release(**COSTS | {"life": 10, "test_cost": 100}).further > 0


def test_a_model_without_growth_cannot_call_the_software_ready(xie):
    assert "does not lower" in srgm.posterior(xie, "constant-rate").release(**COSTS).verdict


def test_an_unreachable_requirement_gives_no_date(xie):
    assert srgm.posterior(xie, "musa-okumoto").release(**COSTS, rate=1e-6).verdict.startswith("No date")


@pytest.mark.parametrize(
    "bad", [{"fix_cost": -1}, {"life": 0}, {"reliability": 0.9}, {"rate": 1, "probability": 90}], ids=str
)
def test_impossible_terms_are_refused(post, bad):
    with pytest.raises(ValueError, match=r"must|needs"):
        post.release(**COSTS | bad)
