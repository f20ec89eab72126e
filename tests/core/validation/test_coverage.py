import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from distributed import Client, LocalCluster
from scipy import stats

import srgm_widgets as srgm
from srgm_widgets.core.validation.coverage import trials

PAPER = ("delayed-s-shaped", {"alpha": 20, "beta": 0.05}, 100)
METHODS = {
    "Wald": "wald",
    "1/(alpha beta)": {"beta": srgm.Reciprocal()},
    "Gamma": {"alpha": srgm.Gamma(10, 0.5), "beta": srgm.Gamma(2, 40)},
}


def study(replicates=120, methods=METHODS, **options):
    return srgm.coverage_study(*PAPER, methods, replicates=replicates, rng=7, **{"progress": False} | options)


def all_limits(result):
    return np.array([result.intervals(row.method, row.parameter) for row in result.summaries])


@pytest.mark.slow
def test_the_delayed_s_shaped_study_matches_an_independent_recomputation():
    result = study(1000)
    recomputed = [("Wald", "alpha", 18.83, 0.952), ("Wald", "beta", 0.04142, 0.949)]
    recomputed += [("Gamma", "alpha", 15.27, 0.991), ("1/(alpha beta)", "beta", 0.04313, 0.931)]
    for method, parameter, width, coverage in recomputed:
        row = result.summary(method, parameter)
        assert row.mean_width == pytest.approx(width, abs=4 * row.sd_width / 1000**0.5)
        assert row.coverage == pytest.approx(coverage, abs=4 * stats.bernoulli.std(coverage) / 1000**0.5)
        assert row.coverage_error == pytest.approx(stats.bernoulli.std(row.coverage) / 1000**0.5)
        assert row.min_width < row.median_width < row.max_width


@pytest.mark.parametrize("model", ["delayed-s-shaped", "musa-okumoto"])
def test_posteriors_in_a_batch_equal_those_made_one_by_one(monkeypatch, model):
    def limits():
        return all_limits(
            srgm.coverage_study(model, *PAPER[1:], METHODS, replicates=20, rng=1, progress=False)
        )

    together = limits()
    monkeypatch.setattr(trials, "can_batch", lambda *_: False)
    np.testing.assert_allclose(together, limits(), rtol=1e-5)


def test_a_process_pool_gives_the_same_numbers():
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        np.testing.assert_array_equal(all_limits(study(executor=pool)), all_limits(study()))


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_numbers():
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        np.testing.assert_array_equal(all_limits(study(executor=client.get_executor())), all_limits(study()))


def test_an_interrupted_study_keeps_what_it_finished():
    def interrupt(done, total):
        if done >= 100:
            raise KeyboardInterrupt

    partial = study(5000, progress=interrupt)
    assert (partial.replicates, partial.interrupted) == (100, True)
    assert "interrupted" in repr(partial)
    np.testing.assert_array_equal(all_limits(partial), all_limits(study(100)))


def test_replicates_without_an_estimate_are_counted():
    result = srgm.coverage_study(
        "goel-okumoto", {"alpha": 2, "beta": 1}, 1, replicates=200, rng=1, progress=False
    )
    # The default prior has no answer just when there are no failures.
    empty = 200 * np.exp(-2 * (1 - np.exp(-1)))
    assert result.summary("bayes", "beta").no_estimate == pytest.approx(empty, abs=3 * empty**0.5)
    assert result.summary("wald", "beta").no_estimate > result.summary("bayes", "beta").no_estimate
    assert (
        np.isnan(result.intervals("wald", "beta")[:, 0]).sum() == result.summary("wald", "beta").no_estimate
    )


def test_counts_and_every_method_work():
    result = study(4, ["profile", "log-wald", "bootstrap", "bayes"], ends=[10, 20, 40, 70, 100])
    lower, upper = all_limits(result).T
    assert (lower < upper).all()


def test_a_mistaken_method_is_refused_at_once():
    with pytest.raises(ValueError, match="not 'exact'"):
        study(methods=["exact"])
