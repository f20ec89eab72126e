from datetime import date

import pytest

import srgm_widgets as srgm


@pytest.mark.parametrize(
    ("end", "start", "written"),
    [
        (738.68, None, "738.68"),
        (0.1 + 0.2, None, "0.3"),
        (0.001234, None, "0.001234"),
        (12_345_678.5, None, "12,345,678.5"),
        (82.634722, None, "82.6"),
        (12_345.678912, None, "12,346"),
        (82.625, date(2026, 3, 2), "82.6"),
    ],
)
def test_a_typed_end_keeps_its_digits_and_a_computed_one_is_rounded(end, start, written):
    assert srgm.FailureTimes([], end, unit="days", start=start).headline == f"0 failures in {written} days"


@pytest.mark.parametrize("panel", [srgm.PriorPanel, srgm.FitPanel])
@pytest.mark.parametrize(("model", "counts_faults"), [("goel-okumoto", True), ("musa-okumoto", False)])
def test_a_range_of_total_faults_says_that_it_is_of_an_expected_number(panel, model, counts_faults):
    shown = panel(srgm.Analysis("xie", model))
    for view in (shown._box.view, *shown._views()):
        assert ("can start below the 30 failures already seen" in " ".join(view.details)) == counts_faults


@pytest.mark.slow
def test_a_narrow_lead_is_not_called_the_best():
    view = srgm.ComparisonPanel("xie")._box.view
    assert view.answer.endswith("but the data do not rule out others.")
    assert view.table.header[-1] == "Why no estimate"
