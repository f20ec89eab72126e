"""Several charts laid over each other."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...core.failures import words
from .chart import SERIES, Axis, Chart, Mark

ANY_TIME = "Test time"
"""The label of a clock that has no unit of its own, and so suits any other."""


def overlaid(charts: Mapping[str, Chart]) -> Chart:
    """Give each chart one colour, and its name in the legend. Raises ValueError if their axes differ in kind."""
    if len(charts) > len(SERIES):
        raise ValueError(
            f"At most {len(SERIES)} results can be told apart in one chart, and these are {len(charts)}."
        )
    first, *others = charts.values()
    if not others:
        return first
    for other in others:
        if (other.y.label, other.y.style == "log") != (first.y.label, first.y.style == "log"):
            raise ValueError(
                f"These cannot share a chart: one shows “{first.y.label}”, and another “{other.y.label}”."
            )

    observed = [mark for chart in charts.values() for mark in chart.marks if mark.role == "data"]
    # Data that are the same in all keep their own colour, and are drawn once.
    has_results = sum(any(mark.role != "data" for mark in chart.marks) for chart in charts.values())
    is_shared = bool(has_results) and all(_is_same(mark, observed[0]) for mark in observed)
    marks, spare_roles = observed[:1] if is_shared else [], list(SERIES)
    for name, chart in charts.items():
        own = [
            mark
            for mark in chart.marks
            if not _is_background(mark) and not (is_shared and mark.role == "data")
        ]
        if own:
            # A prior keeps the colour that it has on every page, if that is still free.
            role = "prior" if own[0].role == "prior" and "prior" in spare_roles else spare_roles[0]
            spare_roles.remove(role)
            marks += _as_one_series(own, name, role)

    titles = {chart.title for chart in charts.values()}
    x, y = (
        _shared_x([chart.x for chart in charts.values()]),
        _spanning([chart.y for chart in charts.values()]),
    )
    return Chart(titles.pop() if len(titles) == 1 else "Comparison", x, y, tuple(marks))


def _is_same(one: Mark, other: Mark) -> bool:
    return np.array_equal([one.x, one.y], [other.x, other.y], equal_nan=True)


def _is_background(mark: Mark) -> bool:
    """The range of a fit to the past would only blur the others."""
    return mark.role == "guide" and mark.shape == "band"


def _as_one_series(marks: list[Mark], name: str, role: str) -> list[Mark]:
    """Name the result's main line after it. Its other marks keep their labels, behind that name."""
    main = next((mark for mark in marks if mark.role != "data" and mark.shape != "band"), marks[0])
    return [
        replace(
            mark,
            role=role,
            label=name if mark is main else mark.label and f"{name}: {mark.label[0].lower()}{mark.label[1:]}",
            kind="area" if mark.kind == "solid" else mark.kind,
        )
        for mark in marks
    ]


def _shared_x(axes: Sequence[Axis]) -> Axis:
    clocks = [axis for axis in axes if axis.calendar or axis.label.startswith(ANY_TIME)]
    if not clocks:
        # A prior does not know what it is a prior of.
        labels = {axis.label for axis in axes} - {"Value", "Known value"}
        return replace(_spanning(axes), label=labels.pop() if len(labels) == 1 else "Value")
    labels = {f"{ANY_TIME} ({words.unit(axis.calendar)})" if axis.calendar else axis.label for axis in axes}
    if len(labels := labels - {ANY_TIME}) > 1:
        raise ValueError(
            f"These cannot share a chart, as their clocks differ: {' and '.join(sorted(labels))}."
        )
    with_unit = [axis for axis in axes if axis.label != ANY_TIME] or [axes[0]]
    starts = {axis.calendar.start if axis.calendar else None for axis in with_unit}
    if len(starts) == 1:
        return replace(_spanning(axes), label=with_unit[0].label, calendar=with_unit[0].calendar)
    # Tests that began on different days are lined up at their starts.
    return replace(_spanning(axes), label=labels.pop(), calendar=None)


def _spanning(axes: Sequence[Axis]) -> Axis:
    return replace(axes[0], low=min(axis.low for axis in axes), high=max(axis.high for axis in axes))
