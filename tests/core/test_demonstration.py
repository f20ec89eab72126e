"""The lines agree with surpyval's `sequential_mtbf_test`. The limits were found by a separate search."""

from datetime import timedelta

import numpy as np
import pytest

import srgm_widgets as srgm

pytestmark = pytest.mark.filterwarnings("ignore::srgm_widgets.ReliabilityWarning")

# C-SFRAT's DS2 followed by DS1 (Nagaraju, Jayasinghe and Fiondella, 2020).
COUNTS = [2, 11, 2, 4, 3, 1, 1, 2, 4, 0, 4, 1, 3, 0, 1, 1, 2, 1, 8, 9, 6, 7, 4, 3, 0, 4, 1, 0, 2, 2, 3]
COURSE = srgm.FailureCounts(range(1, 32), COUNTS)


def test_the_lines():
    chart = srgm.demonstration(COURSE, rate=1)
    assert chart.accept_time([0, 1, 2, 16]) == pytest.approx([2.19722, 2.89037, 3.58352, 13.28758], abs=1e-5)
    assert chart.reject_time([4, 13, 16]) == pytest.approx([0.57536, 6.81369, 8.89313], abs=1e-5)
    assert srgm.demonstration(COURSE, mttf=100).accept_time(0) == pytest.approx(219.722, abs=1e-3)


def test_the_limiting_mttfs():
    chart = srgm.demonstration(COURSE, rate=3)
    assert chart.limiting_mttfs["never rejected"] == pytest.approx(0.293527, abs=1e-6)
    assert chart.limiting_mttfs["accepted at the end"] == pytest.approx(0.469934, abs=1e-6)
    assert chart.largest_mttf == pytest.approx(0.346, abs=5e-4)


@pytest.mark.parametrize("seed", range(20))
def test_the_decision_turns_at_the_largest_mttf(seed):
    data = srgm.FailureTimes.from_gaps(np.random.default_rng(seed).exponential(size=3 * seed + 1))
    limit = srgm.demonstration(data, 1, 3, 0.05, 0.2).largest_mttf
    below, above = (srgm.demonstration(data, 1 / (limit * f), 3, 0.05, 0.2) for f in (0.9999, 1.0001))
    assert below.decision == "accept" != above.decision


def test_acceptance_comes_between_failures_and_a_later_burst_does_not_undo_it():
    chart = srgm.demonstration(srgm.FailureTimes([1, *[3.0] * 20]), rate=1)
    assert (chart.decision, chart.failures, chart.further) == ("accept", 1, 0)
    assert chart.time == pytest.approx(2.89037, abs=1e-5)


def test_rejection_comes_at_a_failure():
    chart = srgm.demonstration(srgm.FailureTimes([0.1, 0.2, 0.3, 0.5], 100, unit="hours"), rate=1)
    assert (chart.decision, chart.time, chart.further) == ("reject", 0.5, np.inf)
    assert "Failure 4 decided it, after 0.5 hours" in chart.verdict


def test_with_no_failure_the_time_still_needed():
    chart = srgm.demonstration(srgm.FailureTimes([], 20, unit="hours"), mttf=timedelta(days=1))
    assert (chart.decision, chart.time) == ("continue", None)
    assert chart.further == pytest.approx(24 * np.log(9) - 20)
    assert "any" in str(chart)


@pytest.mark.parametrize(("ratio", "supplier", "consumer"), [(2, 0.1, 0.1), (3, 0.05, 0.2)])
def test_the_two_risks_by_simulation(ratio, supplier, consumer):
    rng, runs = np.random.default_rng(5), 1500

    def share(true_rate, decision):
        tests = (srgm.FailureTimes.from_gaps(rng.exponential(1 / true_rate, 150)) for _ in range(runs))
        return np.mean(
            [srgm.demonstration(t, 1, ratio, supplier, consumer).decision == decision for t in tests]
        )

    rejected, accepted = share(1, "reject"), share(ratio, "accept")
    # Wald's bound. A failure overshoots the reject line, so this risk is somewhat less than stated.
    assert supplier / 2 < rejected < supplier / (1 - consumer)
    # The accept line is met exactly, which makes Wald's identity exact.
    expected = (1 - rejected) * consumer / (1 - supplier)
    assert accepted == pytest.approx(expected, abs=3 * np.sqrt(consumer / runs))


def test_a_trend_gets_a_warning():
    with pytest.warns(srgm.ReliabilityWarning, match="becoming rarer"):
        srgm.demonstration(srgm.datasets.load("xie"), rate=0.01)
    assert srgm.demonstration(srgm.FailureTimes(range(1, 40)), rate=1).warnings == ()


@pytest.mark.parametrize(
    "given",
    [{}, {"rate": 1, "mttf": 1}, {"rate": 0}, {"mttf": 0}, {"rate": "1"}, {"rate": 1, "ratio": 1}]
    + [{"rate": 1, risk: 10} for risk in ("supplier_risk", "consumer_risk")],
)
def test_impossible_terms_are_refused(given):
    with pytest.raises(ValueError, match=r"objective|MTTF|ratio|risk"):
        srgm.demonstration(COURSE, **given)
