"""A program written against an earlier release keeps working. The records are never regenerated."""

import json
from pathlib import Path

import pytest

import srgm_widgets as srgm

from . import surface

pytestmark = pytest.mark.xdist_group("surface")

RECORDS = sorted((Path(__file__).parents[1] / "fixtures").glob("surface-*.json"))
SECTIONS = """data trend priors forecast count target time limit outlook fit second-count second-time
    second-time-given-total comparison backtest release"""


@pytest.fixture(scope="module")
def present():
    return surface.surface()


@pytest.fixture(params=RECORDS, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text("utf-8"))


def accepts_every_call(old, new):
    """The old arguments keep their names, places and defaults, and any new one is optional."""
    # Every old call gave the required arguments, so one of them may gain a default.
    new = [[name, kind, None if [name, kind, None] in old else default] for name, kind, default in new]

    def by_place(arguments):
        return [argument for argument in arguments if argument[1].startswith("POSITIONAL")]

    added = [argument for argument in new if argument not in old]
    return (
        all(argument in new for argument in old)
        and by_place(new)[: len(by_place(old))] == by_place(old)
        and all(default is not None or kind.startswith("VAR") for _, kind, default in added)
    )


def test_the_comparison_of_arguments_notices_a_break():
    a, b = ["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]
    assert accepts_every_call([a], [a, b])
    optional = [*a[:2], "2"]
    assert accepts_every_call([a], [optional])
    assert not any(accepts_every_call([optional], [changed]) for changed in (a, [*a[:2], "3"]))
    assert not any(accepts_every_call(*pair) for pair in (([a, b], [a]), ([a, b], [b, a]), ([b], [b, a])))


def test_names_and_json_keys(released, present):
    for part in ("names", "json"):
        assert set(released[part]) <= set(present[part])


@pytest.mark.parametrize("part", ["flags", "controls", "tabs", "members"])
def test_nothing_is_taken_away(released, present, part):
    for owner, names in released[part].items():
        assert set(names) <= set(present[part][owner]), owner


def test_arguments(released, present):
    for owner, members in released["members"].items():
        for name, old in members.items():
            assert old is None or accepts_every_call(old, present["members"][owner][name]), (owner, name)


def test_sections_and_models():
    analysis = srgm.Analysis()
    assert all(analysis.section(name).title for name in SECTIONS.split())
    assert srgm.model_names()[:4] == ("goel-okumoto", "musa-okumoto", "delayed-s-shaped", "log-logistic")
    assert srgm.model_names()[15] == "constant-rate"
