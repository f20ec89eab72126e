"""The fast paths against the slow, plain way."""

import numpy as np
import pytest
from scipy import stats

from srgm_widgets.core.numerics import gamma
from srgm_widgets.core.numerics.piecewise import condense


@pytest.mark.parametrize("shape", [3, 4.5, 30, 1e5])
def test_the_gamma_table_agrees_with_scipy(shape):
    exact = stats.loggamma(shape)
    points = np.log(shape) + np.linspace(-25, 12, 20_001) / shape**0.5
    cdf, density = gamma.cdf_and_density(shape, np.append(points, [-np.inf, np.inf]))
    assert cdf == pytest.approx([*exact.cdf(points), 0, 1], abs=1e-9)
    assert density == pytest.approx([*exact.pdf(points), 0, 0], abs=1e-6 * density.max())
    uniforms = np.linspace(1e-4, 1 - 1e-4, 5000)
    assert exact.cdf(gamma.draw(shape, uniforms)) == pytest.approx(uniforms, abs=2e-5)


@pytest.mark.parametrize("shape", [0.3, 2, 80])
def test_condensed_times_give_the_same_log_likelihood_even_with_stragglers(shape):
    law = stats.fisk(shape)
    times = np.sort(np.append(law.rvs(100_000, random_state=1), [0.01, 0.7, 1.5, 40]))
    points, weights = condense(times, np.ones(times.size))
    assert points.size < 3000
    assert weights @ law.logpdf(points) == pytest.approx(law.logpdf(times).sum(), abs=1e-7)
