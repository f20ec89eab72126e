"""The manual as a site: `make docs`. It is made from the README, docs/, the lessons and the docstrings."""

import json
import re
import sys
from pathlib import Path
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.errors import ExtensionError

import srgm_widgets as srgm

sys.path.insert(0, str(Path(__file__).parent))  # For the extension `reference_pages`.

project, release = "srgm_widgets", srgm.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "reference_pages"]
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "docs/site/reference/*.rst", "notebooks/*.ipynb"]
default_role = "code"

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
nb_execution_mode = "off"  # The tests keep the stored outputs true.
napoleon_google_docstring = False  # They are all in NumPy's style.
napoleon_use_ivar = True
autodoc_typehints = "none"
autodoc_member_order = "bysource"

html_theme = "furo"
html_title = f"srgm_widgets {release}"
html_show_copyright = html_copy_source = False
html_show_search_summary = False  # A page opened from disk may not read the others.
html_math_renderer = "mathml"  # Browsers draw it themselves, so the site needs no network.


def setup(app: Any) -> None:
    app.add_html_math_renderer("mathml", (_math, None), (_math, None))
    app.connect("source-read", _prepare)
    app.connect("build-finished", _add_index)


def _math(writer: Any, node: Any) -> None:
    writer.body.append(
        convert(node.astext(), display="block" if isinstance(node, nodes.math_block) else "inline")
    )
    raise nodes.SkipNode


def _prepare(app: Any, name: str, source: list[str]) -> None:
    if name == root_doc:
        for caption, pages in _menu(source[0], Path(app.srcdir)).items():
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n" + "\n".join(pages) + "\n```\n"
    elif name.startswith("notebooks/"):
        source[0] = _without_solutions(source[0])


def _menu(readme: str, root: Path) -> dict[str, list[str]]:
    """Return the pages under each caption: the tables of the README's "Manual" section, and then the lessons."""
    section = re.search(r"^## Manual$.*?(?=^## |\Z)", readme, re.MULTILINE | re.DOTALL)
    if not section:
        raise ExtensionError('The menu is made from the section "Manual" of the README, which is missing.')
    menu: dict[str, list[str]] = {}
    for part in re.split(r"^#{2,3} ", section[0], flags=re.MULTILINE):
        caption, _, text = part.partition("\n")
        if pages := re.findall(r"^\| \[[^]]+\]\((docs/[^.]+)\.md\)", text, re.MULTILINE):
            menu[caption] = pages
    last_caption = list(menu)[-1]
    menu[last_caption].append("docs/site/reference/index")
    menu["Course"] = sorted(f"notebooks/{file.stem}" for file in (root / "notebooks").glob("*.ipynb"))
    return menu


def _without_solutions(text: str) -> str:
    notebook = json.loads(text)
    for cell in notebook["cells"]:
        about = cell["metadata"]
        if {"answer", "check", "solution"} & set(about.get("tags", ())):
            about["tags"] = ["remove-cell"]
        elif about.get("jupyter", {}).get("source_hidden"):
            about["tags"] = ["hide-input"]
        # Jupyter keeps the capitals of a heading in its address, and Sphinx does not.
        cell["source"] = re.sub(r"\.ipynb#[^)]+", lambda link: link[0].lower(), "".join(cell["source"]))
    return json.dumps(notebook)


def _add_index(app: Any, error: Exception | None) -> None:
    Path(app.outdir, "index.html").write_text(f'<meta http-equiv="refresh" content="0; url={root_doc}.html">')
