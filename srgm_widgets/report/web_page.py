"""The report as one HTML file that needs no network."""

from __future__ import annotations

from importlib.resources import files

import jinja2

from ..core.wording.text import as_html, printable
from ..views.view import STYLE, Table, row_of_tiles
from .blocks import Block, Figure, Text
from .contents import Contents
from .pictures import image, picture
from .sections import view_html

_PATTERNS = {
    "opening": "<h2>{words}</h2>",
    "heading": "<h3>{words}</h3>",
    "verdict": '<p class="{verdict}">{words}</p>',
    "scope": '<p class="scope">{words}</p>',
    "changes": '<p class="changes">{words}</p>',
    "byline": '<p class="byline">{words}</p>',
    "bullet": "<ul><li>{words}</li></ul>",
    "pressing": '<p class="srgm-doubt srgm-remark">{words}</p>',
    "warning": '<p class="srgm-doubt">{words}</p>',
    "lead": '<p class="srgm-detail lead">{words}</p>',
}


def web_page(report: Contents) -> str:
    """Return the report as a whole HTML page."""
    template = jinja2.Template((files(__package__) / "report.html.j2").read_text("utf-8"), autoescape=True)
    # Each bullet comes as a list of its own, so neighbouring lists are joined.
    opening = "\n".join(map(_html, report.opening)).replace("</ul>\n<ul>", "\n")
    return printable(template.render(report=report, opening=opening, style=STYLE, view_html=view_html))


def _html(block: Block) -> str:
    if isinstance(block, Text):
        pattern = _PATTERNS.get(block.kind, '<p class="srgm-detail">{words}</p>')
        return pattern.format(words=as_html(block.words), verdict=f"verdict {block.status}".strip())
    if isinstance(block, Figure):
        return image(block.chart, picture(block.chart, vector=True, size=block.size))
    return block.html() if isinstance(block, Table) else row_of_tiles(block.tiles)
