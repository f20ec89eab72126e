import pickle

import pytest

import srgm_widgets as srgm
from srgm_widgets.state.store import state_of


def test_observers_hear_once_and_see_a_consistent_state(ntds):
    analysis, seen = srgm.Analysis(until=100), []
    analysis.observe(lambda _: seen.append((analysis.observed.n, analysis.model, analysis.ahead)), "revision")
    analysis.update(data=ntds, model="Musa Okumoto")
    analysis.update(model="musa-okumoto")
    assert seen == [(34, "musa-okumoto", 340)]


def test_single_settings_can_be_observed():
    analysis, seen = srgm.Analysis(), []
    analysis.observe(lambda change: seen.append(change.new), "target")
    analysis.target = 0.25
    assert seen == [0.25]


@pytest.mark.parametrize(
    "bad",
    [
        {"probability": 90},
        {"at_most": 1.5},
        {"target": float("nan")},
        {"ahead": "soon"},
        {"model": "nope"},
        {"priors": {"shape": 2}},
        {"until": 1e6},
        {"question": "why"},
        {"colour": 1},
        {"data": "no-such-file.csv"},
    ],
    ids=str,
)
def test_one_bad_value_cancels_the_whole_change(bad):
    analysis = srgm.Analysis()
    before = state_of(analysis)
    with pytest.raises(ValueError, match=r"\w"):
        analysis.update(mission=1, **bad)
    assert state_of(analysis) == before


def test_results_are_reused_until_their_inputs_change():
    analysis = srgm.Analysis()
    post, fit = analysis.posterior, analysis.fit
    analysis.ahead = 5
    assert analysis.posterior is post
    analysis.set_prior("alpha", srgm.Gamma(30, 1))
    assert analysis.posterior is not post
    assert analysis.fit is fit


def test_priors_survive_a_change_of_model_where_they_apply():
    analysis = srgm.Analysis(model="weibull", priors={"alpha": srgm.Gamma(30, 1), "shape": 2})
    analysis.model = "average"
    with pytest.raises(ValueError, match="Choose one model"):
        analysis.set_prior("alpha", 40)
    analysis.model = "goel-okumoto"
    assert analysis.priors == {"alpha": srgm.Gamma(30, 1)}
    # Its alpha is a rate, and not a number of faults.
    analysis.model = "cox-lewis"
    assert analysis.priors == {}
    analysis.model = "weibull"
    assert analysis.priors == {"alpha": srgm.Gamma(30, 1), "shape": 2}


def test_an_analysis_pickles():
    analysis = srgm.Analysis("ntds", ["weibull", "gamma"], ahead=9)
    assert state_of(pickle.loads(pickle.dumps(analysis))) == state_of(analysis)


def test_a_near_miss_names_the_setting_that_was_meant():
    analysis = srgm.Analysis(target=0.5)
    with pytest.raises(AttributeError, match="Did you mean 'target'"):
        analysis.targte = 0.1
    with pytest.raises(ValueError, match="Did you mean 'probability'"):
        analysis.update(probabilty=0.8)
    analysis.author = "the test team"
    assert (analysis.target, analysis.author) == (0.5, "the test team")
