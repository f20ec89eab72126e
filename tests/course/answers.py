"""The answer to each of the course's exercises, from textbook formulas. Only the data come from the library."""

import csv
from datetime import datetime
from pathlib import Path

import numpy as np
from scipy import optimize, stats

from srgm_widgets import datasets

ANSWERS = {}
"""For the name that an exercise asks for, a function that works out the answer."""

XIE, NTDS = datasets.load("xie").times, datasets.load("ntds").times
TODAY, GO_BETA, MO_BETA = 182.21, 0.003962, 0.008282448


def answer(function):
    ANSWERS[function.__name__] = function
    return function


def found(t, beta=GO_BETA):
    return 1 - np.exp(-beta * t)


def maximum(loglik, start):
    """Where it is, and how high."""
    options = {"xatol": 1e-8, "fatol": 1e-10, "maxiter": 5000, "maxfev": 5000}
    best = optimize.minimize(lambda x: -loglik(*x), start, method="Nelder-Mead", options=options)
    assert best.success
    return best.x, -best.fun


def laplace(times, end):
    return (np.mean(times) - end / 2) / (end / np.sqrt(12 * len(times)))


# Lesson 0


@answer
def expected_failures():
    return 60 * (np.exp(-1) - np.exp(-2))


@answer
def quiet_chance():
    return stats.poisson.pmf(0, 60 * (np.exp(-4) - np.exp(-4.4)))


@answer
def broken_assumption():
    return "B"


@answer
def chance_of_40():
    weights = stats.poisson.pmf(25, 0.8 * np.array([20, 40, 60]))
    return weights[1] / weights.sum()


# Lesson 1


@answer
def added_hours():
    return np.log(2) / GO_BETA


@answer
def most_failures():
    return int(stats.nbinom.ppf(0.95, 19, found(TODAY) / found(738.68)))


@answer
def none_left():
    return found(738.68) ** 30


@answer
def lateness():
    return XIE[:19].mean() / TODAY


# Lesson 2


@answer
def posterior_mean():
    return (19 + 10) / (found(TODAY) + 0.2)


@answer
def surprise():
    return stats.nbinom.sf(18, 10, 0.5)


@answer
def fixes():
    return int(stats.nbinom.ppf(0.9, 30, found(738.68) / (found(738.68) + 1.5 * found(400))))


# Lesson 3


def musa_okumoto_alpha():
    return stats.gamma(30, scale=1 / np.log1p(MO_BETA * 738.68))


@answer
def halving_hours():
    return musa_okumoto_alpha().ppf(0.9) * (1 / 0.002 - 1 / 0.004)


@answer
def mean_failures():
    return musa_okumoto_alpha().mean() * np.log((1 + MO_BETA * 2738.68) / (1 + MO_BETA * 738.68))


@answer
def chance_by_500():
    return stats.gamma.cdf(0.03 * (1 / MO_BETA + 500), 19, scale=1 / np.log1p(MO_BETA * TODAY))


# Lesson 4


def log_logistic(times):
    """The total, and the share found as a distribution, at the maximum."""

    def share(log_shape, log_median):
        return stats.fisk(np.exp(log_shape), scale=np.exp(log_median))

    def profile(*position):
        return np.sum(share(*position).logpdf(times) - share(*position).logcdf(times[-1]))

    best = share(*maximum(profile, [0.1, np.log(np.median(times))])[0])
    return times.size / best.cdf(times[-1]), best


@answer
def quiet_quarter():
    total, share = log_logistic(NTDS)
    return np.exp(-total * (share.cdf(849 + 90) - share.cdf(849)))


def goel_okumoto_loglik(alpha, beta):
    return 30 * np.log(alpha * beta) - beta * XIE.sum() - alpha * found(XIE[-1], beta)


@answer
def wald_upper():
    (alpha, beta), _ = maximum(goel_okumoto_loglik, [33, 0.003])
    mixed = XIE[-1] * np.exp(-beta * XIE[-1])
    information = [[30 / alpha**2, mixed], [mixed, 30 / beta**2 - alpha * XIE[-1] * mixed]]
    return alpha + 1.96 * np.linalg.inv(information)[0, 0] ** 0.5


@answer
def profile_upper():
    betas, top = np.linspace(0.0005, 0.006, 5000), maximum(goel_okumoto_loglik, [33, 0.003])[1]
    return optimize.brentq(lambda alpha: goel_okumoto_loglik(alpha, betas).max() - top + 1.9207, 34, 100)


@answer
def worst_fit():
    def distance(name):
        times = datasets.load(name).times
        shares = log_logistic(times)[1].cdf(times)
        return stats.cramervonmises(shares[:-1] / shares[-1], "uniform").statistic

    return max(("ntds", "csr2", "sys2"), key=distance)


# Lesson 5


def delayed_tests(end, tests):
    """Each of a Poisson number of faults shows after two exponential steps."""
    rng = np.random.default_rng(0)
    for faults in rng.poisson(20, tests):
        times = rng.gamma(2, 1 / 0.05, faults)
        yield times[times <= end]


@answer
def peak_rate():
    return 20 * 0.05 / np.e


@answer
def wrong_prior_coverage():
    beta, held = np.linspace(0.001, 0.2, 200), []
    rate = 1 + stats.gamma.cdf(100 * beta, 2)
    for times in delayed_tests(100, 4000):
        n = times.size
        log_weight = (2 * n + 1) * np.log(beta) - beta * (40 + times.sum()) - (n + 10) * np.log(rate)
        below = np.average(stats.gamma.cdf(20 * rate, n + 10), weights=np.exp(log_weight - log_weight.max()))
        held.append(0.025 < below < 0.975)
    return np.mean(held)


@answer
def no_estimate_share():
    # As beta falls to 0 the rate rises in a straight line, which puts the mean failure at 2/3 of the test.
    return np.mean([not times.size or times.mean() >= 20 for times in delayed_tests(30, 20_000)])


@answer
def tests_needed():
    return 0.95 * 0.05 * (1.96 / 0.001) ** 2


# Lesson 6


def tracker_days(**wanted):
    with (Path(__file__).parents[2] / "notebooks/simulated-bug-tracker.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if all(row[name] in wanted[name] for name in wanted)]
    rows = [row for row in rows if row["Affects Version/s"] == "1.5.0"]
    seconds = [
        (datetime.fromisoformat(row["Created"]) - datetime(2026, 3, 2)).total_seconds() for row in rows
    ]
    return np.array(seconds) / 86_400


BUGS = {"Issue Type": ["Bug"], "Resolution": ["Fixed", "Unresolved"]}


@answer
def early_trend():
    days = tracker_days(**BUGS)
    return laplace(days[days <= 28], 28)


@answer
def inflation():
    return np.sum(tracker_days() > 56) / np.sum(tracker_days(**BUGS) > 56)


@answer
def field_failures():
    return 160 * np.diff(stats.gamma.cdf([106, 134], 2, scale=20)).item()


# Lesson 7


@answer
def log_score():
    return -4 + 9 * np.log(4) - np.log(362_880)


@answer
def rule_mean():
    times = datasets.load("sys2").times
    return (np.sum((times > 45_000) & (times <= 60_000)) + 0.5) / 15_000 * 10_000


@answer
def bad_luck():
    return 1 - 0.9**7 - 7 * 0.1 * 0.9**6


# Lesson 8

EFFORT, SYS2 = datasets.load("effort"), datasets.load("sys2").times


def weekly_loglik(shares):
    """Of the effort data's counts, given G at each week's end, with the best alpha."""
    masses = np.diff(shares, prepend=0)
    return stats.poisson.logpmf(EFFORT.counts, EFFORT.counts.sum() * masses / masses.sum()).sum()


@answer
def aic_gap():
    weeks = np.arange(1, 26)
    power_law = maximum(lambda power: weekly_loglik(weeks**power), [0.8])[1]
    return 2 * (maximum(lambda beta: weekly_loglik(found(weeks, beta)), [0.05])[1] - power_law)


@answer
def speed_up():
    tests, reviews = EFFORT.covariates["Test hours"], EFFORT.covariates["Review hours"]

    def loglik(log_beta, first, second):
        return weekly_loglik(found(np.cumsum(np.exp(first * tests + second * reviews)), np.exp(log_beta)))

    return np.exp(10 * maximum(loglik, [-4, 0.03, 0.03])[0][1])


@answer
def window_trend():
    # The last failure ends the test, so its time says nothing.
    return laplace(SYS2[SYS2 > 20_000][:-1] - 20_000, SYS2[-1] - 20_000)


@answer
def present_mttf():
    end = XIE[-1]
    (beta,), _ = maximum(lambda b: 30 * np.log(b / np.log1p(b * end)) - np.log1p(b * XIE).sum(), [0.008])
    return (1 + beta * end) * np.log1p(beta * end) / (30 * beta)


@answer
def musa_hours():
    return 150 / 12 * np.log(6 / 0.5)


@answer
def faults_left():
    gaps, fixed = np.diff(SYS2, prepend=0), np.arange(SYS2.size)

    def score(total):
        return np.sum(1 / (total - fixed)) - gaps.size * gaps.sum() / np.sum((total - fixed) * gaps)

    return optimize.brentq(score, gaps.size, 1000) - gaps.size


@answer
def quiet_hours():
    return 200 * (3 * np.log(2) - np.log(0.05 / 0.9)) - 700


@answer
def decision():
    times, seen = NTDS[:26], np.arange(1, 27)
    accepted = times / 15 >= (seen - 1) * np.log(2) + np.log(9)
    rejected = times / 15 <= seen * np.log(2) - np.log(9)
    first = np.flatnonzero(accepted | rejected)
    return "continue" if not first.size else "accept" if accepted[first[0]] else "reject"


# Lesson 9


@answer
def fitted_total():
    (alpha,), _ = maximum(lambda alpha: stats.poisson.logpmf(24, alpha * found(100, 0.012)), [30])
    return alpha


@answer
def naval_beta():
    def loglik(log_beta):
        beta = np.exp(log_beta)
        return stats.truncexpon.logpdf(NTDS, beta * 849 + 1e-12, scale=1 / beta).sum()

    return np.exp(maximum(loglik, [-5])[0][0])


@answer
def rate_error():
    return stats.poisson.std(40) / 250


@answer
def better_aic():
    return 4 - 82.6


# Lesson 10


@answer
def exam_week_rate():
    return 700 / 100_000 + 200 / 10_000 + 40 / 25_000 + 10 / 2000


@answer
def needed_mttf():
    return optimize.brentq(lambda mttf: stats.expon.sf(24, scale=mttf) - 0.95, 24, 10_000)


@answer
def clock_target():
    up_time = optimize.brentq(lambda hours: hours / (hours + 0.2) - 0.999, 1, 10_000)
    return 8 * (1 / up_time - 0.0013)
