from datetime import datetime

import numpy as np
import pytest

import srgm_widgets as srgm
from srgm_widgets.core.trends.scatter import scatter_of
from srgm_widgets.core.trends.working_week import working_time

MONDAY = datetime(2026, 3, 2)


@pytest.mark.parametrize("variance", [0, 0.09, 0.5])
def test_the_scatter_that_was_put_in_is_found_and_a_trend_is_none(variance):
    rng, means = np.random.default_rng(1), 80 * np.exp(-np.arange(150) / 80)
    factors = rng.gamma(1 / variance, variance, (20, 150)) if variance else np.ones((20, 150))
    found = [
        scatter_of(srgm.FailureCounts(np.arange(1, 151), counts)).relative_variance(1)
        for counts in rng.poisson(means * factors)
    ]
    assert np.mean(found) == pytest.approx(variance, rel=0.15, abs=0.005)


def daily(counts, start=MONDAY):
    return srgm.FailureCounts(np.arange(1, len(counts) + 1), counts, unit="days", start=start)


def test_five_working_days_make_a_whole_week():
    work = working_time(daily([14, 14, 14, 14, 14, 0, 0] * 6)).data
    assert work.ends[[4, 6, 13]] == pytest.approx([7, 7, 14], abs=0.05)
    assert srgm.forecast(daily([14, 14, 14, 14, 14, 0, 0] * 6)).intensity(42).median() == pytest.approx(
        10, rel=0.1
    )


@pytest.mark.parametrize(
    "data", [daily(np.arange(42, 0, -1)), daily([14] * 5 + [0, 0] + [14] * 5, start=None)]
)
def test_a_trend_or_a_log_without_dates_has_no_working_week(data):
    assert working_time(data).data is data
