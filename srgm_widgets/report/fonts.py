"""Fonts for a chart whose labels are in a script that matplotlib's own font lacks."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font


@lru_cache(maxsize=32)
def families_for(signs: frozenset[str]) -> list[str]:
    """Return the usual font family, and then as many installed ones as these signs need."""
    usual = font_manager.FontProperties()
    families = list(usual.get_family())
    missing = {ord(sign) for sign in signs if not sign.isascii() and sign.isprintable()}
    if missing:
        missing -= _signs_in(str(font_manager.findfont(usual)))
    for entry in _installed() if missing else ():
        if entry.style == "normal" and (supplied := missing & _signs_in(entry.fname)):
            families.append(entry.name)
            missing -= supplied
        if not missing:
            break
    return families


def _installed() -> Iterator[font_manager.FontEntry]:
    """Yield the system's fonts. matplotlib keeps a list of them, which lacks any that were installed since."""
    manager, paths = font_manager.fontManager, set(font_manager.findSystemFonts())
    for path in sorted(paths - {entry.fname for entry in manager.ttflist}):
        with suppress(OSError, RuntimeError):  # It cannot use every font, such as those of coloured emoji.
            manager.addfont(path)
    return iter(
        sorted((entry for entry in manager.ttflist if entry.fname in paths), key=lambda entry: entry.fname)
    )


@cache
def _signs_in(path: str) -> frozenset[int]:
    try:
        return frozenset(FT2Font(path).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()
