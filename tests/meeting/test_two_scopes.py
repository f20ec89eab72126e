"""New bugs are counted by the version that they affect, and the limits may count another set."""

from datetime import date

import pytest

import srgm_widgets as srgm

from ..concerns.logs import NEXT_MONTH, codes, concern, csv
from .logs import PLANNED, changed, closed, export, meeting, waive_all, with_new


def deferred(*keys, frame=None):
    frame = export() if frame is None else frame
    for key in keys:
        frame = changed(key, frame, fix="3.5.0")
    return frame


def test_the_limits_count_by_fix_version_and_the_failures_stay():
    frame = changed("PAY-166", deferred("PAY-121", "PAY-151"), affects="3.3.0")
    by_affected, by_fix = meeting(frame), meeting(frame, open_where=PLANNED)
    assert by_affected.verdict.actions[0].bugs == ("PAY-121", "PAY-151")
    assert by_fix.verdict.actions[0].bugs == ("PAY-166",)
    assert by_fix.observed == by_affected.observed
    assert "The limits count the bugs whose Fix Version/s is 3.4.*." in by_fix.report()


def test_the_other_filters_still_apply():
    frame = changed("PAY-166", deferred("PAY-121", "PAY-151"), type="Task")
    assert meeting(frame, open_where=PLANNED).verdict.status == "yes"


@pytest.mark.parametrize("planned", ["", "Backlog", "3.3.0"])
@pytest.mark.parametrize(("affects", "is_concern"), [("3.4.0", True), ("", True), ("3.3.0", False)])
def test_a_grave_bug_that_is_planned_for_no_release_is_a_concern(planned, affects, is_concern):
    frame = changed("PAY-166", deferred("PAY-121", "PAY-151"), fix=planned, affects=affects)
    analysis = meeting(frame, open_where=PLANNED)
    assert analysis.verdict.status == ("amber" if is_concern else "yes")
    if is_concern:
        assert concern(analysis, "unassigned-bugs").bugs == ("PAY-166",)
        assert waive_all(analysis, ["PAY-166"]).verdict.status == "yes"


@pytest.mark.parametrize(("most", "status"), [(2, "amber"), (3, "yes")])
def test_mild_unassigned_bugs_are_a_concern_only_if_they_would_break_the_limit_on_all(most, status):
    frame = changed("PAY-178", deferred("PAY-121", "PAY-151", "PAY-166"), fix="")
    assert meeting(frame, open_where=PLANNED, max_open={"Blocker": 0, "*": most}).verdict.status == status


@pytest.mark.parametrize(
    ("scope", "message"),
    [
        ({"Fix Version/s": "3.5.*"}, "No row has"),
        ({"Fix Version/s": ["3.4.0", "3.4.O"]}, "No row has"),
        ({"Fix Version/s": []}, "at least one value"),
        ({"Milestone": "3.4"}, "no role or column"),
        ("3.4.*", "as a mapping"),
    ],
)
def test_a_scope_that_would_count_nothing_is_refused(scope, message):
    with pytest.raises(ValueError, match=message):
        meeting(open_where=scope)


def test_data_without_bugs_have_no_scope():
    with pytest.raises(ValueError, match="tracker's export"):
        srgm.Analysis("xie", open_where=PLANNED)


def test_any_column_can_be_the_scope_and_is_saved(tmp_path):
    frame = changed("PAY-121", export().assign(Train="Next", Reporter="secret"), train="June")
    analysis = meeting(frame, open_where={"train": "june"})
    file = analysis.save(tmp_path / "a.srgm")
    reopened = srgm.Analysis.load(file)
    assert reopened.verdict.actions[0].bugs == ("PAY-121",)
    assert "secret" not in file.read_text()
    # Only that column differs, and that is news.
    reopened.refresh(csv(changed("PAY-151", frame, train="June")))
    assert reopened.verdict.actions[0].bugs == ("PAY-121", "PAY-151")


def test_an_update_without_the_column_is_refused_and_a_renamed_value_is_no_green_yes(tmp_path):
    analysis = meeting(open_where=PLANNED)
    with pytest.raises(srgm.DataError, match="lacks Fix Version/s"):
        analysis.refresh(csv(with_new(export(), "PAY-200").drop(columns="Fix Version/s")))
    analysis.refresh(csv(export().assign(**{"Fix Version/s": "4.0.0"})))
    reopened = srgm.Analysis.load(analysis.save(tmp_path / "a.srgm"))
    assert (reopened.verdict.status, "empty-scope" in codes(reopened)) == ("amber", True)


def test_a_bug_that_only_the_limits_count_may_not_vanish():
    frame = changed("PAY-166", deferred("PAY-121", "PAY-151"), affects="3.3.0")
    analysis = meeting(frame, open_where=PLANNED)
    analysis.refresh(csv(frame[frame["Issue key"] != "PAY-166"]))
    assert concern(analysis, "vanished-bugs").bugs == ("PAY-166",)


def test_a_rewound_analysis_counts_the_bugs_that_were_fixed_later(tmp_path):
    frame = closed("PAY-121", deferred("PAY-151", "PAY-166"))
    analysis = meeting(frame, open_where=PLANNED, until=date(2026, 5, 29))
    assert "PAY-121" in analysis.verdict.actions[0].bugs
    assert repr(srgm.Analysis.load(analysis.save(tmp_path / "a.srgm")).verdict) == repr(analysis.verdict)


@pytest.mark.parametrize(
    ("ours", "unplanned"), [("2.0", "Backlog"), ("2.0", "Some day"), ("June", "Needs triage")]
)
def test_a_milestone_that_names_no_release_hides_no_blocker(ours, unplanned):
    frame = export().drop(columns="Fix Version/s").assign(Milestone=ours)
    frame.loc[frame.Priority == "Blocker", "Milestone"] = unplanned
    assert len(concern(meeting(frame, open_where={"Milestone": ours}), "unassigned-bugs").bugs) == 3


def test_a_blocker_of_a_release_candidate_is_asked_about():
    frame = changed("PAY-166", deferred("PAY-121", "PAY-151"), fix="3.4.0-rc2")
    analysis = meeting(frame, open_where={"Fix Version/s": "3.4.0"})
    analysis.update(**concern(analysis, "other-spelling").remedies[0].changes)
    assert analysis.verdict.actions[0].bugs == ("PAY-166",)


@pytest.mark.parametrize("first_of_release", [0, 30, 50])
def test_the_new_bugs_of_a_scope_do_not_depend_on_how_many_the_filter_keeps(first_of_release):
    """A bug comes every 36 hours, so about 14 do in the 20.6 days."""
    frame = export()
    frame.loc[frame.index < first_of_release, "Affects Version/s"] = "3.3.0"
    step = meeting(frame, open_where=PLANNED, max_open=0, ship=NEXT_MONTH).verdict.actions[0]
    assert 8 <= int(str(step).partition("About ")[2].split()[0]) <= 16
