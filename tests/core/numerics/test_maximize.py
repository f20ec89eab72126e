"""The search, on functions whose maxima are known."""

import itertools

import numpy as np
import pytest
from scipy import optimize

from srgm_widgets.core.numerics.logspace import quiet
from srgm_widgets.core.numerics.maximize import maximize


@quiet
def search(function, dimensions):
    return maximize(function, np.full(dimensions, 100.0), 1e-13)


@pytest.mark.parametrize("top", [-20, 0.3, 40])
@pytest.mark.parametrize("sharpness", [0.05, 1, 1e5])
def test_a_skewed_peak_of_any_width_is_found_far_from_the_scan(top, sharpness):
    found = search(lambda x: sharpness * (x - top - np.expm1(x - top)), 1)
    assert found.escape is None
    assert found.point == pytest.approx([top], abs=1e-6)


def test_the_curvature_is_minus_the_matrix_of_second_derivatives():
    def bowl(x, y):
        return -(3 * (x - 1) ** 2 + 4 * (x - 1) * (y + 2) + 5 * (y + 2) ** 2) / 2

    found = search(bowl, 2)
    assert found.point == pytest.approx([1, -2], abs=1e-7)
    assert np.linalg.inv(found.one_sigma @ found.one_sigma.T) == pytest.approx(
        np.array([[3, 2], [2, 5]]), rel=1e-7
    )


def test_rosenbrocks_curved_ridge():
    found = search(lambda x, y: -((1 - x) ** 2) - 100 * (y - x**2) ** 2, 2)
    assert found.escape is None
    assert found.point == pytest.approx([1, 1], abs=1e-5)


@quiet
def test_rosenbrocks_ridge_in_five_variables_from_a_given_start():
    def ridge(*x):
        return -sum((1 - a) ** 2 + 100 * (b - a**2) ** 2 for a, b in itertools.pairwise(x))

    found = maximize(ridge, np.full(5, 100.0), 1e-13, np.zeros((1, 5)))
    assert found.escape is None
    assert found.point == pytest.approx(np.ones(5), abs=1e-5)
    covariance = np.linalg.inv(optimize.rosen_hess(np.ones(5)))
    assert found.one_sigma @ found.one_sigma.T == pytest.approx(covariance, rel=1e-4)


def test_the_higher_of_two_peaks_wins():
    def hills(x, y):
        return np.logaddexp(-((x + 2.5) ** 2) - y**2, 0.1 - (x - 3.7) ** 2 - (y - 3.7) ** 2)

    assert search(hills, 2).point == pytest.approx([3.7, 3.7], abs=1e-5)


@pytest.mark.parametrize("side", [-1, 1])
def test_a_plateau_has_no_maximum(side):
    assert search(lambda x: -np.exp(-side * x), 1).escape == pytest.approx([side])


def test_a_ridge_that_rises_for_ever_has_no_maximum():
    found = search(lambda x, y: -np.exp(-x - y) - (x - y) ** 2, 2)
    assert found.escape == pytest.approx([0.5**0.5, 0.5**0.5], abs=1e-3)


def test_a_level_ridge_that_curves_is_no_peak():
    assert search(lambda x, y: -50 * (y - np.sin(x)) ** 2, 2).escape is not None
