"""The verdict in the troubles of a real test, each beside a twin in which nothing is wrong."""

from datetime import date, datetime, timedelta

import numpy as np
import pytest
from scipy import stats

import srgm_widgets as srgm
from srgm_widgets.report.contents import contents
from srgm_widgets.views.decision.verdict import verdict

pytestmark = pytest.mark.filterwarnings("ignore::srgm_widgets.ReliabilityWarning")

FALL = [41, 30, 22, 14, 11, 6, 5, 3]


def weeks(counts):
    return srgm.FailureCounts(np.arange(1, len(counts) + 1), np.round(counts), unit="weeks")


def asked(data, target=None, ahead=0, **settings):
    requirement = {"requirement": "rate", "target": target} if target else {"requirement": "count"}
    ship = {"ship": data.end + ahead}
    return srgm.Analysis(data, "recommended", **requirement | ship | settings)


def said(analysis):
    return " ".join(verdict(analysis).warnings)


def remedies(analysis):
    return {
        remedy.name: remedy.changes for concern in analysis.verdict.concerns for remedy in concern.remedies
    }


def offers(analysis, name):
    return name in remedies(analysis)


def lull_start(analysis):
    return remedies(analysis)["leave-days-out"]["until"]


def window_start(analysis):
    return remedies(analysis)["use-window"]["since"]


def findings(analysis):
    opening = contents(analysis).opening
    return [block.words for block in opening if getattr(block, "kind", "") in ("pressing", "warning")]


@pytest.mark.parametrize(
    ("length", "level", "last"), [(260, 20, [50, 50]), (150, 10, [35, 30]), (400, 40, [120])]
)
def test_a_regression_at_the_end_of_a_long_test_gets_a_no(length, level, last):
    falling = list(level * np.exp(np.arange(length)[::-1] / 130))
    regressed, twin = (asked(weeks(falling + end), 1.5 * level) for end in (last, [level] * len(last)))
    assert not regressed.verdict.ready
    assert regressed.verdict.probability < 0.5
    assert "risen lately" in said(regressed)
    assert twin.verdict.ready
    assert not said(twin)


@pytest.mark.parametrize(
    ("before", "lull", "target"),
    [([20] * 16, [2, 1], 12), ([12] * 30, [1, 2, 0], 8), ([100] * 20, [30, 25], 80), ([30] * 10, [0, 0], 15)],
)
def test_a_sudden_drop_is_a_holiday_until_the_user_says_otherwise(before, lull, target):
    analysis = asked(weeks(before + lull), target)
    assert not analysis.verdict.ready
    assert analysis.verdict.earliest is None
    assert offers(analysis, "as-usual")
    assert lull_start(analysis) == len(before)
    analysis.tested_until = analysis.data.end
    assert analysis.verdict.ready
    assert not offers(analysis, "as-usual")


@pytest.mark.parametrize(
    ("counts", "target"),
    [([20] * 10 + [17, 14, 11, 8, 6, 4, 2, 1], 12), (FALL, 12), (60 * np.exp(-np.arange(18) / 5), 5)],
)
def test_a_gradual_fall_gets_its_yes(counts, target):
    analysis = asked(weeks(counts), target)
    assert analysis.verdict.ready
    assert not said(analysis)


@pytest.mark.parametrize("size", [1e3, 1e4, 1e5])
@pytest.mark.parametrize("shape", [1.3, 2, 3])
def test_a_fall_that_quickens_is_no_drop_however_many_the_failures(size, shape):
    data = srgm.simulate("weibull", {"alpha": size, "beta": 0.018, "shape": shape}, 100, rng=1)
    assert not srgm.forecast(data).warnings
    assert not srgm.forecast(data.grouped(np.arange(4, 101, 4))).warnings


def test_a_requirement_that_was_met_before_the_drop_keeps_its_yes():
    analysis = asked(weeks([20] * 16 + [2, 1]), 40)
    assert analysis.verdict.ready
    assert offers(analysis, "as-usual")


@pytest.mark.parametrize(("gap", "stop", "end"), [(0.35, 84, 98), (0.5, 200, 215), (0.1, 30, 60)])
def test_a_silence_in_which_many_failures_were_due_earns_no_yes(gap, stop, end):
    analysis = asked(srgm.FailureTimes(gap * np.arange(1, round(stop / gap) + 1), end), 0.5 / gap)
    assert not analysis.verdict.ready
    assert "stopped suddenly" in said(analysis)
    assert analysis.posterior._signs.lull.due == pytest.approx((end - stop) / gap, rel=0.15)


def test_a_silence_after_a_long_decay_is_growth():
    times = stats.expon(scale=15).ppf((np.arange(240) + 0.5) / 240)
    analysis = asked(srgm.FailureTimes(times[times < 84], 98), 1.5)
    assert analysis.verdict.ready
    assert not said(analysis)


def test_a_new_drop_is_asked_about_after_an_old_one_was_settled():
    analysis = asked(weeks([20] * 10 + [2, 1] + [20] * 10 + [1, 2]), 12, tested_until=12)
    assert not analysis.verdict.ready
    assert lull_start(analysis) == 22


def weekly_sheet(folder, counts, last_began):
    days = [last_began - timedelta(weeks=back) for back in reversed(range(len(counts)))]
    path = folder / "weeks.csv"
    path.write_text("Week starting,Bugs\n" + "".join(f"{d},{c}\n" for d, c in zip(days, counts, strict=True)))
    return srgm.read(path)


@pytest.mark.parametrize("days_ago", [0, 2, 5])
def test_a_week_that_is_not_over_is_not_taken_as_whole(tmp_path, days_ago):
    counts, began = [41, 35, 33, 27, 25, 22, 20, 18, 3], date.today() - timedelta(days=days_ago)
    data = weekly_sheet(tmp_path, counts, began)
    assert list(data.counts) == counts[:-1]
    assert "not over yet" in str(data.reading)
    assert not asked(data, 10 * 8 / data.end, 9 * data.end / 8).verdict.ready
    assert list(weekly_sheet(tmp_path, counts, began - timedelta(weeks=1)).counts) == counts


def test_an_unfinished_week_that_is_already_worse_is_kept_for_the_days_it_has_run(tmp_path):
    data = weekly_sheet(tmp_path, [41, 35, 33, 27, 25, 40], date.today() - timedelta(days=1))
    lengths = data.ends - data.starts
    assert data.counts[-1] == 40
    assert lengths[-1] / lengths[0] == pytest.approx(2 / 7)


def test_counts_that_jump_about_get_no_yes_that_every_second_week_would_break():
    smooth = 100 * np.exp(np.arange(156)[::-1] / 100)
    rough, twin = (
        asked(weeks(c), at_most=125, mission=1) for c in (smooth * np.tile([0.6, 1.4], 78), smooth)
    )
    assert not rough.verdict.ready
    assert twin.verdict.ready


def test_the_limit_holds_nine_times_in_ten_though_the_counts_are_huge_and_scatter():
    rng, means = np.random.default_rng(1), 700 * np.exp(-np.arange(-78, 79) / 300)
    logs = rng.poisson(means * rng.gamma(1 / 0.3**2, 0.3**2, (40, means.size)))
    limits = np.array([srgm.forecast(weeks(counts[:-1])).failures(157).ppf(0.9) for counts in logs])
    held = stats.nbinom.cdf(limits, 1 / 0.3**2, 1 / (1 + 0.3**2 * means[-1]))
    assert held.mean() == pytest.approx(0.9, abs=0.03)


def test_the_weekday_of_the_export_matters_little(set_today):
    set_today("2026-04-01")
    days = [count for level in (20, 16, 12, 9) for count in [level] * 5 + [0, 0]] + [7]
    exports = [
        asked(
            srgm.FailureCounts(np.arange(1, n + 1), days[:n], unit="days", start=datetime(2026, 3, 2)),
            5,
            ship="2026-04-12",
        )
        for n in (26, 27, 28, 29)
    ]
    assert np.ptp([analysis.verdict.probability for analysis in exports]) < 0.1
    assert not any(map(said, exports))


@pytest.mark.parametrize("days", [28, 29])
def test_neither_a_weekend_nor_a_monday_raises_an_alarm(days):
    rng, alarms = np.random.default_rng(1), []
    for _ in range(30):
        counts = rng.poisson(20 * np.exp(-np.arange(days) / 28) * (np.arange(days) % 7 < 5))
        times = np.sort(np.repeat(np.arange(days), counts) + rng.uniform(0.35, 0.75, counts.sum()))
        data = srgm.FailureTimes(times, days, unit="days", start=datetime(2026, 3, 2))
        alarms += map(str, srgm.forecast(data).warnings)
    # Chance alone makes a drop worth asking about in one such log of twenty.
    assert len(alarms) <= 3
    assert not any("risen" in alarm for alarm in alarms)


def test_the_probability_is_that_of_the_ship_date_and_a_later_rise_is_a_warning():
    counts = [1, 0, 1, 2, 1, 1] * 4 + [2, 1, 3, 2, 2, 1] * 4 + [3, 2, 4, 3, 2, 3] * 4
    rising, twin = (asked(weeks(c), at_most=20, mission=4) for c in (counts, counts[::-1]))
    assert rising.verdict.probability == pytest.approx(rising.posterior.failures(76).cdf(20))
    assert rising.verdict.ready
    assert "may rise later" in said(rising)
    assert "may rise later" in " ".join(findings(rising))
    assert twin.verdict.ready
    assert not said(twin)


@pytest.mark.parametrize("target", [0.3, 0.7, 1, 1.5, 2.5])
def test_the_verdict_agrees_with_its_chart_and_no_date_lies_beyond_one_test_length(target):
    counts = np.random.default_rng(3).poisson(6 * np.exp(-np.arange(120) / 60))
    analysis = asked(weeks(counts), target, 5)
    found = analysis.verdict
    assert found.ready == (analysis.posterior.intensity(125).ppf(0.9) <= target)
    if found.earliest is None:
        assert "No date can be promised yet" in repr(found)
    else:
        assert found.earliest <= 240
        assert analysis.posterior.intensity(found.earliest).cdf(target) >= 0.9 - 1e-6


@pytest.mark.parametrize(
    "counts",
    [[3] * 40 + [10, 25, 40, 45, 40, 30, 22, 15, 10, 7, 5, 3], [2] * 20 + [30, 60, 44, 31, 22, 15, 11, 8]],
)
def test_weeks_of_falls_are_no_rise_and_a_window_is_offered(counts):
    analysis = asked(weeks(counts), 3, 4)
    assert "risen" not in said(analysis)
    assert not offers(analysis, "as-usual")
    assert offers(analysis, "use-window")
    analysis.since = window_start(analysis)
    assert abs(analysis.since - np.argmax(counts)) <= 2
    assert "No growth" not in repr(analysis.verdict)


def test_the_report_keeps_its_warnings_though_the_ship_date_is_too_far_for_a_verdict():
    assert "risen lately" in " ".join(findings(asked(weeks([3] * 40 + [10, 25, 40, 45]), 3, 2000)))


def test_a_rise_that_lasts_is_still_called_one():
    analysis = asked(weeks([3] * 40 + [10, 25, 40, 45]), 3, 4)
    assert "risen lately" in said(analysis)
    assert not offers(analysis, "use-window")


@pytest.mark.parametrize("stray", [[1, 0, 0, 0], [0, 2, 0, 0, 1, 0, 0, 0]])
def test_a_stray_early_report_is_passed_over(stray):
    plain, analysis = (asked(weeks(counts), 6, 3) for counts in (FALL, stray + FALL))
    assert plain.verdict.ready
    assert not said(analysis)
    assert analysis.verdict.probability == pytest.approx(plain.verdict.probability)
