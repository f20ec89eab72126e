"""A lesson as slides, for jupyterlab-deck to present.

A slide is a comment in the lesson's Markdown, so a reader never sees it:

    <!-- slide: The headline
    - A few short lines
    -->

The prose up to the next slide becomes its notes, and a code cell with the tag `slide` gives its picture.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote

Cell = dict[str, Any]
Notebook = dict[str, Any]

_SLIDE = re.compile(r"<!-- slide: (.*?)-->", re.DOTALL)
_HEADING = re.compile(r"^#+ .*$", re.MULTILINE)
_PICTURE_TAG = "slide"
_EXERCISE_TAGS = {"answer", "check", "solution"}
_SHARP_FIGURES = "%config InlineBackend.figure_formats = ['retina']"


@dataclass
class _Slide:
    text: str
    code: list[Cell] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def deck_of(lesson: Notebook, name: str) -> Notebook | None:
    """Make the notebook of slides for the lesson in the file `name`, or return None if it has no slides."""
    slides = _slides_in(_lecture(lesson["cells"]))
    if not slides:
        return None
    # jupyterlab-deck shows no picture on a notebook's last slide, so always end with a slide that needs none.
    slides.append(_Slide(f"Now try it\nThe exercises are in [the lesson]({quote(name)})."))

    first, *others = [cell for slide in slides for cell in _cells_of(slide)]
    cells = [first, _code(_SHARP_FIGURES), _code(_style_and_keys()), *others]
    numbered = [cell | {"id": f"cell-{number}"} for number, cell in enumerate(cells)]
    return lesson | {"cells": numbered, "nbformat_minor": 5}


def _style_and_keys() -> str:
    """Return code that sets the slides' style and keyboard shortcuts. JupyterLab would strip both from Markdown."""
    style = Path(__file__).with_name("slides.css").read_text("utf-8")
    keys = Path(__file__).with_name("slides.js").read_text("utf-8")
    return f"%%html\n<style>\n{style}</style>\n<script>\n{keys}</script>"


def _lecture(cells: list[Cell]) -> list[Cell]:
    """Leave out the exercises and what follows them, and any code after the last picture."""
    kept = []
    for cell in cells:
        if _source(cell).startswith("## Exercises"):
            break
        is_exercise = _source(cell).startswith("**Exercise") or _EXERCISE_TAGS & _tags(cell)
        if not is_exercise:
            kept.append(cell)
    last_picture = max((place for place, cell in enumerate(kept) if _PICTURE_TAG in _tags(cell)), default=-1)
    return [cell for place, cell in enumerate(kept) if place <= last_picture or cell["cell_type"] != "code"]


def _slides_in(cells: list[Cell]) -> list[_Slide]:
    """Return the slides that the cells declare, each with the code and the prose that follow it."""
    opening = _Slide("")
    slides = [opening]
    for cell in cells:
        if cell["cell_type"] == "code":
            slides[-1].code.append(cell)
            continue
        prose, *rest = _SLIDE.split(_source(cell))
        slides[-1].notes.append(prose)
        for text, notes in zip(rest[::2], rest[1::2], strict=True):
            slides.append(_Slide(text, notes=[notes]))
    # Anything before the first slide is added to that slide, since later cells may need its code.
    if len(slides) > 1:
        slides[1].code[:0] = opening.code
        slides[1].notes[:0] = opening.notes
    return slides[1:]


def _cells_of(slide: _Slide) -> list[Cell]:
    """Return a slide's cells: its text, its code, and its notes if it has any."""
    cells = [_markdown(f"## {slide.text.strip()}", "slide")]
    cells += [_code(_source(cell), is_picture=_PICTURE_TAG in _tags(cell)) for cell in slide.code]
    paragraphs = [_HEADING.sub("", notes).strip() for notes in slide.notes]
    if notes := "\n\n".join(filter(None, paragraphs)):
        cells.append(_markdown(f"**Notes.**\n\n{notes}", "notes"))
    return cells


def _markdown(source: str, slide_type: str) -> Cell:
    return {"cell_type": "markdown", "metadata": {"slideshow": {"slide_type": slide_type}}, "source": source}


def _code(source: str, is_picture: bool = False) -> Cell:
    """Return a code cell with its source hidden. Its output is shown only if it `is_picture`."""
    metadata: dict[str, Any] = {"jupyter": {"source_hidden": True}}
    if is_picture:
        # A layer appears and disappears with its slide. A plain cell would need a second key press.
        metadata["jupyterlab-deck"] = {"layer": "slide"}
    else:
        metadata["slideshow"] = {"slide_type": "skip"}
    return {
        "cell_type": "code",
        "execution_count": None,
        "metadata": metadata,
        "outputs": [],
        "source": source,
    }


def _source(cell: Cell) -> str:
    return "".join(cell["source"])


def _tags(cell: Cell) -> set[str]:
    return set(cell["metadata"].get("tags", ()))
