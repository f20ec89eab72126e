"""An export whose statuses and severities are made-up words, set right on the page."""

import pandas as pd
from playwright.sync_api import expect

from ..concerns.logs import bugs, csv, edited
from .harness import count_clicks, current_tab, press, save_tab, upload

WORDS = {
    "Blocker": "Zap",
    "Critical": "Yip",
    "Major": "Bop",
    "Minor": "<b>Arf",
    "Closed": "Gone",
    "Open": "Here",
}


def made_up():
    """It has no dates of fixes, so nothing tells the statuses apart. One Zap bug is open, and one Binned."""
    frame = bugs(last=pd.Timestamp.now().floor("h") - pd.Timedelta(days=1))
    frame = frame.replace(WORDS).drop(columns=["Resolution", "Resolved"])
    return edited([0], edited([4], frame, status="Here"), status="Binned")


def order(page):
    return page.get_by_role("group", name="Severities").locator("li span")


def switch(page, status):
    return page.get_by_role("switch", name=f"{status} is closed")


def open_export(page, path):
    page.locator(".jp-LauncherCard", has_text="Reliability Dashboard").click()
    press(page, "Open your data")
    upload(page, path)
    questions = ["Which statuses are closed?", "In which order are the severities?"]
    expect(page.locator(".srgm-question")).to_have_text(questions)


def test_set_them_decide_save_reopen_and_update(lab_page, lab, tmp_path):
    page, frame = lab_page, made_up()
    (first := tmp_path / "first.csv").write_text(csv(frame[:-1]))
    (second := tmp_path / "second.csv").write_text(csv(edited([4], frame, status="Gone")))
    verdict = page.locator(".srgm-page .srgm-answer").first
    count_clicks(page)
    open_export(page, first)
    for status in ("Gone", "Binned"):
        switch(page, status).click()
        expect(switch(page, status)).to_be_checked()
    for severity in ("Bop", "Yip", "Zap"):
        page.get_by_role("button", name=f"Make {severity} the most severe").click()
        expect(order(page).first).to_have_text(severity)
    expect(order(page)).to_have_text(["Zap", "Yip", "Bop", "<b>Arf"])
    expect(page.locator(".srgm-question")).to_have_count(0)
    assert page.evaluate("clicks") < 10
    press(page, "Next: decide")
    page.get_by_role("textbox", name="Limit on open Zap bugs").fill("0")
    page.keyboard.press("Enter")
    expect(verdict).to_contain_text("No")
    expect(page.locator(".srgm-page")).to_contain_text("1 Zap bug is open")

    save_tab(page, "words.srgm")
    current_tab(page).locator(".lm-TabBar-tabCloseIcon").click()
    expect(verdict).to_have_count(0)
    page.evaluate("jupyterapp.commands.execute('docmanager:open', {path: 'words.srgm'}).then(() => {})")
    expect(page.locator(".srgm-page")).to_contain_text("1 Zap bug is open")
    upload(page, second)
    expect(page.locator(".srgm-page .srgm-yes")).to_contain_text("Yes")
    press(page, "Data")
    expect(order(page)).to_have_text(["Zap", "Yip", "Bop", "<b>Arf"])
    expect(switch(page, "Binned")).to_be_checked()
    save_tab(page)
    assert page.errors == []
    (lab.root / "words.srgm").unlink()


def test_the_keyboard_sets_them_too(lab_page, tmp_path):
    page = lab_page
    (export := tmp_path / "first.csv").write_text(csv(made_up()))
    open_export(page, export)
    switch(page, "Gone").press("Space")
    expect(switch(page, "Gone")).to_be_checked()
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(switch(page, "Binned")).to_be_checked()
    for key in ("Tab", "ArrowRight", "ArrowRight"):
        page.keyboard.press(key)
    for place in (1, 2, 3):
        page.keyboard.press("Enter")
        expect(order(page).nth(place)).to_have_text("<b>Arf")
    page.keyboard.press("Tab")
    page.keyboard.type("Doom\n")
    expect(order(page)).to_have_text(["Doom", "Bop", "Yip", "Zap", "<b>Arf"])
    assert page.errors == []
