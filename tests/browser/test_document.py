"""A dashboard tab as a document: saving, closing, and outliving its kernel.

Only what the page has a part in. tests/jupyter/ has the kernel's side.
"""

import json
import re
import sys

import pytest
from playwright.sync_api import expect

import srgm_widgets as srgm

from .harness import (
    answer_dialog,
    choose_from_menu,
    current_tab,
    expect_unsaved,
    number_control,
    page_of_lab,
    press,
    restart_tab_kernel,
    save_tab,
    would_ask_before_leaving,
)
from .test_extension import HEADLINE, LOG, close_tab, has_tab, header, reload_once_saved, wait_until


@pytest.fixture
def page(lab_page):
    return lab_page


@pytest.fixture
def log(page, lab, folder):
    (folder / "rig.csv").write_text(LOG)
    return open_file(page, lab, folder / "rig.csv")


@pytest.fixture
def week(page, lab, folder):
    return open_file(page, lab, srgm.Analysis("ntds", "goel-okumoto").save(folder / "week.srgm"))


def open_file(page, lab, file):
    path = file.relative_to(lab.root).as_posix()
    page.evaluate("path => { jupyterapp.commands.execute('srgm:open-dashboard', {path}) }", path)
    expect(model_menu(page)).to_be_visible()
    return file


def model_menu(page):
    return header(page).locator("select").first


def choose_model(page, title="Weibull"):
    model_menu(page).select_option(label=f"{title} model")


def expect_model(page, title="Weibull"):
    expect(model_menu(page).locator("option:checked")).to_have_text(f"{title} model")


def change(page):
    choose_model(page)
    expect_unsaved(page)


def model_in(file):
    return srgm.Analysis.load(file).model


def dialog(page):
    return page.locator(".jp-Dialog")


def run_in(page, kernel, code):
    page.evaluate(
        """([model, code]) => { jupyterapp.serviceManager.kernels.connectTo({model})
            .requestExecute({code}).done.catch(() => {}) }""",
        [kernel, code],
    )


def drafts(lab):
    return list(lab.data.glob("srgm-drafts/*.json"))


def rename_in_lab(page, lab, old, new):
    paths = [file.relative_to(lab.root).as_posix() for file in (old, new)]
    page.evaluate("paths => jupyterapp.serviceManager.contents.rename(...paths)", paths)
    return new


def test_a_data_file_is_saved_as_an_analysis_and_saved_again(page, log):
    file = it_asks_for_a_name_until_a_save_works_and_never_writes_to_the_data(page, log)
    a_save_asks_about_a_file_that_has_changed_has_gone_or_exists(page, file)


def it_asks_for_a_name_until_a_save_works_and_never_writes_to_the_data(page, log):
    expect_unsaved(page, False)
    change(page)
    for name, reason in (
        ("missing/rig", "Cannot write missing/rig.srgm: No such file or directory."),
        ("../../rig", "inside the folders that Jupyter shows"),
        (".srgm", "does not start with a dot"),
    ):
        close_tab(page)
        answer_dialog(page, "Save")
        answer_dialog(page, "Save", name)
        expect(dialog(page)).to_contain_text(reason)
        answer_dialog(page, "Close")
        expect_unsaved(page)
    assert list(log.parent.iterdir()) == [log]

    page.keyboard.press("ControlOrMeta+S")
    expect(dialog(page).locator("input")).to_have_value("rig.srgm")
    answer_dialog(page, "Save", "rig.csv")
    expect(current_tab(page)).to_have_text("rig.csv.srgm")
    expect_unsaved(page, False)
    file = log.with_name("rig.csv.srgm")
    assert model_in(file) == "weibull"
    choose_model(page, "Pareto")
    expect_unsaved(page)
    choose_from_menu(page, "File", "Save Analysis")
    expect_unsaved(page, False)
    assert model_in(file) == "pareto"
    assert log.read_text() == LOG
    assert set(log.parent.iterdir()) == {log, file}
    assert page.errors == []
    return file


def a_save_asks_about_a_file_that_has_changed_has_gone_or_exists(page, week):
    change(page)
    srgm.Analysis("ntds", "pareto").save(week)
    for button, model in (("Cancel", "pareto"), ("Overwrite", "weibull")):
        expect_unsaved(page)
        page.keyboard.press("ControlOrMeta+S")
        expect(dialog(page)).to_contain_text("has changed on disk")
        answer_dialog(page, button)
        expect_unsaved(page, button == "Cancel")
        assert model_in(week) == model

    other = week.rename(week.with_name("Zoë's <b>2.srgm"))
    page.keyboard.press("ControlOrMeta+S")
    expect(dialog(page)).to_contain_text("has been moved, renamed or deleted")
    answer_dialog(page, "Save it here again")
    wait_until(page, week.exists)

    choose_model(page, "Pareto")
    expect_unsaved(page)
    page.keyboard.press("ControlOrMeta+Shift+S")
    answer_dialog(page, "Save", other.name)
    expect(dialog(page)).to_contain_text(f'"{other.name}" exists already')
    answer_dialog(page, "Cancel")
    assert model_in(other) == "weibull"
    choose_from_menu(page, "File", "Save Analysis As…")
    answer_dialog(page, "Save", other.stem)
    answer_dialog(page, "Overwrite")
    expect(current_tab(page)).to_have_text(other.name)
    expect_unsaved(page, False)
    assert (model_in(week), model_in(other)) == ("weibull", "pareto")


def test_undo_redo_and_saving_reach_the_analysis_and_closing_asks(page, lab, week):
    press(page, "Predict")
    choose_from_menu(page, "Edit", "Undo")  # There is nothing to undo yet: the file stays open.
    change(page)
    expect(header(page)).to_contain_text("ntds")
    choose_from_menu(page, "Edit", "Undo")
    expect_model(page, "Goel-Okumoto")
    expect_unsaved(page, False)
    header(page).locator(".srgm-answer").click()
    page.keyboard.press("ControlOrMeta+Shift+Z")
    expect_model(page)
    page.keyboard.press("ControlOrMeta+Z")
    expect_model(page, "Goel-Okumoto")
    choose_from_menu(page, "Edit", "Redo")
    expect_model(page)
    page.locator(".srgm-number input:visible").first.press("ControlOrMeta+Z")  # A text box has its own undo.
    save_tab(page)
    assert model_in(week) == "weibull"

    # Saving from a text box takes what is being typed.
    press(page, "More failures")
    number_control(page, "At most this many").locator("input").fill("7")
    page.keyboard.press("ControlOrMeta+S")
    wait_until(page, lambda: srgm.Analysis.load(week).at_most == 7)
    expect_unsaved(page, False)

    # Straight after the change, before the mark is up.
    choose_model(page, "Pareto")
    close_tab(page)
    answer_dialog(page, "Cancel")
    expect_unsaved(page)
    assert len(drafts(lab)) == 1
    close_tab(page)
    answer_dialog(page, "Discard")
    wait_until(page, lambda: not lab.api("kernels"))
    assert (model_in(week), drafts(lab), page.errors) == ("weibull", [], [])


def test_unsaved_changes_and_the_page_come_back_whatever_befalls_the_kernel(page, lab, log):
    def shut_down():
        lab.stop_kernels()
        expect(page.locator(".srgm-notice")).to_contain_text(
            "stopped. The next kernel will look for the draft"
        )
        expect(header(page).locator("xpath=ancestor::*[contains(@style, 'opacity: 0.3')]")).to_have_count(1)

    def reload():
        reload_once_saved(page, lab, lambda saved: has_tab(saved) and '"dirty": true' in json.dumps(saved))

    fates = {
        "menu": lambda: restart_tab_kernel(page),
        "crash": lambda: run_in(page, kernel, "import os; os._exit(1)"),
        "restart": lambda: lab.api(f"kernels/{kernel['id']}/restart", "POST"),
        "shutdown": lambda: (shut_down(), page.get_by_role("button", name="Try again").click()),
        "shutdown and reload": lambda: (shut_down(), reload()),
    }
    press(page, "Export")
    change(page)
    log.unlink()
    for fate, befall in fates.items():
        (kernel,) = lab.api("kernels")
        old = page.wait_for_selector(".srgm-header")
        befall()
        if "reload" not in fate:
            old.wait_for_element_state("hidden")
        expect(header(page), fate).to_contain_text(HEADLINE)
        expect_model(page)
        expect(page.get_by_text("Download the report"), fate).to_be_visible()
        expect_unsaved(page)
        wait_until(page, lambda: len(lab.api("kernels")) == 1)

    # With no kernel, the tab can still be saved as it closes.
    choose_model(page, "Pareto")
    wait_until(page, lambda: "pareto" in drafts(lab)[0].read_text())
    shut_down()
    close_tab(page)
    answer_dialog(page, "Save")
    answer_dialog(page, "Save", "rig")
    expect(page.locator(".srgm-tab")).to_have_count(0)
    wait_until(page, lambda: not lab.api("kernels"))
    assert (model_in(log.with_suffix(".srgm")), drafts(lab)) == ("pareto", [])


def test_a_busy_kernel_may_hold_a_change_so_closing_and_restarting_ask(page, lab, week):
    run_in(page, lab.api("kernels")[0], "open('busy', 'w'); import threading; threading.Event().wait()")
    wait_until(page, week.with_name("busy").exists)
    close_tab(page)
    answer_dialog(page, "Cancel")
    old = page.wait_for_selector(".srgm-header")
    drafts(lab)[0].write_text("{")  # Nor must a damaged draft keep the next kernel from starting.
    choose_from_menu(page, "Kernel", "Restart Kernel")
    answer_dialog(page, "Restart")
    old.wait_for_element_state("hidden")
    expect(page.locator(".srgm-draft")).to_contain_text("could not be brought back")
    expect(header(page)).to_contain_text("ntds")
    wait_until(page, lambda: len(lab.api("kernels")) == 1)

    # It is untouched, so it has no mark and closes unasked.
    expect_unsaved(page, False)
    close_tab(page)
    wait_until(page, lambda: not lab.api("kernels"))


def test_leaving_the_page_asks_and_the_changes_are_offered_in_another_workspace(page, browser, lab, folder):
    week = srgm.Analysis("ntds", "goel-okumoto").save(folder / "week.srgm")
    other, asked = page_of_lab(browser, lab), []
    open_file(other, lab, week)
    wait_until(other, lambda: not would_ask_before_leaving(other))
    header(other).locator(".srgm-answer").click()  # A browser lets only a page that was used ask.
    change(other)
    other.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.accept()))
    other.close(run_before_unload=True)
    wait_until(page, other.is_closed)
    assert asked == ["beforeunload"]

    open_file(page, lab, week)
    expect(page.locator(".srgm-draft")).to_contain_text("Another tab left unsaved changes to week.srgm")
    expect_model(page, "Goel-Okumoto")
    press(page, "Restore")
    expect_model(page)
    save_tab(page)
    assert model_in(week) == "weibull"
    wait_until(page, lambda: not would_ask_before_leaving(page))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows renames no folder that is in use.")
def test_a_tab_follows_its_file_and_its_folder_wherever_they_are_renamed(page, lab, folder):
    def save_and_find_only(file, title):
        choose_model(page, title)
        expect_unsaved(page)
        page.keyboard.press("ControlOrMeta+S")
        wait_until(page, lambda: model_in(file) == title.lower())
        expect_unsaved(page, False)
        expect(current_tab(page)).to_have_attribute("title", re.compile(f"{file.parent.name}/{file.name}$"))
        assert list(folder.rglob("*.srgm")) == [file]

    (folder / "a").mkdir()
    week = open_file(page, lab, srgm.Analysis("ntds", "goel-okumoto").save(folder / "a/week.srgm"))
    later = rename_in_lab(page, lab, week, week.with_name("later.srgm"))
    expect(current_tab(page)).to_have_text(later.name)
    save_and_find_only(later, "Weibull")

    rename_in_lab(page, lab, folder / "a", folder / "b")
    restart_tab_kernel(page)
    expect(header(page)).to_contain_text("ntds")
    save_and_find_only(folder / "b/later.srgm", "Pareto")

    (folder / "b").rename(folder / "c")  # As in a terminal, of which Lab hears nothing.
    save_and_find_only(folder / "c/later.srgm", "Weibull")

    lab.stop_kernels()
    (folder / "c").rename(folder / "d")
    page.get_by_role("button", name="Try again").click()
    expect(page.locator(".srgm-notice")).to_contain_text("c/later.srgm has been moved, renamed or deleted")
