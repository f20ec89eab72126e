"""The members that the pages draw on are public, so what they say is checked against the data themselves."""

from datetime import date

import numpy as np
import pytest

import srgm_widgets as srgm

HEADER = "Key,Created,Resolved,Status,Type,Version"
FIXED = [f"A-{day},2025-06-{day:02},2025-06-{day + 3:02},Closed,Bug,1.0" for day in range(1, 21)]
OPEN = ["A-21,2025-06-21,,Open,Bug,1.0", "A-22,2025-06-22,,Open,Bug,1.1", "A-23,2025-06-22,,Open,Task,1.1"]


def export(*rows, **options):
    return srgm.read("\n".join([HEADER, *rows]), **options)


def test_data_have_a_headline_and_a_table():
    data = srgm.FailureTimes([3, 33, 146], end=200, unit="hours")
    assert data.headline == "3 failures in 200 hours"
    assert data.as_table() == (data.headline, [], [["Recorded as", "failure times: 3, 33, 146"]])
    assert data.open_counts is None


def test_found_and_fixed_counts_give_the_open_ones():
    data = srgm.read("Week,Found,Fixed\n1,9,2\n2,6,5\n3,4,7\n4,2,3\n")
    assert data.open_counts.tolist() == [7, 8, 5, 4]


def test_a_reading_tells_of_its_concerns_and_of_the_values_left_out():
    whole = export(*FIXED, *OPEN)
    assert "other-work" in [concern.code for concern in whole.reading.concerns]
    analysis = srgm.Analysis(whole, "recommended")
    analysis.accept("other-work")
    assert (whole.reading.settled, analysis.data.reading.settled) == ((), ("other-work",))
    assert whole.where({"type": "Bug"}).reading.values_left_out == {"Type": ("Task",)}


def test_a_backlog_knows_how_far_it_reaches():
    bugs = srgm.backlog(export(*FIXED, *OPEN[:2]))
    # The last report is on day 22, and the last fix is within day 23.
    assert bugs.data.end == 22
    assert 22 <= bugs.known_until <= 23
    assert bugs.horizon == pytest.approx(2 * bugs.known_until, abs=1)
    assert bugs.why_no_forecast == ""
    flows = bugs.flows([10])
    assert (flows.found[0], flows.fixed[0], flows.open[0]) == (10, 7, 3)


def test_a_backlog_says_why_it_has_no_forecast():
    bugs = srgm.backlog(export(FIXED[0], *OPEN[:2]))
    with pytest.raises(srgm.NoEstimateError) as refusal:
        bugs.open(40)
    assert bugs.why_no_forecast == str(refusal.value)
    assert (bugs.concerns, bugs.horizon) == ((), bugs.known_until)


def test_a_verdict_gives_its_sentences_one_by_one():
    data = export(*FIXED, *OPEN[:2])
    verdict = srgm.Analysis(data, "recommended", ship=date(2025, 6, 30), max_open=0).verdict
    assert verdict.question == "Can we ship on 30 June 2025?"
    assert verdict.answer.startswith("Can we ship on 30 June 2025? No: 2 bugs are open")
    assert str(verdict).splitlines()[0] == f"{verdict.answer} {verdict.earliest_in_words}"


def test_the_reports_of_a_release_are_dated():
    history = srgm.releases(export(*FIXED, *OPEN[:2]), {"1.0": date(2025, 6, 21)})
    days = history.report_dates("1.0").astype("datetime64[D]")
    assert np.array_equal(days, np.arange("2025-06-01", "2025-06-22", dtype="datetime64[D]"))


def test_an_analysis_tells_what_can_be_undone_and_what_was_given():
    analysis = srgm.Analysis("xie")
    assert (analysis.can_undo, analysis.can_redo, analysis.is_explicit("target")) == (False, False, False)
    analysis.target = 0.004
    assert (analysis.can_undo, analysis.can_redo, analysis.is_explicit("target")) == (True, False, True)
    analysis.undo()
    assert (analysis.can_undo, analysis.can_redo, analysis.is_explicit("target")) == (False, True, False)
    analysis.forget_undo()
    assert not analysis.can_redo


def test_each_update_leaves_a_record():
    analysis = srgm.Analysis(export(*FIXED), "recommended")
    assert analysis.updates == ()
    analysis.refresh("\n".join([HEADER, *FIXED, *OPEN[:2]]))
    (update,) = analysis.updates
    assert (update.failures, update.came, update.open_after) == (20, 2, 2)
