"""Releases side by side, and the forecast of their first weeks of use."""

import json
import pickle
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

import srgm_widgets as srgm
from srgm_widgets.core.releases.first_use import Constants, FirstUse, first_use

from .logs import COMING, IN_USE, SHIP, SHIPPED, TODAY, read, rows

HISTORY = srgm.releases(read(), SHIPPED)


def test_the_table_has_each_release_before_on_and_after_its_ship_day():
    frame = HISTORY.to_frame()
    assert dict(zip(frame.version, frame.in_use, strict=True)) == IN_USE
    for column, count in {
        "before": 30,
        "open": 3,
        "open Critical": 1,
        "open Minor": 2,
        "open Major": 0,
    }.items():
        assert frame[column].tolist() == [count] * 4


def test_a_period_of_use_that_is_not_over_is_missing_and_not_low():
    assert np.isnan(HISTORY.to_frame(timedelta(120)).in_use).tolist() == [False, False, False, True]


def test_a_filter_on_the_version_is_passed_over_and_another_holds():
    one = srgm.releases(read(where={"version": "2.11.*"}), SHIPPED)
    assert one.to_frame().equals(HISTORY.to_frame())
    grave = srgm.releases(read(where={"severity": "Critical"}), SHIPPED)
    assert grave.to_frame().in_use.tolist() == [count // 5 for count in IN_USE.values()]


def test_the_count_is_negative_binomial():
    k = np.arange(80)
    assert FirstUse(12, 0.25).bugs("").cdf(k) == pytest.approx(stats.nbinom(4, 4 / 16).cdf(k), abs=2e-3)


def test_the_mean_is_a_fading_average_that_follows_the_project():
    constants, counts, steady = Constants(1, 0.5, 0.2), np.array([10, 20]), np.array([100, 100])
    average = (0.7 * 10 + 20) / 1.7 + 0.5
    assert first_use(counts, steady, 100, constants).mean == pytest.approx(average)
    assert first_use(counts, steady, 400, constants).mean == pytest.approx(2 * average)


def test_the_range_is_wider_after_few_or_unlike_releases():
    def spread(*counts):
        return first_use(np.array(counts), np.ones(len(counts)), 1, Constants(1, 0, 0.2)).relative_variance

    assert spread(20) > spread(20, 20, 20, 20) < spread(2, 60, 3, 50)


def test_a_release_with_no_bugs_yet_gets_a_forecast_like_the_earlier_counts():
    for history in (HISTORY, srgm.releases(read(), SHIPPED | {"3.0": date(2026, 9, 1)})):
        low, high = history.after_shipping("3.0", date(2026, 9, 1)).interval(0.9)
        assert 0 < low < min(IN_USE.values()) < max(IN_USE.values()) < high < 40


def test_the_severities_add_up_to_all_bugs():
    parts = [
        HISTORY.after_shipping(COMING, SHIP, severity=name).mean() for name in ("Critical", "Major", "Minor")
    ]
    assert sum(parts) == pytest.approx(HISTORY.after_shipping(COMING, SHIP).mean(), rel=0.01)
    assert parts[0] == pytest.approx(sum(parts) / 5, rel=0.2)


def test_nothing_after_the_ship_day_enters_its_forecast():
    day = SHIPPED["2.9"]
    then = srgm.releases(
        read(rows()[rows().Created.dt.date <= day], end=day), {v: SHIPPED[v] for v in ("2.7", "2.8")}
    )
    assert HISTORY.after_shipping("2.9").mean() == pytest.approx(then.after_shipping("2.9", day).mean())


@pytest.mark.parametrize(("version", "days"), [("2.7", 28), (COMING, 500)])
def test_without_an_earlier_release_there_is_a_reason(version, days):
    with pytest.raises(
        srgm.NoEstimateError, match=f"No earlier release is known to have been in use for {days} days"
    ):
        HISTORY.after_shipping(version, duration=timedelta(days))


@pytest.mark.parametrize(
    ("shipped", "words"),
    [
        (
            {"2.77": "2025-04-16"},
            'No bug has the version "2.77".*The releases are: 2.7, 2.8, 2.9, 2.10, 2.11',
        ),
        ({"2.9": "2026-02-10", "2.10": "2025-11-02"}, "out of order: 2.10 shipped on 2025-11-02, before 2.9"),
        ({"2.7": "soon"}, "must be a date"),
        ({"2.7": "2025-04-16", "v2.7": "2025-04-17"}, "two ship dates"),
        (["2.7"], "as a mapping"),
        (None, "No ship dates are known"),
    ],
)
def test_ship_dates_that_cannot_be_right_are_refused(shipped, words):
    with pytest.raises(srgm.DataError, match=words):
        srgm.releases(read(), shipped)


def test_other_bad_input_says_what_is_wrong():
    with pytest.raises(srgm.DataError, match="These data have no releases"):
        srgm.releases(srgm.datasets.load("xie"), SHIPPED)
    with pytest.raises(srgm.DataError, match="role version"):
        srgm.releases(read(rows().iloc[:, :3]), SHIPPED)
    with pytest.raises(srgm.DataError, match='no severity "Grave"'):
        HISTORY.after_shipping(COMING, severity="Grave")
    with pytest.raises(ValueError, match="above 0"):
        HISTORY.after_shipping(COMING, duration=0)


def test_a_history_can_be_pickled():
    assert pickle.loads(pickle.dumps(HISTORY)).to_frame().equals(HISTORY.to_frame())


def jira_json():
    def issue(number, row):
        line = row["Affects Version/s"].removesuffix(".0")
        version = {
            "name": f"{line}.0",
            "released": line in SHIPPED,
            "releaseDate": str(SHIPPED.get(line, SHIP)),
        }
        return {"key": f"A-{number}", "fields": {"created": row.Created.isoformat(), "versions": [version]}}

    return json.dumps({"issues": [issue(number, row) for number, row in rows().iterrows()]})


def test_jira_gives_the_dates_of_the_versions_that_are_released_and_they_are_saved(tmp_path):
    data = srgm.read(jira_json(), end=TODAY)
    assert srgm.releases(data).shipped == SHIPPED
    assert (
        srgm.releases(srgm.Analysis.load(srgm.Analysis(data).save(tmp_path / "a.srgm")).data).shipped
        == SHIPPED
    )
