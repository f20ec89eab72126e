"""Tables that are set out with spaces."""

from pathlib import Path

import pytest

from srgm_widgets import DataError
from srgm_widgets.io import read

SAMPLES = Path(__file__).parents[1] / "samples"


def long_table(header, row, *last):
    """So long that its last rows have no say in the choice of separator. Each gap is 10."""
    return "\n".join([header, *(row.format(i) for i in range(1, 126)), *last, ""])


def test_a_late_row_with_a_narrow_gap():
    data = read(SAMPLES / "narrow-gap.dat")
    assert (data.n, data.times[0], data.end) == (130, 5, 48955)


@pytest.mark.parametrize(
    ("header", "row", "last", "gap"),
    [
        ("  FN   IF  Severity", "{:4}   10  2", " 126 4500  2", 4500),
        ("  FN  IF  Severity", "{:4}  10  2", " 126 450  2", 450),
        ("  FN   IF  Severity", "{:4}   10  2", " 126 4500 2", 4500),
        ("  FN   IF  Note", "{:4}   10  slow start", " 126 4500  see bug 12", 4500),
        ("  FN   IF  Note", "{:4}   10  slow start", " 126   45 no display", 45),
        ("  FN  Part    IF", "{:4}  pump    10", " 126  display 45", 45),
        ("  FN     IF  Cost", "{:4}     10  2 000", " 126  4 500  2 000", 4500),
        ("  FN  Build    IF", "{:4}      7    10", " 126           45", 45),
    ],
)
def test_values_stay_in_their_columns(header, row, last, gap):
    assert read(long_table(header, row, last)).end == 1250 + gap


def test_the_next_column_does_not_fill_an_empty_cell():
    with pytest.raises(DataError, match="Line 3, column IF: the cell is empty"):
        read("FN   IF  Severity\n 1   10         2\n 2              3\n 3   12         1\n")


def test_a_name_on_two_lines():
    data = read(SAMPLES / "two-line-header.dat")
    assert (data.kind, data.n, data.counts[0], data.end, data.unit) == ("counts", 15, 1, 320, "minutes")


@pytest.mark.parametrize(
    ("header", "failures", "unit"),
    [
        ("Time    Failures    Staff\nhours", 14, "hours"),
        ("Time    Failures    Staff\n(CPU hours)", 14, "hours"),
        ("Week    Failures    Staff\n        to date", 6, "weeks"),
        ("        Cumulative\nWeek    failures    Staff", 6, "weeks"),
        ("Cumulative\nWeek    Failures    Staff", 14, "weeks"),
        ("        Rig 4\nWeek    FC          Staff", 14, "weeks"),
    ],
)
def test_a_second_line_belongs_to_the_name_that_it_stands_by(header, failures, unit):
    data = read(f"{header}\n1       3           2\n2       5           2\n3       6           1\n")
    assert (data.n, data.end, data.unit) == (failures, 3, unit)
