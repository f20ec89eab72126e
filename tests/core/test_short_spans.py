"""A rise that took less than a day is told in hours."""

import numpy as np

import srgm_widgets as srgm
from srgm_widgets.core.trends.surges import signs_of, surge_concerns


def test_a_rise_within_a_day_is_told_in_hours():
    times = np.append(np.arange(1, 50), np.linspace(49.8, 49.99, 8))
    data = srgm.FailureTimes(times, end=50, unit="days")
    (concern,) = surge_concerns(data, signs_of(data))
    assert "8 failures came in the last 6 hours" in concern.finding
