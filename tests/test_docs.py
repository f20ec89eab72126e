"""The examples in the manual run, and give the values in their comments."""

import ast
import re
from pathlib import Path

import ipywidgets
import pytest

from srgm_widgets.core.models.base import REGISTRY

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RUN_ELSEWHERE = {"teaching.md"}
"""Its examples have a blank for the reader to fill in, so tests/course/test_exercises.py runs them."""


def examples_in(page):
    return re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def claims_in(example):
    """Return each line of code whose comment is a value, as in `data.n  # 19`, together with that value."""
    return re.findall(r'^(\w[^#\n]*)  # ([-\d(].*|True|False|"[^"]*"|\{.*\})$', example, re.MULTILINE)


def value_of(claim):
    """Return what the code must equal. Numbers are rounded in the manual, but text must match exactly."""
    value = ast.literal_eval(claim)
    return value if '"' in claim else pytest.approx(value, rel=1e-4)


WITH_EXAMPLES = [page for page in PAGES if examples_in(page) and page.name not in RUN_ELSEWHERE]


@pytest.fixture
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    REGISTRY.pop("rayleigh", None)
    ipywidgets.Widget.close_all()


@pytest.mark.usefixtures("_scratch")
@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
@pytest.mark.slow
def test_examples(page):
    """Run a page's examples in order. A claim is checked just after its line, as a later line may change it."""
    names = {"__name__": "example"}
    for example in examples_in(page):
        for statement in ast.parse(example).body:
            exec(compile(ast.Module([statement], []), page.name, "exec"), names)
            line = example.splitlines()[statement.end_lineno - 1]
            for code, claim in claims_in(line):
                assert eval(code, names) == value_of(claim), code


def test_the_examples_are_found():
    assert {"README.md", "api.md", "toolkit.md"} <= {page.name for page in WITH_EXAMPLES}


def test_the_readme_lists_every_page():
    manual = (ROOT / "README.md").read_text("utf-8").partition("\n## Manual\n")[2]
    listed = set(re.findall(r"\]\(docs/([^)#]+\.md)\)", manual))
    assert listed == {page.name for page in (ROOT / "docs").glob("*.md")}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]
