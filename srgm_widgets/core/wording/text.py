"""Numbers and small tables as people read them."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import date
from html import escape

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Values

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_JOINERS = "\u200c\u200d"
"""The zero-width joiners. Python calls them unprintable, but Persian words and many emoji need them."""


def number(value: Values, digits: int = 3) -> str:
    """Return `value` to `digits` significant digits, never as `1e+03` or `nan`."""
    if math.isnan(value := float(value)):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = int(exponent)
    if not -6 <= power < 12:  # Beyond these, the zeros are too many to count.
        return f"{float(mantissa):g} × 10{str(power).translate(_SUPERSCRIPT)}".replace("-", "−")
    rounded = float(mantissa) * 10.0**power
    decimals = max(digits - 1 - power, 0)
    written = f"{rounded:,.{decimals}f}"
    if decimals:
        written = written.rstrip("0").rstrip(".")
    return written.replace("-", "−")


def exact(value: float) -> str:
    """Return a count, or a number that the user gave, with its digits kept."""
    return number(value, 10)


def describe(values: ArrayLike) -> str:
    """Return the argument of a question for use in a label: a number, or "…" for an array."""
    return number(float(np.asarray(values)), 6) if np.ndim(values) == 0 else "…"


def percent(probability: Values) -> str:
    """Return a computed probability as a percentage, which rounding never turns into a certainty."""
    if probability < 0.001:
        return "less than 0.1%"
    if probability > 0.999:
        return "more than 99.9%"
    return f"{100 * probability:.1f}%"


def counted(count: float, noun: str) -> str:
    """Return such words as "1 bug" or "12 bugs"."""
    return f"{exact(count)} {noun}{'' if count == 1 else 's'}"


def day_in_words(day: date) -> str:
    """Return such words as "4 May 2025"."""
    return f"{day.day} {day:%B %Y}"


def quoted(text: object) -> str:
    """Return a user's text for a message: in quotes, on one line, and cut short if it is long."""
    line = _without_controls(str(text)[:61])
    return f'"{line[:60]}…"' if len(line) > 60 else f'"{line}"'


def one_line(text: str, longest: int) -> str:
    """Return a user's text for a cell of a table: with single spaces, and cut short if it must be."""
    line = " ".join(_without_controls(text[: 2 * longest]).split())
    return line if len(line) <= longest else line[: longest - 1] + "…"


def _without_controls(text: str) -> str:
    """Return the text with a space for each line break or other control character."""
    if text.isprintable():
        return text
    return "".join(sign if sign.isprintable() or sign in _JOINERS else " " for sign in text)


def listed(names: Sequence[object], most: int = 12) -> str:
    """Return the first `most` names with commas between them, and "and 3 more" for the rest."""
    # `quoted` shortens each name, and the slice removes its quotation marks.
    shown = ", ".join(quoted(name)[1:-1] for name in names[:most])
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown


def in_a_row(items: Sequence[str]) -> str:
    """Return "a, b and c"."""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def folded(text: str) -> str:
    """Return the text for comparison without regard to case, accents or spacing."""
    return " ".join(without_accents(text).casefold().split())


def without_accents(text: str) -> str:
    """Return `text` without its accents. A pattern that is to match `folded` text must go through this too."""
    if text.isascii():
        return text
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def text_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return a title, and under it a table in aligned columns."""
    lines = [line for line in (header, *rows) if line]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    padded = ("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
    return "\n".join([title, *(f"  {line}" for line in padded)])


def as_html(text: str) -> str:
    """Return a user's text as HTML that shows it as it is."""
    return escape(printable(text))


def html_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return a table as HTML. Its title, header and cells are plain text."""
    return marked_up_table(title, header, (map(as_html, cells) for cells in rows))


def marked_up_table(title: str, header: Sequence[str], rows: Iterable[Iterable[str]]) -> str:
    """Return a table whose title and header are plain text, and whose cells are HTML already."""

    def row(tag: str, cells: Iterable[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in cells) + "</tr>"

    heading = f"<p><b>{escape(title)}</b></p>" if title else ""
    head = f"<thead>{row('th', map(as_html, header))}</thead>" if header else ""
    body = "".join(row("td", cells) for cells in rows)
    # The classes stop Jupyter from typesetting a user's dollar signs as mathematics.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore">{heading}'
        f"<table>{head}<tbody>{body}</tbody></table></div>"
    )


class Tabular:
    """A result that prints as one table, in text and in HTML."""

    def as_table(self) -> tuple[str, Sequence[str], Sequence[Sequence[str]]]:
        """Return the title, the header and the rows that this result prints, all as text."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return text_table(*self.as_table())

    def _repr_html_(self) -> str:
        return html_table(*self.as_table())


def printable(text: str) -> str:
    """Return the text with spaces for the control characters that XML and HTML forbid."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", text)
