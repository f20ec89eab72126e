"""The models as the literature writes them, in arbitrary precision. Nothing here uses the library."""

import mpmath as mp

G = {
    "goel-okumoto": lambda t, beta: 1 - mp.exp(-beta * t),
    "musa-okumoto": lambda t, beta: mp.log(1 + beta * t),
    "delayed-s-shaped": lambda t, beta: 1 - (1 + beta * t) * mp.exp(-beta * t),
    "log-logistic": lambda t, beta, shape: (beta * t) ** shape / (1 + (beta * t) ** shape),
}
ENDLESS = {"musa-okumoto"}

# Parameters that give clear growth in a test of length 100.
EXAMPLES = {
    "goel-okumoto": {"beta": 0.03},
    "musa-okumoto": {"beta": 0.2},
    "delayed-s-shaped": {"beta": 0.06},
    "log-logistic": {"beta": 0.04, "shape": 2.0},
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
