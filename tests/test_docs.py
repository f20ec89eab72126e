"""The examples in the manual run, and give the values in their comments."""

import ast
import re
from pathlib import Path

import ipywidgets
import pytest

from srgm_widgets.core.models.base import REGISTRY

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
WITH_EXAMPLES = (
    "api classic-models deciding demonstration effort embedding open-bugs panels reports toolkit trackers"
)


@pytest.fixture
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    REGISTRY.pop("rayleigh", None)
    ipywidgets.Widget.close_all()


@pytest.mark.usefixtures("_scratch")
@pytest.mark.parametrize("page", ["README.md", *(f"docs/{name}.md" for name in WITH_EXAMPLES.split())])
@pytest.mark.slow
def test_examples(page):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    assert blocks
    names = {"__name__": "example"}
    for block in blocks:
        exec(block, names)
        for code, claim in re.findall(r"^(\w[^#\n]*)  # ([-\d(].*|True)$", block, re.MULTILINE):
            assert eval(code, names) == pytest.approx(ast.literal_eval(claim), rel=1e-4), code


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]
