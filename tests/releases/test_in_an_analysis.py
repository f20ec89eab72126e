"""Ship dates in the verdict, on the page, in files and on the command line."""

import re
from datetime import date, timedelta

import pytest

import srgm_widgets as srgm
from srgm_widgets.cli import main

from .logs import COMING, SHIP, SHIPPED, TODAY, analysis_of, read, rows

ON_USE = {"requirement": "count", "mission": 28}
IN_USE = srgm.releases(read(), SHIPPED).after_shipping(COMING, SHIP)


def codes(analysis):
    return {concern.code for concern in analysis.verdict.concerns}


def test_the_section_says_what_the_last_releases_shipped_with_and_how_the_forecast_did():
    section = analysis_of(shipped=SHIPPED).section("releases")
    low, median, high = IN_USE.ppf([0.05, 0.5, 0.95])
    assert (
        f"about {median:g} bugs ({low:g} to {high:g}, 90% sure) in the first 28 days of use of 2.11"
        in section.answer
    )
    assert "The last 3 releases shipped with 1, 1 and 1 Critical bugs open. This one has 1 now." in repr(
        section
    )
    assert "held for 3 of 3 earlier releases" in repr(section)


def test_a_bug_that_was_fixed_after_the_last_report_is_not_open_now():
    export = """Key,Created,Resolved,Status,Priority,Version
        A-1,2025-01-06 09:00,2025-03-10 09:00,Closed,Blocker,1.0
        A-2,2025-02-10 09:00,2025-02-11 09:00,Closed,Minor,1.0
        A-3,2025-05-05 09:00,2025-06-02 16:00,Closed,Blocker,1.1
        A-4,2025-05-12 09:00,,Open,Blocker,1.1
        A-5,2025-06-02 10:00,,Open,Minor,1.1"""
    data = srgm.read(export, where={"version": "1.1"})
    analysis = srgm.Analysis(data, "recommended", shipped={"1.0": date(2025, 2, 3)}, ship=date(2025, 6, 9))
    assert "This one has 1 now." in repr(analysis.section("releases"))


@pytest.mark.parametrize(("most", "is_met"), [(5, False), (40, True)])
def test_a_requirement_on_use_is_judged_by_the_earlier_releases(most, is_met):
    analysis = analysis_of(shipped=SHIPPED, at_most=most, **ON_USE)
    assert (analysis.verdict.ready, analysis.verdict.probability) == (is_met, pytest.approx(IN_USE.cdf(most)))
    assert "use-unknown" not in codes(analysis)


def test_without_ship_dates_it_is_amber_and_no_figure_is_given_for_use():
    assert "use-unknown" in codes(analysis_of(at_most=60, **ON_USE))
    rate = {"requirement": "rate", "target": 3}
    assert "of use" not in repr(analysis_of(**rate).section("verdict"))
    assert "28 days of use of 2.11" in repr(analysis_of(shipped=SHIPPED, **rate).section("verdict"))


def test_a_test_that_is_like_use_keeps_its_figure():
    analysis = srgm.Analysis("xie", ship=2000, requirement="count", at_most=5, mission=100)
    assert "use-unknown" not in codes(analysis)
    assert "of use" in repr(analysis.section("verdict"))


def test_a_rewound_analysis_knows_only_the_releases_of_its_day():
    data = read(where={"version": "2.9.*"})
    analysis = srgm.Analysis(data, "recommended", shipped=SHIPPED, until=SHIPPED["2.9"] - timedelta(14))
    assert analysis.section("releases").dataframe().version.tolist() == ["2.7", "2.8"]


def test_ship_dates_are_saved_kept_by_an_update_and_reported(tmp_path):
    earlier = rows()[rows().Created < "2026-05-01"]
    data = read(earlier, where={"version": "2.11.*"}, end=date(2026, 4, 30))
    analysis = srgm.Analysis.load(
        srgm.Analysis(data, "recommended", shipped=SHIPPED).save(tmp_path / "a.srgm")
    )
    analysis.refresh(rows().to_csv(index=False), end=TODAY)
    assert analysis.shipped == SHIPPED
    analysis.report(tmp_path / "r.html")
    assert "The last 3 releases shipped with" in (tmp_path / "r.html").read_text("utf-8")


def test_a_bad_date_changes_nothing():
    analysis = analysis_of(shipped=SHIPPED)
    with pytest.raises(ValueError, match=r'No bug has the version "1\.0"'):
        analysis.shipped = {"1.0": "2025-01-01"}
    assert analysis.shipped == SHIPPED


@pytest.mark.parametrize(
    "text", ["2.7 2025-04-16", "2.7=2025-04-16", "Version\tDate\n2.7\t2025-04-16\n", "2.7, 2025-04-16"]
)
def test_ship_dates_can_be_typed_or_pasted(text):
    assert analysis_of(shipped=text).shipped == {"2.7": date(2025, 4, 16)}


def test_the_page_suggests_the_last_fixes_and_takes_them_only_when_told():
    panel = srgm.ReleasesPanel(analysis_of())
    assert "Give the ship dates" in panel.answer
    dates = panel._editors["shipped"].controls
    dates.suggest.click()
    assert not panel.analysis.shipped
    dates.use.click()
    assert panel.analysis.shipped.keys() == SHIPPED.keys()
    assert all(
        timedelta(0) <= day - panel.analysis.shipped[name] <= timedelta(5) for name, day in SHIPPED.items()
    )
    assert "of use of 2.11" in panel.answer


def test_a_rewound_test_is_offered_only_the_releases_that_had_shipped():
    rewound_to = SHIPPED["2.9"] - timedelta(days=20)
    analysis = srgm.Analysis(srgm.read(rows()), "recommended", until=rewound_to)
    dates = srgm.ReleasesPanel(analysis)._editors["shipped"].controls
    dates.suggest.click()
    dates.use.click()
    assert analysis.shipped.keys() == {name for name, day in SHIPPED.items() if day < rewound_to}


def test_a_second_suggestion_does_not_repeat_a_release_whose_name_has_a_space():
    export = re.sub(r"\b(2\.\d+\.\d+)\b", r"Android \1", rows().to_csv(index=False))
    dates = srgm.ReleasesPanel(srgm.Analysis(srgm.read(export), "recommended"))._editors["shipped"].controls
    dates.suggest.click()
    suggested = dates.box.value
    assert "Android 2.7" in suggested
    dates.suggest.click()
    assert dates.box.value.strip() == suggested.strip()


def test_the_command_line_takes_ship_dates(tmp_path, capsys):
    rows().to_csv(tmp_path / "bugs.csv", index=False)
    flags = [word for version, day in SHIPPED.items() for word in ("--shipped", f"{version}={day}")]
    main(
        [
            "report",
            str(tmp_path / "bugs.csv"),
            "--where",
            "version=2.11.*",
            *flags,
            "-o",
            str(tmp_path / "r.md"),
        ]
    )
    assert "The last 3 releases shipped with" in (tmp_path / "r.md").read_text("utf-8")
