"""A dashboard tab as a document: saving, closing, and outliving its kernel."""

import json
import os
import time

import pytest
from playwright.sync_api import expect

import srgm_widgets as srgm

from .harness import (
    answer_dialog,
    choose_from_menu,
    current_tab,
    expect_unsaved,
    number_control,
    open_lab,
    press,
    restart_tab_kernel,
    save_tab,
)
from .test_extension import HEADLINE, LOG, close_tab, has_tab, header, reload_once_saved, wait_until


@pytest.fixture
def open_file(page, lab):
    def opener(file):
        open_lab(page, lab)
        path = file.relative_to(lab.root).as_posix()
        page.evaluate("path => { jupyterapp.commands.execute('srgm:open-dashboard', {path}) }", path)
        expect(model_menu(page)).to_be_visible()
        return file

    return opener


@pytest.fixture
def log(folder, open_file):
    (folder / "rig.csv").write_text(LOG)
    return open_file(folder / "rig.csv")


@pytest.fixture
def week(folder, open_file):
    return open_file(srgm.Analysis("ntds", "goel-okumoto").save(folder / "week.srgm"))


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


def drafts_folder(lab):
    return lab.root.parent / "jupyter_data_dir/srgm-drafts"


def test_a_data_files_tab_asks_for_a_name_once_and_never_writes_to_the_data(page, log):
    expect_unsaved(page, False)
    change(page)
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


def test_save_as_asks_before_it_overwrites_and_moves_the_tab(page, lab, week):
    other = srgm.Analysis("xie").save(week.with_name("Zoë's <b>2.srgm"))
    before = other.read_bytes()
    change(page)
    page.keyboard.press("ControlOrMeta+Shift+S")
    answer_dialog(page, "Save", other.name)
    expect(dialog(page)).to_contain_text(f'"{other.name}" exists already')
    answer_dialog(page, "Cancel")
    assert other.read_bytes() == before
    choose_from_menu(page, "File", "Save Analysis As…")
    answer_dialog(page, "Save", other.stem)
    answer_dialog(page, "Overwrite")
    expect(current_tab(page)).to_have_text(other.name)
    assert (model_in(week), model_in(other)) == ("goel-okumoto", "weibull")
    reload_once_saved(page, lab, has_tab)
    expect_model(page)
    expect(current_tab(page)).to_have_text(other.name)
    expect_unsaved(page, False)


def test_a_file_that_changed_on_disk_is_not_overwritten_unasked_even_after_a_restart(page, week):
    change(page)
    srgm.Analysis("ntds", "pareto").save(week)
    restart_tab_kernel(page)
    for button, model in (("Cancel", "pareto"), ("Overwrite", "weibull")):
        expect_unsaved(page)
        page.keyboard.press("ControlOrMeta+S")
        expect(dialog(page)).to_contain_text("has changed on disk")
        answer_dialog(page, button)
        expect_unsaved(page, button == "Cancel")
        assert model_in(week) == model


def test_a_failed_save_says_why_and_keeps_the_mark_and_the_tab(page, log):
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


@pytest.mark.parametrize(("button", "model"), [("Save", "weibull"), ("Discard", "goel-okumoto")])
def test_closing_asks_about_unsaved_changes(page, lab, week, button, model):
    # Straight after the change, before the mark is up.
    choose_model(page)
    close_tab(page)
    answer_dialog(page, "Cancel")
    expect_unsaved(page)
    draft = max(drafts_folder(lab).glob("*.json"), key=lambda file: file.stat().st_mtime)
    close_tab(page)
    answer_dialog(page, button)
    wait_until(page, lambda: not lab.api("kernels"))
    assert model_in(week) == model
    assert not draft.exists()
    assert page.errors == []


def test_a_damaged_file_is_never_overwritten(page, folder, open_file):
    file = folder / "week.srgm"
    file.write_text('{"format": "srgm-ana')
    open_file(file)
    expect(page.locator(".srgm-error:visible")).to_contain_text("week.srgm is damaged")
    change(page)
    page.keyboard.press("ControlOrMeta+S")
    expect(dialog(page).locator("input")).not_to_have_value(file.name)
    answer_dialog(page, "Save", file.name)
    expect(dialog(page)).to_contain_text("is left as it is")
    answer_dialog(page, "Close")
    save_tab(page, "other.srgm")
    assert file.read_text() == '{"format": "srgm-ana'


def test_saving_from_a_text_box_takes_what_is_being_typed(page, week):
    press(page, "Predict")
    press(page, "More failures")
    number_control(page, "At most this many").locator("input").fill("7")
    save_tab(page)
    assert srgm.Analysis.load(week).at_most == 7
    assert page.errors == []


def test_the_export_page_can_save_the_tabs_own_file(page, week):
    change(page)
    press(page, "Export")
    page.get_by_placeholder(".srgm").fill(week.name)
    press(page, "Save")
    press(page, "Replace")
    expect_unsaved(page, False)
    choose_model(page, "Pareto")
    save_tab(page)
    assert model_in(week) == "pareto"


def test_only_old_drafts_are_cleared_away(lab, folder, open_file):
    old, recent = (drafts_folder(lab) / f"{folder.name} {age}.json" for age in ("old", "recent"))
    drafts_folder(lab).mkdir(parents=True, exist_ok=True)
    for file, days in ((old, 91), (recent, 89)):
        file.touch()
        os.utime(file, (time.time() - days * 86400,) * 2)
    open_file(srgm.Analysis().save(folder / "week.srgm"))
    assert (old.exists(), recent.exists()) == (False, True)


def test_a_tab_follows_its_file_when_that_is_renamed(page, lab, week):
    renamed = week.with_name("later.srgm")
    paths = [file.relative_to(lab.root).as_posix() for file in (week, renamed)]
    page.evaluate("paths => jupyterapp.serviceManager.contents.rename(...paths)", paths)
    expect(current_tab(page)).to_have_text(renamed.name)
    choose_model(page)
    save_tab(page)
    assert model_in(renamed) == "weibull"
    assert not week.exists()


@pytest.mark.parametrize("fate", ["menu", "crash", "restart", "shutdown", "reload", "shutdown and reload"])
def test_unsaved_changes_and_the_page_come_back(page, lab, log, fate):
    press(page, "Export")
    change(page)
    log.unlink()
    (kernel,) = lab.api("kernels")
    old = page.wait_for_selector(".srgm-header")
    if fate == "menu":
        restart_tab_kernel(page)
    elif fate == "crash":
        run_in(page, kernel, "import os; os._exit(1)")
    elif fate == "restart":
        lab.api(f"kernels/{kernel['id']}/restart", "POST")
    elif "shutdown" in fate:
        lab.stop_kernels()
        expect(page.locator(".srgm-notice")).to_contain_text("stopped. Your unsaved changes are kept.")
    if fate == "shutdown":
        page.get_by_role("button", name="Try again").click()
    if "reload" in fate:
        reload_once_saved(page, lab, lambda saved: has_tab(saved) and '"dirty": true' in json.dumps(saved))
    else:
        old.wait_for_element_state("hidden")
    expect(header(page)).to_contain_text(HEADLINE)
    expect_model(page)
    expect(page.get_by_text("Download the report")).to_be_visible()
    expect_unsaved(page)
    choose_model(page, "Pareto")
    save_tab(page, "rig.srgm")
    assert model_in(log.with_suffix(".srgm")) == "pareto"
    wait_until(page, lambda: len(lab.api("kernels")) == 1)


def test_a_tab_whose_kernel_has_stopped_can_still_be_saved_as_it_closes(page, lab, week):
    change(page)
    lab.stop_kernels()
    expect(page.locator(".srgm-notice")).to_contain_text("The kernel has stopped")
    close_tab(page)
    answer_dialog(page, "Save")
    expect(page.locator(".srgm-tab")).to_have_count(0)
    assert model_in(week) == "weibull"
    wait_until(page, lambda: not lab.api("kernels"))


def test_a_busy_kernel_may_hold_a_change_so_closing_and_restarting_ask(page, lab, week):
    run_in(page, lab.api("kernels")[0], "open('busy', 'w'); import threading; threading.Event().wait()")
    wait_until(page, week.with_name("busy").exists)
    close_tab(page)
    answer_dialog(page, "Cancel")
    old = page.wait_for_selector(".srgm-header")
    choose_from_menu(page, "Kernel", "Restart Kernel")
    answer_dialog(page, "Restart")
    old.wait_for_element_state("hidden")
    change(page)
    wait_until(page, lambda: len(lab.api("kernels")) == 1)


def test_an_untouched_tab_has_no_mark_after_a_restart_and_closes_unasked(page, lab, log):
    press(page, "Predict")
    restart_tab_kernel(page)
    expect_unsaved(page, False)
    close_tab(page)
    wait_until(page, lambda: not lab.api("kernels"))
    assert page.errors == []


def test_undo_and_redo_reach_the_analysis_except_from_a_text_box(page, week):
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
    page.locator(".srgm-number input:visible").first.press("ControlOrMeta+Z")
    save_tab(page)
    assert model_in(week) == "weibull"
