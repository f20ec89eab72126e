"""Every no says what would make it a yes, and doing that does."""

from datetime import date

import numpy as np
import pytest

import srgm_widgets as srgm
from srgm_widgets.views.catalogue import view_of

from ..concerns.cases import CASES
from ..concerns.logs import FALL, NEXT_MONTH, csv, rated, table
from .logs import BLOCKERS, changed, meeting, sentences, waive_all, with_new

LAST_CHECK = "Check again on the ship date."


def test_the_bugs_in_the_way_and_the_verdict_once_they_are_done():
    analysis = meeting()
    assert sentences(analysis) == [
        "Close or waive the 3 open Blocker bugs.",
        f"Once that is done, the verdict would be yes. {LAST_CHECK}",
    ]
    assert analysis.verdict.actions[0].bugs == tuple(BLOCKERS)
    assert (waive_all(analysis).verdict.status, analysis.verdict.actions) == ("yes", ())


def test_the_promised_verdict_is_amber_where_a_doubt_remains():
    analysis = meeting(changed("PAY-178", priority=""))
    assert "would be an amber yes, as 1 concern remains" in sentences(analysis)[-1]
    assert waive_all(analysis).verdict.status == "amber"
    assert sentences(analysis) == ["Settle or accept the concern, and the yes turns green."]


@pytest.mark.parametrize(
    ("in_all", "promise", "status"), [(1, "an amber yes, as 1 concern remains", "amber"), (0, "yes", "yes")]
)
def test_a_concern_goes_with_the_steps_only_if_its_bug_must_go(in_all, promise, status):
    analysis = meeting(changed("PAY-178", priority=""), max_open={"Blocker": 0, "*": in_all})
    assert f"the verdict would be {promise}." in sentences(analysis)[-1]
    others = sorted(analysis.verdict.actions[1].bugs, key=lambda key: key != "PAY-178")
    assert waive_all(analysis, BLOCKERS + others[in_all:]).verdict.status == status


@pytest.mark.parametrize(
    ("limits", "steps"),
    [
        ({"Blocker": 2}, ["Close or waive 1 of the 3 open Blocker bugs."]),
        (
            {"Blocker": 1, "*": 3},
            ["Close or waive 2 of the 3 open Blocker bugs.", "Close or waive 1 of the 3 other open bugs."],
        ),
        ({"Blocker": 0, "*": 3}, ["Close or waive the 3 open Blocker bugs."]),
        (
            {"Blocker": 0, "*": 1},
            ["Close or waive the 3 open Blocker bugs.", "Close or waive 2 of the 3 other open bugs."],
        ),
    ],
)
def test_no_bug_is_asked_for_twice(limits, steps):
    assert sentences(meeting(max_open=limits))[:-1] == steps


def test_a_later_date_tells_of_the_new_bugs_and_of_the_chance_without_todays():
    analysis = meeting(ship=NEXT_MONTH, max_open=0)
    step, outcome = sentences(analysis)
    # A bug comes every 36 hours, and the date is 20.6 days after the last.
    expected = int(step.partition("About ")[2].split()[0])
    assert step.startswith("Close or waive the 6 open bugs. About ")
    assert 10 <= expected <= 16
    waive_all(analysis, analysis.verdict.actions[0].bugs)
    assert "would still be no: the chance of having no bug open on the ship date is then" in outcome
    assert f"{100 * analysis.verdict.probability:.1f}%" in outcome
    assert sentences(analysis)[0].startswith(f"Close or waive each new bug. About {expected} more")
    assert "No: a new bug may be open by then." in repr(analysis.verdict)


def test_an_export_from_the_ship_day_is_the_last_check():
    analysis = waive_all(meeting(ship=date(2026, 6, 1)))
    assert analysis.verdict.probability < 1
    analysis.refresh(csv(with_new(changed("PAY-1"), "PAY-200", created="2026-06-01 08:00")))
    assert (analysis.verdict.status, analysis.verdict.probability) == ("yes", 1)


def test_a_sheet_has_no_bugs_to_waive():
    sheet = table("Week,Found,Fixed", range(1, 9), FALL, [20, 25, 25, 20, 15, 10, 6, 5])
    assert sentences(srgm.Analysis(srgm.read(sheet), max_open=2))[0] == "Close 4 of the 6 open bugs."


def test_a_rate_that_is_not_yet_met_asks_for_testing_until_the_earliest_time():
    analysis = rated(FALL, 5)
    assert analysis.verdict.status == "no"
    assert sentences(analysis)[0].startswith(f"Go on testing until {analysis.verdict.earliest:.4g} weeks")


@pytest.mark.parametrize(
    "code", ["late-import", "rests-on-drop", "unexplained-rise", "needs-growth", "too-far"]
)
def test_every_no_has_its_actions(code):
    *steps, outcome = sentences(CASES[code][0]())
    assert steps
    assert outcome.endswith(LAST_CHECK)


@pytest.mark.parametrize("most", range(8))
def test_the_band_crosses_the_limit_just_when_the_verdict_is_no(most):
    analysis = meeting(ship=NEXT_MONTH, max_open={"Blocker": most})
    marks = view_of(analysis, "verdict").charts[0].marks
    band, ship = next(m for m in marks if m.shape == "band"), next(m for m in marks if m.label == "Ship date")
    assert (band.y[np.isclose(band.x, ship.x[0])].max() <= most) == analysis.verdict.criteria[0].met


def test_the_note_on_a_rewound_log_offers_the_way_back():
    analysis = meeting(until=date(2026, 5, 29), max_open=9)
    (note,) = [concern for concern in analysis.verdict.concerns if concern.code == "rewound"]
    (remedy,) = note.remedies
    analysis.update(**remedy.changes)
    assert analysis.until is None
    assert "rewound" not in [concern.code for concern in analysis.verdict.concerns]
