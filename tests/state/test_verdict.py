from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import srgm_widgets as srgm

BETA, END = 0.003962, 738.68
ALPHA = stats.gamma(30, scale=1 / (1 - np.exp(-BETA * END)))


@pytest.fixture
def known(xie):
    """With beta known, every verdict has a closed form."""
    return srgm.Analysis(xie.with_labels(start=date(2026, 5, 1)), priors={"beta": BETA}, ship=1000)


@pytest.mark.parametrize(
    "terms", [{"requirement": "rate", "target": 0.002}, {"requirement": "mttf", "required_mttf": 500}]
)
def test_a_rate_or_a_mean_time_to_failure(known, terms):
    known.update(**terms)
    assert known.verdict.probability == pytest.approx(ALPHA.cdf(0.002 / BETA * np.exp(BETA * 1000)))
    assert known.verdict.earliest == pytest.approx(np.log(ALPHA.ppf(0.9) * BETA / 0.002) / BETA)
    assert known.verdict.ready is False


def test_a_reliability(known):
    known.update(requirement="reliability", required_reliability=0.75, mission=100)
    mass = np.exp(-BETA * 1000) - np.exp(-BETA * 1100)
    assert known.verdict.probability == pytest.approx(ALPHA.cdf(-np.log(0.75) / mass))
    assert known.verdict.ready is True


def test_at_most_so_many_failures_in_the_first_days(known):
    known.update(requirement="count", at_most=1, mission=timedelta(days=14))

    def chance(time):
        mass, seen = np.exp(-BETA * time) * (1 - np.exp(-BETA * 336)), 1 - np.exp(-BETA * END)
        return stats.nbinom.cdf(1, 30, seen / (seen + mass))

    assert known.verdict.probability == pytest.approx(chance(1000))
    assert chance(known.verdict.earliest) == pytest.approx(0.9)
    assert "at most 1 failure in the first 336 hours" in str(known.verdict)


def test_the_earliest_date_is_the_first_that_gets_a_yes(known):
    # The closed form gives hour 1,100.1, which is on 15 June.
    known.update(requirement="rate", target=0.002, ship=date(2026, 6, 14), rate_per="weeks")
    assert str(known.verdict).splitlines()[0] == (
        f"Can we ship on 14 June 2026? No: only {ALPHA.cdf(0.002 / BETA * np.exp(BETA * 1080)):.1%} "
        "sure of a failure rate below 0.336 per week, and 90% is required. "
        "The earliest we could ship is 15 June 2026."
    )
    known.ship = date(2026, 6, 15)
    assert str(known.verdict).startswith("Can we ship on 15 June 2026? Yes: ")


def test_a_ship_date_that_has_passed_is_said_to_have(known):
    known.update(requirement="rate", target=0.02, ship=date(2026, 5, 20))
    assert str(known.verdict).startswith("Can we ship now? Yes")
    assert "The data go on past the ship date, 20 May 2026" in repr(known.section("verdict"))


@pytest.mark.parametrize("requirement", ["none", "rate", "mttf", "reliability", "count"])
def test_suggested_values_never_give_a_verdict(known, requirement):
    known.requirement = requirement
    with pytest.raises(srgm.NoEstimateError, match="requirement of your own"):
        _ = known.verdict
    assert "Enter a requirement" in known.section("verdict").answer
    assert "On 11 June 2026 the failure rate is likely to be about" in repr(known.section("verdict"))
    assert known.section("release").answer.startswith("Enter your own costs")


@pytest.mark.filterwarnings("ignore::srgm_widgets.ReliabilityWarning")
def test_a_forecast_that_cannot_be_trusted_gets_no_yes():
    doubling = srgm.FailureCounts(np.arange(1, 21), [60, 30, 15, 8, 4, 2, 1] + [0] * 9 + [1, 2, 4, 7])
    verdict = srgm.Analysis(doubling, requirement="rate", target=3, ship=25).verdict
    assert (verdict.probability > 0.99, verdict.ready, verdict.earliest) == (True, False, None)
    assert "cannot be trusted. No date can be given: failures have risen" in str(verdict)


@pytest.mark.parametrize(
    ("test_cost", "words"),
    [
        (0.1, "Testing for longer would still pay"),
        (50, "On cost alone, for 740 hours in use, testing would stop now"),
    ],
)
def test_one_sentence_relates_the_cheapest_date_to_the_earliest(known, test_cost, words):
    known.update(requirement="rate", target=0.002, test_cost=test_cost, fix_cost=50)
    assert "cost" not in repr(known.section("verdict"))
    known.field_cost = 1000
    assert words in repr(known.section("verdict"))


def test_ways_to_give_the_ship_date(known):
    known.update(requirement="rate", target=0.002, ship=pd.Timestamp("2026-06-15"))
    assert str(known.verdict).startswith("Can we ship on 15 June 2026?")
    known.ship = "2 weeks"
    assert known.ship == END + 336
    known.ship = 20260615
    with pytest.raises(srgm.NoEstimateError, match="Check the date"):
        _ = known.verdict
