from datetime import timedelta

import numpy as np
import pytest
from scipy import integrate, stats

import srgm_widgets as srgm

XIE = srgm.datasets.load("xie")
BETA = 0.004


@pytest.mark.parametrize("alpha", [srgm.Reciprocal(), srgm.Reciprocal(1e-3, 1e4)])
def test_with_a_known_curve_it_is_inverse_gamma(alpha):
    mttf = srgm.posterior(XIE, "goel-okumoto", alpha=alpha, beta=BETA).mttf(900)
    exact = stats.invgamma(XIE.n, scale=-np.expm1(-BETA * XIE.end) * np.exp(BETA * 900) / BETA)
    for method, at in {"cdf": [250], "pdf": [250], "ppf": [[0.05, 0.9]], "mean": [], "std": []}.items():
        assert getattr(mttf, method)(*at) == pytest.approx(getattr(exact, method)(*at), rel=1e-5), method
    assert mttf.cdf(timedelta(days=10)) == pytest.approx(exact.cdf(240))


def test_its_mean_with_an_unknown_curve():
    prior, total = stats.gamma(2, scale=0.002), XIE.times.sum()

    def weight(beta):
        return (
            prior.pdf(beta) * (200 * beta / -np.expm1(-beta * XIE.end)) ** XIE.n * np.exp(15 - beta * total)
        )

    def mean_given(beta):
        return -np.expm1(-beta * XIE.end) * np.exp(beta * XIE.end) / beta / (XIE.n - 1)

    def integral(function):
        return integrate.quad(function, 1e-9, 0.03, epsabs=0)[0]

    post = srgm.posterior(XIE, "goel-okumoto", beta=srgm.Gamma(2, 500))
    expected = integral(lambda beta: weight(beta) * mean_given(beta)) / integral(weight)
    assert post.mttf().mean() == pytest.approx(expected, rel=1e-5)


def test_after_one_failure_its_mean_is_infinite():
    post = srgm.posterior(srgm.FailureTimes([3], 10), "constant-rate")
    assert post.mttf().mean() == np.inf
    assert post.mttf().median() == pytest.approx(10 / np.log(2))


def test_a_known_value_is_at_most_itself():
    mttf = srgm.posterior(XIE, "constant-rate", alpha=0.04).mttf()
    assert mttf.cdf([24.9, 25, 25.1]).tolist() == [0, 1, 1]


@pytest.mark.parametrize("make", [srgm.forecast, lambda data: srgm.posterior(data, robust=True)])
def test_every_forecaster_gives_one_over_its_rate(make):
    made, times = make(XIE), [XIE.end, 900]
    assert made.mttf(times).ppf(0.1) == pytest.approx(1 / made.intensity(times).ppf(0.9))
    assert made.mttf(times).cdf(150) == pytest.approx(made.intensity(times).sf(1 / 150))
    assert made.mttf().mean() > 1 / made.intensity(XIE.end).mean()
