import json
import os
from datetime import datetime
from pathlib import Path

import pytest
from scipy import stats

import srgm_widgets as srgm
from srgm_widgets.core.wording.text import number, percent
from srgm_widgets.state.store import state_of

VERSION_1 = Path(__file__).parents[1] / "fixtures" / "version-1.srgm"

ANALYSES = {
    "bundled": lambda: srgm.Analysis(until=400, priors={"alpha": srgm.Gamma(4, 0.1), "beta": 0.003}),
    "counts": lambda: srgm.Analysis(
        srgm.FailureCounts([1, 2, 4.5], [9, 4, 2], unit="it's \"\n[\n1 ]", name="Müller"),
        "weibull",
        priors={
            "alpha": srgm.Flat(1, 90),
            "beta": stats.lognorm(1, scale=0.5),
            "shape": srgm.Reciprocal(0.2, 4),
        },
    ),
    "average": lambda: srgm.Analysis(
        srgm.FailureTimes([1e-7, 2, 3, 9], 30), ["gamma", "power-law"], robust=True
    ),
}


@pytest.mark.parametrize("name", ANALYSES)
def test_an_analysis_comes_back_as_it_was(name, tmp_path):
    analysis = ANALYSES[name]()
    analysis.update(question="time", field_cost=5000)
    analysis.pin()
    loaded = srgm.Analysis.load(analysis.save(tmp_path / "a.srgm"))
    assert repr(state_of(loaded)) == repr(state_of(analysis))
    assert loaded.data == analysis.data
    assert loaded.section("time")._view.pinned == analysis.section("time")._view.pinned != ""


@pytest.mark.filterwarnings("ignore::srgm_widgets.ReliabilityWarning")
@pytest.mark.parametrize("name", ANALYSES)
@pytest.mark.slow
def test_the_python_reproduces_the_numbers_on_screen(name):
    analysis, printed = ANALYSES[name](), []
    exec(analysis.as_python(), {"print": lambda label, value, *rest: printed.append(value)})
    _, count, target, time, limit, reliability = printed
    for section, value in (("count", count), ("target", target), ("outlook", reliability)):
        assert analysis.section(section).answer.lower().startswith(percent(value))
    assert number(limit) in analysis.section("limit").answer
    assert f"after {number(time)} more" in analysis.section("time").answer


def test_a_version_1_file_opens_whole():
    analysis = srgm.Analysis.load(VERSION_1)
    data = analysis.data
    assert (data.times.tolist(), data.end) == ([0.375, 0.625, 2.5, 3.75, 10.25, 18.5, 42.75], 60)
    assert (data.start, data.unit, data.name, data.reading.column) == (
        datetime(2025, 3, 3),
        "days",
        "bugs.csv",
        "Created",
    )
    assert (analysis.model, analysis.robust) == ("log-logistic", True)
    assert (analysis.priors["alpha"], analysis.priors["shape"]) == (srgm.Gamma(4, 0.25), 1.5)
    assert analysis.priors["beta"].recipe() == ("lognorm", [1], {"scale": 0.1})
    assert dict(analysis.pinned.priors) == {"alpha": srgm.Flat(1, 50), "beta": srgm.LogNormal(0.1, 2)}
    for name, value in json.loads(VERSION_1.read_text("utf-8"))["settings"].items():
        assert getattr(analysis, name) == value


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 5', "format version 5.*Upgrade"),
        ('"version": 1,', "", "no valid format version"),
        ("srgm-analysis", "other", "not a saved analysis"),
        ('"data": {', '"data": {{', "damaged"),
        ('"times":', '"tines":', "damaged.*times"),
        ("42.75", "-1", "cannot be opened.*Failure time 7"),
        ('"unit": "days"', '"unit": 5', "wrong kind"),
        ('"lognorm"', '"test"', "no continuous distribution 'test'"),
        ("log-logistic", "my-own", "no model 'my-own'"),
        ('"probability": 0.8', '"probability": 8', "between 0 and 1"),
    ],
)
def test_a_damaged_or_newer_file_is_explained(tmp_path, old, new, message):
    (tmp_path / "a.srgm").write_text(VERSION_1.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(srgm.DataError, match=message):
        srgm.Analysis.load(tmp_path / "a.srgm")


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "a.srgm").write_text("earlier")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        srgm.Analysis().save(tmp_path / "a.srgm")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_a_data_file_cannot_be_saved_over(tmp_path):
    for write in (srgm.Analysis().save, srgm.Analysis().report):
        with pytest.raises(ValueError, match="must end in"):
            write(tmp_path / "failures.csv")


def test_a_reopened_note_still_names_the_control(tmp_path):
    saved = srgm.Analysis("Created\n2026-03-02\n2026-03-05\n2026-03-19\n").save(tmp_path / "a.srgm")
    assert "“End of observation” changes that" in srgm.Analysis.load(saved).section("data").html()
