"""Find where a density on the line has its mass, and cover that range with cells."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from ..base.arrays import Array
from .logspace import log_sum
from .piecewise import NODES, Piecewise, roughness

# Takes a column of row numbers and a matrix of points, one line for each.
LogDensity: TypeAlias = Callable[[Array, Array], Array]

REACH = 24.0
DEPTH = 26.0
"""Points this far below the highest log-density are left out."""

_OUTER_SCAN = np.array([1.0, 2, 3, 4.5, 6, 8, 11, REACH])
_FIRST_SCAN = np.concatenate([-_OUTER_SCAN[::-1], [0], _OUTER_SCAN])
_SCAN = np.linspace(0, 1, _FIRST_SCAN.size)
_HALF = _SCAN.size // 2
_FIRST_CELLS = 4


class Bracket(NamedTuple):
    low: Array
    high: Array
    rough_log_total: Array


def bracket(log_density: LogDensity, rows: int, depth: float = DEPTH, *, rivals: bool = True) -> Bracket:
    """For each row, zoom in on the range where the log-density is within `depth` of its peak.

    With `rivals`, the rows are slices of one density, and those far below the best are not pursued.
    """
    found = Bracket(np.empty(rows), np.empty(rows), np.empty(rows))
    active, tops = np.arange(rows), np.full(rows, -np.inf)
    grid = np.broadcast_to(_FIRST_SCAN, (rows, _SCAN.size))
    for zoom in range(20):
        values = log_density(active[:, None], grid)
        ceiling, tops[active] = _ceiling(values), np.maximum(tops[active], values.max(axis=1))
        highest = ceiling.max(axis=1)
        wanted = highest > (tops.max() - 2 * depth if rivals else -np.inf)
        left, right = _live_range(ceiling, np.minimum(tops[active] - depth, highest))
        if (stuck := wanted & (right - left > _HALF) & (highest > tops[active] + 20)).any():
            # A plateau can outrank every scanned point of a needle that is far higher.
            needles = _peak_height(log_density, active[stuck], grid[stuck], ceiling[stuck])
            tops[active[stuck]] = np.maximum(tops[active[stuck]], needles)
            left, right = _live_range(ceiling, np.minimum(tops[active] - depth, highest))
        line = np.arange(active.size)
        low, high = grid[line, left], grid[line, right]
        found.low[active], found.high[active] = low, high
        found.rough_log_total[active] = log_sum(values) + np.log(grid[:, _HALF + 1] - grid[:, _HALF])
        shrinking = wanted & ((right - left <= _HALF) | (zoom == 0))
        if not shrinking.any():
            break
        active, low, high = active[shrinking], low[shrinking, None], high[shrinking, None]
        grid = low + (high - low) * _SCAN
    return found


def _live_range(ceiling: Array, level: Array) -> tuple[Array, Array]:
    """The indices just outside the first and the last point that may reach `level`."""
    live, last = ceiling >= level[:, None], _SCAN.size - 1
    return np.maximum(live.argmax(axis=1) - 1, 0), np.minimum(last + 1 - live[:, ::-1].argmax(axis=1), last)


def _peak_height(log_density: LogDensity, rows: Array, grid: Array, values: Array) -> Array:
    for _ in range(4):
        low, high = (grid[np.arange(rows.size), end, None] for end in _live_range(values, values.max(axis=1)))
        grid = low + (high - low) * _SCAN
        values = log_density(rows[:, None], grid)
    return values.max(axis=1)


def cover(log_density: LogDensity, within: Bracket, tolerance: float, *, rivals: bool = True) -> Piecewise:
    """Halve cells until each is smooth to `tolerance`, as a share of the mass."""
    rows = within.low.size
    row = np.arange(rows).repeat(_FIRST_CELLS)
    width = ((within.high - within.low) / _FIRST_CELLS)[row]
    low = within.low[row] + width * (np.arange(row.size) % _FIRST_CELLS)
    log_total, finished = np.full(rows, -1e300), []
    for halvings_left in range(30, -1, -1):
        logs = log_density(row[:, None], low[:, None] + width[:, None] * NODES)
        cells = Piecewise(row, low, width, logs)
        log_total = np.maximum(log_total, cells.log_totals(rows))
        shares = cells.scaled(-(log_total.max() if rivals else log_total[row]))
        ceiling = _ceiling(shares.log_values).max(axis=1)
        may_hide_a_peak = (ceiling > -DEPTH) & (ceiling > shares.log_values.max(axis=1) + 10)
        # The count stops rounding noise, which no halving cures, from filling the memory.
        may_halve = halvings_left > 0 and row.size < 64 * rows
        rough = ((roughness(shares.heights) > tolerance) | may_hide_a_peak) & may_halve
        finished.append(cells[~rough & (shares.masses > 1e-13)])
        if not rough.any():
            break
        row, width = row[rough].repeat(2), width[rough].repeat(2) / 2
        low = low[rough].repeat(2) + width * (np.arange(row.size) % 2)
    return Piecewise.joined(finished).in_order()


def _ceiling(values: Array) -> Array:
    """How high a concave function could rise between the points on either side of each local maximum."""
    before, middle, after = values[:, :-2], values[:, 1:-1], values[:, 2:]
    lower = np.minimum(before, after)
    # A ripple of rounding at the edge of a cliff is no peak.
    is_peak = (middle > np.maximum(before, after) + 0.01) & (lower > -np.inf)
    ceiling = values.copy()
    ceiling[:, 1:-1] += np.where(is_peak, middle - lower, 0)
    return ceiling
