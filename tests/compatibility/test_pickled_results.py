"""One object of every kind, and analyses with doubts, as commit 7335032 stored them. They are never regenerated."""

import lzma
import pickle
from pathlib import Path

import pytest

import srgm_widgets as srgm

FIXTURES = Path(__file__).parents[1] / "fixtures"
PICKLES = pickle.loads(lzma.decompress((FIXTURES / "pickles-7335032.pickle.xz").read_bytes()))
COSTS = {"test_cost": 1000, "fix_cost": 1, "field_cost": 100}


def stored(name):
    return pickle.loads(PICKLES[name])


@pytest.mark.parametrize("name", PICKLES)
def test_it_loads_prints_and_can_be_pickled_again(name):
    loaded = stored(name)
    assert repr(pickle.loads(pickle.dumps(loaded))) == repr(loaded)


@pytest.mark.parametrize(
    ("name", "kind", "words"),
    [
        ("drop", "LullWarning", "only 3 failures came in the last 2 weeks"),
        ("rise", "ReliabilityWarning", "risen lately"),
        ("poor fit", "PoorFitWarning", "None of these models fits"),
        ("conflict", "PriorConflictWarning", "between 350 and 453"),
        ("demonstration with a trend", "ReliabilityWarning", "assumes a constant failure rate"),
    ],
)
def test_a_result_keeps_its_warning(name, kind, words):
    (warning,) = stored(name).warnings
    assert type(warning).__name__ == kind
    assert words in str(warning)


def test_a_forecaster_still_withholds_its_date():
    assert "sudden drop" in stored("drop").release(**COSTS, rate=12).verdict
    assert "too poorly" in stored("poor fit").release(**COSTS, rate=300).verdict


def test_a_verdict_keeps_its_answer_and_its_doubts():
    doubtful, refused = stored("tracker verdict"), stored("verdict on a drop")
    assert (doubtful.ready, refused.ready, refused.earliest) == (True, False, None)
    assert doubtful.doubts == (
        "Every row counted as a failure, though Type has Bug, Story (where= keeps only some).",
    )
    assert "until the sudden drop in failures is explained" in repr(refused)


@pytest.mark.parametrize("form", ["pickle", "file"])
def test_an_analysis_keeps_its_notes_and_its_record(form):
    analysis = (
        stored("tracker") if form == "pickle" else srgm.Analysis.load(FIXTURES / "version-3-tracker.srgm")
    )
    assert analysis.data.reading.assumptions == (
        "Every row counted as a failure, though Type has Bug, Story (where= keeps only some).",
        "1 row marked Duplicate in column Resolution counted as a failure of its own.",
    )
    assert analysis.data.reading.doubts == analysis.data.reading.assumptions[:1]
    assert analysis.section("updates").dataframe().failures.tolist() == [24, 30]
    assert analysis.verdict.ready


def test_a_settled_doubt_stays_settled_under_another_filter():
    assert stored("settled").where({"version": "3.4.1"}).reading.doubts == ()


def test_a_section_keeps_its_words():
    assert stored("section").answer == "12 failures in 650 time units."
    assert "12 failures" in stored("section").markdown()
