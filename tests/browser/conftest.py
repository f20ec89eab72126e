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
    server = request.getfixturevalue("lab") if "lab" in request.fixturenames else None
    with harness.clean_page(browser) as opened:
        yield opened
    if server:
        server.stop_kernels()


@pytest.fixture
def folder(lab):
    made = lab.root / f"café {secrets.token_hex(4)}"
    made.mkdir()
    return made
