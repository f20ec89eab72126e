"""One test of eight weeks, to be laid out in many ways."""

from datetime import date, timedelta
from itertools import accumulate
from pathlib import Path

SAMPLES = Path(__file__).parents[1] / "samples"
WEEKS = list(range(1, 9))
DATES = [date(2025, 3, 3) + timedelta(weeks=week) for week in range(8)]
FOUND = [12, 17, 13, 9, 10, 5, 4, 2]
FIXED = [2, 8, 14, 12, 11, 9, 8, 5]
OPEN = [10, 19, 18, 15, 14, 10, 6, 3]
HOURS = [40, 36, 44, 40, 38, 42, 40, 40]
FEW = [1, 0, 2, 1, 0, 0, 1, 0]


def so_far(values):
    return list(accumulate(values))


def sheet(header, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows]).strip() + "\n"
