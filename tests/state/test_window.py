"""The window, the clock and the hand-out of an analysis."""

import json
import warnings
from datetime import date
from pathlib import Path

import numpy as np
import pytest

import srgm_widgets as srgm
from srgm_widgets.core.base.errors import SettingsWarning
from srgm_widgets.state.store import snapshot
from srgm_widgets.views.catalogue import VIEWS

COUNTS = [30, 41, 28, 22, 14, 11, 6, 5, 3, 4, 1, 2]
EFFORT = {"E": [3, 5, 4, 4, 3, 4, 2, 3, 3, 4, 2, 3], "F": [1, 0, 2, 2, 1, 3, 1, 2, 1, 1, 2, 1]}


def weeks(size=12, **labels):
    effort = {name: values[:size] for name, values in EFFORT.items()}
    return srgm.FailureCounts(range(1, size + 1), COUNTS[:size], covariates=effort, unit="weeks", **labels)


@pytest.mark.parametrize("window", [{"since": 2}, {"since": 2, "until": 10}, {"clock": "E", "since": 2}])
def test_every_section_follows_the_window_and_says_so(window):
    cut = weeks().until(window.get("until", 12)).since(2)
    cut = cut.on_clock("E") if "clock" in window else cut
    terms = {"ahead": 4, "target": 0.5, "at_most": 3, "mission": 1, "objective": 9, "requirement": "rate"}
    windowed, plain = srgm.Analysis(weeks(), **window, **terms), srgm.Analysis(cut, **terms)
    for name in ("forecast", "count", "time", "fit", "verdict", "demonstration", "mttf", "trend"):
        assert windowed.section(name).answer == plain.section(name).answer
    for name in VIEWS.keys() - {
        "waivers",
        "actions",
        *("updates", "backlog", "breakdown", "releases"),
        "comparison",
        "backtest",
        *["effort", "covariates"] * ("clock" in window),
    }:
        assert "from 2 to 1" in repr(windowed.section(name)), name


def test_the_report_and_the_script_carry_the_window(capsys):
    analysis = srgm.Analysis(weeks(), "recommended", since=2, clock="E", ahead=6)
    assert "a window on the data, from 2 to 12 weeks" in analysis.report()
    names = {}
    exec(analysis.as_python(), names)
    assert names["data"].ends.tolist() == [4, 8, 11, 15, 17, 20, 23, 27, 29, 32]


def test_a_window_on_a_calendar_takes_dates_and_keeps_the_ship_date():
    analysis = srgm.Analysis(
        weeks(start=date(2026, 3, 2)), ship=date(2026, 6, 14), requirement="rate", target=3
    )
    analysis.since = "2026-03-16"
    assert (analysis.since, analysis.observed.n) == (2, sum(COUNTS[2:]))
    assert "14 June 2026" in str(analysis.verdict)


def test_a_ship_time_keeps_its_moment_and_typed_values_stay():
    analysis = srgm.Analysis(weeks(), ship=15, target=0.7)
    analysis.since = 4
    assert (analysis.ship, analysis.target) == (11, 0.7)
    analysis.since = 0
    assert (analysis.since, analysis.ship) == (None, 15)


def test_another_clock_names_what_it_resets_and_undo_brings_it_back():
    analysis = srgm.Analysis(weeks(), target=0.7, probability=0.8)
    with pytest.warns(SettingsWarning, match=r"reset: the target rate \(0.7\)"):
        analysis.clock = "E"
    assert (analysis.observed.end, analysis.probability) == (40, 0.8)
    assert "E units" in analysis.section("forecast").answer
    analysis.undo()
    assert (analysis.clock, analysis.target) == (None, 0.7)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"since": 8, "until": 5}, "is empty"),
        ({"since": 4.5, "until": 5}, "no whole interval"),
        ({"since": 12}, "no test time"),
        ({"since": -1}, "0 or more"),
        ({"clock": "F"}, "Interval 2 has 41 failures but F is 0"),
        ({"clock": "G"}, "They have E, F"),
        ({"covariates": ["G"]}, "They have E, F"),
        ({"covariates": "E"}, "must be a list"),
        ({"plan": {"E": "much"}}, "must be a number"),
        ({"ratio": 1}, "above 1"),
        ({"supplier_risk": 10}, "between 0 and 0.5"),
        ({"objective_multiples": [2, 0]}, "above 0"),
    ],
)
def test_bad_input_changes_nothing(change, reason):
    analysis = srgm.Analysis(weeks(), target=0.7)
    before = snapshot(analysis)
    with pytest.raises(ValueError, match=reason):
        analysis.update(**change)
    assert snapshot(analysis) == before


def test_other_data_drop_the_window_and_the_clock_with_a_word(xie):
    analysis = srgm.Analysis(weeks(), since=2, clock="E", covariates=["F"], plan={"F": 3})
    with pytest.warns(SettingsWarning, match="window now starts.*E is no longer the clock.*lack F"):
        analysis.data = xie
    assert (analysis.observed, analysis.covariates, analysis.plan) == (xie, None, {})


@pytest.mark.parametrize("start", [None, date(2026, 3, 2)])
@pytest.mark.parametrize("clock", [None, "E"])
def test_an_update_keeps_the_window_and_scores_its_forecast(start, clock, tmp_path):
    terms = {"since": 2, "clock": clock, "requirement": "rate", "target": 1 if clock else 9}
    analysis = srgm.Analysis(weeks(9, start=start), "recommended", **terms)
    low, high = analysis.posterior.failures(32 if clock else 10).interval(0.9)
    earliest = analysis.verdict.earliest
    analysis.refresh(weeks(start=start))
    updates = srgm.Analysis.load(analysis.save(tmp_path / "a.srgm")).section("updates")
    assert (analysis.since, analysis.clock) == (2, clock)
    assert "7 more failures came" in updates.answer
    assert f"({low:g} to {high:g}," in updates.answer
    if not (start or clock):
        assert updates.dataframe().earliest[0] == pytest.approx(earliest + 2)


def test_a_stored_window_clock_and_demonstration_open_whole():
    file = Path(__file__).parents[1] / "fixtures" / "version-2-window.srgm"
    analysis, stored = srgm.Analysis.load(file), json.loads(file.read_bytes())
    for name, value in stored["settings"].items():
        assert getattr(analysis, name) == (tuple(value) if isinstance(value, list) else value), name
    assert analysis.observed.ends.tolist() == [35, 65, 95, 115, 150, 175]
    assert np.isnan(analysis.data.covariates["Builds"]).nonzero()[0].tolist() == [2]


def test_a_handout_holds_nothing_of_the_future(tmp_path):
    text = "FN,IF\n" + "\n".join(f"{i},{i * i}" for i in range(1, 13))
    whole, short = (srgm.Analysis(srgm.read(text, end=end), until=300, target=0.01) for end in (650, 987))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        files = [each.handout().save(tmp_path / "a.srgm").read_text() for each in (whole, short)]
    stored = json.loads(files[0])
    assert files[0] == files[1]
    assert (stored["data"]["times"][-1], stored["data"]["end"], stored["settings"]["target"]) == (
        285,
        300,
        0.01,
    )


def test_what_came_next_can_be_hidden():
    analysis = srgm.Analysis("xie", until=182.21)

    def shown():
        sections = map(analysis.section, ("forecast", "data", "window"))
        charts = [chart for section in sections for chart in section._view.charts]
        return [mark.y.max() for chart in charts for mark in chart.marks if mark.shape == "totals"]

    assert max(shown()) == 30
    analysis.reveal = False
    assert max(shown()) == 19
    assert "30 failures" not in repr(analysis.section("data"))


def test_hidden_failures_leave_no_trace_in_the_suggestions(ntds):
    analysis, known = srgm.Analysis(ntds, reveal=False, mission=3), srgm.Analysis(ntds.until(250), mission=3)
    analysis.until = 250
    names = ("ahead", "target", "second_at_most", "second_until", "life", "objective", "mission")
    for _ in range(2):
        for each in (analysis, analysis.handout()):
            assert [getattr(each, name) for name in names] == [getattr(known, name) for name in names]
        analysis.reveal = True


def test_an_update_under_another_name_keeps_the_window_and_the_ship_time():
    analysis = srgm.Analysis(weeks(9, name="week-9.csv"), since=2, clock="E", ship=50)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        analysis.refresh(weeks(10, name="week-10.csv"))
        analysis.refresh(weeks(name="week-12.csv"))
    assert (analysis.since, analysis.clock, analysis.ship) == (2, "E", 50)
    assert len(analysis.section("updates").dataframe()) == 3


def test_an_update_that_only_corrects_an_effort_is_taken():
    analysis = srgm.Analysis(weeks(), clock="E")
    corrected = srgm.FailureCounts(
        range(1, 13), COUNTS, covariates=EFFORT | {"E": [30, *EFFORT["E"][1:]]}, unit="weeks"
    )
    analysis.refresh(corrected)
    assert analysis.observed.end == sum(EFFORT["E"]) + 27
    revision = analysis.revision
    analysis.refresh(corrected.with_labels(name="the same again"))
    assert analysis.revision == revision


def test_the_script_spells_out_a_bundled_set_whose_effort_was_changed():
    data = srgm.datasets.load("effort")
    (name, effort), *_ = data.covariates.items()
    doubled = srgm.FailureCounts(
        data.ends, data.counts, covariates={name: 2 * effort}, unit=data.unit, name="effort"
    )
    run = {}
    exec(srgm.Analysis(doubled, clock=name).as_python(), run)
    assert run["post"].data.end == pytest.approx(2 * effort.sum())


@pytest.mark.parametrize(
    ("window", "told"),
    [
        (
            {"until": date(2026, 8, 1)},
            "rewind to 2026-08-01: the observation runs from 2026-01-05 to 2026-03-29",
        ),
        ({"since": date(2026, 8, 1)}, "from 2026-08-01 holds no test time"),
        (
            {"since": date(2026, 3, 25)},
            "from 2026-03-25 holds no whole interval: the last one starts at 2026-03-23",
        ),
        ({"since": date(2026, 3, 2), "until": date(2026, 2, 1)}, "from 2026-03-02 to 2026-02-01 is empty"),
    ],
)
def test_a_window_on_dated_data_is_refused_in_dates(window, told):
    with pytest.raises(srgm.DataError, match=told):
        srgm.Analysis(weeks(start=date(2026, 1, 5)), **window)
