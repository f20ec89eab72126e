"""What a rewound test says once it is revealed."""

import numpy as np
import pytest
from scipy import stats

import srgm_widgets as srgm

NOW, BETA = 182.21, 0.003962
WEEKS = srgm.FailureCounts(range(1, 11), [9, 8, 6, 5, 4, 3, 30, 1, 2, 0], unit="weeks")


def rewound(ahead, beta=BETA, **settings):
    return srgm.Analysis("xie", "goel-okumoto", priors={"beta": beta}, until=NOW, ahead=ahead, **settings)


def textbook_range(ahead, beta=BETA):
    """With beta known and the prior 1/alpha, the further failures are negative binomial."""
    share_found = np.expm1(-beta * NOW) / np.expm1(-beta * (NOW + ahead))
    return "{:.0f} to {:.0f}".format(*stats.nbinom.interval(0.9, 19, share_found))


def outcome_of(analysis, section="forecast"):
    details = analysis.section(section)._view.details
    return " ".join(detail for detail in details if detail.startswith("What came next"))


@pytest.mark.parametrize("section", ["forecast", "count"])
@pytest.mark.parametrize(
    ("ahead", "beta", "came", "result"),
    [(100, BETA, 4, "held"), (250, BETA, 4, "missed: fewer came"), (500, 0.02, 9, "missed: more came")],
)
def test_it_says_how_many_came_and_whether_the_range_held(section, ahead, beta, came, result):
    assert outcome_of(rewound(ahead, beta), section) == (
        f"What came next: {came} failures in {ahead} hours. "
        f"The 90% range for that time, {textbook_range(ahead, beta)}, {result}."
    )


def test_a_forecast_beyond_the_data_is_judged_where_they_end():
    assert outcome_of(rewound(5000)) == (
        "What came next: 11 failures in 556 hours, where the data end. "
        f"The 90% range for that time, {textbook_range(738.68 - NOW)}, held."
    )


def test_the_pinned_range_is_judged_too():
    analysis = rewound(500, beta=0.02)
    analysis.pin()
    analysis.set_prior("beta", BETA)
    assert outcome_of(analysis).endswith(
        f"{textbook_range(500)}, held. The pinned range, {textbook_range(500, 0.02)}, missed: more came."
    )


@pytest.mark.parametrize(
    ("settings", "told"),
    [
        ({"ahead": 2}, "33 failures in 2 weeks."),
        ({"ahead": 2.5}, "33 failures in 2 weeks."),
        ({"ahead": 0.5}, "3 failures in 1 week."),
        ({"ahead": 2, "since": 2}, "33 failures in 2 weeks."),
    ],
)
def test_counts_are_judged_on_whole_intervals(settings, told):
    assert told in outcome_of(srgm.Analysis(WEEKS, until=5, **settings))


def test_effort_is_the_clock_of_the_outcome_too():
    data = srgm.datasets.load("effort")
    hours = data.covariates["Test hours"][20:23].sum()
    analysis = srgm.Analysis(data, until=20, clock="Test hours", ahead=hours)
    assert f"{data.counts[20:23].sum()} failures in {hours:.0f} " in outcome_of(analysis)


def test_nothing_is_told_of_a_whole_test_a_hidden_outcome_or_a_hand_out():
    assert not outcome_of(srgm.Analysis("xie"))
    assert not outcome_of(rewound(100, reveal=False))
    assert "What came next" in rewound(100).report()
    assert "What came next" not in rewound(100).handout().report()


def test_the_predict_page_has_the_tick_while_the_test_is_rewound():
    panel = srgm.PredictionPanel(rewound(100, reveal=False))
    tick = panel.controls["reveal"]
    assert tick.layout.display is None
    tick.value = True
    assert "What came next: 4 failures" in repr(panel.section())
    panel.analysis.until = None
    assert tick.layout.display == "none"
