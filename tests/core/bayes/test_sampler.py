import numpy as np
import pytest
from scipy import signal

import srgm_widgets as srgm
from srgm_widgets.core.bayes.convergence import effective_size, r_hat

from ..textbook import PAPER_MODELS


@pytest.mark.parametrize("model", PAPER_MODELS)
@pytest.mark.parametrize("grouped", [False, True])
def test_draws_match_the_quadrature(ntds, model, grouped):
    data = ntds.grouped([50, 100, 150, 250, 400, 600, 849]) if grouped else ntds
    post = srgm.posterior(data, model, alpha=srgm.Gamma(2, 0.08))
    samples = post.sample(draws=500, chains=24, warmup=200, rng=1)
    for name, draws in samples.draws.items():
        assert draws.shape == (24, 500)
        ranks = post.param(name).cdf(np.quantile(draws, [0.1, 0.5, 0.9]))
        assert ranks == pytest.approx([0.1, 0.5, 0.9], abs=2 / np.sqrt(samples.ess[name]))
        assert samples.ess[name] > 300
    assert samples.acceptance_rate["beta"] == pytest.approx(0.44, abs=0.08)


def test_known_parameters_are_not_sampled_and_a_seed_repeats(xie):
    post = srgm.posterior(xie, "goel-okumoto", alpha=35)
    first, second = (post.sample(50, warmup=20, rng=3) for _ in range(2))
    assert list(first.draws) == ["beta"]
    np.testing.assert_array_equal(first.draws["beta"], second.draws["beta"])
    assert "not yet mixed" in repr(first)


@pytest.mark.parametrize("memory", [0, 0.5, 0.9])
def test_effective_size_of_an_autoregression(memory):
    chains = signal.lfilter([1], [1, -memory], np.random.default_rng(1).standard_normal((4, 20_000)))
    assert effective_size(chains) == pytest.approx(80_000 * (1 - memory) / (1 + memory), rel=0.1)
    assert r_hat(chains) < 1.01


@pytest.mark.parametrize(("shift", "stretch"), [(1, 1), (0, 3)])
def test_r_hat_sees_one_stray_chain(shift, stretch):
    chains = np.random.default_rng(1).standard_normal((4, 1000))
    chains[0] = shift + stretch * chains[0]
    assert r_hat(chains) > 1.05
