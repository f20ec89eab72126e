"""Data, priors and an analysis that release 0.1.0 pickled. The file is never regenerated."""

import pickle
from datetime import datetime
from pathlib import Path

import pytest

import srgm_widgets as srgm


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((Path(__file__).parents[1] / "fixtures" / "pickles-0.1.0.pickle").read_bytes())


def test_data(stored):
    times, counts = stored["times"], stored["counts"]
    assert times == srgm.FailureTimes([3, 33, 146], end=200, unit="hours", start=datetime(2025, 3, 1))
    assert (times.name, times.source, times.times.flags.writeable) == ("build 7", "the lab", False)
    assert counts == srgm.FailureCounts([1, 2, 3], [6, 11, 9])
    assert (counts.reading.column, counts.reading.kind) == ("FC", "counts")
    assert "FC" in str(counts.reading)


def test_priors(stored):
    expected = [
        srgm.Gamma(30, 2),
        srgm.LogNormal(0.01, 1),
        srgm.Normal(0, 2),
        srgm.Reciprocal(1, 9),
        srgm.Flat(),
    ]
    assert stored["priors"] == expected


def test_analysis(stored, xie):
    analysis = stored["analysis"]
    assert (analysis.data, analysis.model, analysis.priors) == (xie, "goel-okumoto", {"beta": 0.003962})
    assert (analysis.target, analysis.requirement, analysis.fix_cost) == (0.004, "rate", 50)
    assert (analysis.pinned.model, analysis.pinned.priors) == ("weibull", {"alpha": srgm.Gamma(30, 1)})
    assert analysis.posterior.time_to_target(0.004).ppf(0.9) == pytest.approx(185.547141, rel=1e-5)


def test_an_exercise_of_release_0_2_0():
    pickled = (
        b"ccopy_reg\n_reconstructor\n(csrgm_widgets._exercise\nExercise\nc__builtin__\nobject\nNtR"
        b"(dV_tolerance\nF0.0\nsV_salt\nVabcdef\nsV_digest\nV23d734cba4e7\nsV_hint\nV\nsb."
    )
    exercise = pickle.loads(pickled)
    assert (exercise.accepts(7), exercise.accepts(8)) == (True, False)
