"""What a coverage study found."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.frames import DataFrame, frame
from ...base.immutable import Immutable
from ...models import parameter_of
from ...nhpp.process import Process
from ...numerics.logspace import quiet
from ...wording.text import Tabular, exact, number
from .trials import Design


class CoverageSummary(NamedTuple):
    """How one method's intervals for one parameter fared.

    Widths and coverage are over the replicates that had an interval; `no_estimate` counts the others.
    """

    method: str
    parameter: str
    min_width: float
    max_width: float
    mean_width: float
    sd_width: float
    median_width: float
    coverage: float
    coverage_error: float
    """The Monte Carlo standard error of the coverage."""
    no_estimate: int


class CoverageStudy(Immutable, Tabular):
    """How each interval method fared in simulated tests. Made by `coverage_study`."""

    truth: Process
    methods: tuple[str, ...]
    confidence: float
    replicates: int
    """How many simulated tests were finished."""
    interrupted: bool
    _limits: Array
    """The intervals, with the axes (replicate, method, parameter, side)."""

    def __init__(self, design: Design, limits: Array, interrupted: bool) -> None:
        self._set(truth=design.truth, methods=tuple(design.methods), confidence=design.confidence)
        self._set(replicates=len(limits), interrupted=interrupted, _limits=limits)

    def intervals(self, method: str, parameter: str) -> Array:
        """Return the lower and upper limit in each replicate; NaN where there was no estimate."""
        if method not in self.methods:
            raise ValueError(f"The study has no method {method!r}; it has {', '.join(self.methods)}.")
        parameter_of(self.truth.model, parameter)  # Refuses an unknown name.
        return self._limits[:, self.methods.index(method), list(self.truth.params).index(parameter)]

    @quiet
    def summary(self, method: str, parameter: str) -> CoverageSummary:
        """Return the coverage and the widths of one method's intervals for one parameter."""
        limits = self.intervals(method, parameter)
        truth = self.truth.params[parameter]
        lower, upper = limits[~np.isnan(limits).any(axis=1)].T
        no_estimate = self.replicates - lower.size
        if not lower.size:
            nan = np.nan
            return CoverageSummary(method, parameter, nan, nan, nan, nan, nan, nan, nan, no_estimate)
        widths = upper - lower
        # The sample standard deviation; 0 for a single interval.
        sd_width = np.inf if np.isinf(widths).any() else widths.std(ddof=min(lower.size - 1, 1))
        coverage = np.mean((lower <= truth) & (truth <= upper))
        return CoverageSummary(
            method,
            parameter,
            min_width=float(widths.min()),
            max_width=float(widths.max()),
            mean_width=float(widths.mean()),
            sd_width=float(sd_width),
            median_width=float(np.median(widths)),
            coverage=float(coverage),
            coverage_error=float(np.sqrt(coverage * (1 - coverage) / lower.size)),
            no_estimate=no_estimate,
        )

    @property
    def summaries(self) -> list[CoverageSummary]:
        """Every method and parameter. `pandas.DataFrame` takes the list as it is."""
        return [self.summary(method, name) for method in self.methods for name in self.truth.params]

    def to_frame(self) -> DataFrame:
        """Return a row for each of the `summaries`."""
        return frame(self.summaries)

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        rows = [
            [
                row.method,
                row.parameter,
                "–" if np.isnan(row.coverage) else f"{row.coverage:.1%} ± {row.coverage_error:.1%}",
                *(number(width, 4) for width in (row.mean_width, row.sd_width, row.min_width, row.max_width)),
                exact(row.no_estimate),
            ]
            for row in self.summaries
        ]
        title = f"{exact(100 * self.confidence)}% intervals in {self.replicates:,} simulated tests"
        header = ["Method", "Parameter", "Coverage", "Mean width", "SD of width", "Min", "Max", "No estimate"]
        if self.interrupted:
            title += " (interrupted)"
        return title, header, rows
