"""Long work beside a live page, and a page whose kernel has gone."""

import shutil

from playwright.sync_api import expect

from .harness import choose_from_menu, number_control, open_notebook, press, show, would_ask_before_leaving
from .test_app import BINDER
from .test_extension import answer, click_card


def test_other_pages_answer_while_the_sampler_runs_and_it_can_be_stopped(lab_page):
    page = lab_page
    progress, words = page.locator(".srgm-job .srgm-progress"), page.locator(".srgm-page")
    click_card(page, "Reliability Dashboard")
    page.get_by_role("button", name="More", exact=True).click()
    press(page, "Sampler")
    expect(words).to_contain_text("4 chains of 2,000 draws")
    page.get_by_label("Draws in each chain").fill("100000")
    press(page, "Run the sampler")
    expect(progress).to_contain_text("of 100,000")
    expect(page.locator(".srgm-page .bqplot")).to_have_count(0)

    press(page, "Export")
    expect(page.get_by_text("Download the report")).to_be_visible()
    page.get_by_role("button", name="More", exact=True).click()
    expect(progress).to_be_visible()
    press(page, "Stop")
    expect(words).to_contain_text("stopped before it had a result")

    press(page, "Run again")
    expect(progress).to_be_visible()
    choose_from_menu(page, "Kernel", "Interrupt Kernel")
    expect(words).to_contain_text("stopped before it had a result")


def test_a_study_can_be_stopped_in_a_notebook(notebook_page):
    page = notebook_page
    show(
        page,
        "import srgm_widgets as srgm\np = srgm.CoveragePanel()\np.controls['replicates'].value = 10**6\np",
    )
    press(page, "Run")
    expect(page.locator(".srgm-progress")).to_contain_text("of 1,000,000")
    press(page, "Stop")
    expect(page.locator(".srgm")).to_contain_text("It was stopped early")


def expect_dimmed(page, advice):
    expect(page.locator(".srgm-gone:visible")).to_contain_text(["The kernel has stopped"])
    expect(page.locator(".srgm-gone:visible")).to_contain_text(advice)
    expect(page.locator(".srgm-page")).to_have_css("opacity", "0.3")


def test_a_notebooks_answers_are_dimmed_once_its_kernel_has_gone(lab_page, lab):
    page = lab_page
    open_notebook(page, lab, "gone.ipynb")
    show(page, "import srgm_widgets as srgm\nsrgm.Dashboard()")
    expect(answer(page)).to_be_visible()
    expect(page.locator(".srgm-page")).to_have_css("opacity", "1")
    lab.stop_kernels()
    expect_dimmed(page, "cells again")


def test_in_voila_typing_is_a_change_and_a_dead_kernel_dims_the_answers(page, lab):
    shutil.copy(BINDER / "app.ipynb", lab.root)
    page.context.add_cookies([{"name": "_xsrf", "value": "0123abcd", "url": lab.url}])
    page.goto(f"{lab.url}/voila/render/app.ipynb?token={lab.token}")
    expect(answer(page)).to_be_visible()
    assert not would_ask_before_leaving(page)
    number_control(page, "Further test time").locator("input").press("1")
    assert would_ask_before_leaving(page)
    (kernel,) = lab.api("kernels")
    lab.api(f"kernels/{kernel['id']}/restart", "POST")
    expect_dimmed(page, "reload the page")
