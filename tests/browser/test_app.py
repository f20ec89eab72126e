"""What binder/ offers: the dashboard as a Voila app, and the quick start."""

import re
import shutil
from pathlib import Path

from playwright.sync_api import expect

from srgm_widgets.course.tutorials import copy_to

from .harness import jupyter_lab, open_lab, press, type_number
from .test_extension import answer, assert_uploads_and_downloads, header

BINDER = Path(__file__).parents[2] / "binder"


def test_voila_serves_a_working_dashboard_and_no_code(page, lab, tmp_path):
    shutil.copy(BINDER / "app.ipynb", lab.root)
    page.goto(f"{lab.url}/voila/render/app.ipynb?token={lab.token}")
    press(page, "More failures")
    type_number(page, "At most this many", 7)
    expect(answer(page)).to_contain_text("at most 7 more")
    expect(page.locator(".srgm-main .bqplot path.line").first).to_be_attached()
    assert "import srgm_widgets" not in page.locator("body").inner_text()
    assert_uploads_and_downloads(page, tmp_path)
    expect(page.get_by_role("button", name="Save", exact=True)).to_have_count(0)
    press(page, "Data")
    expect(page.get_by_role("button", name="Paste a table")).to_be_visible()
    expect(page.get_by_role("button", name="Open a path")).to_have_count(0)
    # Voila's own page asks a CDN for icons and MathJax, and it lacks parts of Lab that extensions need.
    assert [url for url in page.refused if not re.search("fontawesome|mathjax", url)] == []
    harmless = "ERR_NAME_NOT_RESOLVED|Shared module @jupyterlab/|@jupyter-notebook/lab-extension"
    assert [text for text in page.errors if not re.search(harmless, text)] == []


def test_binders_page_configuration_opens_the_quick_start_live(page, tmp_path):
    copy_to(tmp_path / "work/notebooks")
    labconfig = tmp_path / "jupyter_config_dir/labconfig"
    labconfig.mkdir(parents=True)
    shutil.copy(BINDER / "page_config.json", labconfig)
    with jupyter_lab(tmp_path) as server:
        open_lab(page, server)
        expect(header(page)).to_contain_text("30 failures")
