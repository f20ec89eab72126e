import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

from srgm_widgets.core.numerics.monotone import rising_curve


@pytest.mark.parametrize("seed", range(5))
def test_it_is_scipys_curve(seed):
    rng = np.random.default_rng(seed)
    x = np.cumsum(rng.uniform(0.1, 3, 20))
    y = np.cumsum(rng.exponential(size=20) * (rng.random(20) < 0.7))
    at = np.linspace(x[0], x[-1], 300)
    assert rising_curve(x, y, at) == pytest.approx(PchipInterpolator(x, y)(at), abs=1e-12)
