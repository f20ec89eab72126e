"""Covariates and the classic models, without code. The reference values are C-SFRAT's and SFRAT's."""

import pytest

import srgm_widgets as srgm

# C-SFRAT's DS1 (Nagaraju, Jayasinghe and Fiondella, 2020).
DS1 = srgm.FailureCounts(
    range(1, 18),
    [1, 1, 2, 1, 8, 9, 6, 7, 4, 3, 0, 4, 1, 0, 2, 2, 3],
    covariates={
        "E": [
            0.0531,
            0.0619,
            0.158,
            0.081,
            1.046,
            1.75,
            2.96,
            4.97,
            0.42,
            4.7,
            0.9,
            1.5,
            2,
            1.2,
            1.2,
            2.2,
            7.6,
        ],
        "F": [4, 20, 1, 1, 32, 32, 24, 24, 24, 30, 0, 8, 8, 12, 20, 32, 24],
        "C": [1, 0, 0.5, 0.5, 2, 5, 4.5, 2.5, 4, 2, 0, 4, 6, 4, 6, 10, 8],
    },
    unit="weeks",
)


def drawn(panel):
    return [mark.label for mark in panel._box.view.charts[0].marks[2:]]


def test_the_effort_page_starts_on_twice_the_recent_effort_and_follows_a_plan():
    panel = srgm.EffortPanel(DS1)
    panel.controls["covariates"].value = ["F"]
    assert panel.answer.startswith("Testing twice as hard, with F at 44, expect")
    assert "outside the range seen" in panel.section().warnings[0]
    assert panel.section().dataframe().estimate[:2].tolist() == pytest.approx([0.058959, 93.2314], rel=1e-3)
    harder = panel._box.view.charts[0].marks[1].y[-1]
    panel.controls["plan F"].value = 22
    planned, usual = (mark.y[-1] for mark in panel._box.view.charts[0].marks[1:3])
    assert DS1.n < planned == usual < harder
    assert "With F at 22" in panel.analysis.report()
    panel.controls["covariates"].value = []
    assert (panel.answer, "plan F" in panel.controls) == ("Choose at least one covariate.", False)


def test_a_missing_value_is_named_and_a_window_gets_round_it():
    analysis = srgm.Analysis(DS1.with_end(18), covariates=["F"])
    panel = srgm.EffortPanel(analysis)
    assert "F is missing in interval 18" in panel.answer
    analysis.until = 17
    assert "expect about" in panel.answer


def test_the_effort_page_is_offered_only_for_data_that_have_some():
    dashboard = srgm.Dashboard()
    assert dashboard._subtabs.layout.display == "none"
    dashboard.analysis.data = "effort"
    assert [label for label, _ in dashboard._subtabs.input.options] == ["Predict", "Effort"]
    assert "have no covariates" in srgm.EffortPanel("xie").answer


def test_a_columns_name_stays_text():
    name = "<img src=x> $a$"
    panel = srgm.EffortPanel(srgm.FailureCounts(DS1.ends, DS1.counts, covariates={name: DS1.covariates["F"]}))
    shown = (
        panel._box._words.value
        + panel._box._table.value
        + panel.controls["covariates"].children[0].input.description
    )
    assert name in panel.answer
    assert "<img" not in shown


@pytest.mark.slow
def test_compare_ranks_the_subsets():
    subsets = srgm.ComparisonPanel(DS1)._subsets.view
    logliks = {row.covariates: row.loglik for row in subsets.table.records}
    assert len(logliks) == 8
    assert [logliks[names] for names in [(), ("F",), ("E", "F", "C")]] == pytest.approx(
        [-41.468183, -31.213461, -28.404187]
    )
    assert "seldom a better forecast" in subsets.details[0]


def test_effort_as_the_clock_serves_the_fit_page():
    analysis = srgm.Analysis(DS1)
    srgm.DataLoader(analysis).controls["clock"].value = "E"
    assert srgm.EffortPanel(analysis).answer.startswith("E is the clock")
    assert srgm.FitPanel(analysis).section().dataframe().estimate[:2].tolist() == pytest.approx(
        [56.084, 0.10039], rel=1e-4
    )


@pytest.mark.slow
def test_compare_draws_the_chosen_models_and_always_the_selected_one(ntds):
    panel = srgm.ComparisonPanel(srgm.Analysis(ntds.until(250), "constant-rate"))
    assert (drawn(panel)[0], len(drawn(panel))) == ("Constant rate", 5)
    assert panel.section().dataframe().set_index("model").loglik["jelinski-moranda"] == pytest.approx(
        -81.89579
    )
    panel.controls["drawn"].value = ["constant-rate", "geometric"]
    panel.analysis.model = "weibull"
    assert drawn(panel) == ["Weibull", "Geometric"]


def test_the_fit_page_takes_a_classic_model(ntds):
    panel = srgm.FitPanel(ntds.until(250))
    panel.controls["classic_model"].value = "jelinski-moranda"
    estimates = panel.section().dataframe().set_index("quantity").estimate
    assert estimates["Total faults (N)"] == pytest.approx(31.2159, rel=1e-5)
    assert estimates["MTTF now"] == pytest.approx(1 / (0.00684937 * 5.2159), rel=1e-4)
    panel.analysis.data = DS1
    assert "cannot take counts" in panel.answer
    assert panel.controls["classic_model"].layout.display != "none"


@pytest.mark.parametrize(
    ("model", "told"),
    [
        (
            "goel-okumoto",
            "basic model, with initial failure intensity (λ₀) 0.103 and total failures (ν₀) 33.4",
        ),
        ("musa-okumoto", "logarithmic model"),
    ],
)
def test_musas_models_are_also_given_in_his_notation(model, told):
    assert told in repr(srgm.Analysis("xie", model).section("fit"))


def test_the_band_as_drawn_is_near_the_exact_one():
    drawn_band = (
        srgm.EffortPanel(srgm.Analysis(DS1, covariates=["F"], ahead=5))._box.view.charts[0].marks[0].y
    )
    low, _, high = srgm.fit(DS1, "goel-okumoto", covariates=["F"]).forecast(5, {"F": 44}).band(0.9)
    assert drawn_band - DS1.n == pytest.approx([0, *high, *low[::-1], 0], rel=0.05, abs=1)


def test_a_long_log_is_not_left_waiting_for_a_classic_model():
    analysis = srgm.Analysis(srgm.FailureTimes(range(1, 2002)), classic_model="geometric")
    assert "at most 2,000 failures" in analysis.section("fit").answer
