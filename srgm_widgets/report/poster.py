"""The words and charts of a result as one picture, for converters that take nothing else from a notebook."""

from __future__ import annotations

import base64
import io
import textwrap
from collections.abc import Callable, Sequence

import matplotlib
from PIL import Image, ImageDraw, ImageFont

from ..core.wording.text import printable
from ..views.charts.chart import Chart
from .blocks import Block, Figure, Text
from .chart_size import SIZE
from .figures import png

_DPI = 125
_FONT_SIZE, _LINE, _LETTER = 17, 23, 9.6
"""In pixels. The last is a letter's average width, with some to spare."""
_WIDTH = round(2 * SIZE[0] * _DPI)


def small_png(chart: Chart) -> bytes:
    """Few colours, as it is stored in notebooks."""
    return _saved(Image.open(io.BytesIO(png(chart, SIZE, _DPI))))


def poster(blocks: Sequence[Block], draw: Callable[[Chart], bytes]) -> str:
    """A PNG in base 64. Tables are left out."""
    charts = [Image.open(io.BytesIO(draw(block.chart))) for block in blocks if isinstance(block, Figure)]
    fonts = {
        bold: ImageFont.truetype(f"{matplotlib.get_data_path()}/fonts/ttf/DejaVuSans{bold}.ttf", _FONT_SIZE)
        for bold in ("", "-Bold")
    }
    lines = [
        (line, fonts["-Bold" * bold])
        for block in blocks
        if isinstance(block, Text) and block.kind != "heading"
        for bold in [block.kind == "answer"]
        for line in textwrap.wrap(printable(block.words), int(_WIDTH / _LETTER / (1 + 0.13 * bold)))
    ]
    top, height = _LINE * (len(lines) + 1), charts[0].height
    sheet = Image.new("RGB", (_WIDTH, top + height * ((len(charts) + 1) // 2)), "white")
    for number, (line, font) in enumerate(lines):
        ImageDraw.Draw(sheet).text((8, 6 + number * _LINE), line, "black", font)
    for number, chart in enumerate(charts):
        sheet.paste(chart, (number % 2 * _WIDTH // 2, top + number // 2 * height))
    return base64.b64encode(_saved(sheet)).decode()


def _saved(drawn: Image.Image) -> bytes:
    buffer = io.BytesIO()
    drawn.convert("RGB").quantize(64, Image.Quantize.FASTOCTREE).save(buffer, "png", dpi=(_DPI, _DPI))
    return buffer.getvalue()
