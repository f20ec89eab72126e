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
_COLOURS = 64
"""Few colours keep the pictures small, as they are stored in notebooks."""
# The lengths are in pixels.
_FONT_SIZE = 17
_LINE_HEIGHT = 23
_LETTER_WIDTH = 9.6
"""A letter's average width, with some to spare."""
_BOLD_WIDENING = 1.13
_WIDTH = round(2 * SIZE[0] * _DPI)
"""Room for two charts side by side."""


def small_png(chart: Chart) -> bytes:
    """Return the chart as a PNG with few colours."""
    return _as_small_png(Image.open(io.BytesIO(png(chart, SIZE, _DPI))))


def poster(blocks: Sequence[Block], draw: Callable[[Chart], bytes]) -> str:
    """Return a PNG in base 64, with the words above the charts. Headings and tables are left out."""
    charts = [Image.open(io.BytesIO(draw(block.chart))) for block in blocks if isinstance(block, Figure)]
    lines = _wrapped_lines(blocks)
    text_height = _LINE_HEIGHT * (len(lines) + 1)
    chart_height = charts[0].height
    chart_rows = (len(charts) + 1) // 2
    canvas = Image.new("RGB", (_WIDTH, text_height + chart_height * chart_rows), "white")
    for number, (line, font) in enumerate(lines):
        ImageDraw.Draw(canvas).text((8, 6 + number * _LINE_HEIGHT), line, "black", font)
    for number, chart in enumerate(charts):
        row, column = divmod(number, 2)
        canvas.paste(chart, (column * _WIDTH // 2, text_height + row * chart_height))
    return base64.b64encode(_as_small_png(canvas)).decode()


def _wrapped_lines(blocks: Sequence[Block]) -> list[tuple[str, ImageFont.FreeTypeFont]]:
    """Return the text in lines that fit the poster, each with its font. Answers are bold."""
    folder = f"{matplotlib.get_data_path()}/fonts/ttf"
    regular = ImageFont.truetype(f"{folder}/DejaVuSans.ttf", _FONT_SIZE)
    bold = ImageFont.truetype(f"{folder}/DejaVuSans-Bold.ttf", _FONT_SIZE)
    lines = []
    for block in blocks:
        if not isinstance(block, Text) or block.kind == "heading":
            continue
        font, letters = regular, _WIDTH / _LETTER_WIDTH
        if block.kind == "answer":
            font, letters = bold, letters / _BOLD_WIDENING
        lines += [(line, font) for line in textwrap.wrap(printable(block.words), int(letters))]
    return lines


def _as_small_png(image: Image.Image) -> bytes:
    buffer = io.BytesIO()
    image.convert("RGB").quantize(_COLOURS, Image.Quantize.FASTOCTREE).save(buffer, "png", dpi=(_DPI, _DPI))
    return buffer.getvalue()
