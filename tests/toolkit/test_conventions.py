"""What every part and panel does."""

import gc

import ipywidgets as w
import pytest
import traitlets
from ipywidgets.widgets.widget import _instances

import srgm_widgets as srgm
from srgm_widgets.state.settings import SETTINGS

from ..concerns.logs import csv, edited

PRIOR = srgm.Gamma.from_range(30, 55)
PARTS = {
    "DataPicker": lambda **more: srgm.DataPicker("xie", **more),
    "PriorSlider": lambda **more: srgm.PriorSlider("alpha", PRIOR, **more),
    "Chart": lambda **more: srgm.Chart(PRIOR, **more),
    "SettingControl": lambda **more: srgm.SettingControl(srgm.Analysis(), "priors", **more),
    "LiveSection": lambda **more: srgm.LiveSection(srgm.Analysis(), "count", **more),
}
SLOW = ("ComparisonPanel", "SamplerPanel")
PANELS = [
    name for name in srgm.__all__ if name.endswith(("Panel", "Loader", "Dashboard")) and name not in SLOW
]
EVERYTHING = PARTS | {name: getattr(srgm, name) for name in PANELS}


def heard(widget, name="value"):
    values = []
    widget.observe(lambda change: values.append(change.new), name)
    return values


def widgets():
    gc.collect()
    return len(_instances)


@pytest.mark.parametrize("name", EVERYTHING)
def test_it_takes_a_layout_has_a_static_form_and_frees_its_widgets(name):
    before = widgets()
    made = EVERYTHING[name](layout={"width": "350px"})
    assert made.layout.width == "350px"
    assert "<h4>" in made._repr_mimebundle_()["text/html"]
    made.close()
    made.close()
    assert widgets() == before


def test_a_layout_that_is_shared_stays_open():
    layout = w.Layout(width="50%")
    srgm.Chart(layout=layout).close()
    assert layout.comm is not None


def test_the_inputs_are_value_widgets():
    assert all(
        isinstance(PARTS[name](), w.ValueWidget) for name in ("DataPicker", "PriorSlider", "SettingControl")
    )


@pytest.mark.parametrize("name", PANELS)
def test_every_value_among_the_controls_is_a_trait(name):
    with_values = [
        control for control in getattr(srgm, name)().controls.values() if hasattr(control, "value")
    ]
    assert all(control.has_trait("value") for control in with_values)


def test_a_control_fires_once_however_it_changes_and_never_for_a_refused_value():
    panel = srgm.PredictionPanel()
    control, values, errors = (
        panel.controls["probability"],
        heard(panel.controls["probability"]),
        heard(panel, "error"),
    )
    control.value = 0.8
    control.input.value = 70
    control.slider.value = 0
    panel.analysis.probability = 0.95
    panel.analysis.undo()
    control.value = 1.5
    assert values == [0.8, 0.7, 0.5, 0.95, 0.5]
    assert ["between 0 and 1" in error for error in errors] == [True]


def test_a_hidden_slider_a_menu_a_box_and_ticks_fire_too():
    analysis = srgm.Analysis("effort")
    predict, decide, effort = (
        srgm.PredictionPanel(analysis),
        srgm.DecidePanel(analysis),
        srgm.EffortPanel(analysis),
    )
    controls = predict.controls["at_most"], predict.controls["question"], decide.controls["target"]
    values = [heard(control) for control in (*controls, effort.controls["covariates"])]
    analysis.update(at_most=77, question="time", target=0.5, covariates=[])
    assert values == [[77], ["time"], [0.5], [()]]


def test_an_answer_is_a_trait_that_cannot_be_set():
    dashboard, label = srgm.Dashboard(), w.Label()
    w.dlink((dashboard, "answer"), (label, "value"))
    dashboard.analysis.question = "count"
    assert label.value == dashboard.analysis.section("count").answer
    dashboard.tab = "mttf"
    assert label.value == dashboard.analysis.section("mttf").answer
    with pytest.raises(traitlets.TraitError):
        dashboard.answer = "Yes"


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("of_panel", [False, True])
def test_a_link_works_both_ways_and_a_refusal_leaves_both_ends_agreeing(order, of_panel):
    analysis, box = srgm.Analysis(), w.FloatText(0.9)
    owner = srgm.PredictionPanel(analysis) if of_panel else srgm.SettingControl(analysis, "probability")
    control = owner.controls["probability"] if of_panel else owner
    link = w.link(*[(box, "value"), (control, "value")][::order])
    box.value = 0.8
    assert analysis.probability == 0.8
    analysis.probability = 0.7
    assert box.value == 0.7
    box.value = 1.5
    assert (box.value, control.value, analysis.probability) == (0.7, 0.7, 0.7)
    assert "between 0 and 1" in owner.error
    link.unlink()
    control.value = 1.5
    box.value = 0.6
    assert (box.value, control.value) == (0.6, 0.7)


def test_a_linked_menu_refuses_what_it_does_not_offer():
    panel, box = srgm.PredictionPanel(), w.Text("forecast")
    w.link((box, "value"), (panel.controls["question"], "value"))
    box.value = "weather"
    assert (box.value, "weather" in panel.error) == ("forecast", True)


@pytest.mark.parametrize("name", ["until", "ship", "required_mttf", "test_cost"])
def test_a_setting_that_is_none_can_be_linked(name):
    one, other = srgm.Analysis(), srgm.Analysis()
    control = srgm.SettingControl(other, name)
    w.link((one, name), (control, "value"))
    for value in (500.0, None):
        control.value = value
        assert (getattr(one, name), getattr(other, name)) == (value, value)
    setattr(one, name, 400.0)
    assert control.value == 400.0


def test_a_link_does_not_make_a_suggested_target_a_requirement():
    analysis = srgm.Analysis(requirement="rate")
    w.link((analysis, "target"), (srgm.SettingControl(analysis, "target"), "value"))
    analysis.data = "ntds"
    with pytest.raises(srgm.NoEstimateError):
        analysis.verdict  # noqa: B018


@pytest.mark.parametrize("name", SETTINGS)
def test_every_setting_has_a_control_that_follows_other_data(name):
    analysis, before = srgm.Analysis(), widgets()
    control = srgm.SettingControl(analysis, name)
    for data in ("effort", srgm.read("Created,Status\n2026-03-02,Open\n2026-03-09,Closed\n2026-03-20,Open")):
        analysis.update(data=data, model="recommended" if data == "effort" else "weibull")
        assert (control.value, control.error) == (getattr(analysis, name), "")
    control.close()
    assert widgets() == before


def test_a_panel_names_its_data_unless_the_dashboard_does():
    alone, dashboard = srgm.MttfPanel("ntds"), srgm.Dashboard("ntds")
    assert "Example data (ntds): 34 failures" in alone._data_name.value
    assert "Example data (ntds)" in alone.snapshot().data
    assert dashboard.panel(srgm.MttfPanel)._data_name.value == ""
    only_bugs = srgm.read(csv(edited([5, 6], type="Story")), where={"Issue Type": "Bug"})
    assert "58 of 60 rows" in srgm.MttfPanel(only_bugs)._data_name.value
    assert "58 of 60 rows" in srgm.MttfPanel(only_bugs).snapshot().data


@pytest.mark.slow
def test_a_thousand_changes_leave_as_many_widgets():
    slider, chart = srgm.PriorSlider("alpha", PRIOR), srgm.Chart()
    w.dlink((slider, "value"), (chart, "value"), lambda prior: [prior, PRIOR])
    before = widgets()
    for step in range(1000):
        slider.controls["second"].slider.value = 110 + step % 60
    assert (widgets(), chart.value[0]) == (before, slider.value)


def test_an_observer_that_fails_leaves_no_old_yes_on_show():
    analysis = srgm.Analysis("xie", requirement="rate", target=0.04)
    link = w.dlink((analysis, "revision"), (srgm.Chart(), "value"), lambda _: analysis.fit)
    verdict = srgm.LiveSection(analysis, "verdict")
    assert "Yes" in verdict.answer
    with pytest.raises(srgm.NoEstimateError):
        analysis.until = 60
    assert "No: only" in verdict.answer
    link.unlink()
    analysis.until = 61


def test_a_setting_that_a_follower_refuses_is_taken_back():
    analysis = srgm.Analysis("xie")
    w.dlink((analysis, "revision"), (srgm.Chart(), "value"), lambda _: analysis.fit)
    control, seen = srgm.SettingControl(analysis, "until"), srgm.LiveSection(analysis, lambda a: a.observed.n)
    values = heard(control)
    control.value = 60
    assert (analysis.until, values, seen.answer, bool(control.error)) == (None, [], "30", True)


@pytest.mark.parametrize("link", [w.link, lambda one, other: w.dlink(other, one)])
def test_data_that_are_refused_leave_the_terms_and_the_undo_as_they_were(link):
    log = srgm.read("Week ending,Found,Fixed\n2026-04-12,14,6\n2026-04-19,11,9\n2026-04-26,8,12\n")
    analysis, picker = srgm.Analysis(log, "recommended", ship="2026-06-01", max_open=0), srgm.DataPicker(log)
    analysis.at_most = 77
    ship = analysis.ship
    link((analysis, "data"), (picker, "value"))
    w.dlink((picker, "value"), (srgm.Chart(), "value"), srgm.backlog)
    picker.controls["example"].value = "ntds"
    assert (picker.value, analysis.data, bool(picker.error)) == (log, log, True)
    assert (analysis.ship, analysis.max_open) == (ship, 0)
    analysis.undo()
    assert (analysis.data, analysis.at_most != 77) == (log, True)


def test_a_link_from_an_empty_picker_says_what_to_do():
    with pytest.raises(srgm.DataError, match="name the analysis first"):
        w.link((srgm.DataPicker(), "value"), (srgm.Analysis(), "data"))
