import gc
import re

import numpy as np
import pytest
from ipywidgets import HTML
from ipywidgets.widgets.widget import _instances

import srgm_widgets as srgm
from srgm_widgets.core.models import BUILT_IN
from srgm_widgets.panels.pages import PAGES
from srgm_widgets.state.settings import QUESTIONS
from srgm_widgets.views.charts.ticks import ticks
from tests.exports import BUGS, rows_up_to
from tests.releases import logs as releases

AWKWARD = {
    "one failure": srgm.FailureTimes([5]),
    "none": srgm.FailureTimes([], 10),
    "ties": srgm.FailureTimes([3, 3, 3, 3], 9),
    "at zero": srgm.FailureTimes([0, 1, 2, 4, 9, 20], 40),
    "no growth": srgm.FailureTimes(np.arange(1.0, 41) ** 0.7),
    "near 1e9": srgm.FailureTimes(1e9 + np.arange(12.0) ** 3),
    "tiny": srgm.FailureTimes(1e-9 * np.arange(1.0, 15) ** 2),
    "late burst": srgm.FailureCounts([1, 2, 3, 4], [0, 0, 0, 3]),
    "one interval": srgm.FailureCounts([5], [30]),
    "long over": srgm.FailureCounts(np.arange(1, 21), [900, 300, 40, 2] + [0] * 16),
}
OF_BUGS = ("decide", "backlog", "breakdown")
AWKWARD_BUGS = {
    "one open bug": "Created,Status\n2025-06-02 09:00,Open\n",
    "one closed bug": "Created,Resolved\n2025-06-02,2025-06-09\n",
    "no dates of fixes": "Created,Status,Severity\n2025-06-02,Open,1\n2025-07-09,Closed,2\n",
    "a few hours": "Created,Resolved\n"
    + "".join(f"2025-06-02 {h:02}:00,{f'2025-06-02 {h:02}:30' * (h < 20)}\n" for h in range(24)),
    "by month": "Created,Resolved\n"
    + "".join(f"2024-{m:02},{f'2024-{m + 1:02}' * (m < 11)}\n" * 3 for m in range(1, 13)),
    "one row of counts": "Week,Found,Fixed\n1,9,4\n",
    "counts with a gap": "Week,Found,Open\n1,9,4\n2,8,7\n3,6,\n4,7,6\n5,3,5\n6,2,\n",
    "counts in hours": "Hours,Found,Fixed\n" + "".join(f"{8 * n},{20 - n},{n + 6}\n" for n in range(1, 13)),
}


@pytest.fixture
def _short_chains(monkeypatch):
    """Only the page is checked here. tests/core has the sampler's accuracy."""
    full = srgm.Posterior.sample
    monkeypatch.setattr(
        srgm.Posterior, "sample", lambda post, _, chains, **options: full(post, 200, chains, 200, **options)
    )


def views_on_every_page(dashboard, pages=tuple(PAGES)):
    for page in pages:
        dashboard.tab = page
        yield from dashboard._views()
    dashboard.tab = "predict"
    for question in QUESTIONS:
        dashboard.analysis.question = question
        yield from dashboard._views()


def assert_presentable(view):
    labels = [label for chart in view.charts for axis in (chart.x, chart.y) for _, label in ticks(axis)]
    cells = [cell for row in (view.table.rows if view.table else []) for cell in row]
    text = " ".join([view.answer, *view.details, *view.warnings, *labels, *cells])
    assert not re.search("∞|Nan|about –", view.answer), view.answer
    assert not re.search(r"\b(nan|inf|None)\b(?!:)|\de[+-]\d", text), text


@pytest.mark.parametrize("model", [*BUILT_IN, "average", "recommended"])
@pytest.mark.slow
@pytest.mark.usefixtures("_short_chains")
def test_every_page_answers_for_every_model(model):
    dashboard = srgm.Dashboard(srgm.Analysis("ntds", model))
    views = views_on_every_page(
        dashboard, [page for page in PAGES if page not in ("compare", "effort", "releases", *OF_BUGS[1:])]
    )
    for view in (*views, srgm.EffortPanel(srgm.Analysis("effort", model))._box.view):
        assert view.answered or "no maximum-likelihood estimate" in view.answer
        assert_presentable(view)


@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.parametrize("model", ["goel-okumoto", "log-logistic", "average", "recommended"])
@pytest.mark.slow
@pytest.mark.usefixtures("_short_chains")
def test_awkward_data_get_an_answer_or_a_reason(name, model):
    pages = (
        PAGES
        if model == "goel-okumoto"
        else ["fit", "release", "second-system"] + ["backtest"] * (model == "recommended")
    )
    for view in views_on_every_page(srgm.Dashboard(srgm.Analysis(AWKWARD[name], model)), pages):
        assert len(view.answer) > 15
        assert_presentable(view)


@pytest.mark.parametrize("name", AWKWARD_BUGS)
@pytest.mark.slow
def test_awkward_backlogs_get_an_answer_or_a_reason(name):
    dashboard = srgm.Dashboard(srgm.Analysis(srgm.read(AWKWARD_BUGS[name]), "recommended", max_open=3))
    analysis = dashboard.analysis
    for changes in (
        {},
        {"ship": 1.5 * analysis.data.end, "pace": 2},
        {"ship": 15 * analysis.data.end, "slip": 1},
    ):
        analysis.update(**changes)
        for dashboard.tab in OF_BUGS:
            (view,) = dashboard._views()
            assert len(view.answer) > 15
            assert_presentable(view)


def test_a_hidden_page_computes_nothing_and_catches_up_when_shown():
    dashboard = srgm.Dashboard()
    fit = dashboard.panel(srgm.FitPanel)
    dashboard.tab = "data"
    dashboard.controls["model"].value = "musa-okumoto"
    assert "Goel-Okumoto" in fit._box.view.answer
    assert "Musa-Okumoto" in dashboard.panel(srgm.FitPanel).answer


def test_widgets_do_not_pile_up(xie, ntds):
    before = len(_instances)
    dashboard = srgm.Dashboard()
    loader, prior = dashboard.panel(srgm.DataLoader), dashboard.panel(srgm.PriorPanel)

    def use():
        for step, data in enumerate([xie, ntds] * 3):
            loader.load(data)
            dashboard.analysis.question = QUESTIONS[step]
            prior.controls["first"].slider.value = 50 + step
        gc.collect()
        return len(_instances)

    assert use() == use()
    dashboard.close()
    assert len(_instances) == before


def test_the_fit_panel_sets_the_methods_side_by_side():
    panel = srgm.FitPanel()
    panel.controls["bootstrap"].value = True
    table = panel._box.view.table
    assert table.header[2:] == ["Profile likelihood", "Wald", "Log-Wald", "Bootstrap"]
    assert table.rows[0][:4] == ["Total faults (α)", "33.4", "22.4 to 53.2", "20.3 to 46.5"]
    outer = panel._box.view.charts[1].marks[1]
    assert (np.nanmin(outer.x), np.nanmax(outer.x)) == pytest.approx((22.371, 53.214), rel=2e-3)


def test_the_second_system_panel_gives_the_thesis_values():
    panel = srgm.SecondSystemPanel(srgm.Analysis("akuno-one", priors={"beta": 0.001022177}))
    panel.controls["second_at_most"].value = 16
    assert panel.answer.startswith("91.6% probability")
    panel.analysis.update(second_number=15, second_total=15)
    panel.controls["question"].value = "time"
    assert "within 644 time units" in panel.answer
    panel.controls["question"].value = "time-given-total"
    assert "within 198 time units" in panel.answer
    panel.controls["second_total"].value = 3
    assert "no failure number 15 among 3" in panel.answer


def test_draws_and_studies_do_not_outlive_their_inputs():
    analysis = srgm.Analysis()
    sampler, coverage = srgm.SamplerPanel(analysis), srgm.CoveragePanel(analysis)
    coverage.controls["replicates"].value = 30
    coverage.run()
    assert (coverage.study.replicates, sampler.samples.draws["beta"].shape) == (30, (4, 2000))
    coverage.controls["method"].value = "Profile"
    assert "Profile interval held the true alpha" in coverage.answer
    analysis.ahead = 10
    assert coverage.study
    assert sampler.samples
    analysis.set_prior("beta", 0.003)
    assert (coverage.study, sampler.samples) == (None, None)
    coverage.controls["alpha"].value = -1
    coverage.run()
    assert "positive" in coverage.error


@pytest.mark.parametrize("kind", [name for name in srgm.__all__ if re.search("Panel|Loader|Dashboard", name)])
@pytest.mark.slow
def test_every_widget_works_alone_and_has_a_static_form(kind, xie):
    data = srgm.datasets.load("effort") if kind == "EffortPanel" else xie
    marked = data.with_labels(name="<i>x", unit="<i>x", source="<i>x")
    if kind in ("BacklogPanel", "BreakdownPanel"):
        marked = srgm.read(rows_up_to("2026-05-10").assign(Summary="<i>x"), where=BUGS, name="<i>x")
    if kind == "ReleasesPanel":
        export = releases.read(releases.rows().replace({"Critical": "<i>x"}), name="<i>x")
        marked = srgm.Analysis(export, shipped=releases.SHIPPED)
    panel = getattr(srgm, kind)(marked)
    bundle = panel._repr_mimebundle_()
    assert "application/vnd.jupyter.widget-view+json" in bundle
    assert 'class="srgm-answer' in bundle["text/html"]
    live = [widget.value for widget in _instances.values() if isinstance(widget, HTML)]
    assert live
    assert not [html for html in (bundle["text/html"], *live) if "<i>x" in html]


def test_a_snapshot_freezes_the_present_state():
    panel = srgm.PredictionPanel()
    panel.controls["ahead"].value = 123
    assert "123 hours" in panel.snapshot().data
