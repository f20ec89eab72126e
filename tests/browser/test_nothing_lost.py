"""The ways of losing work in which the page has a part: typing, double clicks and keys."""

import pytest
from playwright.sync_api import expect

import srgm_widgets as srgm

from ..concerns.logs import csv
from .harness import answer_dialog, current_tab, expect_unsaved, press, save_tab, would_ask_before_leaving
from .test_document import change, choose_model, dialog, model_in, open_file
from .test_extension import header, wait_until
from .test_made_up_words import made_up, open_export


@pytest.fixture
def files(lab_page, lab, folder):
    other = srgm.Analysis("xie", "gamma").save(folder / "b.srgm")
    return open_file(lab_page, lab, srgm.Analysis("ntds", "goel-okumoto").save(folder / "a.srgm")), other


def test_loading_another_analysis_asks_and_then_the_tab_is_that_ones(lab_page, files):
    page, (first, other) = lab_page, files
    before = first.read_bytes()
    change(page)
    press(page, "Data")
    press(page, "Open a path")
    page.get_by_label("A file on the machine that runs Jupyter").fill(other.name)
    page.get_by_role("button", name="Open", exact=True).dblclick()
    expect(page.get_by_text("b.srgm will take the place of this analysis")).to_be_visible()
    press(page, "Open without saving")
    expect(current_tab(page)).to_have_text(other.name)
    expect_unsaved(page, False)
    choose_model(page, "Pareto")
    save_tab(page)
    assert (first.read_bytes(), model_in(other), page.errors) == (before, "pareto", [])


def test_a_double_click_on_save_replaces_nothing_and_exports_save_clears_the_dot(lab_page, files):
    page, (first, other) = lab_page, files
    change(page)
    page.keyboard.press("ControlOrMeta+Shift+S")
    answer_dialog(page, "Save", other.name)
    overwrite = dialog(page).get_by_text("Overwrite", exact=True)
    overwrite.dispatch_event("click", {"detail": 2})
    answer_dialog(page, "Cancel")

    press(page, "Export")
    name, save = (
        page.get_by_label("Or save it where Jupyter runs"),
        page.get_by_role("button", name="Save", exact=True),
    )
    name.fill(other.name)
    save.dblclick()
    replace = page.get_by_role("button", name="Replace")
    expect(replace).to_be_visible()
    assert replace.bounding_box()["y"] > save.bounding_box()["y"] + save.bounding_box()["height"]
    name.fill("")
    save.click()
    expect(page.get_by_text("Saved as")).to_be_visible()
    expect_unsaved(page, False)
    assert (model_in(first), model_in(other)) == ("weibull", "gamma")


def test_what_is_being_typed_is_a_change(lab_page, files):
    page, (first, _) = lab_page, files
    press(page, "Decide")
    notes = page.get_by_label("Notes")
    expect(notes).to_be_visible()
    wait_until(page, lambda: not would_ask_before_leaving(page))
    notes.press_sequentially("Ask the board")
    expect_unsaved(page)
    assert would_ask_before_leaving(page)
    save_tab(page)
    assert srgm.Analysis.load(first).notes == "Ask the board"

    notes.press("x")
    expect_unsaved(page)
    notes.press("Backspace")
    header(page).locator(".srgm-answer").click()
    expect_unsaved(page, False)


def test_a_double_click_answers_one_doubt_and_saving_works_from_a_search_box(lab_page, tmp_path):
    page = lab_page
    (export := tmp_path / "bugs.csv").write_text(csv(made_up()))
    open_export(page, export)
    questions, answers = (
        page.locator(".srgm-question"),
        page.locator(".srgm-note-amber:has(.srgm-question) button"),
    )
    answers.first.click()
    expect(questions).to_have_count(1)
    answers.first.dispatch_event("click", {"detail": 2})  # The next has moved up under the pointer.

    page.get_by_placeholder("Search").first.press("ControlOrMeta+S")
    expect(dialog(page)).to_contain_text("Save the analysis as")
    answer_dialog(page, "Cancel")
    expect(questions).to_have_count(1)  # The kernel has answered since that click.
    answers.first.click()
    expect(questions).to_have_count(0)
