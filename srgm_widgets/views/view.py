"""A result as it is shown, and the HTML for its words."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from html import escape
from importlib.resources import files
from typing import Any

from ..core.wording.text import Tabular, html_table, table_of
from .charts.chart import Chart

STYLE = (files(__package__) / "style.css").read_text("utf-8")
_LEAD = re.compile(r"[.:] |\.$|, so ")
"""What ends the first clause of a doubt."""


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    records: Any = ()
    """The same facts as numbers: anything that pandas.DataFrame takes."""
    has_titles: bool = False
    """Whether its second column holds long text, which may wrap."""

    @classmethod
    def of(cls, result: Tabular, records: Any = ()) -> Table:
        return cls(*table_of(result)[1:], records)

    def html(self) -> str:
        classes = "srgm-table" + " srgm-titled" * self.has_titles
        return f'<div class="{classes}">{html_table("", self.header, self.rows)}</div>'


@dataclass(frozen=True)
class View:
    """All its text is plain, and may hold the user's own words."""

    title: str
    answer: str
    details: Sequence[str] = ()
    doubts: Sequence[str] = ()
    charts: Sequence[Chart] = ()
    table: Table | None = None
    method: str = ""
    pinned: str = ""
    """The answer under other assumptions, such as the pinned priors."""
    remark: str = ""
    """What the answer leaves out, and nobody should miss."""
    scope: str = ""
    """Which part of the data it is about, and on which clock, if not simply all of them."""
    answered: bool = True
    """If not, `answer` says why and what to try."""

    def reworded(self, reword: Callable[[str], str]) -> View:
        return replace(self, details=list(map(reword, self.details)), doubts=list(map(reword, self.doubts)))

    def words_html(self) -> str:
        return (
            paragraphs("srgm-answer" if self.answered else "srgm-doubt", [self.answer])
            + paragraphs("srgm-doubt srgm-remark", [self.remark])
            + paragraphs("srgm-detail", self.details)
            + paragraphs("srgm-detail srgm-scope", [self.scope])
            + paragraphs("srgm-pinned", [self.pinned])
        )

    def doubts_html(self) -> str:
        return paragraphs("srgm-doubt", self.doubts)

    def folded_doubts_html(self) -> str:
        """Several doubts on one line that opens, so that they cannot push the charts off the screen."""
        if len(self.doubts) < 2:
            return self.doubts_html()
        leads = "; ".join(dict.fromkeys(_LEAD.split(doubt)[0] for doubt in self.doubts))
        line = f"<b>{len(self.doubts)} warnings:</b> {escape(leads)}"
        summary = f'<summary class="srgm-doubt tex2jax_ignore">{line}</summary>'
        return f'<details class="srgm-folded">{summary}{self.doubts_html()}</details>'

    def method_html(self) -> str:
        body = paragraphs("srgm-detail", self.method.split("\n"))
        return (
            body and f'<details class="srgm-method"><summary>How it is worked out</summary>{body}</details>'
        )


def paragraphs(css_class: str, texts: Iterable[str]) -> str:
    return "".join(f'<p class="{css_class} tex2jax_ignore">{escape(text)}</p>' for text in texts if text)
