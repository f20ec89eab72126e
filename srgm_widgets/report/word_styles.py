"""The look of a Word report. It is all in named styles, so that a house template can overrule it."""

from __future__ import annotations

from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from ..core.wording.text import printable

MARGIN, WIDTH = Mm(16), Mm(178)
"""The margin of an A4 page, and the width of the text between its margins."""
RULED, TILES = "Report table", "Report figures"
"""The two styles of table."""
_FONT = "Arial"
_INK, _GREY, _BLUE, _RULE = "222222", "5F6368", "146CAB", "D5D9DD"
# The colours of a framed paragraph, by the status of the verdict.
_EDGES = {"": "1A85D0", "yes": "009E73", "amber": "E69F00", "no": "D55E00"}
_TINTS = {"": "E8F3FA", "yes": "E0F3EE", "amber": "FCF0D9", "no": "FAEBE0"}
_LONGEST_PROPERTY = 255
"""python-docx refuses a longer title or author."""
_LONGEST_FOOTER = 90
"""A longer title would run into the page number."""


def blank_document(title: str, author: str) -> Any:
    """Return an empty A4 document with the report's styles and footer."""
    document = docx.Document()
    properties = document.core_properties
    properties.title, properties.author = (printable(text)[:_LONGEST_PROPERTY] for text in (title, author))
    properties.comments, properties.last_modified_by = "", ""
    properties.created = properties.modified = datetime.now(UTC)
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = MARGIN
    page.bottom_margin, page.footer_distance = Mm(18), Mm(9)
    _add_paragraph_styles(document)
    _add_character_and_table_styles(document)
    _add_footer(document, properties.title)
    _leave_compatibility_mode(document)
    return document


def element(name: str, attributes: str = "", inside: str = "") -> Any:
    """Return an element of Word's XML, for the features that python-docx does not offer."""
    return parse_xml(f"<w:{name} {nsdecls('w')} {attributes}>{inside}</w:{name}>")


def _add_paragraph_styles(document: Any) -> None:
    """Set the paragraph styles. The three numbers are the font size and the space before and after, in points."""
    _style(document, "Normal", 9, 3, 3, _INK)
    _style(document, "Title", 18, 0, 2, _INK).font.bold = True
    _style(document, "Heading 1", 14, 14, 2, _BLUE)
    _style(document, "Heading 2", 11, 10, 2, _BLUE)
    _style(document, "Answer", 10, 2, 3).paragraph_format.keep_with_next = True
    _style(document, "Lead", 9, 3, 3).paragraph_format.keep_with_next = True
    _style(document, "Byline", 8.5, 3, 5, _GREY)
    _style(document, "Footer", 8, 0, 0, _GREY)
    _style(document, "Table text", 8.5, 2, 2)
    _style(document, "Table heading", 8, 2, 2, _GREY).font.bold = True
    _style(document, "Figure", 18, 0, 0).font.bold = True
    _style(document, "Figure label", 8, 3, 3, _GREY)
    _style(document, "Charts", 9, 8, 2)
    _style(document, "Space", 3, 0, 0)
    _style(document, "Doubt", 9, 3, 3, box="amber")
    for status in _TINTS:
        _style(document, f"Verdict {status}".strip(), 13, 8, 8, box=status).font.bold = True


def _style(
    document: Any,
    name: str,
    size: float,
    before: float,
    after: float,
    colour: str = "",
    box: str | None = None,
) -> Any:
    """Set a paragraph style, and return it.

    `size` is the font's, and `before` and `after` are the space around a paragraph, all in points. `box` is a
    status, whose colours frame the text.
    """
    if name not in document.styles:
        document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = document.styles["Normal"]
    style = document.styles[name]
    # Remove the fonts, borders and tab stops that python-docx's template gives its styles.
    for inherited in style.element.xpath("w:rPr/w:rFonts | w:pPr/w:pBdr | w:pPr/w:tabs"):
        inherited.getparent().remove(inherited)
    if box is not None:
        _frame(style, box, padding=6 if size > 10 else 2)
    style.font.name = _FONT
    style.font.size = Pt(size)
    style.paragraph_format.space_before = Pt(before)
    style.paragraph_format.space_after = Pt(after)
    style.paragraph_format.line_spacing = 1
    if colour:
        style.font.color.rgb = RGBColor.from_string(colour)
    return style


def _frame(style: Any, status: str, padding: int) -> None:
    """Give a style a tint, and a bar on its left. Word has no padding, so borders in the tint's colour stand in."""
    tint = _TINTS[status]
    borders = (
        _border("top", tint, 4, padding)
        + _border("left", _EDGES[status], 24, 6)
        + _border("bottom", tint, 4, padding)
    )
    style.element.get_or_add_pPr().extend([element("pBdr", inside=borders), element("shd", _fill(tint))])
    style.paragraph_format.left_indent = Pt(9)


def _add_character_and_table_styles(document: Any) -> None:
    for name, colour in (("Met", "007A59"), ("Not met", "B84A00"), ("Hyperlink", _BLUE)):
        font = document.styles.add_style(name, WD_STYLE_TYPE.CHARACTER).font
        font.color.rgb = RGBColor.from_string(colour)
        font.bold = name != "Hyperlink"
    rules = _border("bottom", _RULE, 4) + _border("insideH", _RULE, 4)
    _table_style(document, RULED, rules, left=0)
    tiles = _table_style(document, TILES, _border("insideV", "FFFFFF", 48), left=140)
    tiles.element.append(element("tcPr", inside=f"<w:shd {_fill('F1F5F9')}/>"))


def _table_style(document: Any, name: str, borders: str, left: int) -> Any:
    """Add a style of table. `left` is its cells' margin, in twentieths of a point."""
    margins = f'<w:left w:w="{left}" w:type="dxa"/><w:right w:w="100" w:type="dxa"/>'
    style = document.styles.add_style(name, WD_STYLE_TYPE.TABLE)
    style.element.append(
        element(
            "tblPr", inside=f"<w:tblBorders>{borders}</w:tblBorders><w:tblCellMar>{margins}</w:tblCellMar>"
        )
    )
    return style


def _border(side: str, colour: str, eighths: int, space: int = 0) -> str:
    """Return the XML of a border. Its width is in eighths of a point, and its `space` from the text in points."""
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="{space}" w:color="{colour}"/>'


def _fill(colour: str) -> str:
    return f'w:val="clear" w:color="auto" w:fill="{colour}"'


def _add_footer(document: Any, title: str) -> None:
    document.styles["Footer"].paragraph_format.tab_stops.add_tab_stop(WIDTH, WD_TAB_ALIGNMENT.RIGHT)
    footer = document.sections[0].footer.paragraphs[0]
    footer.add_run(" ".join(title.split())[:_LONGEST_FOOTER])
    for words, field in (("\tPage ", "PAGE"), (" of ", "NUMPAGES")):
        footer.add_run(words).element.addnext(
            element("fldSimple", f'w:instr="{field}"', "<w:r><w:t>1</w:t></w:r>")
        )


def _leave_compatibility_mode(document: Any) -> None:
    """Mark the document as one of Word 2013 or later. python-docx's template is older."""
    (compatibility,) = document.settings.element.xpath("w:compat")
    for setting in compatibility.findall(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            compatibility.remove(setting)
    mode = 'w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"'
    compatibility.append(element("compatSetting", mode))
