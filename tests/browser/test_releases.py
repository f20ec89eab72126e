"""A test lead gives the ship dates of earlier releases, and sees what to expect in use."""

from playwright.sync_api import expect

from ..releases.logs import SHIPPED, analysis_of
from .harness import current_tab, open_path, press, save_tab


def test_suggested_dates_are_corrected_used_and_saved(lab_page, lab):
    page, saved = lab_page, analysis_of().save(lab.root / "releases.srgm")
    open_path(page, saved.name)
    press(page, "Decide")
    press(page, "Releases")
    box, shown = page.get_by_label("Ship dates, a release on each line"), page.locator(".srgm-page")
    press(page, "Suggest dates")
    expect(shown).to_contain_text("These are guesses")
    box.fill("2.9 2026-02-10\n2.10 2025-11-02")
    press(page, "Use these dates")
    expect(shown).to_contain_text("The ship dates are out of order")
    expect(box).to_have_value("2.9 2026-02-10\n2.10 2025-11-02")
    box.fill("\n".join(f"{version}\t{day}" for version, day in SHIPPED.items()))
    press(page, "Use these dates")
    expect(shown).to_contain_text("The last 3 releases shipped with 1, 1 and 1 Critical bugs open.")
    expect(shown).to_contain_text("Releases, lined up on the ship day")
    save_tab(page)
    assert "2025-07-25" in saved.read_text("utf-8")
    current_tab(page).locator(".lm-TabBar-tabCloseIcon").click()
    assert page.errors == []
    saved.unlink()
