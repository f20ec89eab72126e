import base64
import re
from datetime import date
from xml.etree import ElementTree

import numpy as np
import pytest

import srgm_widgets as srgm
from srgm_widgets.views.catalogue import VIEWS
from tests.releases.logs import SHIPPED, analysis_of

from .exports import TRACKER

HOSTILE = r"<script>alert(1)</script> $\frac$ {{ 7*7 }}"


def test_the_report_leads_with_its_conclusion_and_stands_alone(xie, tmp_path):
    analysis = srgm.Analysis(
        xie.with_labels(name=HOSTILE, unit=HOSTILE, source=HOSTILE), priors={"alpha": 5000}
    )
    text = analysis.report(tmp_path / "report.html").read_text("utf-8")
    assert re.findall("<h2>(.*?)</h2>", text) == ["Conclusion", "Forecasts", "Checks", "Data and priors"]
    assert "<script" not in text
    assert "&lt;script&gt;alert(1)&lt;/script&gt; $\\frac$ {{ 7*7 }}" in text
    assert text.index("the data point to about 33.4") < text.index("<h2>Forecasts")
    assert f"srgm_widgets {srgm.__version__}" in text
    sources = re.findall(r'(?:src|href)="([^"]*)"', text)
    assert len(sources) > 10
    for source in sources:
        drawing = ElementTree.fromstring(base64.b64decode(source.removeprefix("data:image/svg+xml;base64,")))
        assert not [node for node in drawing.iter() if node.tag.endswith("script")]


@pytest.mark.slow
def test_the_report_of_a_long_log_is_small():
    data = srgm.simulate("goel-okumoto", {"alpha": 100_000, "beta": 3}, 1, rng=1)
    assert len(srgm.Analysis(data).report().encode()) < 500_000


@pytest.mark.slow
def test_a_verdict_is_reported_only_on_the_users_own_terms(xie):
    analysis = srgm.Analysis(xie)
    analysis.requirement = "rate"
    assert not re.search(
        "Can we ship|Test about|more hours of testing\\.|of no failure", first_page(analysis)
    )
    analysis.update(requirement="none", test_cost=1, fix_cost=10, field_cost=500)
    assert re.search("Test about .* more hours, for the lowest expected cost", first_page(analysis))


@pytest.mark.slow
def test_page_one_stands_alone_for_a_manager():
    analysis = srgm.Analysis(
        srgm.read(TRACKER), "goel-okumoto", project=HOSTILE, author=HOSTILE, notes=HOSTILE
    )
    analysis.update(
        ship=date(2026, 6, 15), requirement="rate", target=0.3, test_cost=1, fix_cost=10, field_cost=500
    )
    whole = analysis.report(sections="all")
    page = re.sub('src="[^"]*"', "", whole[whole.index("<h1>") : whole.index("<h2>Open bugs")])
    assert (page.count("&lt;script&gt;alert(1)"), page.count("<img"), "<script" in whole) == (3, 1, False)
    assert "Can we ship on 15 June 2026? No: " in page
    assert "fits the data poorly" in page
    assert not re.search(
        r"Try |Check |Enter |“|\b(where|end|start)=|of no failure", re.sub("<[^>]*>", "", page)
    )
    assert not re.search("Test about|days of testing \\(by", whole)


def first_page(analysis):
    text = analysis.report()
    return text[text.index("<h1>") : text.index("<h2>Forecasts")]


def test_data_without_an_answer_still_get_a_report():
    assert srgm.Analysis(srgm.FailureTimes([], 5)).report().count("gamma prior on alpha") <= 2


@pytest.mark.parametrize("name", [name for name in VIEWS if name not in ("updates", "actions", "waivers")])
@pytest.mark.slow
def test_every_section_gives_figures_a_fragment_and_its_numbers(name, xie):
    sources = {"effort": "effort", "covariates": "effort", "backlog": TRACKER, "breakdown": TRACKER}
    analysis = analysis_of(shipped=SHIPPED) if name == "releases" else srgm.Analysis(sources.get(name, xie))
    section = analysis.section(name)
    assert section.html().count("<img") == len(section.figures())
    assert bool(section.figures()) == (name != "covariates")
    if section._view.table:
        assert not section.dataframe().select_dtypes("number").empty


def test_tables_hold_unrounded_numbers_and_figures_the_same_marks(xie):
    analysis = srgm.Analysis(xie)
    assert analysis.section("fit").dataframe().loc[0, "profile upper"] == pytest.approx(53.21408, rel=1e-6)
    steps = analysis.section("data").figures()[0].axes[0].lines[0].get_xdata()
    np.testing.assert_array_equal(np.unique(steps)[1:], xie.times)
