"""Blocks as a Word document. Its look is all in named styles, so that a house template can overrule it."""

from __future__ import annotations

import io
from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import groupby
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Inches, Mm, Pt, RGBColor

from ..core.wording.text import printable
from ..views.view import Table
from .blocks import Block, Figure, Text
from .pictures import picture

_MARGIN, _WIDTH = Mm(16), Mm(178)
_STYLES = {
    "title": "Title",
    "chapter": "Heading 1",
    "heading": "Heading 2",
    "verdict": "Verdict",
    "answer": "Answer",
    "plain": "Normal",
    "bullet": "List Bullet",
    "doubt": "Doubt",
    "byline": "Byline",
}
_TINTS = {"": "E8F3FA", "yes": "E0F3EE", "amber": "FCF0D9", "no": "FAEBE0"}
_LONGEST_PROPERTY = 255


def word(blocks: Sequence[Block], title: str, author: str) -> bytes:
    document, buffer, in_chapters = _blank(title, author), io.BytesIO(), False
    for kind, run in groupby(blocks, type):
        if kind is Figure:
            _add_figures(document, [block for block in run if isinstance(block, Figure)])
            continue
        for block in run:
            if isinstance(block, Table):
                _add_table(document, block)
            elif isinstance(block, Text):
                style = f"{_STYLES[block.kind]} {block.status}".strip()
                paragraph = document.add_paragraph(printable(block.words), style)
                if block.kind == "chapter" and not in_chapters:
                    in_chapters = paragraph.paragraph_format.page_break_before = True
    document.save(buffer)
    return buffer.getvalue()


def _blank(title: str, author: str) -> Any:
    document = docx.Document()
    about, page = document.core_properties, document.sections[0]
    about.title, about.author = (printable(text)[:_LONGEST_PROPERTY] for text in (title, author))
    about.comments, about.created, about.modified = "", datetime.now(UTC), datetime.now(UTC)
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = _MARGIN
    _style(document, "Normal", 9, 3, 3).font.name = "Arial"
    _style(document, "Title", 18, 0, 3)
    _style(document, "Heading 1", 14, 14, 2)
    _style(document, "Heading 2", 11, 7, 2)
    _style(document, "Answer", 10, 2, 3).paragraph_format.keep_with_next = True
    _style(document, "Byline", 9, 3, 3).font.color.rgb = RGBColor(0x55, 0x55, 0x55)
    _style(document, "Table text", 8, 1, 1)
    _style(document, "Table heading", 8, 1, 1).font.bold = True
    _style(document, "Doubt", 9, 3, 3, _TINTS["amber"])
    for status, tint in _TINTS.items():
        _style(document, f"Verdict {status}".strip(), 12, 3, 5, tint).font.bold = True
    return document


def _style(document: Any, name: str, size: float, before: float, after: float, tint: str = "") -> Any:
    """The lengths are in points."""
    if name not in document.styles:
        document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = document.styles["Normal"]
    style = document.styles[name]
    if tint:
        style.element.get_or_add_pPr().append(_element("shd", f'w:val="clear" w:fill="{tint}"'))
    style.font.size, spacing = Pt(size), style.paragraph_format
    spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
    return style


def _add_figures(document: Any, figures: list[Figure]) -> None:
    """Small ones stand two abreast."""
    paragraph = document.add_paragraph()
    for figure in figures:
        width = min(Inches(figure.size[0]), _WIDTH if len(figures) == 1 else _WIDTH // 2 - Mm(1))
        content = io.BytesIO(picture(figure.chart, vector=False, size=figure.size, dpi=220))
        shape = paragraph.add_run().add_picture(content, width=width)
        shape._inline.docPr.set("descr", printable(figure.chart.description))
        # Or LibreOffice adds margins, and two no longer fit on a line.
        shape._inline.attrib.update({f"dist{side}": "0" for side in "TBLR"})


def _add_table(document: Any, table: Table) -> None:
    lines = [[printable(cell) for cell in line] for line in (table.header, *table.rows)]
    made = document.add_table(len(lines), len(table.header), "Table Grid")
    made.autofit = False
    needs = [
        4 + max(*(len(line[at]) for line in lines[1:]), *map(len, head.split()), 1, 1)
        for at, head in enumerate(lines[0])
    ]
    widths = [int(_WIDTH * min(need, 95) / sum(min(each, 95) for each in needs)) for need in needs]
    for column, width in zip(made.columns, widths, strict=True):
        column.width = width
    styles = [document.styles[name] for name in ("Table heading", "Table text")]
    for number, (row, line) in enumerate(zip(made.rows, lines, strict=True)):
        row._tr.get_or_add_trPr().append(_element("cantSplit" if number else "tblHeader"))
        for cell, words, width in zip(row.cells, line, widths, strict=True):
            cell.width, paragraph = width, cell.paragraphs[0]
            paragraph.text, paragraph.style = words, styles[bool(number)]
            paragraph.paragraph_format.keep_with_next = number < len(table.rows)


def _element(name: str, attributes: str = "") -> Any:
    return parse_xml(f"<w:{name} {nsdecls('w')} {attributes}/>")
