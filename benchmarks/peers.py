"""The same jobs beside surpyval and pysrat, in one process."""

from __future__ import annotations

import statistics
import subprocess
import sys
import warnings
from functools import partial
from typing import Any

import numpy as np
import surpyval
from pysrat.nhpp import models
from surpyval.recurrent import GoelOkumoto

import srgm_widgets as srgm

from .common import musa_files, pysrat_data, seconds, unseen

GRID = np.linspace(10, 1100, 100)


def main() -> None:
    warnings.simplefilter("ignore")
    _posterior()
    _fits("goel-okumoto", models.ExponentialNHPP, repeats=15)
    _fits("log-logistic", models.LogLogisticNHPP, repeats=1)
    _averaged()
    _import()


def _posterior() -> None:
    xie = srgm.datasets.load("xie")

    def ours() -> tuple[float, Any]:
        post = srgm.posterior(unseen(xie), "goel-okumoto", alpha=srgm.Gamma(2, 0.5), beta=srgm.Gamma(2, 0.5))
        return post.failures(1034.15).cdf(1), np.transpose(post.mean_value(GRID).interval(0.95))

    def theirs() -> tuple[float, Any]:
        prior = surpyval.Gamma.from_params([2, 0.5])
        post = GoelOkumoto.fit_bayes(xie.times, priors={"a": prior, "b": prior})
        return float(post.count(end=1034.15).cdf(1)), post.cri(GRID, alpha_ci=0.05)

    (our_chance, our_band), (their_chance, their_band) = ours(), theirs()
    chance_gap, band_gap = abs(our_chance - their_chance), np.abs(our_band / their_band - 1).max()
    assert chance_gap < 1e-6
    assert band_gap < 5e-3
    mine, peer = seconds(ours, 50), seconds(theirs, 3)
    print(
        f"Posterior, count and band: {1e3 * mine:.1f} ms; surpyval {1e3 * peer:.0f} ms; {peer / mine:.0f} times faster"
    )
    print(f"  the probabilities differ by {chance_gap:.0e}, and the bands by {band_gap:.0e} of their value")


def _fits(model: str, peer: Any, repeats: int) -> None:
    def loglik(data: Any) -> float:
        try:
            return srgm.fit(data, model).loglik
        except srgm.NoEstimateError:
            return np.nan

    def their_fit(data: Any) -> Any:
        return peer().fit(data)

    mine, theirs, gains = [], [], []
    for path in musa_files():
        data, their_data = srgm.read(path), pysrat_data(path)
        mine.append(seconds(partial(loglik, data), max(repeats, 5)))
        theirs.append(seconds(partial(their_fit, their_data), repeats))
        gains.append(loglik(data) - their_fit(their_data).llf_)
    assert np.nanmin(gains) > -1e-6
    ours, peers = statistics.median(mine), statistics.median(theirs)
    print(
        f"{model} fit, median of 32: {1e3 * ours:.2f} ms; pysrat {1e3 * peers:.2f} ms; {peers / ours:.1f} times faster"
    )
    print(
        f"  our log-likelihood is higher by up to {np.nanmax(gains):.2g}; {np.isnan(gains).sum()} have no maximum"
    )


def _averaged() -> None:
    data = srgm.read(next(path for path in musa_files() if path.stem == "sys1"))
    taken = seconds(
        lambda: srgm.posterior(unseen(data), robust=True).failures(1.25 * data.end).interval(0.9), 5
    )
    print(f"Robust average of 16 models with a 90% forecast, {data.n} failures: {taken:.2f} s")


def _import() -> None:
    def run(code: str) -> None:
        subprocess.run([sys.executable, "-c", code], check=True)

    fit = "import srgm_widgets as s; s.fit(s.datasets.load('xie'), 'goel-okumoto')"
    mine, peer = (seconds(partial(run, code), 7) for code in (fit, "import scipy.optimize"))
    print(f"Import and one fit: {mine:.2f} s; importing scipy.optimize {peer:.2f} s; ratio {mine / peer:.2f}")
