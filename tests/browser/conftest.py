import os

import pytest

from . import harness


@pytest.fixture(scope="session")
def browser():
    if not harness.CHROMIUM:
        reason = "Browser tests need chromium on PATH, or its location in SRGM_CHROMIUM."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with harness.chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def lab(browser, tmp_path_factory):
    with harness.jupyter_lab(tmp_path_factory.mktemp("lab")) as server:
        yield server


@pytest.fixture
def page(browser, request):
    server = request.getfixturevalue("lab") if "lab" in request.fixturenames else None
    opened = harness.new_page(browser)
    yield opened
    opened.context.close()
    if server:
        server.stop_kernels()
