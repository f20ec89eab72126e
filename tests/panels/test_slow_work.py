"""Long work: for Python it is a plain call, and for a page it goes on beside the kernel."""

import asyncio
import pkgutil
import threading
from contextvars import ContextVar

import numpy as np
import pytest

import srgm_widgets as srgm
from srgm_widgets.core.base.stopping import Stopped, allow_stop, supervised
from srgm_widgets.core.forecasters.posterior import Posterior
from srgm_widgets.panels import coverage, fit, slow
from srgm_widgets.state import analysis as results

WORK = {
    "compare": (srgm.ComparisonPanel, results, "compare"),
    "backtest": (srgm.BacktestPanel, results, "backtest"),
    "sampler": (srgm.SamplerPanel, Posterior, "sample"),
    "fit": (srgm.FitPanel, fit, "prepare_bootstrap"),
    "coverage": (srgm.CoveragePanel, coverage, "run_study"),
}
every_page = pytest.mark.parametrize("name", WORK)


class Page:
    """A dashboard page whose long work waits at a gate, where it can be stopped, until the test opens that."""

    def __init__(self, name, monkeypatch):
        self.name, (self.kind, owner, function) = name, WORK[name]
        self.gate, self.error, self.threads = threading.Event(), None, []
        work = getattr(owner, function)

        def gated(*args, **options):
            self.threads.append(threading.current_thread())
            if self.error:
                raise self.error
            while not self.gate.wait(0.005):
                allow_stop()
            return work(*args, **options)

        monkeypatch.setattr(owner, function, gated)
        # Small, so that the real work is soon done.
        monkeypatch.setattr(results, "model_names", lambda: ["goel-okumoto", "musa-okumoto"])
        self.dashboard = srgm.Dashboard("xie")
        self.analysis = self.dashboard.analysis

    def open(self):
        self.panel = self.dashboard.panel(self.kind)
        self.controls = self.panel.controls
        if self.name == "fit":
            self.controls["bootstrap"].value = True
        if self.name == "coverage":
            self.controls["replicates"].value = 4
            self.controls["run"].click() if slow.loop_of_the_page() else self.panel.run()

    @property
    def has_result(self):
        table = self.panel._box.view.table
        return table is not None and (self.name != "fit" or "Bootstrap" in table.header)

    @property
    def words(self):
        view = self.panel._box.view
        return " ".join([view.answer, *(concern.text for concern in view.concerns)])

    @property
    def buttons(self):
        shown = [name for name in ("stop", "again") if self.controls[name].layout.display is None]
        return [name for name in shown if not self.controls[name].disabled]


@pytest.fixture
def page(name, monkeypatch):
    made = Page(name, monkeypatch)
    yield made
    made.dashboard.close()
    for thread in set(made.threads) - {threading.current_thread()}:
        thread.join()


@pytest.fixture
def run_until(monkeypatch):
    """Make every action come from a page, and give a way to run the kernel's loop until something is true."""
    loop = asyncio.new_event_loop()
    for module in (slow, coverage):
        monkeypatch.setattr(module, "loop_of_the_page", lambda: loop)
    monkeypatch.setattr(slow, "_QUICK_SECONDS", 0)

    def run(is_true):
        for _ in range(6000):
            if is_true():
                return
            loop.run_until_complete(asyncio.sleep(0.01))
        raise AssertionError("It never came true.")

    yield run
    loop.close()


@every_page
def test_for_python_it_is_a_plain_call(page):
    page.gate.set()
    page.open()
    assert (page.has_result, page.buttons, page.threads) == (True, [], [threading.current_thread()])


@every_page
def test_for_a_page_it_goes_on_while_other_pages_are_used(run_until, page):
    page.open()
    assert (page.has_result, page.buttons) == (False, ["stop"])
    page.dashboard.tab = "predict"
    page.analysis.update(question="count", ahead=123)
    assert "123 hours" in page.dashboard.answer
    page.gate.set()
    run_until(lambda: page.has_result)
    page.dashboard.tab = page.name
    assert (page.has_result, page.buttons, len(page.threads)) == (True, [], 1)


@every_page
def test_stop_ends_the_work_and_it_can_be_run_again(run_until, page):
    page.open()
    run_until(lambda: page.threads)
    page.controls["stop"].click()
    assert not page.threads[0].is_alive()
    assert (page.has_result, page.buttons, "stopped" in page.words) == (False, ["again"], True)
    page.analysis.notes = "This does not start it again."
    page.gate.set()
    page.controls["again"].click()
    run_until(lambda: page.has_result)
    assert (page.buttons, len(page.threads)) == ([], 2)


@every_page
def test_a_change_ends_the_work_of_a_hidden_page(run_until, page, ntds):
    page.open()
    run_until(lambda: page.threads)
    page.dashboard.tab = "export"
    page.analysis.data = ntds
    run_until(lambda: not page.threads[0].is_alive())
    assert len(page.threads) == 1
    page.dashboard.tab = page.name
    assert not page.has_result


@every_page
def test_the_old_result_is_not_on_show_while_the_next_is_worked_out(run_until, page, ntds):
    page.gate.set()
    page.open()
    run_until(lambda: page.has_result)
    page.gate.clear()
    page.analysis.data = ntds
    assert not page.has_result


@every_page
def test_an_error_is_shown_and_it_can_be_run_again(run_until, page, monkeypatch):
    logged, page.error = [], LookupError("<no such thing>")
    monkeypatch.setattr(threading, "excepthook", lambda caught: logged.append(caught.exc_type))
    page.open()
    run_until(lambda: page.panel.error and logged)
    assert "LookupError: &lt;no such thing&gt;" in page.panel._message.value
    assert (page.has_result, page.buttons, logged) == (False, ["again"], [LookupError])
    page.error = None
    page.gate.set()
    page.controls["again"].click()
    run_until(lambda: page.has_result)
    assert page.panel.error == ""


@pytest.mark.parametrize("name", ["compare", "backtest", "fit"])
@pytest.mark.parametrize("is_hidden", [True, False])
def test_after_an_interrupt_the_earlier_datas_result_is_not_on_show(page, ntds, is_hidden):
    page.gate.set()
    page.open()
    page.error = KeyboardInterrupt()

    def load_other_data_and_look():
        page.dashboard.tab = "data" if is_hidden else page.name
        page.analysis.data = ntds
        page.dashboard.tab = page.name

    with pytest.raises(KeyboardInterrupt):
        load_other_data_and_look()
    assert page.dashboard._page.children == (page.panel,)
    for tab in ("data", page.name):
        page.dashboard.tab = tab
    assert (page.has_result, page.buttons, "interrupted" in page.words) == (False, ["again"], True)
    page.error = None
    page.controls["again"].click()
    assert page.has_result


@pytest.mark.parametrize("name", ["sampler"])
def test_an_interrupted_or_failed_run_takes_the_old_draws_away(page):
    page.gate.set()
    page.open()
    for error, said in ((KeyboardInterrupt, "interrupted"), (LookupError, "error")):
        page.error = error()
        with pytest.raises(error):
            page.panel.run()
        assert (page.panel.samples, page.buttons, said in page.panel.answer) == (None, ["again"], True)


@pytest.mark.parametrize("name", ["backtest"])
def test_a_page_that_is_interrupted_as_it_first_opens_offers_to_run_again(page):
    page.error = KeyboardInterrupt()
    with pytest.raises(KeyboardInterrupt):
        page.dashboard.tab = "backtest"
    page.analysis.data = srgm.datasets.load("ntds")
    (offer,) = page.dashboard._page.children
    assert ("interrupted" in offer.text, len(page.threads)) == (True, 1)
    page.error = None
    page.gate.set()
    offer.buttons["Run again"].click()
    assert "stretches" in page.dashboard.answer


def test_an_interrupt_in_one_panel_leaves_no_old_answer_in_it_or_in_another(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    analysis = srgm.Analysis("xie", question="count")
    first, second = srgm.PredictionPanel(analysis), srgm.LiveSection(analysis, "count")
    monkeypatch.setattr("srgm_widgets.panels.prediction.tiles_html", interrupt)
    with pytest.raises(KeyboardInterrupt):
        analysis.ahead = 123
    assert (first.answer, first._tiles.value) == ("There is no answer to show.", "")
    assert "interrupted" in first.error
    assert "123 hours" in second.answer


@pytest.mark.parametrize("name", ["backtest"])
@pytest.mark.parametrize(
    "step",
    ["state.store.meanings", "panels.dashboard.data_in_use", "panels.backtest.forecaster_key"],
    ids=["in the change", "in the header", "before the work"],
)
def test_an_interrupt_at_any_step_of_a_change_leaves_nothing_of_the_old_data(page, monkeypatch, ntds, step):
    page.gate.set()
    page.open()
    old, real = page.panel.answer, pkgutil.resolve_name(f"srgm_widgets.{step}")

    def interrupt_once(*_):
        monkeypatch.setattr(f"srgm_widgets.{step}", real)
        raise KeyboardInterrupt

    monkeypatch.setattr(f"srgm_widgets.{step}", interrupt_once)
    with pytest.raises(KeyboardInterrupt):
        page.analysis.data = ntds
    assert "ntds" in page.dashboard._headline.value
    assert page.panel.answer != old


@pytest.mark.parametrize("name", ["backtest"])
def test_python_that_reads_the_answer_waits_for_work_that_a_page_began(run_until, page):
    heard = []
    page.dashboard.observe(lambda change: heard.append(change.new), "answer")
    page.open()
    assert heard == ["Working. You can use the other pages meanwhile."]
    page.gate.set()
    assert page.dashboard.answer == heard[-1] == srgm.Analysis("xie").section("backtest").answer
    page.analysis.backtest()
    assert len(page.threads) == 2  # The page's, and the other analysis's.


@pytest.mark.parametrize("name", ["sampler"])
@pytest.mark.parametrize("from_a_page", [True, False])
def test_typing_the_draws_and_pressing_run_samples_once(page, request, from_a_page):
    page.gate.set()
    page.open()
    if from_a_page:
        request.getfixturevalue("run_until")
        page.gate.clear()
    page.controls["draws"].value = 50
    page.controls["run"].click()
    page.gate.set()
    assert (page.panel.samples.draws["beta"].shape, len(page.threads)) == ((4, 50), 2)


def test_a_study_that_python_starts_with_the_button_runs_until_it_is_stopped():
    parent, panel, seen = ContextVar("shell_parent"), srgm.CoveragePanel(), []
    has_progress = threading.Event()
    panel.controls["replicates"].value = 10**6

    def note(change):
        if "of 1,000,000" in change.new:
            seen.append(parent.get(None))
            has_progress.set()

    panel._bar._progress._text.observe(note, "value")
    parent.set("the click")  # ipykernel sends a widget's messages from this context.
    panel.controls["run"].click()
    assert has_progress.wait(60)
    assert (panel.study, panel.controls["run"].disabled) == (None, True)
    panel.stop()
    assert (panel.study.interrupted, panel.study.replicates > 0, set(seen)) == (True, True, {"the click"})
    assert not panel.controls["run"].disabled


@pytest.mark.parametrize(
    "work",
    [
        lambda data: srgm.posterior(data, "average"),
        lambda data: srgm.posterior(data, "goel-okumoto").sample(100),
        lambda data: srgm.fit(data, "weibull").param("alpha").interval(method="bootstrap"),
        lambda data: srgm.fit(data, "littlewood-verrall"),
    ],
    ids=["average", "sampler", "bootstrap", "classic model"],
)
def test_a_stop_reaches_into_the_long_computations(work, ntds):
    def stop():
        raise Stopped

    with supervised(stop), pytest.raises(Stopped):
        work(ntds)


def test_the_sampler_reports_its_draws_and_they_do_not_depend_on_that(xie):
    post, steps = srgm.posterior(xie, "goel-okumoto"), []
    samples = post.sample(10, warmup=5, rng=1, progress=lambda *step: steps.append(step))
    assert steps == [(done, 10) for done in range(1, 11)]
    assert np.array_equal(samples.draws["beta"], post.sample(10, warmup=5, rng=1).draws["beta"])
