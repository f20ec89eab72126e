"""Our commands in Jupyter Notebook 7, which shares Lab's server, as it does on Binder."""

from urllib.parse import quote

import pytest
from playwright.sync_api import expect

import srgm_widgets as srgm
from srgm_widgets.course.tutorials import QUICK_START

from .harness import answer_dialog, page_opened_by
from .test_app import as_on_binder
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


def test_each_dashboard_and_the_tutorials_get_a_page_of_their_own(page, browser, lab, folder):
    (folder / "rig #1 & 100%.csv").write_text(LOG)
    srgm.Analysis("ntds", "pareto").save(folder / "week 3.srgm")
    with as_on_binder(lab):  # What Lab is to open first must not be opened by every page.
        open_tree(page, lab, folder.name)
        open_the_example(page, browser, lab, folder)
    open_a_data_file_reload_and_save(page, lab, folder / "rig #1 & 100%.csv")
    open_a_saved_analysis(page, browser, lab, folder / "week 3.srgm")
    open_the_tutorials(page, lab, folder)


def close_with_its_kernel(dashboard, page, lab):
    dashboard.close()
    wait_until(page, lambda: not lab.api("kernels"))


def open_the_example(page, browser, lab, folder):
    pages = len(browser.pages)
    dashboard = from_the_new_menu(page, "Reliability Dashboard")
    expect(header(dashboard)).to_contain_text("30 failures")
    expect(dashboard.locator(".srgm-main .bqplot path.line").first).to_be_attached()
    expect(header(dashboard)).to_be_in_viewport()
    (session,) = lab.api("sessions")
    assert (session["type"], len(browser.pages)) == ("srgm", pages + 1)
    assert session["path"].startswith(f"{folder.name}/")
    close_with_its_kernel(dashboard, page, lab)


def open_a_data_file_reload_and_save(page, lab, file):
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
    assert model_in(file.with_name("rig.srgm")) == "weibull"
    assert file.read_text() == LOG
    close_with_its_kernel(dashboard, page, lab)


def open_a_saved_analysis(page, browser, lab, file):
    modified, pages = file.stat().st_mtime_ns, len(browser.pages)
    dashboard = page_opened_by(page, listed(page, file.name).dblclick)
    expect_model(dashboard, "Pareto")
    assert (len(browser.pages), len(lab.api("kernels"))) == (pages + 1, 1)
    assert file.stat().st_mtime_ns == modified
    close_with_its_kernel(dashboard, page, lab)


def open_the_tutorials(page, lab, folder):
    """They open live, and are run only that once."""
    notebook = from_the_new_menu(page, "Reliability Tutorials")
    expect(notebook.locator(".jp-Notebook .srgm-header").first).to_contain_text("30 failures")
    assert [session["path"] for session in lab.api("sessions")] == [
        f"{folder.name}/srgm-tutorials/{QUICK_START}"
    ]
    assert notebook.evaluate("Object.keys(sessionStorage).filter((key) => key.startsWith('srgm'))") == []
