"""An error in long work is shown in its panel, though it comes from a thread or a callback."""

import threading
from contextvars import ContextVar

import pytest

import srgm_widgets as srgm
from srgm_widgets.core.forecasters.posterior import Posterior
from srgm_widgets.panels import coverage


def fail(*_, **__):
    raise LookupError("<no such thing>")


def press_run(panel):
    panel.controls["run"].click()
    panel._worker.join()


def test_an_error_in_the_studys_thread_is_shown_and_run_works_again(monkeypatch):
    panel, logged = srgm.CoveragePanel(), []
    panel.controls["replicates"].value = 2
    with monkeypatch.context() as patch:
        patch.setattr(coverage, "run_study", fail)
        patch.setattr(threading, "excepthook", lambda caught: logged.append(caught.exc_type))
        press_run(panel)
    assert "LookupError: &lt;no such thing&gt;" in panel._message.value
    assert logged == [LookupError]
    assert not panel.controls["run"].disabled
    press_run(panel)
    assert panel.error == ""
    assert panel.study is not None


def test_the_studys_thread_has_the_context_that_the_kernel_sends_from():
    parent, panel, seen = ContextVar("shell_parent"), srgm.CoveragePanel(), []
    panel.controls["replicates"].value = 2
    panel.controls["run"].observe(lambda _: seen.append(parent.get(None)), "disabled")
    parent.set("the click")
    press_run(panel)
    assert seen == ["the click"] * 2


def test_an_error_in_the_sampler_is_shown(monkeypatch):
    panel = srgm.SamplerPanel()
    monkeypatch.setattr(Posterior, "sample", fail)
    with pytest.raises(LookupError):
        panel.run()
    assert "LookupError: <no such thing>" in panel.error
