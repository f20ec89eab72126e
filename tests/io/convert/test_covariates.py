"""The numeric columns beside counts are kept, with one value for each interval."""

import csv
from math import nan
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_equal

from srgm_widgets import FailureCounts
from srgm_widgets.io import read, write_csv

SAMPLES = Path(__file__).parents[1] / "samples"
TEAMS = "T,Team,FC,E\n1,a,4,2\n1,b,1,3\n2,a,2,5\n2,b,0,1\n"
GRADES = "Interval,Severity,FC,Length,E\n1,1,4,8,2\n1,2,1,8,2\n2,1,2,8,5\n2,2,3,8,5\n"


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("T,FC,E,F\n1,4,0.5,-3\n2,2,,7\n3,1,2,n/a\n", {}, {"E": [0.5, nan, 2], "F": [-3, 7, nan]}),
        ("No,T,Length,FC,CFC,x,Note\n1,5,5,4,4,4,a\n2,8,3,2,6,6,b\n3,9,1,1,7,7,c\n", {}, {}),
        ("T,CFC,Test hours\n1,4,30\n2,6,20\n3,7,35\n", {}, {"Test hours": [30, 20, 35]}),
        ("Week,Bugs,E\n3,1,7\n1,4,9\n2,2,5\n", {}, {"E": [9, 5, 7]}),
        ("T,FC,E\n0,0,0\n1,4,9\n2,2,5\n", {"end": 4}, {"E": [9, 5, nan]}),
        ("T,FC,E\n11,4,9\n12,2,5\n13,,4\n", {"start": 10}, {"E": [9, 5]}),
        (TEAMS, {}, {"E": [5, 6]}),
        (TEAMS, {"where": {"Team": "b"}}, {"E": [3, 1]}),
        (GRADES, {}, {"E": [2, 5]}),
        (GRADES, {"where": {"Severity": 2}}, {"E": [2, 5]}),
        ("Date,Bugs,E\n2025-06-05,1,7\n2025-06-02,4,9\n2025-06-03,2,5\n", {}, {"E": [9, 5, nan, 7]}),
        ("Date,Bugs,E\n2025-06-02,4,9\n2025-06-03,2,5\n", {"end": "2025-06-09"}, {"E": [9, 5, nan]}),
        ("T;FC;E\n1;4;0,5\n2;2;1,25\n", {}, {"E": [0.5, 1.25]}),
        ("FN,IF,E\n1,4,9\n2,2,5\n", {}, {}),
    ],
)
def test_covariates_stay_with_their_intervals(text, options, expected):
    assert_equal(dict(read(text, **options).covariates), expected)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("T,FC,E\n1,4,3\n2,2,lots\n3,1,4\n", '"lots" (line 3, column E) taken as a missing number'),
        ("T,FC,E\n1,4,3 h\n2,2,30 min\n", "mixes units"),
        (TEAMS, "E added up"),
        (GRADES, "E taken once"),
    ],
)
def test_a_doubt_about_a_covariate_is_told(text, words):
    assert words in " ".join(read(text).reading.assumptions)


def test_casre_with_seven_columns():
    data = read(SAMPLES / "casre-seven.dat")
    assert (data.n, data.end, data.counts[0], data.unit) == (57, 64, 19, "hours")
    assert (list(data.covariates), data.reading.assumptions) == (["D", "E", "F"], ())


def test_effort_so_far_is_not_added_up_again():
    assert read(SAMPLES / "effort-so-far.csv").on_clock("CPU hours").end == 4500


@pytest.mark.parametrize(
    ("header", "values", "expected"),
    [
        ("CFC,Test hours", (30, 70, 105, 145, 180), (30, 40, 35, 40, 35)),
        ("CFC,Tests run", (200, 380, 380, 600, 790), (200, 180, 0, 220, 190)),
        ("FC,Cumulative effort", (30, 70, 105, 145, 180), (30, 40, 35, 40, 35)),
        ("FC,Effort to date", (5, 6, 9, 9, 12), (5, 1, 3, 0, 3)),
        ("FC,Test hours", (10, 20, 30, 35, 40), (10, 20, 30, 35, 40)),
        ("CFC,Test hours", (36, 38, 40, 42, 45), (36, 38, 40, 42, 45)),
        ("CFC,Test coverage", (20, 40, 55, 70, 80), (20, 40, 55, 70, 80)),
        ("CFC,Total fixed", (2, 5, 9, 12, 15), (2, 5, 9, 12, 15)),
    ],
)
def test_only_a_running_total_of_effort_is_taken_in_steps(header, values, expected):
    rows = zip(range(3, 8), (4, 9, 12, 14, 15), values, strict=True)
    text = f"Date,{header}\n" + "".join(
        f"2025-03-0{day},{n},{value}\n" for day, n, value in reversed([*rows])
    )
    (effort,) = read(text).covariates.values()
    assert tuple(effort) == expected


def test_failures_that_fell_with_the_effort():
    (note,) = read(SAMPLES / "effort-falls.csv").reading.assumptions
    assert "effort in column E fell with the failures" in note


@pytest.mark.parametrize(
    ("title", "counts", "effort", "noted"),
    [
        ("Test hours", (20, 22, 18, 6, 4, 5), (40, 40, 40, 10, 10, 8), True),
        ("Test hours", (20, 22, 18, 6, 4, 5), (40, 38, 40, 41, 40, 39), False),
        ("Test hours", (60, 30, 12, 1, 0, 0), (40, 40, 40, 20, 20, 20), False),
        ("Fixed", (20, 22, 18, 6, 4, 5), (40, 40, 40, 10, 10, 8), False),
    ],
)
def test_effort_is_blamed_only_if_it_explains_the_fall(title, counts, effort, noted):
    rows = "".join(f"{i + 1},{counts[i]},{effort[i]}\n" for i in range(6))
    assert ("may not be real" in read(f"Week,Bugs,{title}\n{rows}").reading.summary) == noted


names = st.text(max_size=6) | st.sampled_from(["T", "FC", "IF", "Date", "Unit", "=1+1", "a,b", "Total", "7"])
values = st.sampled_from([nan, 0, 1, 2, 3, 1.234, 45718]) | st.floats(-1e9, 1e9)


@settings(derandomize=True, database=None, deadline=None, max_examples=100)
@given(st.dictionaries(names, st.lists(values, min_size=3, max_size=3), max_size=3))
def test_covariates_are_written_as_text_and_come_back(covariates):
    data = FailureCounts([1, 2, 4], [1, 1, 1], covariates=covariates, unit="weeks")
    text = write_csv(data)
    assert all(title[0].isalpha() for title in next(csv.reader(text.splitlines())))
    assert read(text) == data
    assert_equal(dict(read(text).covariates), covariates)
