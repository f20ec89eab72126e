"""Blocks as a Word document."""

from __future__ import annotations

import io
import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn
from docx.shared import Inches, Mm

from ..core.wording.text import printable
from ..views.view import Table
from .blocks import Block, Figure, Text, Tiles
from .pictures import picture
from .word_styles import RULED, TILES, WIDTH, blank_document, element

_STYLES = {
    "title": "Title",
    "chapter": "Heading 1",
    "opening": "Heading 2",
    "heading": "Heading 2",
    "verdict": "Verdict",
    "answer": "Answer",
    "lead": "Lead",
    "bullet": "List Bullet",
    "pressing": "Doubt",
    "doubt": "Doubt",
    "byline": "Byline",
}
_SIGNS = {"yes": "Met", "no": "Not met"}
_HYPHEN_OF_A_KEY = re.compile(r"(?<=\w)-(?=\d)")
_LETTER, _CELL_MARGIN = Mm(1.9), Mm(3)
"""A capital's width in a table, and the room beside a cell's text."""
_SHORT_CELL = 24
"""A column whose cells have no more letters is not wrapped, if there is room."""


def word(blocks: Sequence[Block], title: str, author: str) -> bytes:
    document, buffer = blank_document(title, author), io.BytesIO()
    # After a verdict, the first chapter starts a page.
    is_break_due = any(isinstance(block, Text) and block.kind == "verdict" for block in blocks)
    for kind, run in groupby(blocks, type):
        if kind is Figure:
            _add_figures(document, [block for block in run if isinstance(block, Figure)])
            continue
        for block in run:
            if isinstance(block, Table):
                _add_table(document, block)
            elif isinstance(block, Tiles):
                _add_tiles(document, block)
            elif isinstance(block, Text):
                style = f"{_STYLES.get(block.kind, 'Normal')} {block.status}".strip()
                paragraph = document.add_paragraph(style=style)
                _add_words(paragraph, block.words)
                if block.kind == "chapter" and is_break_due:
                    paragraph.paragraph_format.page_break_before, is_break_due = True, False
    document.save(buffer)
    return buffer.getvalue()


def _add_words(paragraph: Any, words: str) -> Any:
    """Add text in which no key such as PAY-17 can be broken over two lines, and return its run."""
    first, *others = _HYPHEN_OF_A_KEY.split(printable(words))
    run = paragraph.add_run(first)
    for part in others:
        run.element.append(element("noBreakHyphen"))
        run.add_text(part)
    return run


def _add_figures(document: Any, figures: list[Figure]) -> None:
    """Add charts in one paragraph, where small ones stand two abreast."""
    paragraph = document.add_paragraph(style="Charts")
    for figure in figures:
        width = min(Inches(figure.size[0]), WIDTH if len(figures) == 1 else WIDTH // 2 - Mm(1))
        content = io.BytesIO(picture(figure.chart, vector=False, size=figure.size, dpi=220))
        shape = paragraph.add_run().add_picture(content, width=width)
        shape._inline.docPr.set("descr", printable(figure.chart.description))
        # Or LibreOffice adds margins, and two no longer fit on a line.
        shape._inline.attrib.update({f"dist{side}": "0" for side in "TBLR"})


def _add_tiles(document: Any, block: Tiles) -> None:
    made = _new_table(document, 1, [WIDTH // len(block.tiles)] * len(block.tiles), TILES)
    for cell, tile in zip(made.rows[0].cells, block.tiles, strict=True):
        cell.paragraphs[0].text, cell.paragraphs[0].style = printable(tile.label), "Figure label"
        cell.add_paragraph(tile.figure, "Figure")
        cell.add_paragraph(tile.remark, "Figure label")
    document.add_paragraph(style="Space")  # Or Word would join it to a table that follows.


def _add_table(document: Any, table: Table) -> None:
    made = _new_table(document, 1 + len(table.rows), _widths(table), RULED)
    heading, text = (document.styles[name] for name in ("Table heading", "Table text"))
    lines = [(table.header, "", ""), *table.dressed_rows()]
    for number, (row, (line, tone, link)) in enumerate(zip(made.rows, lines, strict=True)):
        row._tr.get_or_add_trPr().append(element("cantSplit" if number else "tblHeader"))
        paragraphs = [cell.paragraphs[0] for cell in row.cells]
        first, *_ = (_add_words(paragraph, words) for paragraph, words in zip(paragraphs, line, strict=True))
        for paragraph in paragraphs:
            paragraph.style = text if number else heading
            paragraph.paragraph_format.keep_with_next = number < (1 if table.is_prose else len(table.rows))
        if tone:
            first.style = _SIGNS[tone]
        if link:
            _make_a_link(paragraphs[0], first, link)


def _new_table(document: Any, rows: int, widths: list[int], style: str) -> Any:
    made = document.add_table(rows, len(widths), style)
    made.autofit = False
    for column, width in zip(made.columns, widths, strict=True):
        column.width = width
    for row in made.rows:
        for cell, width in zip(row.cells, widths, strict=True):
            cell.width = width
    return made


def _widths(table: Table) -> list[int]:
    """Return the widths of the columns. Short ones get what they need, and the long ones share the rest."""
    letters = [
        max(1, *map(len, head.split()), *(len(row[place]) for row in table.rows), min(len(head), 12))
        for place, head in enumerate(table.header)
    ]
    needs = [_CELL_MARGIN + _LETTER * min(count, 95) for count in letters]
    short = sum(need for need, count in zip(needs, letters, strict=True) if count <= _SHORT_CELL)
    long = sum(needs) - short
    if sum(needs) <= WIDTH or not long or short > 0.7 * WIDTH:
        return [int(WIDTH * need / sum(needs)) for need in needs]
    return [
        int(need if count <= _SHORT_CELL else (WIDTH - short) * need / long)
        for need, count in zip(needs, letters, strict=True)
    ]


def _make_a_link(paragraph: Any, run: Any, address: str) -> None:
    link = element("hyperlink")
    link.set(qn("r:id"), paragraph.part.relate_to(address, RELATIONSHIP_TYPE.HYPERLINK, is_external=True))
    run.style = "Hyperlink"
    run.element.addnext(link)
    link.append(run.element)
