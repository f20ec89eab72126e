"""A result as it is shown, and the HTML for its words."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from html import escape
from importlib.resources import files
from itertools import starmap, zip_longest
from typing import Any, NamedTuple

from ..core.concerns.concern import Concern, caution
from ..core.wording.text import Tabular, as_html, marked_up_table
from .charts.chart import Chart
from .concerns import not_accepted, warning_of
from .options import as_controls

STYLE = (files(__package__) / "style.css").read_text("utf-8")
ACTIONS_TITLE = "What it would take"


@dataclass(frozen=True)
class Table:
    """A table whose cells are ready to show, with the numbers behind them."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    records: Any = ()
    """The same facts as numbers: anything that pandas.DataFrame takes."""
    has_titles: bool = False
    """Whether the second column holds long text, such as the titles of bugs, which may wrap."""
    is_prose: bool = False
    """Whether the cells hold running text, which may wrap."""
    tones: Sequence[str] = ()
    """For each row, "yes" or "no", which colours its first cell."""
    links: Sequence[str] = ()
    """For each row, the web address that its first cell leads to; it may be empty."""

    @classmethod
    def of(cls, result: Tabular, records: Any = ()) -> Table:
        """Return the table that a result prints, without its caption."""
        _, header, rows = result.as_table()
        return cls(header, rows, records)

    def dressed_rows(self) -> Iterator[tuple[Sequence[str], str, str]]:
        """Yield each row with its tone and its link."""
        return zip_longest(self.rows, self.tones, self.links, fillvalue="")

    def html(self) -> str:
        classes = ["srgm-table"]
        if self.is_prose:
            classes.append("srgm-prose")
        elif self.has_titles:
            classes.append("srgm-titled")
        table = marked_up_table("", self.header, starmap(_cells_as_html, self.dressed_rows()))
        return f'<div class="{" ".join(classes)}">{table}</div>'


def _cells_as_html(row: Sequence[str], tone: str, link: str) -> list[str]:
    """Return a row's cells as HTML. The tone and the link apply to the first cell."""
    first, *others = map(as_html, row)
    if link:
        first = f'<a href="{escape(link)}" target="_blank" rel="noopener noreferrer">{first}</a>'
    if tone:
        first = f'<span class="srgm-sign-{tone}">{first}</span>'
    return [first, *others]


class Tile(NamedTuple):
    """A large number, with a label above it and a remark below."""

    label: str
    figure: str
    remark: str


def row_of_tiles(tiles: Iterable[Sequence[str]]) -> str:
    """Return HTML for tiles side by side, each given as its label, figure and remark."""
    tile = '<div class="srgm-tile tex2jax_ignore"><span>{}</span><b>{}</b><span>{}</span></div>'
    body = "".join(tile.format(*map(as_html, texts)) for texts in tiles)
    return f'<div class="srgm-tiles">{body}</div>' if body else ""


@dataclass(frozen=True)
class View:
    """A result as it is shown: its words, charts and table.

    All its text is plain and may hold the user's own words, so it must be escaped before it is shown.
    """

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
    """A remark on the window and the clock in use. It is empty for all the data on their own clock."""
    answered: bool = True
    """Whether the question has an answer. If not, `answer` says why and what to try."""
    status: str = ""
    """The verdict's status, if the answer is a verdict."""
    what_if: str = ""
    """The answer under another plan. It may be bad news, so it is not shown in the green of a pinned answer."""
    question: str = ""
    """The question with which `answer` begins, if any. A headline sets it in small type."""
    tiles: Sequence[Tile] = ()
    actions: Sequence[str] = ()
    """What it would take to turn a no into a yes."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "concerns" not in state:  # Older pickles hold plain texts instead of concerns.
            texts = [state.pop("remark", ""), *state.pop("doubts")]
            state["concerns"] = [caution(text) for text in texts if text]
        self.__dict__.update(state)

    @property
    def warnings(self) -> list[str]:
        """The texts of the concerns that have not been accepted."""
        return list(map(warning_of, not_accepted(self.concerns)))

    def answer_html(self) -> str:
        return paragraphs("srgm-answer" if self.answered else "srgm-doubt", [self.answer])

    def headline_html(self) -> str:
        """Return the answer for the top of a page, with its question set small."""
        if not self.question:
            return self.answer_html()
        reply = as_html(self.answer.removeprefix(self.question))
        return f'<p class="srgm-answer tex2jax_ignore"><small>{as_html(self.question)}</small>{reply}</p>'

    def details_html(self) -> str:
        return (
            paragraphs("srgm-detail", map(as_controls, self.details))
            + paragraphs("srgm-detail srgm-scope", [self.scope])
            + paragraphs("srgm-pinned", [self.pinned])
            + paragraphs("srgm-what-if", [self.what_if])
        )

    def actions_html(self) -> str:
        if not self.actions:
            return ""
        items = "".join(f"<li>{as_html(as_controls(action))}</li>" for action in self.actions)
        heading = f'<h4 class="srgm-heading">{ACTIONS_TITLE}</h4>'
        return f'{heading}<ul class="srgm-actions tex2jax_ignore">{items}</ul>'

    def warnings_html(self) -> str:
        return paragraphs("srgm-doubt", map(as_controls, self.warnings))

    def folded_warnings_html(self) -> str:
        """Return the warnings, with several folded into one line so that they cannot push the charts off screen."""
        concerns = not_accepted(self.concerns)
        if len(concerns) < 2:
            return self.warnings_html()
        findings = " ".join(dict.fromkeys(concern.finding for concern in concerns))
        line = f"<b>{len(concerns)} warnings:</b> {as_html(findings)}"
        summary = f'<summary class="srgm-doubt tex2jax_ignore">{line}</summary>'
        return f'<details class="srgm-folded">{summary}{self.warnings_html()}</details>'

    def method_html(self) -> str:
        body = paragraphs("srgm-detail", self.method.split("\n"))
        if not body:
            return ""
        return f'<details class="srgm-method"><summary>How it is worked out</summary>{body}</details>'


def paragraphs(css_class: str, texts: Iterable[str]) -> str:
    """Return an HTML paragraph for each text that is not empty."""
    return "".join(f'<p class="{css_class} tex2jax_ignore">{as_html(text)}</p>' for text in texts if text)
