"""Shift-Tab is enough: every public name is documented, and the examples run."""

import doctest
import inspect

import ipywidgets
import pytest

import srgm_widgets as srgm

from .compatibility.surface import ours

EXPORTS = {name: getattr(srgm, name) for name in srgm.__all__ if callable(getattr(srgm, name))}
EXPORTS |= {f"datasets.{name}": getattr(srgm.datasets, name) for name in srgm.datasets.__all__}
MEMBERS = {
    f"{label}.{name}": member
    for label, owner in EXPORTS.items()
    if inspect.isclass(owner)
    for name in dir(owner)
    if ours(owner, name)
    and (inspect.isroutine(member := getattr(owner, name)) or isinstance(member, property))
}
ENTRY_POINTS = [name for name, value in EXPORTS.items() if inspect.isfunction(value)]
ENTRY_POINTS += ["Analysis", "Dashboard", "FailureCounts", "FailureTimes", "Gamma", "Process"]
ENTRY_POINTS += ["Chart", "DataPicker", "LiveSection", "PriorSlider", "SettingControl"]


def test_every_public_name_has_a_docstring():
    assert [name for name, value in EXPORTS.items() if not value.__doc__] == []
    # A method that overrides another shows that one's docstring.
    assert [name for name, member in MEMBERS.items() if not inspect.getdoc(member)] == []


@pytest.mark.parametrize("name", ENTRY_POINTS)
def test_an_entry_point_lists_its_parameters_and_has_an_example(name):
    text = inspect.getdoc(EXPORTS[name])
    listed = {
        word.strip("*,")
        for line in text.splitlines()
        if line[:1] != " "
        for word in line.split(" : ")[0].split()
    }
    assert set(inspect.signature(EXPORTS[name]).parameters) - {"args", "kwargs"} <= listed
    assert ">>>" in text


def test_the_examples_run():
    runner, parser = doctest.DocTestRunner(), doctest.DocTestParser()
    for text, name in {inspect.getdoc(value): name for name, value in (EXPORTS | MEMBERS).items()}.items():
        runner.run(parser.get_doctest(text, {"srgm": srgm}, name, None, 0))
    ipywidgets.Widget.close_all()
    assert runner.failures == 0
    assert runner.tries >= len(ENTRY_POINTS)


def test_an_analysis_lists_its_settings():
    assert all(
        f"\n{name}\n" in inspect.getdoc(srgm.Analysis) for name in srgm.Analysis.class_trait_names(state=True)
    )
