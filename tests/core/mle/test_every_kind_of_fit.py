"""What `Fit`, `GapFit` and `CovariateFit` all answer, against likelihoods and rates that are written out here."""

import pickle
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pytest
from scipy import optimize, stats

import srgm_widgets as srgm

from ..covariates.published import DS2, weekly

GO = "goel-okumoto"
XIE = srgm.datasets.load("xie")
WEEKS = weekly(DS2.counts)
EFFORT = DS2.covariates["F"]


class Case(NamedTuple):
    """The functions take the estimates in the order of `cov`. The first one is a factor of the rate."""

    fit: Callable
    loglik: Callable
    rate: Callable
    """At the end of observation."""
    hazard: Callable
    """Over the next unit of time."""


def go_rate(alpha, beta, time):
    return alpha * beta * np.exp(-beta * time)


def go_between(alpha, beta, start, stop):
    return alpha * (np.exp(-beta * start) - np.exp(-beta * stop))


def weekly_means(alpha, beta, slope=0):
    clock = np.append(0, np.exp(slope * EFFORT).cumsum())
    return go_between(alpha, beta, clock[:-1], clock[1:])


def weekly_case(fit):
    def clock(slope):
        return np.exp(slope * EFFORT).sum()

    return Case(
        fit,
        lambda *params: stats.poisson.logpmf(DS2.counts, weekly_means(*params)).sum(),
        lambda a, b, slope=0: go_rate(a, b, clock(slope)) * np.exp(slope * EFFORT[-1]),
        lambda a, b, slope=0: go_between(
            a, b, clock(slope), clock(slope) + np.exp(slope * EFFORT[-3:].mean())
        ),
    )


CASES = {
    "times": Case(
        lambda: srgm.fit(XIE, GO),
        lambda a, b: np.log(go_rate(a, b, XIE.times)).sum() - go_between(a, b, 0, XIE.end),
        lambda a, b: go_rate(a, b, XIE.end),
        lambda a, b: go_between(a, b, XIE.end, XIE.end + 1),
    ),
    "counts": weekly_case(lambda: srgm.fit(WEEKS, GO)),
    "gaps": Case(
        lambda: srgm.fit(XIE, "geometric"),
        lambda c, k: stats.expon.logpdf(XIE.gaps, scale=1 / (c * k ** np.arange(XIE.n))).sum(),
        lambda c, k: c * k**XIE.n,
        lambda c, k: c * k**XIE.n,
    ),
    "covariates": weekly_case(lambda: srgm.fit(DS2, GO, covariates=["F"])),
}


@pytest.fixture(params=CASES)
def case(request):
    return CASES[request.param]


def estimates(found):
    return np.array([*found.params.values(), *getattr(found, "coefficients", {}).values()])


def highest(loglik, start):
    options = {"xatol": 1e-9, "fatol": 1e-12}
    best = optimize.minimize(
        lambda x: -loglik(*start * np.exp(x)), 0 * start + 0.02, method="Nelder-Mead", options=options
    )
    return start * np.exp(best.x), -best.fun


def test_the_maximum_and_its_criteria(case):
    found = case.fit()
    best, loglik = highest(case.loglik, estimates(found))
    assert estimates(found) == pytest.approx(best, rel=1e-5)
    assert found.loglik == pytest.approx(loglik, abs=1e-9)
    assert found.aic == pytest.approx(2 * best.size - 2 * loglik)
    assert found.bic == pytest.approx(np.log(found.data.n) * best.size - 2 * loglik)


def test_the_covariance_inverts_the_observed_information(case):
    at = estimates(found := case.fit())

    def bend(u, v):
        return sum(i * j * case.loglik(*(at + i * u + j * v)) for i in (-1, 1) for j in (-1, 1))

    steps = 1e-4 * at
    information = -np.array([[bend(u, v) for u in np.diag(steps)] for v in np.diag(steps)]) / np.outer(
        2 * steps, 2 * steps
    )
    assert found.cov == pytest.approx(np.linalg.inv(information), rel=1e-4)
    assert [found.param(name).se for name in found.params] == pytest.approx(np.diag(found.cov)[:2] ** 0.5)


def test_without_a_time_the_questions_are_about_now(case):
    at = estimates(found := case.fit())
    assert found.intensity().value == pytest.approx(case.rate(*at))
    assert found.mttf().value == pytest.approx(1 / case.rate(*at))
    assert found.reliability(1).value == pytest.approx(np.exp(-case.hazard(*at)))


def test_at_a_profile_limit_the_deviance_is_the_chi_square_quantile(case):
    found = case.fit()
    for limit in found.intensity().interval(0.9):

        def loglik(*rest, limit=limit):
            return case.loglik(limit / case.rate(1, *rest), *rest)

        deviance = 2 * (found.loglik - highest(loglik, estimates(found)[1:])[1])
        assert deviance == pytest.approx(stats.chi2.ppf(0.9, 1), abs=1e-5)


def test_questions_broadcast(case):
    found = case.fit()
    times = found.data.end * np.array([[0.3], [1]])
    assert found.mean_value(times).value.shape == (2, 1)
    lower, upper = found.reliability([0, 0.5, 1], times).interval()
    assert (lower[1, 2], upper[1, 2]) == found.reliability(1).interval()
    assert (lower[:, 0] == 1).all()


def test_a_fit_prints_pickles_and_does_not_change(case):
    found = case.fit()
    again = pickle.loads(pickle.dumps(found))
    assert repr(again) == repr(found)
    assert again.goodness_of_fit(100) == found.goodness_of_fit(100)
    assert pickle.loads(pickle.dumps(found.mttf())).value == found.mttf().value
    assert all(note in repr(found) and note in found._repr_html_() for note in found.notes)
    with pytest.raises(AttributeError):
        found.notes = ()


def test_mistakes_are_refused_alike(case):
    found = case.fit()
    for ask, message in [
        (lambda: found.param("gamma"), f"no parameter 'gamma'; it has {', '.join(found.params)}"),
        (lambda: found.intensity(-1), "The time"),
        (lambda: found.goodness_of_fit(3), "The number of replicates"),
    ]:
        with pytest.raises(ValueError, match=message):
            ask()


def test_a_sound_fit_has_no_notes():
    assert [CASES[kind].fit().notes for kind in ("times", "gaps", "covariates")] == [()] * 3


@pytest.mark.parametrize("covariates", [None, []])
def test_counts_that_vary_too_much_are_noted_and_tested_alike(covariates):
    data = weekly([40, 10, 35, 5, 28, 3, 20, 2])
    found, weeks = srgm.fit(data, GO, covariates=covariates), np.arange(8)
    pearson = stats.chisquare(data.counts, go_between(*estimates(found), weeks, weeks + 1)).statistic
    assert [f"vary {pearson / 6:.2g} times" in note for note in found.notes] == [True]
    test, plain = found.goodness_of_fit(), srgm.fit(data, GO).goodness_of_fit()
    assert (test.statistic, test.pvalue) == pytest.approx((plain.statistic, plain.pvalue))


@pytest.mark.parametrize("kind", ["counts", "covariates"])
def test_the_test_of_fit_agrees_with_a_bootstrap_that_refits_in_full(kind):
    found, rng = CASES[kind].fit(), np.random.default_rng(1)

    def shares(*rest):
        return (means := weekly_means(1, *rest)) / means.sum()

    def statistic(counts):
        start = estimates(found)[1:]
        best = optimize.minimize(lambda x: -counts @ np.log(shares(*start * x)), 0 * start + 1, method="BFGS")
        expected = shares(*start * best.x)
        return DS2.n * np.cumsum(counts / DS2.n - expected) ** 2 @ expected

    simulated = np.array([statistic(c) for c in rng.multinomial(DS2.n, shares(*estimates(found)[1:]), 400)])
    test = found.goodness_of_fit()
    assert test.statistic == pytest.approx(statistic(DS2.counts), rel=1e-3)
    # Three standard errors of the 400 replicates.
    assert test.pvalue == pytest.approx(np.mean(simulated >= test.statistic), abs=0.075)


def test_the_test_of_fit_sees_a_covariate_that_was_left_out():
    rest = np.where(np.arange(20) // 5 == 1, -1.5, 0)
    clock = np.append(0, np.exp(rest).cumsum())
    data = weekly(go_between(300, 0.1, clock[:-1], clock[1:]).round(), holiday=rest, noise=np.arange(20) % 2)
    assert srgm.fit(data, GO, covariates=["noise"]).goodness_of_fit().pvalue < 0.01
    assert srgm.fit(data, GO, covariates=["holiday"]).goodness_of_fit().pvalue > 0.9
