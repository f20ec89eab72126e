"""Our maxima beside pysrat's, for its 11 families on the 32 Musa sets."""

from __future__ import annotations

import warnings

from pysrat.nhpp import models

import srgm_widgets as srgm

from .common import musa_files, pysrat_data

FAMILIES = {
    "goel-okumoto": models.ExponentialNHPP,
    "gamma": models.GammaNHPP,
    "pareto": models.Pareto2NHPP,
    "truncated-normal": models.TruncatedNormalNHPP,
    "log-normal": models.LogNormalNHPP,
    "inflection-s-shaped": models.TruncatedLogisticNHPP,
    "log-logistic": models.LogLogisticNHPP,
    "truncated-extreme-max": models.TruncatedExtremeValueMaxNHPP,
    "frechet": models.LogExtremeValueMaxNHPP,
    "truncated-extreme-min": models.TruncatedExtremeValueMinNHPP,
    "weibull": models.LogExtremeValueMinNHPP,
}


def main() -> None:
    warnings.simplefilter("ignore")
    sets = [(srgm.read(path), pysrat_data(path)) for path in musa_files()]
    print(f"{'':<24}{'at infinity':>12}{'least gain':>12}{'most gain':>12}")
    for name, peer in FAMILIES.items():
        gains, at_infinity = [], 0
        for data, their_data in sets:
            try:
                gains.append(srgm.fit(data, name).loglik - peer().fit(their_data).llf_)
            except srgm.NoEstimateError as error:
                if "infinity" not in str(error):
                    raise
                at_infinity += 1
        print(f"{name:<24}{at_infinity:>12}{min(gains):>12.1e}{max(gains):>12.2g}", flush=True)
        assert min(gains) > -1e-6
