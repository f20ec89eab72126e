"""A model written as a user would write it: plain formulas, no logarithms and no peak."""

import numpy as np
import pytest

import srgm_widgets as srgm
from srgm_widgets.core.models.base import REGISTRY


@pytest.fixture
def mine():
    class Mine(srgm.Model):
        name = "mine"

        def G(self, t, beta):
            return 1 - (1 + beta * t) * np.exp(-beta * t)

        def g(self, t, beta):
            return beta**2 * t * np.exp(-beta * t)

    yield Mine
    del REGISTRY["mine"]


@pytest.mark.parametrize("until", [80, 182.21, 738.68])
def test_it_answers_as_its_built_in_twin(mine, xie, until):
    def answers(model):
        post = srgm.posterior(xie.until(until), model)
        return post.time_to_target(0.05).ppf(0.9), post.remaining().cdf(9), post.intensity(900).ppf(0.9)

    assert answers("mine") == pytest.approx(answers("delayed-s-shaped"), rel=1e-5)


def test_rounding_in_a_plain_formula_makes_no_false_maximum(mine, xie):
    assert srgm.fit(xie, mine).loglik == pytest.approx(-121.83228158, abs=1e-6)
    with pytest.raises(srgm.NoEstimateError):
        srgm.fit(srgm.FailureTimes([7, 8, 9, 9.5], 10), mine)


def test_it_works_in_the_panels(mine):
    dashboard = srgm.Dashboard()
    dashboard.controls["model"].value = "mine"
    assert "best mine curve" in dashboard.panel(srgm.FitPanel).answer
    assert dashboard.analysis.compare()["mine"].aic == pytest.approx(2 * 121.83228158 + 4)
    dashboard.close()


def test_mistakes_are_caught_when_the_model_is_defined(mine):
    with pytest.raises(TypeError, match="must define g"):
        type("Half", (srgm.Model,), {"name": "half", "G": mine.G})
    with pytest.raises(ValueError, match="built-in"):
        type("Twin", (mine,), {"name": "weibull"})
    with pytest.raises(ValueError, match="not the derivative"):
        type("Slip", (mine,), {"name": "slip", "g": lambda self, t, beta: beta * t * np.exp(-beta * t)})
    assert not {"half", "slip"} & set(srgm.model_names())
