"""Version numbers: several in a cell, their order, and their lines such as 3.4.*."""

from __future__ import annotations

import re
from functools import lru_cache
from itertools import pairwise

from ..wording.text import folded

FIX_VERSION = re.compile(
    r"fix(?:ed)? ?(?:in )?versions?|target (?:version|milestone)|fixed in|milestone", re.I
)
"""The heading of the release in which a bug is fixed, or is to be."""
_WORD = re.compile(r"\([^()]*\)|\S+")
_VERSION = re.compile(r"(?!\()\S*\d\.[\dx]\S*|trunk|master|main", re.I)
_LINE = re.compile(r"(\D*\d+\.\d+)")
_LEAD = re.compile(r"^(?:v|ver|version|r|rel|release)[-_. ]*(?=\d)", re.I)
_PARTS = re.compile(r"(\D*)(\d+(?:\.\d+)*)?(.*)", re.S)
_BEFORE_RELEASE = re.compile(r"\W*(?:alpha|beta|rc|cr|pre|preview|dev|snapshot|[abm])(?![a-z])")


def split_versions(text: str) -> list[str]:
    """Spaces and slashes part the versions of "3.3.2 3.4.0", but not the words of "Release 3.4" or "2.6 Beta 1"."""
    if len(parts := text.split("/")) > 1 and all(_VERSION.fullmatch(part.strip()) for part in parts):
        return [part.strip() for part in parts]
    words = _WORD.findall(text) if " " in text else []
    places = [place for place, word in enumerate(words) if _VERSION.fullmatch(word)]
    if len(places) < 2:
        return [text]
    # The other words follow their number, unless the first of them leads it.
    cuts = places[1:] if places[0] == 0 else [place + 1 for place in places[:-1]]
    return [" ".join(words[start:end]) for start, end in pairwise([0, *cuts, len(words)])]


def line_of(version: str) -> str | None:
    """3.4.* for 3.4.2, and for Release 3.4.2."""
    found = _LINE.match(_LEAD.sub("", version))
    return f"{found[1]}.*" if found else None


def is_line(value: str) -> bool:
    return len(value) > 2 and value.endswith(".*")


def lines_with(version: str) -> set[str]:
    """The `line_key` of each line that `version` is on: 3.4.2 is on 3.*, 3.4.* and 3.4.2.*."""
    plain = _LEAD.sub("", folded(version[:200]))
    return {plain[: number.end()] for number in re.finditer(r"\d+", plain)}


@lru_cache(maxsize=1024)
def line_key(line: str) -> str:
    return _LEAD.sub("", folded(line.removesuffix(".*")))


def name_and_number(version: str) -> tuple[str, str]:
    """Return what stands before the number, and the number: "android" and "3.4.1" for "Android 3.4.1-rc2"."""
    product, number, _ = _parts(version)
    return product.strip(), number


def _parts(version: str) -> tuple[str, ...]:
    """Return what stands before the number, the number, and the rest."""
    parts = _PARTS.fullmatch(_LEAD.sub("", folded(version[:200])))
    assert parts
    return parts.groups("")


def version_order(version: str) -> tuple[object, ...]:
    """3.9 comes before 3.10, and a release after its candidates. Names without a number come last."""
    product, number, rest = _parts(version)
    numbers = [int(part) for part in number.split(".") if part]
    # Padding puts 3.4-beta beside 3.4.0.
    padded = numbers + [0] * (4 - len(numbers))
    return not number, product, padded, not _BEFORE_RELEASE.match(rest), natural_order(rest)


def natural_order(text: str) -> list[object]:
    """Numbers in a text compare as numbers."""
    parts = re.split(r"(\d+)", folded(text[:200]))
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]
