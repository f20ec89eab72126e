import pickle

import numpy as np
import pytest
from scipy import optimize, stats

import srgm_widgets as srgm
from srgm_widgets.core.validation.subsets import rank_subsets

from .. import textbook
from .published import COURSE, DS1, DS2, weekly

GO = "goel-okumoto"


def go_means(columns, alpha, beta, slopes):
    return alpha * np.diff(1 - np.exp(-beta * np.exp(columns @ slopes).cumsum()), prepend=0)


# C-SFRAT's table for its geometric model.
@pytest.mark.parametrize(
    ("data", "names", "alpha", "slopes", "loglik"),
    [
        (DS1, "", 129.3406, [], -41.468183),
        (DS1, "F", 93.2314, [0.058959], -31.213461),
        (DS1, "EFC", 55.1228, [0.217742, 0.031327, 0.177020], -28.404187),
        (DS2, "F", 42.6185, [0.058937], -23.290894),
        (DS2, "EFC", 41.6270, [-0.036439, 0.046648, 0.137326], -23.006729),
        (COURSE, "F", 140.622, [0.055722], -59.661722),
    ],
)
def test_reference_values(data, names, alpha, slopes, loglik):
    found = srgm.fit(data, GO, covariates=list(names))
    assert found.params["alpha"] == pytest.approx(alpha, rel=2e-5)
    assert found.coefficients == pytest.approx(dict(zip(names, slopes, strict=True)), abs=2e-6)
    assert found.loglik == pytest.approx(loglik, abs=1e-6)
    assert found.aic == pytest.approx(2 * (2 + len(names)) - 2 * loglik)


@pytest.mark.parametrize("model", textbook.G)
def test_every_model_is_its_textbook_curve_on_the_changed_clock(model):
    x = np.random.default_rng(0).uniform(-2, 2, 40)
    clock = (2.5 * np.exp(0.4 * x)).cumsum()
    curve = np.array([float(textbook.G[model](u, **textbook.EXAMPLES[model])) for u in clock])
    counts = np.diff(1e6 * curve / curve[-1], prepend=0).round()
    data = srgm.FailureCounts(2.5 * np.arange(1, 41), counts, covariates={"x": x})
    found = srgm.fit(data, model, covariates=["x"])
    assert found.coefficients["x"] == pytest.approx(0.4, rel=1e-3)
    assert found.params == pytest.approx({"alpha": 1e6 / curve[-1], **textbook.EXAMPLES[model]}, rel=2e-3)
    assert found.mean_value(data.ends).value == pytest.approx(counts.cumsum(), rel=1e-3, abs=2)


def test_the_profile_interval_of_a_coefficient():
    found = pickle.loads(pickle.dumps(srgm.fit(COURSE, GO, covariates="F")))
    for limit in found.coefficient("F").interval(0.95):

        def cost(logs, limit=limit):
            means = go_means(COURSE.covariates["F"][:, None], *np.exp(logs), [limit])
            return -stats.poisson.logpmf(COURSE.counts, means).sum()

        best = optimize.minimize(cost, [5, -4], method="Nelder-Mead", options={"fatol": 1e-8})
        assert found.loglik + best.fun == pytest.approx(3.841459 / 2, abs=1e-4)


def test_with_no_covariates_the_intervals_are_the_plain_fits_open_sides_included():
    plain, empty = srgm.fit(DS1, GO), srgm.fit(DS1, GO, covariates=[])
    assert empty.param("alpha").interval()[1] == np.inf
    for ask in (
        lambda f: f.param("alpha"),
        lambda f: f.param("beta"),
        lambda f: f.mttf(),
        lambda f: f.remaining(),
    ):
        assert ask(empty).interval() == pytest.approx(ask(plain).interval(), rel=1e-3)
        assert ask(empty).se == pytest.approx(ask(plain).se, rel=1e-3)


def test_the_rate_follows_the_last_interval_and_then_the_recent_mean():
    found, effort = srgm.fit(DS1, GO, covariates=["F"]), DS1.covariates["F"]
    (alpha, beta), b = found.params.values(), found.coefficients["F"]
    left = alpha * np.exp(-beta * np.exp(b * effort).sum())
    assert found.mttf().value == pytest.approx(1 / (left * beta * np.exp(b * 24)))
    assert found.reliability(1).value == pytest.approx(np.exp(left * np.expm1(-beta * np.exp(b * 22))))
    for options, planned in [({}, [22, 22]), ({"factor": 2}, [44, 44]), ({"plan": {"F": [0, 9]}}, [0, 9])]:
        made = found.forecast(2, **options)
        means = go_means(np.append(effort, planned)[:, None], alpha, beta, [b])
        assert made.expected == pytest.approx(means[-2:].sum())
        assert made.outside == (("F",) if planned[0] > 32 else ())
        assert ("outside the range seen" in repr(made)) == bool(made.outside)
        assert [line[-1] for line in made.band()] == [made.interval()[0], made.median(), made.interval()[1]]


def test_the_forecast_agrees_with_a_dense_grid():
    effort, n = DS1.covariates["F"], DS1.n
    log_beta_u, b = (grid.ravel() for grid in np.meshgrid(np.linspace(-7, 3, 200), np.linspace(0, 0.13, 100)))
    clock = np.exp(np.outer(np.append(effort, [30] * 3), b)).cumsum(axis=0)
    curve = -np.expm1(-np.exp(log_beta_u) * clock / clock[16])
    log_weights = DS1.counts @ np.log(np.diff(curve[:17] / curve[16], axis=0, prepend=0))
    log_weights += stats.norm.logpdf(log_beta_u, np.log(2), 1.5) + stats.norm.logpdf(b * effort.std(), 0, 2.5)
    made = srgm.fit(DS1, GO, covariates=["F"]).forecast(3, {"F": 30})
    for count in (3, 8, 16):
        exact = np.average(stats.nbinom.cdf(count, n, curve[16] / curve[-1]), weights=np.exp(log_weights))
        assert made.cdf(count) == pytest.approx(exact, abs=0.02)
    low, high = made.interval(0.9)
    assert made.cdf(low - 1) < 0.05 <= made.cdf(low)
    assert made.cdf(high - 1) < 0.95 <= made.cdf(high)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (weekly([9, 0, 6, 4, 0, 2], x=[0, 1, 0, 0, 1, 0]), "coefficient of x falls without bound"),
        (weekly([9, 7, 6, 4, 3, 2], x=[0.1] * 6), "x is the same in every interval"),
        (weekly([9, 7, 6, 4, 3], x=[1, 4, 2, 5, 3], y=[3, 9, 5, 11, 7]), "y follows exactly from x"),
        (weekly([9, 7], x=[1, 2]), "2 intervals cannot settle 3"),
        (weekly([1, 3, 4, 8, 9, 15], x=[1, 2, 1, 2, 1, 2]), "no sign yet.*beta falls to 0"),
        (weekly([0, 0, 0], x=[1, 2, 4]), "no failures"),
        (weekly(DS1.counts, x=DS1.covariates["F"] + 1e6), "subtract a typical value"),
    ],
)
def test_no_maximum(data, reason):
    with pytest.raises(srgm.NoEstimateError, match=reason):
        srgm.fit(data, GO, covariates=list(data.covariates))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: srgm.fit(DS1, GO, covariates=["G"]), "no covariate 'G'. They have E, F, C"),
        (lambda: srgm.fit(DS1.with_end(20), GO, covariates=["E"]), "E is missing in interval 18"),
        (lambda: srgm.fit(srgm.datasets.load("xie"), GO, covariates=["E"]), "need counts"),
        (lambda: srgm.fit(DS1, "geometric", covariates=["E"]), "takes no covariates"),
        (lambda: srgm.fit(DS1, GO, covariates=["E"]).forecast(2, {"F": 1}), "no covariate 'F'"),
        (lambda: srgm.fit(DS1, GO, covariates=["E"]).forecast(2, {"E": [1, 2, 3]}), "one for each of the 2"),
        (lambda: srgm.fit(DS1, GO, covariates=["E"]).forecast(0), "at least 1"),
        (lambda: srgm.fit(DS1, GO, covariates=[]).forecast(2, factor=2), "would change nothing"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_subsets_are_ranked():
    ranking = rank_subsets(COURSE, GO)
    rows = {row.covariates: row for row in ranking.rows}
    assert (len(rows), ranking.note) == (8, "")
    assert (ranking.rows[0].covariates, ranking.rows[0].aic) == (("F",), pytest.approx(125.323, abs=1e-3))
    assert ranking.by_holdout[0].holdout_error == min(row.holdout_error for row in ranking.rows)
    assert rows[()].holdout_error == pytest.approx(
        srgm.compare(COURSE, GO, progress=False)[GO].holdout_error, rel=1e-4
    )
    early = srgm.fit(COURSE.until(24), GO, covariates=["F"])
    means = go_means(COURSE.covariates["F"][:, None], *early.params.values(), [early.coefficients["F"]])
    assert rows["F",].holdout_error == pytest.approx(
        np.sqrt(np.mean((means - COURSE.counts).cumsum()[24:] ** 2))
    )


def test_many_columns_are_capped_and_a_bad_one_keeps_its_row():
    columns = dict(zip("abcdefghijk", np.random.default_rng(0).normal(size=(11, 17)), strict=True))
    ranking = rank_subsets(weekly(DS1.counts, gap=[np.nan] * 17, **columns), "constant-rate")
    assert len(ranking.rows) == 13
    assert "up to 1 of the 12" in ranking.note
    assert "gap is missing" in ranking.rows[-1].reason


def test_the_simulated_example_shows_which_columns_matter():
    data = srgm.datasets.load("effort")
    found = srgm.fit(data, GO, covariates=data.covariates)
    assert data.source.startswith("Simulated")
    assert data.on_clock("Test hours").n == data.n
    for name, truth in {"Test hours": 0.04, "Review hours": 0.05, "Meeting hours": 0}.items():
        low, high = found.coefficient(name).interval()
        assert low < truth < high
        assert (low > 0) == (truth > 0)
