"""Fonts for a chart whose labels are in a script that matplotlib's own font lacks."""

from __future__ import annotations

from contextlib import suppress
from functools import cache, lru_cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font


@lru_cache(maxsize=32)
def families_for(characters: frozenset[str]) -> list[str]:
    """Return the usual font family, followed by any installed families that are needed to draw these characters."""
    usual = font_manager.FontProperties()
    families = list(usual.get_family())
    missing = {
        ord(character) for character in characters if not character.isascii() and character.isprintable()
    }
    if missing:
        missing -= _code_points_in(str(font_manager.findfont(usual)))
    if not missing:
        return families
    for font in _installed():
        if font.style != "normal":
            continue
        supplied = missing & _code_points_in(font.fname)
        if supplied:
            families.append(font.name)
            missing -= supplied
        if not missing:
            break
    return families


def _installed() -> list[font_manager.FontEntry]:
    """Return the system's fonts, after adding any that were installed since matplotlib made its list."""
    manager = font_manager.fontManager
    paths = set(font_manager.findSystemFonts())
    for path in sorted(paths - {font.fname for font in manager.ttflist}):
        # matplotlib cannot use every font, such as those of coloured emoji.
        with suppress(OSError, RuntimeError):
            manager.addfont(path)
    return sorted((font for font in manager.ttflist if font.fname in paths), key=lambda font: font.fname)


@cache
def _code_points_in(path: str) -> frozenset[int]:
    """Return the characters that a font file can draw, or none if it cannot be read."""
    try:
        return frozenset(FT2Font(path).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()
