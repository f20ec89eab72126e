import numpy as np
import pytest

import srgm_widgets as srgm
from srgm_widgets.core.mle.fitting import musa_notation


def test_the_mttf_of_a_constant_rate_is_the_mean_gap():
    mttf = srgm.fit(srgm.FailureTimes(np.arange(1, 26), end=100), "constant-rate").mttf()
    assert (mttf.value, mttf.se) == pytest.approx((4, 4 / 5))
    assert mttf.interval(0.95, "log-wald") == pytest.approx(4 * np.exp(np.array([-1, 1]) * 1.959964 / 5))
    low, high = mttf.interval(0.95)
    assert low < 4 < high
    for limit in (low, high):
        assert 25 * np.log(limit / 4) + 100 / limit - 25 == pytest.approx(3.841459 / 2, rel=1e-4)


def test_the_mttf_is_one_over_the_intensity_at_any_time():
    found = srgm.fit(srgm.datasets.load("xie"), "goel-okumoto")
    rate, mttf = found.intensity([100, 900]), found.mttf([100, 900])
    np.testing.assert_allclose(mttf.value, 1 / rate.value)
    np.testing.assert_allclose(mttf.interval(), 1 / np.array(rate.interval())[::-1])
    assert found.mttf().value == found.mttf(found.data.end).value


def on_the_curve(model, time_of, totals):
    """Counts that follow a curve exactly are fitted by that curve."""
    found = srgm.fit(srgm.FailureCounts(time_of(np.array(totals)), np.diff(totals, prepend=0)), model)
    return found, {name: estimate.value for name, estimate in musa_notation(found).items()}


def test_the_basic_model_in_musas_notation():
    found, values = on_the_curve("goel-okumoto", lambda m: -10 * np.log(1 - m / 200), [40, 100, 150])
    assert values == pytest.approx({"lambda0": 20, "nu0": 200}, rel=1e-5)
    # From 10 to 5 failures an hour takes 50 failures and 6.93 hours.
    assert found.intensity([6.9315, 13.863]).value == pytest.approx([10, 5], rel=1e-4)
    assert np.diff(found.mean_value([6.9315, 13.863]).value) == pytest.approx(50, rel=1e-4)


def test_the_logarithmic_model_in_musas_notation():
    found, values = on_the_curve("musa-okumoto", lambda m: 2 * np.expm1(0.025 * m), [30, 60, 100])
    assert values == pytest.approx({"lambda0": 20, "theta": 0.025}, rel=1e-5)
    assert (found.intensity(38).value, found.mean_value(38).value) == pytest.approx((1, 119.83), rel=1e-4)


def test_other_models_have_no_such_notation():
    assert musa_notation(srgm.fit(srgm.datasets.load("xie"), "weibull")) == {}
