"""The steps of docs/getting-started.md."""

from playwright.sync_api import Browser

from tests.browser import harness

from .camera import FOLDER, photograph
from .dashboard import body, header, launch, open_launcher, part, press, tabs


def take(browser: Browser, lab: harness.Server) -> None:
    page = open_launcher(browser, lab)
    card = page.locator(".jp-LauncherCard", has_text="Reliability Dashboard")
    photograph("launcher", page.locator(".jp-Launcher-section").filter(has=card))
    launch(page)
    photograph("first-screen", header(page), body(page))

    press(page, "Time to target")
    harness.type_number(page, "Target", 0.005)
    press(page, "Pin this answer")
    harness.type_number(page, "At most", 80)
    harness.type_number(page, "At least", 40)
    photograph("predict", header(page), body(page))

    press(page, "Reset", "Open your data", "Paste a table")
    part(page, ".srgm textarea").fill(_table_in_the_guide())
    press(page, "Read this")
    photograph("own-data", header(page), part(page, ".srgm-charts"))
    press(page, "Predict", "Forecast")
    harness.type_number(page, "Further test time", 4)
    photograph("own-forecast", header(page), body(page))
    press(page, "Export")
    photograph("export", tabs(page), body(page))


def _table_in_the_guide() -> str:
    guide = (FOLDER.parent / "getting-started.md").read_text("utf-8")
    return guide.split("```text\n")[1].split("```")[0]
