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
    "warning": "Doubt",
    "byline": "Byline",
}
_STYLE_OF_TONE = {"yes": "Met", "no": "Not met"}
_HYPHEN_OF_A_KEY = re.compile(r"(?<=\w)-(?=\d)")
_LETTER, _CELL_MARGIN = Mm(1.9), Mm(3)
"""A capital's width in a table, and the room beside a cell's text."""
_SHORT_CELL = 24
"""A column whose cells have at most this many letters is not wrapped, if there is room."""
_LONGEST_CELL = 95
"""A column claims room for at most this many letters, since a longer cell wraps anyway."""
_UNWRAPPED_HEADING = 12
"""A heading of more letters than this may wrap between its words."""
_MOST_FOR_SHORT_COLUMNS = 0.7
"""If the short columns need more than this share of the page, they must wrap too."""


def word(blocks: Sequence[Block], title: str, author: str) -> bytes:
    """Return the content of a .docx file that holds the blocks."""
    document = blank_document(title, author)
    # If the report has a verdict, its first chapter starts a new page.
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
                    paragraph.paragraph_format.page_break_before = True
                    is_break_due = False
    buffer = io.BytesIO()
    document.save(buffer)
    return buffer.getvalue()


def _add_words(paragraph: Any, words: str) -> Any:
    """Add text to a paragraph, and return its run. Keys such as PAY-17 get a hyphen that does not break."""
    first, *others = _HYPHEN_OF_A_KEY.split(printable(words))
    run = paragraph.add_run(first)
    for part in others:
        run.element.append(element("noBreakHyphen"))
        run.add_text(part)
    return run


def _add_figures(document: Any, figures: list[Figure]) -> None:
    """Add charts in one paragraph, where small ones stand two abreast."""
    paragraph = document.add_paragraph(style="Charts")
    room = WIDTH if len(figures) == 1 else WIDTH // 2 - Mm(1)
    for figure in figures:
        width = min(Inches(figure.size[0]), room)
        content = io.BytesIO(picture(figure.chart, vector=False, size=figure.size, dpi=220))
        shape = paragraph.add_run().add_picture(content, width=width)
        shape._inline.docPr.set("descr", printable(figure.chart.description))
        # Otherwise LibreOffice adds margins, and two charts no longer fit on a line.
        shape._inline.attrib.update({f"dist{side}": "0" for side in "TBLR"})


def _add_tiles(document: Any, block: Tiles) -> None:
    grid = _new_table(document, 1, [WIDTH // len(block.tiles)] * len(block.tiles), TILES)
    for cell, tile in zip(grid.rows[0].cells, block.tiles, strict=True):
        cell.paragraphs[0].text = printable(tile.label)
        cell.paragraphs[0].style = "Figure label"
        cell.add_paragraph(tile.figure, "Figure")
        cell.add_paragraph(tile.remark, "Figure label")
    document.add_paragraph(style="Space")  # Otherwise Word joins the tiles to a table that follows.


def _add_table(document: Any, table: Table) -> None:
    """Add a table, kept on one page. A table of prose may break, but its header stays with the first row."""
    grid = _new_table(document, 1 + len(table.rows), _widths(table), RULED)
    heading_style, text_style = document.styles["Table heading"], document.styles["Table text"]
    rows_kept_with_next = 1 if table.is_prose else len(table.rows)
    lines = [(table.header, "", ""), *table.dressed_rows()]
    for number, (row, (cells, tone, link)) in enumerate(zip(grid.rows, lines, strict=True)):
        is_header = number == 0
        row._tr.get_or_add_trPr().append(element("tblHeader" if is_header else "cantSplit"))
        paragraphs = [cell.paragraphs[0] for cell in row.cells]
        runs = [_add_words(paragraph, words) for paragraph, words in zip(paragraphs, cells, strict=True)]
        for paragraph in paragraphs:
            paragraph.style = heading_style if is_header else text_style
            paragraph.paragraph_format.keep_with_next = number < rows_kept_with_next
        if tone:
            runs[0].style = _STYLE_OF_TONE[tone]
        if link:
            _make_a_link(paragraphs[0], runs[0], link)


def _new_table(document: Any, rows: int, widths: list[int], style: str) -> Any:
    """Add an empty table with fixed widths. Word reads them from the cells, so both columns and cells get them."""
    grid = document.add_table(rows, len(widths), style)
    grid.autofit = False
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = width
    for row in grid.rows:
        for cell, width in zip(row.cells, widths, strict=True):
            cell.width = width
    return grid


def _widths(table: Table) -> list[int]:
    """Return the widths of the columns. Short ones get what they need, and the long ones share the rest."""
    letters = [_letters_needed(table, column) for column in range(len(table.header))]
    needs = [_CELL_MARGIN + _LETTER * min(count, _LONGEST_CELL) for count in letters]
    total = sum(needs)
    short_total = sum(need for need, count in zip(needs, letters, strict=True) if count <= _SHORT_CELL)
    long_total = total - short_total
    if total <= WIDTH or not long_total or short_total > _MOST_FOR_SHORT_COLUMNS * WIDTH:
        return [int(WIDTH * need / total) for need in needs]
    return [
        int(need if count <= _SHORT_CELL else (WIDTH - short_total) * need / long_total)
        for need, count in zip(needs, letters, strict=True)
    ]


def _letters_needed(table: Table, column: int) -> int:
    """Return how many letters wide a column must be for no cell to wrap, and no word of its heading to break."""
    heading = table.header[column]
    cells = (row[column] for row in table.rows)
    return max(1, min(len(heading), _UNWRAPPED_HEADING), *map(len, heading.split()), *map(len, cells))


def _make_a_link(paragraph: Any, run: Any, address: str) -> None:
    """Wrap a run of text in a hyperlink to `address`."""
    link = element("hyperlink")
    link.set(qn("r:id"), paragraph.part.relate_to(address, RELATIONSHIP_TYPE.HYPERLINK, is_external=True))
    run.style = "Hyperlink"
    run.element.addnext(link)
    link.append(run.element)
