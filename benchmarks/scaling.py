"""Fit, posterior and dashboard as the log grows, each size in a fresh process."""

from __future__ import annotations

import resource
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import srgm_widgets as srgm

from .common import seconds, unseen


def measure(model: str, failures: int) -> list[float]:
    data = srgm.simulate("weibull", {"alpha": failures / 0.94, "beta": 0.022, "shape": 1.3}, 100, rng=1)
    jobs = (
        lambda: srgm.fit(data, model),
        lambda: srgm.posterior(unseen(data), model).failures(120).interval(0.9),
        # With its imports, and the static form that displaying it draws.
        lambda: srgm.Dashboard(srgm.Analysis(data, model)).snapshot(),
    )
    return [*map(seconds, jobs), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3]


def main() -> None:
    print(f"{'':<14}{'failures':>9}{'fit':>10}{'posterior':>12}{'dashboard':>11}{'memory':>10}")
    for model in ("goel-okumoto", "log-logistic"):
        for failures in (1_000, 10_000, 100_000):
            with ProcessPoolExecutor(1, get_context("forkserver")) as pool:
                fit, post, dashboard, memory = pool.submit(measure, model, failures).result()
            timings = f"{1e3 * fit:>7.1f} ms{1e3 * post:>9.1f} ms{dashboard:>9.2f} s"
            print(f"{model:<14}{failures:>9,}{timings}{memory:>7.0f} MB")
