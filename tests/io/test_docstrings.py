"""The help for `read` and `write_csv` is complete, and its examples run."""

import doctest
import inspect

import pytest

import srgm_widgets as srgm

entry_points = pytest.mark.parametrize("function", [srgm.read, srgm.write_csv])


@entry_points
def test_the_examples_pass_and_write_no_file(function, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (examples,) = doctest.DocTestFinder().find(function, globs={"srgm": srgm})
    result = doctest.DocTestRunner(verbose=False).run(examples)
    assert result.attempted > result.failed == 0
    assert list(tmp_path.iterdir()) == []


@entry_points
def test_every_parameter_is_described(function):
    described = [line.split(" : ")[0] for line in inspect.getdoc(function).splitlines()]
    assert set(inspect.signature(function).parameters) <= set(described)
