"""What binder/ offers: the dashboard as a Voila app, and the quick start."""

import json
import re
import shutil
from pathlib import Path

from playwright.sync_api import expect

from srgm_widgets.course.tutorials import copy_to

from .harness import open_lab, press, type_number
from .test_extension import answer, assert_uploads_and_downloads, wait_until

BINDER = Path(__file__).parents[2] / "binder"


def test_voila_serves_a_working_dashboard_with_no_code_and_asks_before_work_is_lost(page, lab, tmp_path):
    shutil.copy(BINDER / "app.ipynb", lab.root)
    # Lab would have set this, and Voila cannot stop its kernel without it.
    page.context.add_cookies([{"name": "_xsrf", "value": "0123abcd", "url": lab.url}])
    page.goto(f"{lab.url}/voila/render/app.ipynb?token={lab.token}")
    press(page, "More failures")
    type_number(page, "At most this many", 7)
    expect(answer(page)).to_contain_text("at most 7 more")
    expect(page.locator(".srgm-main .bqplot path.line").first).to_be_attached()
    assert "import srgm_widgets" not in page.locator("body").inner_text()
    asked = []
    page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
    page.evaluate("location.reload()")
    wait_until(page, lambda: asked)
    # The visitor stays, and the kernel must still be there.
    assert_uploads_and_downloads(page, tmp_path)
    expect(page.get_by_role("button", name="Save", exact=True)).to_have_count(0)
    press(page, "Data")
    expect(page.get_by_role("button", name="Paste a table")).to_be_visible()
    expect(page.get_by_role("button", name="Open a path")).to_have_count(0)
    # Voila's own page asks a CDN for icons and MathJax, and it lacks parts of Lab that extensions need.
    assert [url for url in page.refused if not re.search("fontawesome|mathjax", url)] == []
    harmless = "ERR_NAME_NOT_RESOLVED|Shared module @jupyterlab/|@jupyter-notebook/lab-extension"
    assert [text for text in page.errors if not re.search(harmless, text)] == []
    page.goto("about:blank")  # The analysis has been downloaded.
    assert asked == ["beforeunload"]
    wait_until(page, lambda: not lab.api("kernels"))


def as_on_binder(lab):
    copy_to(lab.root / "notebooks")
    return lab.configured(json.loads((BINDER / "page_config.json").read_text()))


def test_binders_page_configuration_opens_the_quick_start_live(page, lab):
    with as_on_binder(lab):
        open_lab(page, lab)
    expect(page.locator(".jp-Notebook .srgm-header")).to_contain_text("30 failures")
    expect(page.locator(".jp-Notebook .srgm-header")).to_be_in_viewport()
