"""The address of each bug in its tracker. Only http and https are ever links."""

from __future__ import annotations

import re
from collections.abc import Iterable
from urllib.parse import quote

from ..wording.text import folded

# In order of preference. GitHub has both `html_url` and `url`, and its `url` is the address in the API.
_HEADINGS = ("html url", "web url", "permalink", "issue url", "url", "link")
_WEB_ADDRESS = re.compile(r"https?://[^\s/?#\\<>\"]+[^\s\\<>\"]*", re.IGNORECASE)
_PLACE_OF_KEY = "{key}"


def column_of_links(names: Iterable[str]) -> str | None:
    """Return the name of the column that holds each bug's address, if there is one."""
    by_heading = {folded(name).replace("_", " "): name for name in names}
    return next((by_heading[heading] for heading in _HEADINGS if heading in by_heading), None)


def is_web_address(text: str) -> bool:
    """Return whether the text is an http or https address, and so is safe to make a link of."""
    return text.isprintable() and bool(_WEB_ADDRESS.fullmatch(text))


def address_of(key: str, tracker_url: str) -> str:
    """Return the tracker's address with the key in place of {key}, or else at its end."""
    escaped = quote(key.removeprefix("#"), safe="")
    if _PLACE_OF_KEY in tracker_url:
        return tracker_url.replace(_PLACE_OF_KEY, escaped)
    return tracker_url + escaped if tracker_url.endswith(("/", "=")) else f"{tracker_url}/{escaped}"
