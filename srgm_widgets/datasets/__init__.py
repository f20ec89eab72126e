"""The bundled data sets: those of the five papers in docs/papers.md, and simulated counts with testing effort."""

from __future__ import annotations

from importlib.resources import files
from typing import NamedTuple

from ..core.base.errors import DataError
from ..core.failures.data import FailureCounts, FailureData, FailureTimes, Labels

__all__ = ["load", "names"]


class _Entry(NamedTuple):
    """What a data set's CSV file does not say."""

    unit: str | None
    end: float | None
    """The end of observation, if that is after the last failure."""
    source: str


_HANDBOOK = (
    "Lyu (1996), Handbook of Software Reliability Engineering, as tabled by Al turk, who gives no unit"
)
_THESIS = "Simulated in the Goel-Okumoto thesis (alpha 100, beta 0.0010741), in no particular unit"
_CATALOGUE = {
    "xie": _Entry("hours", None, "Xie, Goh and Ranjan (2002), as tabled by Akuno, Orawo and Islam (2014)"),
    "ntds": _Entry("days", None, "Naval Tactical Data System, Goel and Okumoto (1979), as tabled by Al turk"),
    "csr2": _Entry("time units", None, _HANDBOOK),
    "sys2": _Entry("time units", None, f"{_HANDBOOK}. It is not Musa's System 2"),
    "akuno-one": _Entry("time units", 200, _THESIS),
    "akuno-two": _Entry("time units", 200, _THESIS),
    "effort": _Entry(
        "weeks",
        None,
        "Simulated from Goel-Okumoto (alpha 200, beta 0.015), with the coefficients 0.04 for test hours, "
        "0.05 for review hours and 0 for meeting hours",
    ),
}


def names() -> tuple[str, ...]:
    """Return the names of the bundled data sets.

    Examples
    --------
    >>> srgm.datasets.names()[:2]
    ('xie', 'ntds')
    """
    return tuple(_CATALOGUE)


def load(name: str) -> FailureData:
    """Return a bundled data set, with its `unit` and `source`.

    Parameters
    ----------
    name : str
        One of `names()`.

    Examples
    --------
    >>> srgm.datasets.load("xie").n
    30
    """
    if name not in _CATALOGUE:
        raise DataError(f"There is no bundled data set {name!r}; there are {', '.join(_CATALOGUE)}.")
    entry = _CATALOGUE[name]
    text = (files(__name__) / f"{name}.csv").read_text()
    header, *rows = (line.split(",") for line in text.splitlines())
    columns = [list(map(float, cells)) for cells in zip(*rows, strict=True)]
    labels = Labels(unit=entry.unit, name=name, source=entry.source)
    # A file has failure times alone, or else the ends of intervals, their counts and any covariates.
    if len(columns) == 1:
        return FailureTimes(columns[0], entry.end, **labels)
    ends, counts, *covariates = columns
    return FailureCounts(ends, counts, covariates=dict(zip(header[2:], covariates, strict=True)), **labels)
