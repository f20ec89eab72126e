"""Run each example of docs/toolkit.md in JupyterLab, and save the picture that stands above it."""

import re
import sys
import tempfile
from pathlib import Path

FOLDER = Path(__file__).parent
sys.path.insert(0, str(FOLDER.parents[1]))

from tests.browser import harness  # noqa: E402


def main() -> None:
    manual = FOLDER.with_suffix(".md").read_text("utf-8")
    examples = re.findall(r"(?:\(toolkit/(\S+)\)\n\n)?```python\n(.*?)```", manual, re.DOTALL)
    with (
        tempfile.TemporaryDirectory() as folder,
        harness.jupyter_lab(Path(folder)) as lab,
        harness.chromium() as browser,
    ):
        page = harness.new_page(browser, width=900)
        harness.open_notebook(page, lab, "toolkit.ipynb")
        for picture, code in examples:
            if not picture:
                harness.run_in_notebook(page, code)
                continue
            page.evaluate("jupyterapp.commands.execute('notebook:clear-all-cell-outputs')")
            harness.show(page, code)
            harness.wait_until_still(page)
            page.locator(".jp-OutputArea-output").first.screenshot(path=FOLDER / picture)


if __name__ == "__main__":
    main()
