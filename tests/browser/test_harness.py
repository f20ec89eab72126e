"""The tests share one browser, which must stay offline and pass nothing from test to test."""

import pytest
from playwright.sync_api import Error

from .harness import clean_page

STORED = "[localStorage.length, document.cookie]"


def test_any_other_host_is_refused_and_recorded(page, lab):
    assert page.goto(f"{lab.url}/api").ok
    same_server = f"{lab.url}/api".replace("127.0.0.1", "localhost")
    with pytest.raises(Error, match="ERR_NAME_NOT_RESOLVED"):
        page.goto(same_server)
    assert set(page.refused) == {same_server}


def test_a_page_inherits_no_cookies_or_storage(browser, lab):
    for _ in range(2):
        with clean_page(browser) as page:
            page.goto(f"{lab.url}/api")
            assert page.evaluate(STORED) == [0, ""]
            page.evaluate("localStorage.mine = 1; document.cookie = 'mine=1'")
            assert page.evaluate(STORED) == [1, "mine=1"]
