from datetime import date

import pytest

import srgm_widgets as srgm
from srgm_widgets.panels.tab_dashboard import TabDashboard

from ..exports import BUGS, TRACKER, bugs_up_to, export


def upload(control, file):
    content = file.read_bytes()
    control._handle_custom_msg({"name": file.name, "size": len(content), "offset": 0}, [memoryview(content)])


@pytest.fixture
def panel(tmp_path):
    return srgm.DecidePanel(
        srgm.Analysis(srgm.read(export(tmp_path, "2026-05-10"), where=BUGS), "recommended")
    )


def test_the_boxes_are_empty_until_the_user_fills_them(panel):
    assert panel.controls["target"].input.value == ""
    panel.controls["ship"].value = date(2026, 6, 15)
    panel.controls["target"].input.value = "2"
    assert "on 15 June 2026? Yes" in panel.answer
    panel.controls["rate_per"].value = "weeks"
    assert (panel.analysis.target, panel.controls["target"].input.value) == (pytest.approx(2 / 7), "2")
    assert "below 2 per week" in panel.answer
    panel.controls["target"].input.value = ""
    assert "Enter a requirement" in panel.answer


@pytest.mark.parametrize(
    ("kind", "typed", "words"),
    [
        ("mttf", {"required_mttf": "36h"}, "a mean time to failure of at least 1.5 days"),
        (
            "reliability",
            {"required_reliability": "60", "mission": "2"},
            "reliability of at least 60% over the first 2 days",
        ),
        (
            "count",
            {"at_most": "5", "mission": "2 weeks", "probability": "80%"},
            "at most 5 failures in the first 14 days",
        ),
    ],
)
def test_each_kind_of_requirement(panel, kind, typed, words):
    panel.controls["requirement"].value = kind
    assert "Enter a requirement" in panel.answer
    for name, text in typed.items():
        panel.controls[name].input.value = text
    assert (panel.error, words in panel.answer) == ("", True)


@pytest.mark.parametrize("text", ["0,3", "-1", "15/06/2026", "<b>"])
def test_a_bad_entry_is_refused_and_the_last_good_one_stays(panel, text):
    panel.controls["target"].input.value = "0.3"
    panel.controls["target"].input.value = text
    assert panel.error
    assert (panel.analysis.target, panel.controls["target"].input.value) == (0.3, "0.3")


def test_without_a_calendar_it_asks_for_a_time(xie):
    panel = srgm.DecidePanel(srgm.Analysis(xie, requirement="rate", target=0.01))
    panel.controls["ship"].input.value = "15/06/2026"
    assert "no calendar" in panel.error
    panel.controls["ship"].input.value = "1500"
    assert panel.answer.startswith("Can we ship after 1,500 hours of testing? ")


def test_a_time_box_takes_a_date(panel):
    predict, data = srgm.PredictionPanel(panel.analysis), srgm.DataLoader(panel.analysis)
    predict.controls["ahead"].box.value = "15/06/2026"
    assert "(by 15 June 2026)" in predict.answer
    data.controls["until"].box.value = "2026-04-30"
    assert panel.analysis.observed.date_at(panel.analysis.observed.end).date() == date(2026, 5, 1)


def test_the_update_button(panel, tmp_path):
    panel.controls["target"].value = 0.3
    upload(panel.controls["update"], export(tmp_path, "2026-04-26"))
    assert panel.error.endswith("Nothing was changed.")
    panel.controls["export_end"].value = date(2026, 5, 24)
    upload(panel.controls["update"], TRACKER)
    assert (panel.error, panel.analysis.data.n) == ("", bugs_up_to("2026-05-24"))
    assert panel._updates.view.table.rows[-1][:2] == ["24 May 2026", "148"]


def test_a_newer_export_on_the_data_page_is_an_update_too(panel):
    panel.controls["target"].value = 0.3
    upload(srgm.DataLoader(panel.analysis).controls["upload"], TRACKER)
    assert (panel.analysis.data.n, panel.analysis.target) == (bugs_up_to("2026-05-24"), 0.3)
    assert len(panel.analysis.section("updates").dataframe()) == 2


def test_the_data_page_says_which_values_a_new_unit_reset(panel):
    panel.controls["target"].value = 0.3
    loader = srgm.DataLoader(panel.analysis)
    loader.controls["example"].value = "csr2"
    assert "reset: the target rate (0.3)" in loader._message.value


@pytest.mark.parametrize(("chosen", "expected"), [(None, "recommended"), ("weibull", "weibull")])
def test_an_upload_starts_on_the_recommended_forecast_unless_a_model_was_chosen(chosen, expected):
    dashboard = srgm.Dashboard()
    if chosen:
        dashboard.controls["model"].value = chosen
    dashboard.controls["open"].click()
    assert dashboard.tab == "data"
    upload(dashboard.panel(srgm.DataLoader).controls["upload"], TRACKER)
    dashboard.panel(srgm.DataLoader).controls["decide"].click()
    assert (dashboard.analysis.model, dashboard.tab) == (expected, "decide")
    dashboard.controls["undo"].click()
    assert (dashboard.analysis.data.name, dashboard.analysis.model) == ("xie", chosen or "goel-okumoto")


def test_only_a_file_opened_without_code_changes_the_default_model(xie, tmp_path):
    srgm.write_csv(xie, tmp_path / "log.csv")
    opened, in_python = TabDashboard(tmp_path / "log.csv"), srgm.Dashboard(tmp_path / "log.csv")
    assert (opened.analysis.model, opened.tab, opened.controls["undo"].disabled) == (
        "recommended",
        "decide",
        True,
    )
    assert (in_python.analysis.model, in_python.tab) == ("goel-okumoto", "predict")


def test_the_poor_fit_warning_has_a_button_that_switches(xie):
    panel = srgm.PredictionPanel(xie)
    button = panel.controls["recommended"]
    assert button.layout.display == "none"
    panel.analysis.data = srgm.read(TRACKER, where=BUGS)
    assert button.layout.display is None
    button.click()
    assert (panel.analysis.model, button.layout.display) == ("recommended", "none")


def test_a_fraction_in_a_percentage_box_is_refused(panel):
    panel.controls["probability"].input.value = "0.9"
    assert ("takes a percentage" in panel.error, panel.analysis.probability) == (True, 0.9)


def test_predict_says_when_its_sliders_are_the_requirement(panel):
    predict = srgm.PredictionPanel(panel.analysis)
    assert predict._shared.value == ""
    panel.controls["target"].value = 0.3
    assert "uses the same target and “How sure”, so a change here applies there too" in predict._shared.value


@pytest.mark.parametrize(
    "page",
    [srgm.PredictionPanel, srgm.BacktestPanel, srgm.MttfPanel, srgm.EffortPanel, srgm.SecondSystemPanel],
)
def test_a_page_says_when_its_how_sure_is_that_of_the_limits_on_open_bugs(page):
    counts = srgm.read("Week,Found,Fixed\n1,21,10\n2,17,15\n3,12,16\n4,9,11\n5,5,8\n6,3,5\n")
    analysis = srgm.Analysis(counts, "goel-okumoto")
    shown = page(analysis)
    if page is srgm.SecondSystemPanel:
        shown.controls["question"].value = "time"
    assert shown._shared.value == ""
    analysis.max_open = 0
    assert "uses the same “How sure”" in shown._shared.value


def test_undoing_a_filter_brings_back_its_note_and_its_button():
    loader = srgm.DataLoader()
    upload(loader.controls["upload"], TRACKER)
    loader._notes.buttons["Keep only bugs"].click()
    loader.analysis.undo()
    loader._notes.buttons["Leave out duplicates"].click()
    options = loader.analysis.data.reading.options
    assert ("where" in options, list(options["omit"])) == (False, ["Resolution"])
