"""Each layout, in a small table whose right reading can be worked out by eye."""

import pytest

from srgm_widgets import DataError, FailureCounts, FailureTimes
from srgm_widgets.io import read

TIMES = [7, 28, 28, 41, 97, 137]  # The gaps are 7, 21, 0, 13, 56 and 40.
COUNTS = [8, 5, 0, 3, 1]

TIMES_AS = {
    "sfrat": "FN,IF,FT\n1,7,7\n2,21,28\n3,0,28\n4,13,41\n5,56,97\n6,40,137\n",
    "gaps only": "if\n7\n21\n0\n13\n56\n40\n",
    "newest first": "FN,IF\n6,40\n5,56\n4,13\n3,0\n2,21\n1,7\n",
    "bare gaps": "7\n21\n0\n13\n56\n40\n",
    "bare times": "7\n28\n28\n41\n97\n137\n",
    "one line": "7, 21, 0, 13, 56, 40\n",
    "list over lines": "7 21 0 13\n56 40\n",
    "times down the columns": "7 28 97\n28 41 137\n",
    "numbered": "1 7\n2 21\n3 0\n4 13\n5 56\n6 40\n",
    "pairs side by side": "1 7 4 13\n2 21 5 56\n3 0 6 40\n",
    "titled pairs, across": "No  TBF  No  TBF\n1  7  2  21\n3  0  4  13\n5  56  6  40\n",
    "sideways": "Failure number 1 2 3 4 5 6\nTime between failures 7 21 0 13 56 40\n",
    "failure as index": "Failure,Time\n1,7\n2,28\n3,28\n4,41\n5,97\n6,137\n",
    "time to failure": "Time to failure\n7\n21\n0\n13\n56\n40\n",
    "unknown names": "Vika,Väli\n1,7\n2,21\n3,0\n4,13\n5,56\n6,40\n",
    "with the day": "Failure Time Day\n1 7 1\n2 21 1\n3 0 1\n4 13 2\n5 56 4\n6 40 5\nSource: Table 2\n",
    "pandas index": ",TBF\n0,7\n1,21\n2,0\n3,13\n4,56\n5,40\n",
    "R row names": '"FN" "IF"\n"1" 1 7\n"2" 2 21\n"3" 3 0\n"4" 4 13\n"5" 5 56\n"6" 6 40\n',
    "comments": "# rig 2\n# FN IF\n1 7\n2 21\n3 0\n# restart\n4 13\n5 56\n6 40\n",
    "pysrat": "time,fault,indicator\n7,0,1\n21,0,1\n0,0,1\n13,0,1\n56,0,1\n40,0,1\n",
}
COUNTS_AS = {
    "sfrat": "T,FC,CFC\n1,8,8\n2,5,13\n3,0,13\n4,3,16\n5,1,17\n",
    "cumulative with origin": "CFC,T\n0,0\n8,1\n13,2\n13,3\n16,4\n17,5\n",
    "c-sfrat, no header": "1,8,0.5,4\n2,5,1.5,2\n3,0,0.1,9\n4,3,2,1\n5,1,3,1\n",
    "rsrat": "time,fault\n1,8\n1,5\n1,0\n1,3\n1,1\n",
    "labels": "Sprint,Bugs\nSprint 1,8\nSprint 2,5\nSprint 3,0\nSprint 4,3\nSprint 5,1\n",
    "names": "Phase,Bugs\nunit,8\nbuild,5\nsystem,0\nbeta,3\nfield,1\n",
    "numbered from 14": "Sprint,Bugs\n14,8\n15,5\n16,0\n17,3\n18,1\n",
    "found and fixed": "Period,Bugs fixed,Bugs found\n1,2,8\n2,6,5\n3,4,0\n4,1,3\n5,4,1\n",
    "total over severities": "Period,Major bugs,Total bugs\n1,2,8\n2,1,5\n3,0,0\n4,1,3\n5,0,1\n",
    "two-row header": "Test,Cumulative\nperiod,failures\n1,8\n2,13\n3,13\n4,16\n5,17\n",
    "details above": "Build,42\nRuns,7\n\nPeriod,Failures\nP1,8\nP2,5\nP3,0\nP4,3\nP5,1\n",
    "wordy name": "Period,Cumulative number of faults at time t\n1,8\n2,13\n3,13\n4,16\n5,17\n",
    "dashes for units": "T,FC\n-,\n1,8\n2,5\n3,0\n4,3\n5,1\n",
    "unlabelled total": "Period,Failures\n1,8\n2,5\n3,0\n4,3\n5,1\n,17\n",
    "total on the right": "Failures,Period\n8,1\n5,2\n0,3\n3,4\n1,5\n17,Total\n",
    "repeated header": "T,FC\n1,8\n2,5\nT,FC\n3,0\n4,3\n5,1\n",
    "sideways": "Period\t1\t2\t3\t4\t5\nFailures\t8\t5\t0\t3\t1\n",
    "count before time": "8 1\n13 2\n13 3\n16 4\n17 5\n",
}


@pytest.mark.parametrize("layout", TIMES_AS)
def test_layouts_of_failure_times(layout):
    data = read(TIMES_AS[layout])
    assert data == FailureTimes(TIMES)
    assert read(TIMES_AS[layout], column=data.reading.column, kind=data.reading.kind) == data


@pytest.mark.parametrize("layout", COUNTS_AS)
def test_layouts_of_counts(layout):
    data = read(COUNTS_AS[layout])
    assert data == FailureCounts([1, 2, 3, 4, 5], COUNTS)
    assert read(COUNTS_AS[layout], column=data.reading.column, kind=data.reading.kind) == data


@pytest.mark.parametrize(
    "text",
    [
        "Hours,Failures\n0-10,4\n10-30,2\n30-35,1\n",
        "Interval,Length (h),Failures\n1,10,4\n2,20,2\n3,5,1\n",
        "Test hours,Failures\n10,4\n20,2\n5,1\n",
        "Time,Failures (cumulative)\nh,-\n10,4\n30,6\n35,7\n",
        "Hours\n1 3 10 1\n1 1 10 2\n2 2 20 1\n3 1 5 1\n\x1a",
    ],
)
def test_unequal_intervals(text):
    assert read(text) == FailureCounts([10, 30, 35], [4, 2, 1], unit="hours")


@pytest.mark.parametrize(
    "text",
    [
        "5\n2\n-13\n",
        "time,fault,type\n5,0,1\n2,0,1\n13,0,0\n",
        "IF,FT\n5,5\n2,7\n-13,\n",
        "time,event\n5,1\n7,1\n20,0\n",
    ],
)
def test_failure_free_time_at_the_end(text):
    assert read(text) == FailureTimes([5, 7], end=20)


def test_prose_settles_the_kind_and_unit():
    text = "Times between failures of the second rig\n(in CPU seconds)\n-----\n1 3\n2 4\n3 9\n"
    assert read(text) == FailureTimes([3, 7, 16], unit="seconds")


def test_rsrat_counts_mixed_with_exact_times():
    data = read("time,fault,type\n3,0,1\n4,2,0\n5,1,1\n")
    assert data == FailureCounts([3, 7, 12], [1, 2, 2])
    assert "mixes counts with exact times" in data.reading.summary


def test_a_clean_table_needs_no_assumption():
    reading = read("FN,IF (h)\n1,4\n2,2\nTotal,6\n").reading
    assert reading.summary == "Column IF (h) as times between failures, in hours; 1 total row skipped."
    assert (reading.assumptions, reading.columns, reading.kind) == ((), ("FN", "IF (h)"), "gaps")


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("3\n8\n20\n", 'kind="gaps"'),
        ("Week,Bugs\n1,3\n2,8\n3,12\n4,15\n5,16\n6,16\n", 'kind="counts"'),
        ("FN,IF,FT\n1,3,3\n2,30,33\n3,12,54\n", 'line 4, column IF has "12" in place of 21'),
        ("T,FC,CFC\n1,3,3\n2,4,8\n", 'line 3, column CFC has "8" in place of 7'),
        ("IF,FT\n3000,3\n500,3.5\n1500,5\n", "another unit (a factor of 1,000)"),
        ("Week,Bugs,Cumulative\n1,3,3\n2,1,5\n", "Bugs and Cumulative disagree"),
        ("FN,IF,FN,IF\n1,3,1,9\n2,5,2,1\n3,1,3,4\n", "rather than IF (2)"),
        ("FN,IF\n1,3\n2,30\n4,1\n", "goes from 2 to 4"),
        ("T,FC\n1,3\n2,4\nTotal,9\n", "is 9, but the rows add up to 7"),
        ("FC\n5\n4\n2\n3\n1\n15\n", "equals the sum of the rows above"),
        ("Week,Bugs\n1,5\n2,3\n3,\n4,\n", "last 2 rows skipped"),
        ("Week,Bugs\n1,5\n2,3\n3,1\n6,2\n", 'jumps to "6"'),
        ("IF\n4\n2\nSource: the lab book\n", "Source: the lab book"),
        ("Week,UI bugs,API bugs\n1,5,2\n2,3,1\n", "rather than API bugs"),
        ('IF,Note\n4,"\n2,"\n9,x\n', "looks like another row"),
    ],
)
def test_doubts_are_reported(text, doubt):
    reading = read(text).reading
    assert any(doubt in assumption for assumption in reading.assumptions)
    assert doubt in reading.summary


def test_rounding_is_not_a_disagreement():
    assert read("IF,FT\n0.33,0.33\n0.33,0.67\n0.33,1.00\n").reading.assumptions == ()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("FN,IF\n1,4\n\n2,soon\n3,5\n", 'Line 4, column IF: "soon" is not a number'),
        ("FN,IF\n1,n/a\n2,4\n3,5\n", 'Line 2, column IF: "n/a"'),
        ("IF\nabout 2\n4\n5\n", 'Line 2, column IF: "about 2"'),
        ("IF\n4\n5\n2?\n", 'Line 4, column IF: "2\\?"'),
        ("IF\n4\n-5\n2\n", 'Line 3, column IF: "-5" is negative'),
        ("IF\n4\n10²\n2\n", "Line 3"),
        ("T,FC\n1,4\n2,\n3,1\n", "Line 3, column FC: the cell is empty"),
        ("T,FC\n1,4\n2,2.5\n", "not a whole number"),
        ("T,CFC\n1,9\n2,8\n", "Line 3, column CFC: the cumulative count falls from 9 to 8"),
        ("T,FC\n1,9\n5,8\n4,1\n", "Line 4, column T: the time falls from 5 to 4"),
        ("FT\n5\n3\n9\n", 'falls from 5 to 3.*kind="gaps"'),
        ("1\n4\n9\n15\n12\n30\n41\n55\n70\n", "Line 5.*running total"),
        ("FN,IF\n1,900\n2,1,250\n", "Line 3 has 3 cells but the header has 2"),
        ('IF,Note\n4,"oops\n2,x\n', "Line 2: a quotation mark"),
        ("TBF\n4 h\n30 min\n", '"30 min" is not in hours'),
        ("T,FC\n", "header .* no rows"),
        ("\n\n", "empty"),
        ("dear\nreader\n", "no numbers or dates"),
    ],
)
def test_errors_say_where_and_what(text, message):
    with pytest.raises(DataError, match=message):
        read(text)
