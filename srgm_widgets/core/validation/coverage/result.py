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
    """Widths and coverage are over the replicates that had an interval; `no_estimate` counts the others."""

    method: str
    parameter: str
    min_width: float
    max_width: float
    mean_width: float
    sd_width: float
    median_width: float
    coverage: float
    coverage_error: float
    """The Monte Carlo standard error."""
    no_estimate: int


class CoverageStudy(Immutable, Tabular):
    """How each interval method fared in simulated tests. Made by `coverage_study`."""

    truth: Process
    methods: tuple[str, ...]
    confidence: float
    replicates: int
    """How many were finished."""
    interrupted: bool
    _limits: Array

    def __init__(self, design: Design, limits: Array, interrupted: bool) -> None:
        self._set(truth=design.truth, methods=tuple(design.methods), confidence=design.confidence)
        self._set(replicates=len(limits), interrupted=interrupted, _limits=limits)

    def intervals(self, method: str, parameter: str) -> Array:
        """The lower and upper limit in each replicate; NaN where there was no estimate."""
        if method not in self.methods:
            raise ValueError(f"The study has no method {method!r}; it has {', '.join(self.methods)}.")
        parameter_of(self.truth.model, parameter)
        return self._limits[:, self.methods.index(method), list(self.truth.params).index(parameter)]

    @quiet
    def summary(self, method: str, parameter: str) -> CoverageSummary:
        """The coverage and the widths of one method's intervals for one parameter."""
        limits, truth = self.intervals(method, parameter), self.truth.params[parameter]
        lower, upper = limits[~np.isnan(limits).any(axis=1)].T
        figures = np.full(7, np.nan)
        if lower.size:
            widths, coverage = upper - lower, np.mean((lower <= truth) & (truth <= upper))
            spread = np.inf if np.isinf(widths).any() else widths.std(ddof=min(lower.size - 1, 1))
            error = np.sqrt(coverage * (1 - coverage) / lower.size)
            figures[:] = widths.min(), widths.max(), widths.mean(), spread, np.median(widths), coverage, error
        return CoverageSummary._make([method, parameter, *figures.tolist(), self.replicates - lower.size])

    @property
    def summaries(self) -> list[CoverageSummary]:
        """Every method and parameter. `pandas.DataFrame` takes the list as it is."""
        return [self.summary(method, name) for method in self.methods for name in self.truth.params]

    def to_frame(self) -> DataFrame:
        """A row for each of the `summaries`."""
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
        header = ["Method", "Parameter", "Coverage", "Mean width", "Deviation", "Min", "Max", "No estimate"]
        return title + (" (interrupted)" if self.interrupted else ""), header, rows
