"""A result as it is shown, and the HTML for its words."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from importlib.resources import files
from typing import Any

from ..core.concerns.concern import Concern, caution
from ..core.wording.text import Tabular, html_table, table_of
from .charts.chart import Chart
from .concerns import standing, warning_of
from .options import as_controls

STYLE = (files(__package__) / "style.css").read_text("utf-8")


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
    concerns: Sequence[Concern] = ()
    charts: Sequence[Chart] = ()
    table: Table | None = None
    method: str = ""
    pinned: str = ""
    """The answer under other assumptions, such as the pinned priors."""
    scope: str = ""
    """Which part of the data it is about, and on which clock, if not simply all of them."""
    answered: bool = True
    """If not, `answer` says why and what to try."""
    status: str = ""
    """That of the verdict, if the answer is one."""
    what_if: str = ""
    """The answer under another plan. It may be bad news, so it is not shown in the green of a pinned answer."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "concerns" not in state:  # A released pickle.
            texts = [state.pop("remark", ""), *state.pop("doubts")]
            state["concerns"] = [caution(text) for text in texts if text]
        self.__dict__.update(state)

    @property
    def warnings(self) -> list[str]:
        """The texts of the concerns that have not been accepted."""
        return list(map(warning_of, standing(self.concerns)))

    def answer_html(self) -> str:
        return paragraphs("srgm-answer" if self.answered else "srgm-doubt", [self.answer])

    def details_html(self) -> str:
        return (
            paragraphs("srgm-detail", map(as_controls, self.details))
            + paragraphs("srgm-detail srgm-scope", [self.scope])
            + paragraphs("srgm-pinned", [self.pinned])
            + paragraphs("srgm-what-if", [self.what_if])
        )

    def warnings_html(self) -> str:
        return paragraphs("srgm-doubt", map(as_controls, self.warnings))

    def folded_warnings_html(self) -> str:
        """Put several warnings on one line that opens, so that they cannot push the charts off the screen."""
        concerns = standing(self.concerns)
        if len(concerns) < 2:
            return self.warnings_html()
        findings = " ".join(dict.fromkeys(concern.finding for concern in concerns))
        line = f"<b>{len(concerns)} warnings:</b> {escape(findings)}"
        summary = f'<summary class="srgm-doubt tex2jax_ignore">{line}</summary>'
        return f'<details class="srgm-folded">{summary}{self.warnings_html()}</details>'

    def method_html(self) -> str:
        body = paragraphs("srgm-detail", self.method.split("\n"))
        return (
            body and f'<details class="srgm-method"><summary>How it is worked out</summary>{body}</details>'
        )


def paragraphs(css_class: str, texts: Iterable[str]) -> str:
    return "".join(f'<p class="{css_class} tex2jax_ignore">{escape(text)}</p>' for text in texts if text)
