"""The whole study of Otieno and others (2023), on one core."""

from __future__ import annotations

import srgm_widgets as srgm

from .common import seconds

METHODS = {
    "Wald": "wald",
    "1/alpha": {"beta": srgm.Flat()},
    "1/(alpha beta)": {"beta": srgm.Reciprocal()},
    "Gamma": {"alpha": srgm.Gamma(10, 0.5), "beta": srgm.Gamma(2, 40)},
}


def main() -> None:
    def study() -> None:
        truth = {"alpha": 20, "beta": 0.05}
        print(
            srgm.coverage_study(
                "delayed-s-shaped", truth, 100, METHODS, replicates=5000, rng=1, progress=False
            )
        )

    print(f"5,000 data sets by 4 methods: {seconds(study):.1f} s")
