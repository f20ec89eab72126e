import os
import secrets

import pytest

from . import harness


# Not for the whole run: Playwright keeps an event loop running, which other tests would notice.
@pytest.fixture(scope="package")
def browser(tmp_path_factory):
    if not harness.CHROMIUM:
        reason = "Browser tests need chromium on PATH, or its location in SRGM_CHROMIUM."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with harness.caching_chromium(tmp_path_factory.mktemp("chromium")) as launched:
        yield launched


@pytest.fixture(scope="package")
def lab(browser, tmp_path_factory):
    with harness.jupyter_lab(tmp_path_factory.mktemp("lab")) as server:
        yield server


@pytest.fixture
def page(browser, request):
    """A new page, which has nothing open."""
    server = request.getfixturevalue("lab") if "lab" in request.fixturenames else None
    with harness.clean_page(browser) as opened:
        yield opened
    if server:
        server.clear()


@pytest.fixture
def lab_page(browser, lab, request):
    """Lab with only its launcher. Loading Lab is most of a test's cost, so the page passes from test to test."""
    failures = request.session.testsfailed
    page = browser.pages[1] if browser.pages[1:] else harness.page_of_lab(browser, lab)
    page.set_viewport_size({"width": 1400, "height": 1000})
    page.errors.clear()
    page.refused.clear()
    yield page
    is_tidy = False
    try:
        is_tidy = request.session.testsfailed == failures and harness.tidy_up(page)
    finally:
        harness.close_pages(browser, keep=page if is_tidy else None)
        lab.clear()


@pytest.fixture
def folder(lab):
    made = lab.root / f"café {secrets.token_hex(4)}"
    made.mkdir()
    return made
