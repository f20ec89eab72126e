import os
import secrets

import pytest

from . import harness


# Not for the whole run: Playwright keeps an event loop running, which other tests would notice.
@pytest.fixture(scope="package")
def browser(tmp_path_factory):
    if not harness.CHROMIUM:
        reason = "Browser tests need Chromium. `python tests/browser/executable.py` installs it."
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
    with harness.clean_page(browser) as opened:
        if "lab" in request.fixturenames:
            request.getfixturevalue("lab").clear()
        yield opened


@pytest.fixture
def passed_on(browser, lab, request):
    """Loading Lab is most of a test's cost, so its page passes from test to test, unless one fails."""
    failures = request.session.testsfailed
    page = browser.pages[1] if browser.pages[1:] else harness.page_of_lab(browser, lab)
    page.set_viewport_size({"width": 1400, "height": 1000})
    yield page
    is_sound = request.session.testsfailed == failures and harness.is_usable(page)
    harness.close_pages(browser, keep=page if is_sound else None)


@pytest.fixture
def lab_page(passed_on, lab):
    """Lab with only its launcher."""
    harness.tidy_up(passed_on, lab)
    return harness.with_clean_record(passed_on)


@pytest.fixture
def notebook_page(passed_on, lab):
    """Lab with an empty notebook, for `show`. Its kernel passes from test to test too."""
    harness.open_scratch_notebook(passed_on, lab)
    return harness.with_clean_record(passed_on)


@pytest.fixture
def folder(lab):
    made = lab.root / f"café {secrets.token_hex(4)}"
    made.mkdir()
    return made
