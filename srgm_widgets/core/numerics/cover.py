"""Find where a density on the line has its mass, and cover that range with cells.

Many densities are handled at once, and each is called a row. `bracket` finds each row's range by scanning and zooming
in. `cover` then halves cells until a polynomial fits the density on each.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from ..base.arrays import Array
from .logspace import log_sum
from .piecewise import NODES, Piecewise, roughness

LogDensity: TypeAlias = Callable[[Array, Array], Array]
"""A function that takes a column of row numbers, and a matrix with a line of points for each of those rows."""

REACH = 24.0
"""The search goes no further than this from 0."""
DEPTH = 26.0
"""Points this far below the highest log-density are left out. They have under 1e-11 of its density."""

_OUTER_SCAN = np.array([1.0, 2, 3, 4.5, 6, 8, 11, REACH])
_FIRST_SCAN = np.concatenate([-_OUTER_SCAN[::-1], [0], _OUTER_SCAN])
"""The first points to try: dense near 0, where the mass usually lies."""
_SCAN = np.linspace(0, 1, _FIRST_SCAN.size)
"""The points of each later scan, as shares of the range that is left."""
_HALF = _SCAN.size // 2
_FIRST_CELLS = 4
_MOST_ZOOMS = 20
_MOST_HALVINGS = 30
_MOST_CELLS_PER_ROW = 64
"""A limit on the average number of cells. Without it, rounding noise would be halved until the memory is full."""
_NEGLIGIBLE_SHARE = 1e-13
"""A cell with less than this share of the mass is dropped."""


class Bracket(NamedTuple):
    """For each row, the range that holds its mass, and roughly the logarithm of that mass."""

    low: Array
    high: Array
    rough_log_total: Array


def bracket(log_density: LogDensity, rows: int, depth: float = DEPTH, *, rivals: bool = True) -> Bracket:
    """For each row, zoom in on the range where the log-density is within `depth` of its peak.

    With `rivals`, the rows are slices of one density, and those far below the best are not pursued.
    """
    result = Bracket(np.empty(rows), np.empty(rows), np.empty(rows))
    active = np.arange(rows)
    best_seen = np.full(rows, -np.inf)
    grid = np.broadcast_to(_FIRST_SCAN, (rows, _SCAN.size))
    for zoom in range(_MOST_ZOOMS):
        values = log_density(active[:, None], grid)
        best_seen[active] = np.maximum(best_seen[active], values.max(axis=1))
        ceiling = _ceiling(values)
        best_possible = ceiling.max(axis=1)
        worth_pursuing = best_possible > (best_seen.max() - 2 * depth if rivals else -np.inf)
        left, right = _live_range(ceiling, np.minimum(best_seen[active] - depth, best_possible))

        # A needle is a very narrow peak. Even if it is far higher than a plateau, its scanned points can all lie
        # below the plateau, which would stop the zoom.
        may_hide_a_needle = best_possible > best_seen[active] + 20
        stuck = worth_pursuing & (right - left > _HALF) & may_hide_a_needle
        if stuck.any():
            needles = _peak_height(log_density, active[stuck], grid[stuck], ceiling[stuck])
            best_seen[active[stuck]] = np.maximum(best_seen[active[stuck]], needles)
            left, right = _live_range(ceiling, np.minimum(best_seen[active] - depth, best_possible))

        line = np.arange(active.size)
        low, high = grid[line, left], grid[line, right]
        result.low[active], result.high[active] = low, high
        spacing = grid[:, _HALF + 1] - grid[:, _HALF]
        result.rough_log_total[active] = log_sum(values) + np.log(spacing)

        # Go on while a zoom at least halves the range. The first scan is uneven, so it is always repeated.
        shrinking = worth_pursuing & ((right - left <= _HALF) | (zoom == 0))
        if not shrinking.any():
            break
        active = active[shrinking]
        low, high = low[shrinking, None], high[shrinking, None]
        grid = low + (high - low) * _SCAN
    return result


def _live_range(ceiling: Array, level: Array) -> tuple[Array, Array]:
    """Return, for each line of a scan, the indices just outside the first and the last point that reach `level`."""
    live = ceiling >= level[:, None]
    last_index = _SCAN.size - 1
    first_live = live.argmax(axis=1)
    last_live = last_index - live[:, ::-1].argmax(axis=1)
    return np.maximum(first_live - 1, 0), np.minimum(last_live + 1, last_index)


def _peak_height(log_density: LogDensity, rows: Array, grid: Array, values: Array) -> Array:
    """Return the height of each row's peak, after zooming in a few times on its highest point alone."""
    line = np.arange(rows.size)
    for _ in range(4):
        left, right = _live_range(values, values.max(axis=1))
        low, high = grid[line, left, None], grid[line, right, None]
        grid = low + (high - low) * _SCAN
        values = log_density(rows[:, None], grid)
    return values.max(axis=1)


def cover(log_density: LogDensity, within: Bracket, tolerance: float, *, rivals: bool = True) -> Piecewise:
    """Return cells over each row's range, halved until each is smooth to `tolerance`, as a share of the mass.

    With `rivals` the mass is the heaviest row's, and otherwise it is the mass of the cell's own row.
    """
    rows = within.low.size
    row = np.arange(rows).repeat(_FIRST_CELLS)
    width = ((within.high - within.low) / _FIRST_CELLS)[row]
    low = within.low[row] + width * (np.arange(row.size) % _FIRST_CELLS)
    log_total = np.full(rows, -1e300)  # Not -inf, which would give NaN when it is subtracted.
    finished = []
    for halvings_left in range(_MOST_HALVINGS, -1, -1):
        logs = log_density(row[:, None], low[:, None] + width[:, None] * NODES)
        cells = Piecewise(row, low, width, logs)
        log_total = np.maximum(log_total, cells.log_totals(rows))
        shares = cells.scaled(-(log_total.max() if rivals else log_total[row]))

        # A cell looks smooth if all its nodes miss a narrow peak, but the slopes between the nodes still reveal it.
        ceiling = _ceiling(shares.log_values).max(axis=1)
        may_hide_a_peak = (ceiling > -DEPTH) & (ceiling > shares.log_values.max(axis=1) + 10)
        may_halve = halvings_left > 0 and row.size < _MOST_CELLS_PER_ROW * rows
        rough = ((roughness(shares.heights) > tolerance) | may_hide_a_peak) & may_halve
        finished.append(cells[~rough & (shares.masses > _NEGLIGIBLE_SHARE)])
        if not rough.any():
            break
        row = row[rough].repeat(2)
        width = width[rough].repeat(2) / 2
        low = low[rough].repeat(2) + width * (np.arange(row.size) % 2)
    return Piecewise.joined(finished).in_order()


def _ceiling(values: Array) -> Array:
    """Return the scanned values, with each local maximum raised to the most that could lie beside it.

    A concave function can rise above its best point by no more than it falls from there to the lower neighbour.
    """
    before, middle, after = values[:, :-2], values[:, 1:-1], values[:, 2:]
    lower = np.minimum(before, after)
    # A ripple of rounding at the edge of a cliff is no peak.
    is_peak = (middle > np.maximum(before, after) + 0.01) & (lower > -np.inf)
    ceiling = values.copy()
    ceiling[:, 1:-1] += np.where(is_peak, middle - lower, 0)
    return ceiling
