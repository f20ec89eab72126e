"""Run each example of docs/toolkit.md in a notebook, and take the picture that follows it."""

import re

from playwright.sync_api import Browser

from tests.browser import harness

from .camera import FOLDER, photograph

_EXAMPLE_AND_PICTURE = re.compile(r"```python\n(.*?)```(?:\n\n!\[[^]]*\]\(pictures/(\S+)\.png\))?", re.DOTALL)


def take(browser: Browser, lab: harness.Server) -> None:
    page = harness.new_page(browser, width=1000, height=2000)
    harness.open_notebook(page, lab, "toolkit.ipynb")
    guide = (FOLDER.parent / "toolkit.md").read_text("utf-8")
    for code, name in _EXAMPLE_AND_PICTURE.findall(guide):
        if not name:
            harness.run_in_notebook(page, code)
            continue
        page.evaluate("jupyterapp.commands.execute('notebook:clear-all-cell-outputs')")
        harness.show(page, code)
        photograph(name, page.locator(".jp-OutputArea-output", has=page.locator(".srgm")).first)
