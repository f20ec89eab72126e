"""One view, for use outside the panels."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING

from ..state.analysis import Analysis
from ..views.catalogue import view_of
from ..views.options import as_controls
from ..views.view import STYLE, View

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Section:
    """A result's sentence, charts and table. Made by `Analysis.section`."""

    def __init__(self, view: View) -> None:
        self._view = view

    @property
    def title(self) -> str:
        """The question that the section answers."""
        return self._view.title

    @property
    def answer(self) -> str:
        """The sentence or, where there is no answer, the reason."""
        return self._view.answer

    @property
    def warnings(self) -> tuple[str, ...]:
        """The reasons to doubt the answer, as sentences."""
        return tuple(self._view.doubts)

    def figures(self) -> list[Figure]:
        """A new matplotlib figure for each chart."""
        from .figures import figure

        return [figure(chart) for chart in self._view.charts]

    def dataframe(self) -> pd.DataFrame:
        """The table, with its numbers unrounded."""
        import pandas as pd

        if self._view.table is None:
            raise ValueError(f"The section {self.title!r} has no table. {self.answer}")
        return pd.DataFrame(self._view.table.records)

    def html(self) -> str:
        """A fragment that needs nothing else: its style and its charts are inside it."""
        return static_html([self._view], vector=True)

    def _repr_html_(self) -> str:
        return static_html([self._view])

    def __repr__(self) -> str:
        return "\n".join(
            [
                self.answer,
                *filter(None, [self._view.remark]),
                *self._view.details,
                *filter(None, [self._view.pinned, self._view.scope]),
                *self.warnings,
            ]
        )


def section(analysis: Analysis, name: str) -> Section:
    return Section(view_of(analysis, name))


def static_html(views: Iterable[View], *, vector: bool = False) -> str:
    body = "".join(f"<h4>{escape(view.title)}</h4>{view_html(view, vector=vector)}" for view in views)
    return f'<div class="srgm tex2jax_ignore mathjax_ignore"><style>{STYLE}</style>{body}</div>'


def view_html(view: View, *, vector: bool) -> str:
    from .figures import image

    view = view.reworded(as_controls)
    images = "".join(image(chart, vector=vector) for chart in view.charts)
    words, figures = view.words_html() + view.doubts_html(), f'<div class="srgm-figures">{images}</div>'
    table = view.table.html() if view.table else ""
    if len(view.charts) == 1 and (view.table is None or len(view.table.header) < 5):
        return f'<div class="srgm-beside"><div>{words}{table}</div>{images}</div>'
    return words + figures + table
