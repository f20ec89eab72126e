"""What the user typed is never replaced without a word."""

import json
import pickle
from datetime import date
from pathlib import Path

import pytest

import srgm_widgets as srgm
from srgm_widgets.state.store import snapshot
from srgm_widgets.state.undo import dragging

from ..exports import BUGS, TRACKER, bugs_up_to, export, rows_up_to

FIXTURES = Path(__file__).parents[1] / "fixtures"
TYPED = {
    "ship": date(2026, 6, 15),
    "requirement": "rate",
    "target": 0.3,
    "test_cost": 1500,
    "life": 180,
    "mission": 7,
}


@pytest.fixture
def week_10(tmp_path):
    data = srgm.read(export(tmp_path, "2026-05-10"), where=BUGS, start="2026-03-02", end="2026-05-10")
    return srgm.Analysis(data, "recommended", **TYPED)


def typed(analysis):
    return {name: getattr(analysis, name) for name in TYPED}


def test_typed_values_survive_other_data_and_suggestions_follow_them(week_10):
    at_most = week_10.at_most
    week_10.data = srgm.read(TRACKER, where={"Priority": "High"})
    assert typed(week_10) == TYPED
    assert week_10.at_most < at_most


def test_another_unit_converts_them_and_says_so(week_10):
    with pytest.warns(
        srgm.ReliabilityWarning, match="Converted from days to weeks: the target rate, the mission"
    ):
        week_10.data = srgm.read(TRACKER, unit="weeks")
    assert typed(week_10) == TYPED | {
        "target": 2.1,
        "test_cost": 10_500,
        "life": pytest.approx(180 / 7),
        "mission": 1,
    }


def test_a_unit_that_cannot_be_converted_resets_them_by_name_and_undo_brings_them_back(week_10):
    with pytest.warns(
        srgm.ReliabilityWarning, match=r"reset: the target rate \(0.3\).*ship date \(2026-06-15\)"
    ):
        week_10.data = "csr2"
    assert (week_10.ship, week_10.test_cost, week_10.target) == (None, None, srgm.Analysis("csr2").target)
    assert "Enter a requirement" in week_10.section("verdict").answer
    week_10.undo()
    assert typed(week_10) == TYPED


def test_an_update_keeps_the_filters_and_the_last_verdict(week_10, tmp_path):
    week_10.target = 0.55
    given, before = typed(week_10), week_10.verdict
    expected = week_10.posterior.failures(84).ppf([0.05, 0.5, 0.95])
    week_10.refresh(export(tmp_path, "2026-05-24"), end="2026-05-24")
    came = bugs_up_to("2026-05-24") - bugs_up_to("2026-05-10")
    assert (week_10.data.n, week_10.data.end, typed(week_10)) == (bugs_up_to("2026-05-24"), 84, given)
    section = week_10.section("updates")
    assert section.answer == (
        f"Since 10 May 2026, {came} more failures came. The last forecast held: it expected about "
        "{1:.0f} ({0:.0f} to {2:.0f}, 90% sure).".format(*expected)
    )
    assert section.dataframe().probability.tolist() == [before.probability, week_10.verdict.probability]
    moved = int(before.earliest) - int(week_10.verdict.earliest)
    assert f"has moved {moved} days earlier" in repr(section)


def test_an_update_reports_a_missed_forecast_a_revised_past_and_new_terms(week_10, tmp_path):
    rows = rows_up_to("2026-05-24")
    late, bugs = rows.Created > "2026-05-11", (rows["Issue Type"] == "Bug") & (rows.Resolution == "Fixed")
    rows.loc[[*rows.index[late & bugs]] * 15 + [*rows.index.drop(rows.index[~late & bugs][:2])]].to_csv(
        tmp_path / "a.csv"
    )
    week_10.refresh(tmp_path / "a.csv")
    week_10.target = 0.5
    told = repr(week_10.section("updates"))
    assert all(
        words in told
        for words in ("was too low", "earlier period, which now has 2 fewer", "below 0.3 per day")
    )


def test_a_bad_or_repeated_export_changes_nothing(week_10, tmp_path):
    before = snapshot(week_10)
    rows_up_to("2026-05-24").drop(columns="Resolution").to_csv(tmp_path / "a.csv")
    with pytest.raises(srgm.DataError, match="Resolution"):
        week_10.refresh(tmp_path / "a.csv")
    with pytest.raises(srgm.DataError, match="older"):
        week_10.refresh(export(tmp_path, "2026-04-26"))
    with pytest.raises(srgm.DataError, match="same clock"):
        week_10.refresh(srgm.datasets.load("ntds"))
    week_10.refresh(export(tmp_path, "2026-05-10"), end="2026-05-10")
    assert snapshot(week_10) == before


def test_the_whole_state_is_saved_and_pickled(week_10, tmp_path):
    week_10.update(project="Atlas <2>", notes="Two\nlines", rate_per="weeks")
    week_10.refresh(export(tmp_path, "2026-05-17"), end="2026-05-17")
    for copy in (srgm.Analysis.load(week_10.save(tmp_path / "a.srgm")), pickle.loads(pickle.dumps(week_10))):
        assert snapshot(copy) == snapshot(week_10)
        copy.refresh(TRACKER)
        assert (copy.data.n, len(copy.section("updates").dataframe())) == (bugs_up_to("2026-05-24"), 3)


def test_a_version_2_file_opens_whole():
    analysis, stored = (
        srgm.Analysis.load(FIXTURES / "version-2.srgm"),
        json.loads((FIXTURES / "version-2.srgm").read_bytes()),
    )
    assert (analysis.model, analysis.pinned.model, analysis.data.n) == (
        "recommended",
        "weibull",
        bugs_up_to("2026-05-17"),
    )
    for name, value in (stored["settings"] | {"ship": date(2026, 6, 15)}).items():
        assert getattr(analysis, name) == value
    assert analysis.section("updates").dataframe().probability[0] == stored["history"][0]["probability"]
    analysis.refresh(TRACKER)
    assert (analysis.data.n, analysis.target) == (bugs_up_to("2026-05-24"), 0.3)


def test_a_version_1_file_keeps_its_values_as_the_users_own(tmp_path):
    analysis = srgm.Analysis.load(FIXTURES / "version-1.srgm")
    assert "below 0.01 per day" in str(analysis.verdict)
    assert snapshot(srgm.Analysis.load(analysis.save(tmp_path / "a.srgm"))).explicit >= {
        "target",
        "field_cost",
        "model",
    }
    analysis.data = srgm.read(TRACKER)
    assert (analysis.target, analysis.field_cost, analysis.ahead) == (0.01, 2500, 33)


def test_undo_redo_and_reset(week_10):
    week_10.update(project="Atlas", target=0.4)
    week_10.pin()
    full = snapshot(week_10)
    week_10.reset()
    assert (week_10.requirement, week_10.ship, week_10.pinned, week_10.project) == (
        "none",
        None,
        None,
        "Atlas",
    )
    week_10.undo()
    assert snapshot(week_10) == full
    for _ in range(5):
        week_10.undo()
    assert typed(week_10) == TYPED
    week_10.redo()
    assert week_10.target == 0.4


def test_a_drag_is_one_step(week_10):
    token = dragging.set(True)
    for target in (0.31, 0.32, 0.33):
        week_10.target = target
    dragging.reset(token)
    week_10.undo()
    assert week_10.target == 0.3


@pytest.mark.parametrize(
    ("rows", "end", "message"),
    [
        (lambda rows: rows[rows.Created < "2026-05-03"], "2026-05-24", "older than the data in use"),
        (lambda rows: rows[rows.Created > "2026-05-03"], None, "whole log"),
        (lambda rows: rows.assign(Created=rows.Created.str.replace("2026", "2027")), None, "whole log"),
    ],
    ids=["older, with a later end", "only the latest rows", "another project"],
)
def test_an_export_that_would_flatter_is_refused(week_10, rows, end, message):
    before = snapshot(week_10)
    with pytest.raises(srgm.DataError, match=message):
        week_10.refresh(rows(rows_up_to("2026-05-24")), end=end)
    assert snapshot(week_10) == before


def test_an_end_that_is_still_to_come_is_refused():
    rows = "Created\n2001-03-02\n2001-03-05\n"
    with pytest.raises(srgm.DataError, match="today is"):
        srgm.Analysis(rows).refresh(rows + "2001-03-09\n", end=date(date.today().year + 2, 1, 1))


def test_a_later_filter_model_or_rewinding_does_not_pass_for_progress(week_10):
    week_10.refresh(TRACKER)
    told = repr(week_10.section("updates"))
    assert "like for like" not in told
    week_10.until = 40
    assert "is rewound" in week_10.section("updates").answer
    assert "last update" not in week_10.report()
    week_10.until = None
    assert repr(week_10.section("updates")) == told
    week_10.update(model="weibull", data=srgm.read(TRACKER, where={"Priority": "High"}, start="2026-03-02"))
    assert all(
        words in repr(week_10.section("updates")) for words in ("The filters or", "The model, the window or")
    )


def test_times_keep_their_dates_when_a_filter_moves_the_start():
    analysis = srgm.Analysis(srgm.read(TRACKER), until=50, ship=105)
    analysis.data = srgm.read(TRACKER, where=BUGS)
    assert (analysis.data.start.day, analysis.until, analysis.ship) == (3, 49, 104)


@pytest.mark.filterwarnings("ignore:Converted from days")
@pytest.mark.parametrize(
    "terms", [{}, {"requirement": "count", "at_most": 3}, {"requirement": "mttf", "required_mttf": 4}]
)
def test_another_unit_is_no_new_requirement(week_10, terms):
    week_10.update(**terms)
    week_10.refresh(TRACKER)
    week_10.data = srgm.read(TRACKER, **{**week_10.data.reading.options, "unit": "weeks"})
    assert "requirement has changed" not in repr(week_10.section("updates"))
    week_10.probability = 0.8
    assert "requirement has changed" in repr(week_10.section("updates"))


def test_the_record_keeps_a_ship_date_that_has_passed(week_10):
    week_10.ship = date(2026, 5, 15)
    week_10.refresh(TRACKER)
    view = week_10.section("updates")._view
    assert [row[3] for row in view.table.rows] == ["15 May 2026"] * 2
    assert "ship date has changed" not in view.details[0]


@pytest.mark.parametrize("on_the_data_page", [False, True])
def test_the_start_can_be_moved_back_for_a_report_that_was_reclassified(week_10, tmp_path, on_the_data_page):
    file = export(tmp_path, "2026-05-24")
    file.write_text(file.read_text() + "SIM-0,Old,Bug,Low,Fixed,2026-02-20 09:00\n")
    week_10.data = srgm.read(export(tmp_path, "2026-05-10"), where=BUGS, end="2026-05-10")
    week_10.since = date(2026, 3, 16)
    if on_the_data_page:
        loader = srgm.DataLoader(week_10)
        loader.controls["path"].value = str(file)
        assert "move the start back" in loader.error
        loader.controls["start"].value = "2026-02-20"
    else:
        with pytest.raises(srgm.DataError, match='start="2026-02-20"'):
            week_10.refresh(file)
        week_10.refresh(file, start="2026-02-20")
    came = bugs_up_to("2026-05-24") - bugs_up_to("2026-05-10")
    told = repr(week_10.section("updates"))
    assert f"Since 10 May 2026, {came} more failures came" in told
    assert "which now has 1 more failure" in told
    assert "like for like" not in told
    assert (week_10.data.n, typed(week_10)) == (bugs_up_to("2026-05-24") + 1, TYPED)
    assert week_10.observed.start.date() == date(2026, 3, 16)
