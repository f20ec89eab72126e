"""Our commands in Jupyter Notebook 7, which shares Lab's server, as it does on Binder."""

import shutil
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

import srgm_widgets as srgm
from srgm_widgets.course.tutorials import QUICK_START, copy_to

from .harness import answer_dialog, jupyter_lab, page_opened_by
from .test_app import BINDER
from .test_document import choose_model, expect_model, model_in
from .test_extension import HEADLINE, LOG, header, listed, open_by_right_click, wait_until

pytest.importorskip("notebook")

# Not with the pointer: Notebook goes on adding to its menus after it has started, which closes an open one.
FROM_THE_NEW_MENU = """(label) => {
  const file = [...jupyterapp.shell.widgets("menu")].find((bar) => bar.menus)?.menus[0];
  const item = file?.items.find((item) => item.label === "New")?.submenu.items.find((i) => i.label === label);
  if (item) void jupyterapp.commands.execute(item.command, item.args);
  return !!item;
}"""


def open_tree(page, server, folder=""):
    page.goto(f"{server.url}/tree/{quote(folder)}?token={server.token}")
    page.wait_for_function("window.jupyterapp !== undefined")
    page.evaluate("jupyterapp.started.then(() => jupyterapp.restored).then(() => {})")
    # The file browser starts at the root, and moves to the folder later.
    expect(page.locator(".jp-BreadCrumbs")).to_contain_text(folder)


def from_the_new_menu(page, item):
    return page_opened_by(page, lambda: page.wait_for_function(FROM_THE_NEW_MENU, arg=item))


def test_the_dashboard_gets_a_page_and_closing_that_stops_the_kernel(page, lab, folder):
    open_tree(page, lab, folder.name)
    dashboard = from_the_new_menu(page, "Reliability Dashboard")
    expect(header(dashboard)).to_contain_text("30 failures")
    expect(dashboard.locator(".srgm-main .bqplot path.line").first).to_be_attached()
    expect(header(dashboard)).to_be_in_viewport()
    (session,) = lab.api("sessions")
    assert session["path"].startswith(f"{folder.name}/")
    dashboard.close()
    wait_until(page, lambda: not lab.api("kernels"))


def test_a_data_file_opens_keeps_its_changes_over_a_reload_and_is_saved_beside(page, lab, folder):
    file = folder / "rig #1 & 100%.csv"
    file.write_text(LOG)
    open_tree(page, lab, folder.name)
    dashboard = page_opened_by(page, lambda: open_by_right_click(page, file.name))
    expect(header(dashboard)).to_contain_text(f"{file.name}: {HEADLINE}")
    header(dashboard).get_by_text(HEADLINE).click()  # A browser lets only a page that was used ask.
    choose_model(dashboard)
    expect(dashboard).to_have_title(f"{file.name} ●")
    asked = []
    dashboard.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.accept()))
    dashboard.reload()
    expect_model(dashboard)
    assert asked == ["beforeunload"]
    wait_until(page, lambda: len(lab.api("kernels")) == 1)
    dashboard.keyboard.press("ControlOrMeta+S")
    answer_dialog(dashboard, "Save", "rig")
    expect(dashboard).to_have_title("rig.srgm")
    assert model_in(folder / "rig.srgm") == "weibull"
    assert file.read_text() == LOG
    dashboard.close()
    wait_until(page, lambda: not lab.api("kernels"))


def test_a_double_click_opens_a_saved_analysis_once(page, browser, lab, folder):
    file = srgm.Analysis("ntds", "pareto").save(folder / "week 3.srgm")
    modified = file.stat().st_mtime_ns
    open_tree(page, lab, folder.name)
    pages = len(browser.pages)
    dashboard = page_opened_by(page, listed(page, file.name).dblclick)
    expect_model(dashboard, "Pareto")
    assert (len(browser.pages), len(lab.api("kernels"))) == (pages + 1, 1)
    assert file.stat().st_mtime_ns == modified


def test_the_tutorials_open_live_and_are_run_only_that_once(page, lab, folder):
    open_tree(page, lab, folder.name)
    notebook = from_the_new_menu(page, "Reliability Tutorials")
    expect(notebook.locator(".jp-Notebook .srgm-header").first).to_contain_text("30 failures")
    assert [session["path"] for session in lab.api("sessions")] == [
        f"{folder.name}/srgm-tutorials/{QUICK_START}"
    ]
    assert notebook.evaluate("Object.keys(sessionStorage).filter((key) => key.startsWith('srgm'))") == []


def test_what_lab_is_to_open_first_is_not_opened_by_every_page(page, browser, tmp_path):
    copy_to(tmp_path / "work/notebooks")
    labconfig = tmp_path / "jupyter_config_dir/labconfig"
    labconfig.mkdir(parents=True)
    shutil.copy(BINDER / "page_config.json", labconfig)
    with jupyter_lab(tmp_path) as server:
        pages = len(browser.pages)
        open_tree(page, server)
        expect(header(from_the_new_menu(page, "Reliability Dashboard"))).to_contain_text("30 failures")
        assert len(browser.pages) == pages + 1
        assert [session["type"] for session in server.api("sessions")] == ["srgm"]
