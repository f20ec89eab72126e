"""A waiver takes a bug out of the limits, and out of nothing else."""

import pickle
from datetime import date

import pytest

import srgm_widgets as srgm
from srgm_widgets.state.terms import stated_terms

from ..concerns.logs import NEXT_MONTH, TODAY, bugs, codes, concern, csv
from .logs import BLOCKERS, changed, closed, export, meeting, waive_all, with_new


def test_waived_bugs_leave_the_limits_and_stay_in_the_data():
    analysis = meeting(max_open={"Blocker": 0, "*": 3})
    data = analysis.data
    assert analysis.section("verdict").answer.startswith("Can we ship now? No: 3 Blocker bugs are open.")
    assert waive_all(analysis, BLOCKERS[:2]).verdict.status == "no"
    assert "No: 1 Blocker bug is open, besides 2 waived." in repr(analysis.verdict)
    assert waive_all(analysis).verdict.status == "yes"
    assert "with waivers" in repr(analysis.verdict)
    assert analysis.data is data
    assert analysis.section("backlog").answer.startswith("6 bugs are open now")


def test_a_waiver_is_dated_saved_pickled_and_undone(tmp_path):
    analysis = meeting()
    analysis.waive("pay-121", reason=" Rare ", by="QA")
    waiver = analysis.waivers["PAY-121"]
    assert (waiver.reason, waiver.by, waiver.day) == ("Rare", "QA", TODAY)
    assert srgm.Analysis.load(analysis.save(tmp_path / "a.srgm")).waivers == analysis.waivers
    assert pickle.loads(pickle.dumps(analysis)).waivers == analysis.waivers
    analysis.unwaive("PAY-121")
    assert not analysis.waivers
    analysis.undo()
    analysis.reset()
    assert list(analysis.waivers) == ["PAY-121"]


@pytest.mark.parametrize(
    ("key", "reason", "by", "message"),
    [
        ("PAY-999", "Rare", "QA", 'no bug "PAY-999".*look like "PAY-178"'),
        ("PAY-1*", "Rare", "QA", "no bug"),
        ("", "Rare", "QA", "no bug"),
        ("PAY-1", "Rare", "QA", "is closed"),
        ("PAY-121", " ", "QA", "needs a reason"),
        ("PAY-121", "Rare", None, "needs the name"),
    ],
)
def test_a_waiver_that_cannot_be_given_changes_nothing(key, reason, by, message):
    analysis = meeting()
    with pytest.raises(ValueError, match=message):
        analysis.waive(key, reason=reason, by=by)
    assert not analysis.waivers


def test_data_without_keys_and_a_bug_without_a_waiver_get_a_reason():
    with pytest.raises(ValueError, match="a key and a status"):
        srgm.Analysis("xie").waive("PAY-1", reason="Rare", by="QA")
    with pytest.raises(ValueError, match=r'no waiver for "PAY-151". The waived bugs are: PAY-121'):
        waive_all(meeting(), ["PAY-121"]).unwaive("PAY-151")


def test_an_update_keeps_waivers_and_another_project_clears_them():
    analysis = waive_all(meeting())
    analysis.refresh(csv(with_new(closed("PAY-151"), "PAY-200")))
    assert (list(analysis.waivers), analysis.verdict.status) == (BLOCKERS, "yes")
    assert "no longer open: PAY-151" in repr(analysis.section("waivers"))
    with pytest.warns(UserWarning, match="waivers were cleared"):
        analysis.data = srgm.read(csv(bugs(project="WEB")))
    assert not analysis.waivers


@pytest.mark.parametrize(
    ("severity", "holds"), [("Blocker", False), ("", False), ("Odd", False), ("Minor", True)]
)
def test_a_waiver_lapses_if_its_bug_may_have_become_graver(severity, holds):
    analysis = waive_all(meeting(changed("PAY-121", priority="Critical"), max_open=3))
    assert analysis.verdict.ready
    analysis.refresh(csv(changed("PAY-121", priority=severity)))
    assert (analysis.verdict.ready, "lapsed-waiver" in codes(analysis)) == (holds, not holds)
    if not holds:
        assert concern(analysis, "lapsed-waiver").bugs == ("PAY-121",)
        assert "lapsed-waiver" not in codes(waive_all(analysis, ["PAY-121"]))
        assert analysis.verdict.ready


def test_a_waiver_for_one_release_does_not_hold_for_the_next():
    frame = export()
    frame.loc[35:, "Affects Version/s"] = "3.4.0, 3.5.0"
    analysis = waive_all(meeting(frame))
    analysis.data = analysis.data.where({"version": "3.5.*"})
    assert analysis.verdict.status == "no"
    assert "PAY-121 (waived for 3.4)" in concern(analysis, "lapsed-waiver").finding


def test_waivers_do_not_make_new_bugs_less_likely():
    """With nothing fixed from now on, the limit counts today's bugs and all that come. Waivers take just three off."""
    analysis = meeting(ship=NEXT_MONTH)

    before, after = (
        stated_terms(each).limits[0].bugs for each in (analysis, waive_all(meeting(ship=NEXT_MONTH)))
    )
    counts = range(12)
    assert after.open(NEXT_MONTH, pace=0).cdf(counts) == pytest.approx(
        before.open(NEXT_MONTH, pace=0).cdf([count + 3 for count in counts]), abs=1e-9
    )
    assert waive_all(analysis).verdict.status == "no"


def test_a_waived_grave_bug_with_no_limit_is_no_concern():
    analysis = meeting(max_open={"Critical": 0})
    assert concern(analysis, "grave-bugs-open").bugs == tuple(BLOCKERS)
    assert waive_all(analysis).verdict.status == "yes"


def test_a_hand_out_has_no_waivers():
    analysis = waive_all(meeting())
    analysis.until = date(2026, 5, 28)
    assert not analysis.handout().waivers


def test_a_waiver_for_one_milestone_does_not_hold_for_the_next():
    analysis = waive_all(
        meeting(export().assign(Milestone="2.0"), where=None, open_where={"Milestone": "2.0"})
    )
    frame = export().assign(Milestone="3.0")
    analysis.refresh(csv(frame))
    analysis.open_where = {"Milestone": "3.0"}
    assert (analysis.verdict.status, concern(analysis, "lapsed-waiver").bugs) == ("no", tuple(BLOCKERS))
    assert "the verdict would be yes." in str(analysis.verdict.actions[-1])
    assert waive_all(analysis).verdict.status == "yes"
