"""The models as the literature writes them, in arbitrary precision. Nothing here uses the library."""

import mpmath as mp


def truncated(cdf):
    return lambda t, beta, shape: (cdf(beta * t, shape) - cdf(mp.mpf(0), shape)) / (1 - cdf(mp.mpf(0), shape))


G = {
    "goel-okumoto": lambda t, beta: 1 - mp.exp(-beta * t),
    "musa-okumoto": lambda t, beta: mp.log(1 + beta * t),
    "delayed-s-shaped": lambda t, beta: 1 - (1 + beta * t) * mp.exp(-beta * t),
    "log-logistic": lambda t, beta, shape: (beta * t) ** shape / (1 + (beta * t) ** shape),
    "gamma": lambda t, beta, shape: mp.gammainc(shape, 0, beta * t, regularized=True),
    "weibull": lambda t, beta, shape: 1 - mp.exp(-((beta * t) ** shape)),
    "log-normal": lambda t, beta, shape: mp.ncdf(mp.log(t), -mp.log(beta), 1 / mp.mpf(shape)),
    "pareto": lambda t, beta, shape: 1 - (1 + beta * t) ** -shape,
    "inflection-s-shaped": truncated(lambda x, shape: 1 / (1 + mp.exp(mp.log(shape) - x))),
    "truncated-normal": truncated(lambda x, shape: mp.ncdf(x - shape)),
    "truncated-extreme-max": truncated(lambda x, shape: mp.exp(-mp.exp(mp.log(shape) - x))),
    "truncated-extreme-min": truncated(lambda x, shape: 1 - mp.exp(-mp.exp(x + mp.log(shape)))),
    "frechet": lambda t, beta, shape: mp.exp(-((beta * t) ** -shape)),
    "power-law": lambda t, shape: t**shape,
    "cox-lewis": lambda t, beta: (1 - mp.exp(-beta * t)) / beta,
    "constant-rate": lambda t: t,
}
ENDLESS = {"musa-okumoto", "power-law", "cox-lewis", "constant-rate"}

# Parameters that give clear growth in a test of length 100.
EXAMPLES = {
    "goel-okumoto": {"beta": 0.03},
    "musa-okumoto": {"beta": 0.2},
    "delayed-s-shaped": {"beta": 0.06},
    "log-logistic": {"beta": 0.04, "shape": 2.0},
    "gamma": {"beta": 0.08, "shape": 2.5},
    "weibull": {"beta": 0.025, "shape": 1.7},
    "log-normal": {"beta": 0.04, "shape": 1.2},
    "pareto": {"beta": 0.1, "shape": 1.2},
    "inflection-s-shaped": {"beta": 0.07, "shape": 9.0},
    "truncated-normal": {"beta": 0.04, "shape": 1.3},
    "truncated-extreme-max": {"beta": 0.05, "shape": 4.0},
    "truncated-extreme-min": {"beta": 0.03, "shape": 0.3},
    "frechet": {"beta": 0.06, "shape": 1.1},
    "power-law": {"shape": 0.6},
    "cox-lewis": {"beta": 0.02},
    "constant-rate": {},
}
PAPER_MODELS = ["goel-okumoto", "musa-okumoto", "delayed-s-shaped", "log-logistic"]


def g(model, t, **params):
    return mp.diff(
        lambda time: G[model](time, **params), mp.mpf(t), h=mp.mpf(t) * mp.mpf(10) ** (-mp.mp.dps // 4)
    )


def loglik(model, data, alpha, **params):
    with mp.workdps(40):
        if data.kind == "times":
            total = sum(mp.log(alpha * g(model, t, **params)) for t in data.times)
        else:
            totals = [0] + [G[model](mp.mpf(end), **params) for end in data.ends]
            total = sum(
                int(count) * mp.log(alpha * (after - before)) - mp.loggamma(int(count) + 1)
                for count, before, after in zip(data.counts, totals, totals[1:], strict=False)
            )
        return float(total - alpha * G[model](mp.mpf(data.end), **params))
