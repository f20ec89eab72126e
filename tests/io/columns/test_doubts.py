"""A close call is a question that an option settles. An ordinary sheet raises none."""

import pytest

from srgm_widgets.io import read
from srgm_widgets.io.columns.choice import find_layout
from srgm_widgets.io.formats.sources import Source
from srgm_widgets.io.layouts.known import recognise
from srgm_widgets.io.layouts.series import TABLE_LAYOUTS, is_casre
from srgm_widgets.io.notes import Notes
from srgm_widgets.io.tables.sheets import SheetChooser
from srgm_widgets.io.values.numbers import NumberParser

from ...notes import doubts_of
from ..test_formats_page import EXAMPLES
from .sheets import DATES, FEW, FIXED, FOUND, HOURS, OPEN, SAMPLES, WEEKS, sheet, so_far

DECLARED = {
    "SFRAT": sheet("FN,IF,FT,FT (ms)", WEEKS, HOURS, so_far(HOURS), [1000 * t for t in so_far(HOURS)]),
    "Rsrat and pysrat": sheet("time,fault,indicator", HOURS, FOUND, [0] * 8),
    "surpyval": SAMPLES / "censor-flag-again.csv",
    "Reliability demonstration chart": SAMPLES / "rdc-again.xlsx",
    "Found, fixed and open": sheet("Week,Open,Found,Fixed", WEEKS, OPEN, FOUND, FIXED),
}


def doubts(source, **options):
    return doubts_of(read(source, **options))


def table_of(source):
    return SheetChooser(Source(source, None, None)).table(None)[0]


@pytest.mark.parametrize("layout", TABLE_LAYOUTS, ids=lambda layout: layout.name)
def test_a_declared_layout_raises_no_doubt(layout):
    assert recognise(table_of(DECLARED[layout.name]), TABLE_LAYOUTS) is layout
    assert doubts(DECLARED[layout.name]) == []


def test_casre_raises_no_doubt():
    assert is_casre(table_of(SAMPLES / "casre-seven.dat"))
    assert doubts(SAMPLES / "casre-seven.dat") == []


@pytest.mark.parametrize(
    "text",
    [
        *(example[0] for example in EXAMPLES),
        sheet("", WEEKS, FOUND, HOURS, FEW),
        sheet("Week,Defects", WEEKS, so_far(FOUND)),
        sheet("Week,Reopened bugs,New bugs", WEEKS, FEW, FOUND),
        sheet("Week,Bugs,Defects", WEEKS, FOUND, FOUND),
        sheet("Week,Found,Fixed,Open", WEEKS[:3], so_far(FOUND)[:3], so_far(FIXED)[:3], OPEN[:3]),
        "Week,Status,Count\n1,New,2\n1,In progress,3\n1,Resolved,9\n2,New,4\n2,Resolved,1\n",
    ],
    ids=lambda text: text[:24],
)
def test_an_ordinary_sheet_raises_no_doubt(text):
    assert doubts(text) == []


@pytest.mark.parametrize(
    ("text", "topic", "kept", "n", "remedied"),
    [
        (sheet("Week,Bugs,Crashes", WEEKS, FOUND, FEW), "column", "Bugs", 72, 5),
        (sheet("Date,Anomalies,Sightings", DATES, FOUND, FEW), "column", "Anomalies", 72, 5),
        ("Week,Bugs\n1,3\n2,8\n3,12\n4,15\n", "kind", "cumulative-counts", 15, 38),
        ("Week,Bugs\n1,3\n2,8\n3,12\n", "kind", "counts", 23, 12),
        (sheet("T,FC", WEEKS, so_far(FOUND)), "kind", "counts", 403, 72),
    ],
)
def test_either_answer_settles_a_close_call(text, topic, kept, n, remedied):
    (doubt,) = doubts(text)
    assert doubt.code == {"column": "rival-column", "kind": "running-total"}[topic]
    for options, failures in (({topic: kept}, n), (doubt.remedies[0].changes, remedied)):
        assert (read(text, **options).n, doubts(text, **options)) == (failures, [])
    assert read(text).n == n


def test_the_balance_of_open_bugs_tells_counts_that_rise_from_a_total():
    text = "Week,Found,Fixed,Open\n1,3,1,2\n2,5,2,5\n3,8,4,9\n4,9,6,12\n"
    assert (read(text).n, doubts(text)) == (25, [])


@pytest.mark.parametrize(
    "source",
    [
        SAMPLES / "open-and-closed.csv",
        sheet("Week,Closed,Backlog", WEEKS, FIXED, OPEN),
        sheet("Week,Unresolved defects", WEEKS, OPEN),
        sheet("Date,Total open,Total closed", DATES, OPEN, so_far(FIXED)),
        sheet("Outstanding", OPEN),
        sheet("Week,Remaining,Fixed", WEEKS, OPEN, FIXED),
        sheet("Date,Project,Open,Closed", DATES, "a" * 8, OPEN, FIXED),
    ],
)
def test_a_backlog_that_is_taken_for_new_failures_is_a_doubt(source):
    (doubt,) = doubts(source)
    assert "still open" in doubt.advice
    assert doubts(source, column=read(source).reading.column) == []


@pytest.mark.parametrize(
    ("source", "column", "n"),
    [
        (SAMPLES / "found-and-fixed-rows.csv", "Status", 85),
        (sheet("Event,Week,Bugs", ["Found"] * 8 + ["Fixed"] * 8, DATES * 2, FOUND + FIXED), "Event", 72),
        (
            "Sprint,Series,Issues\n1,Closed,2\n1,Opened,9\n1,Reopened,1\n2,Closed,7\n2,Opened,4\n",
            "Series",
            13,
        ),
    ],
)
def test_rows_of_fixes_are_one_click_from_gone(source, column, n):
    (doubt,) = doubts(source)
    assert f"in column {column}" in doubt.finding
    assert (read(source, **doubt.remedies[0].changes).n, doubts(source, **doubt.remedies[0].changes)) == (
        n,
        [],
    )


@pytest.mark.parametrize(
    ("header", "fixed", "still_open"),
    [
        ("Found,Fixed,Open", "Fixed", "Open"),
        ("New bugs,Bugs closed,Open bugs", "Bugs closed", "Open bugs"),
        ("Defects,Total resolved,Testers", "Total resolved", None),
        ("Defects,Tests done,Hours remaining", None, None),
    ],
)
def test_the_layout_knows_the_fixed_and_the_open_bugs(header, fixed, still_open):
    table = table_of(sheet(f"Week,{header}", WEEKS, FOUND, FIXED, OPEN))
    layout = find_layout(table, NumberParser(table, None, Notes()), None, None, {}, Notes())
    names = {what: tally.column.name for what, tally in layout.tallies.items()}
    assert [names.get("fixed"), names.get("open")] == [fixed, still_open]


def test_a_backlog_that_shrinks_is_not_taken_for_less_effort():
    data = read(sheet("Week,Found,Fixed,Open", WEEKS, FOUND, FIXED, OPEN))
    assert (list(data.covariates), data.reading.assumptions) == (["Fixed", "Open"], ())
