"""Posteriors on dense, fixed grids, written with scipy.stats. Nothing here uses the library."""

import numpy as np
from scipy import stats


def simpson(size):
    weights = np.tile([2.0, 4.0], size // 2 + 1)[:size]
    weights[[0, -1]] = 1
    return weights


class Grid:
    """Weights over nodes, with alpha integrated out under a gamma(a, b) prior."""

    def __init__(self, data, G, g, log_weights, a, b):
        self.end, self.G, self.g = data.end, G, g
        self.shape, self.rate = data.n + a, G(data.end) + b
        log_weights = log_weights - self.shape * np.log(self.rate)
        self.weights = np.exp(log_weights - log_weights.max())
        self.weights /= self.weights.sum()

    def average(self, values):
        return (self.weights * values).sum()

    def alpha_cdf(self, x):
        return self.average(stats.gamma.cdf(x * self.rate, self.shape))

    def intensity_cdf(self, time, x):
        with np.errstate(divide="ignore", over="ignore"):
            return self.average(stats.gamma.cdf(x * self.rate / self.g(time), self.shape))

    def failures(self, until):
        return stats.nbinom(self.shape, self.rate / (self.rate + (self.G(until) - self.G(self.end))))


def goel_okumoto(data, log_prior, low, high, a=0.0, b=0.0, size=200_001):
    beta = np.geomspace(low, high, size)
    log_weights = (
        (data.n + 1) * np.log(beta) - beta * data.times.sum() + log_prior(beta) + np.log(simpson(size))
    )
    grid = Grid(data, lambda t: -np.expm1(-beta * t), lambda t: beta * np.exp(-beta * t), log_weights, a, b)
    grid.beta = beta
    return grid


def log_logistic(data, betas, shapes, size=(1201, 401)):
    """Under the default priors."""
    beta, shape = np.geomspace(*betas, size[0])[:, None], np.geomspace(*shapes, size[1])

    def G(t):
        return 1 / (1 + (beta * t) ** -shape)

    def g(t):
        return shape / t * G(t) / (1 + (beta * t) ** shape)

    log_weights = sum(np.log(g(t)) for t in data.times)
    log_weights += stats.norm.logpdf(np.log(beta * data.end), np.log(2), 1.5)
    log_weights += stats.norm.logpdf(np.log(shape), 0, 0.75)
    log_weights -= (1e-6 / G(data.end)) ** 2
    grid = Grid(data, G, g, log_weights, 0.0, 0.0)
    grid.beta, grid.shape_parameter = beta, shape
    return grid


def joint_goel_okumoto(data, alphas, log_alpha_prior, betas, size=1501):
    """A plain grid over alpha and beta together, with the default prior on beta."""
    alpha, beta = np.linspace(*alphas, size)[:, None], np.geomspace(*betas, size)
    log_weights = data.n * np.log(alpha * beta) - beta * data.times.sum() + alpha * np.expm1(-beta * data.end)
    log_weights += log_alpha_prior(alpha) + stats.norm.logpdf(np.log(beta * data.end), np.log(2), 1.5)
    weights = np.exp(log_weights - log_weights.max()) * simpson(size)[:, None] * simpson(size)
    return alpha, beta, weights / weights.sum()
