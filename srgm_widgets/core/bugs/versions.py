"""Version numbers: several in a cell, their order, and their lines such as 3.4.*."""

from __future__ import annotations

import re
from functools import lru_cache
from itertools import pairwise

from ..wording.text import folded

FIX_VERSION = re.compile(
    r"fix(?:ed)? ?(?:in )?versions?|target (?:version|milestone)|fixed in|milestone", re.I
)
"""The heading of a column that names the release in which a bug was fixed, or is to be fixed."""
_WORD = re.compile(r"\([^()]*\)|\S+")
"""A word, or a whole remark in brackets."""
_VERSION = re.compile(r"(?!\()\S*\d\.[\dx]\S*|trunk|master|main", re.I)
"""A word that is a version, such as "3.4.0", "v3.x" or "trunk"."""
_LINE = re.compile(r"(\D*\d+\.\d+)")
"""A version up to its second number."""
_LEAD = re.compile(r"^(?:v|ver|version|r|rel|release)[-_. ]*(?=\d)", re.I)
"""What may stand before a version's number and means nothing, such as "v" or "Release "."""
_PARTS = re.compile(r"(\D*)(\d+(?:\.\d+)*)?(.*)", re.S)
_BEFORE_RELEASE = re.compile(r"\W*(?:alpha|beta|rc|cr|pre|preview|dev|snapshot|[abm])(?![a-z])")
"""The suffix of a pre-release version, such as "-rc2" or "b1"."""


def split_versions(text: str) -> list[str]:
    """Return the versions in a text such as "3.3.2 3.4.0" or "3.3/3.4".

    "Release 3.4" is a single version, and so is "2.6 Beta 1".
    """
    if len(parts := text.split("/")) > 1 and all(_VERSION.fullmatch(part.strip()) for part in parts):
        return [part.strip() for part in parts]
    words = _WORD.findall(text) if " " in text else []
    places = [place for place, word in enumerate(words) if _VERSION.fullmatch(word)]
    if len(places) < 2:
        return [text]
    # Cut before each number in "3.3 Beta 3.4 Beta", and after each in "Release 3.3 Release 3.4".
    numbers_come_first = places[0] == 0
    cuts = places[1:] if numbers_come_first else [place + 1 for place in places[:-1]]
    return [" ".join(words[start:end]) for start, end in pairwise([0, *cuts, len(words)])]


def line_of(version: str) -> str | None:
    """Return the line that a version is on: "3.4.*" for "3.4.2" or "Release 3.4.2". None without two numbers."""
    found = _LINE.match(_LEAD.sub("", version))
    return f"{found[1]}.*" if found else None


def is_line(value: str) -> bool:
    """Return whether the value is a line of versions, such as "3.4.*"."""
    return len(value) > 2 and value.endswith(".*")


def lines_with(version: str) -> set[str]:
    """Return the `line_key` of each line that `version` is on: 3.4.2 is on 3.*, 3.4.* and 3.4.2.*."""
    plain = _LEAD.sub("", folded(version[:200]))
    return {plain[: number.end()] for number in re.finditer(r"\d+", plain)}


@lru_cache(maxsize=1024)
def line_key(line: str) -> str:
    """Return a line as it is compared: "3.4" for "3.4.*" or "v3.4.*"."""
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
    """Return a key that sorts versions: 3.9 before 3.10, a release after its candidates, and bare names last."""
    product, number, rest = _parts(version)
    numbers = [int(part) for part in number.split(".") if part]
    # Padding puts 3.4-beta beside 3.4.0.
    padded = numbers + [0] * (4 - len(numbers))
    has_no_number = not number
    is_released = not _BEFORE_RELEASE.match(rest)
    return has_no_number, product, padded, is_released, natural_order(rest)


def natural_order(text: str) -> list[object]:
    """Return a key that sorts texts, with the numbers in them compared as numbers."""
    parts = re.split(r"(\d+)", folded(text[:200]))
    # The split leaves the numbers at the odd indices.
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]
