"""A program may assign the result of the sampler or of a coverage study."""

import pytest

import srgm_widgets as srgm


@pytest.fixture
def sampler(monkeypatch):
    full = srgm.Posterior.sample
    monkeypatch.setattr(
        srgm.Posterior, "sample", lambda post, _, chains, **options: full(post, 50, chains, 50, **options)
    )
    return srgm.SamplerPanel("xie")


@pytest.fixture
def study():
    truth = {"alpha": 30, "beta": 1}
    return srgm.coverage_study("goel-okumoto", truth, 2, ["wald"], replicates=7, rng=1)


def test_assigned_draws_last_until_the_forecaster_changes(sampler):
    draws, answer = sampler.samples, sampler.answer
    sampler.samples = None
    assert (sampler.samples, sampler.answer) == (None, answer)
    for model in ("weibull", "musa-okumoto"):
        sampler.samples = draws
        sampler.analysis.probability -= 0.1
        assert sampler.samples is draws
        sampler.analysis.model = model
        assert sampler.samples is None


def test_the_run_button_replaces_assigned_draws(sampler):
    sampler.samples = None
    sampler.controls["run"].click()
    assert sampler.samples is not None


def test_an_assigned_study_lasts_until_an_input_changes(study):
    panel = srgm.CoveragePanel("xie")
    panel.study = study
    assert panel.study is study
    panel.controls["seed"].value = 2
    assert panel.study is None
    panel.study = study
    panel.analysis.confidence = 0.8
    assert panel.study is None


def test_the_menus_draw_an_assigned_study(study):
    panel = srgm.CoveragePanel("xie")
    prompt = panel.answer
    panel.controls["replicates"].value = 2
    panel.run()
    answer = panel.answer
    panel.study = study
    assert panel.answer == answer
    panel.controls["parameter"].value = "beta"
    assert panel.answer not in (answer, prompt)
    panel.study = None
    panel.controls["parameter"].value = "alpha"
    assert (panel.study, panel.answer) == (None, prompt)
