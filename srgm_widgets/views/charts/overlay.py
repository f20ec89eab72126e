"""Several charts laid over each other."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...core.failures import words
from .chart import SERIES, Axis, Chart, Mark, spanning

ANY_TIME = "Test time"
"""The label of a time axis with no unit, which can be overlaid on a time axis in any unit."""


def overlaid(charts: Mapping[str, Chart]) -> Chart:
    """Return the charts laid over each other, each in one colour and with its key as its name in the legend.

    Raises ValueError if there are too many, or if their axes differ in kind.
    """
    if len(charts) > len(SERIES):
        raise ValueError(
            f"At most {len(SERIES)} results can be told apart in one chart, and these are {len(charts)}."
        )
    first, *others = charts.values()
    if not others:
        return first
    for other in others:
        has_same_scale = (other.y.style == "log") == (first.y.style == "log")
        if other.y.label != first.y.label or not has_same_scale:
            raise ValueError(
                f"These cannot share a chart: one shows “{first.y.label}”, and another “{other.y.label}”."
            )

    all_marks = [mark for chart in charts.values() for mark in chart.marks]
    observed = [mark for mark in all_marks if mark.role == "data"]
    # If all the results are of the same data, those data keep their own colour, and are drawn once.
    has_results = len(observed) < len(all_marks)
    shares_data = has_results and all(_is_same(mark, observed[0]) for mark in observed)
    marks = observed[:1] if shares_data else []
    spare_roles = list(SERIES)
    for name, chart in charts.items():
        own = [mark for mark in chart.marks if not _is_background(mark)]
        if shares_data:
            own = [mark for mark in own if mark.role != "data"]
        if own:
            # A prior keeps the colour that it has on every page, if that is still free.
            role = "prior" if own[0].role == "prior" and "prior" in spare_roles else spare_roles[0]
            spare_roles.remove(role)
            marks += _as_one_series(own, name, role)

    titles = {chart.title for chart in charts.values()}
    x = _shared_x([chart.x for chart in charts.values()])
    y = spanning([chart.y for chart in charts.values()])
    return Chart(titles.pop() if len(titles) == 1 else "Comparison", x, y, tuple(marks))


def _is_same(one: Mark, other: Mark) -> bool:
    return np.array_equal([one.x, one.y], [other.x, other.y], equal_nan=True)


def _is_background(mark: Mark) -> bool:
    """Return whether this is the range of a fit to the past, which would only blur the other results."""
    return mark.role == "guide" and mark.shape == "band"


def _as_one_series(marks: list[Mark], name: str, role: str) -> list[Mark]:
    """Return a result's marks in one colour. Its main line is labelled `name`, and the others "name: label"."""
    main = next((mark for mark in marks if mark.role != "data" and mark.shape != "band"), marks[0])
    series = []
    for mark in marks:
        if mark is main:
            label = name
        elif mark.label:
            label = f"{name}: {mark.label[0].lower()}{mark.label[1:]}"
        else:
            label = ""
        kind = "area" if mark.kind == "solid" else mark.kind  # Solid bars would hide those behind them.
        series.append(replace(mark, role=role, label=label, kind=kind))
    return series


def _shared_x(axes: Sequence[Axis]) -> Axis:
    """Return one horizontal axis for all of these. Raises ValueError if they measure time in different units."""
    clocks = [axis for axis in axes if axis.calendar or axis.label.startswith(ANY_TIME)]
    if not clocks:
        # Priors and known values have only these general labels, so any other label is better.
        labels = {axis.label for axis in axes} - {"Value", "Known value"}
        return replace(spanning(axes), label=labels.pop() if len(labels) == 1 else "Value")
    labels = {f"{ANY_TIME} ({words.unit(axis.calendar)})" if axis.calendar else axis.label for axis in axes}
    labels.discard(ANY_TIME)
    if len(labels) > 1:
        raise ValueError(
            f"These cannot share a chart, as their clocks differ: {' and '.join(sorted(labels))}."
        )
    with_unit = [axis for axis in axes if axis.label != ANY_TIME] or [axes[0]]
    starts = {axis.calendar.start if axis.calendar else None for axis in with_unit}
    if len(starts) == 1:
        return replace(spanning(axes), label=with_unit[0].label, calendar=with_unit[0].calendar)
    # Tests that began on different days are lined up at their starts.
    return replace(spanning(axes), label=labels.pop(), calendar=None)
