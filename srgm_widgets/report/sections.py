"""One view, for use outside the panels."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, partial
from html import escape
from typing import TYPE_CHECKING, Any

from ..core.base.errors import NoEstimateError
from ..state.analysis import Analysis, FilePath
from ..views.catalogue import view_of
from ..views.charts.chart import Chart
from ..views.phrases import non_empty
from ..views.results import chart_of
from ..views.view import STYLE, View
from .blocks import blocks_of
from .markdown import markdown, markdown_with_pictures
from .pictures import address, image, picture

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_VECTOR = partial(picture, vector=True)
_WIDE_TABLE = 5
"""A table with this many columns leaves no room for a chart beside it."""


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
        """The concerns about the answer, as sentences."""
        return tuple(self._view.warnings)

    def figures(self) -> list[Figure]:
        """Return a new matplotlib figure for each chart."""
        from .figures import figure

        return [figure(chart) for chart in self._view.charts]

    def dataframe(self) -> pd.DataFrame:
        """Return the table, with its numbers unrounded."""
        import pandas as pd

        if self._view.table is None:
            raise ValueError(f"The section {self.title!r} has no table. {self.answer}")
        return pd.DataFrame(self._view.table.records)

    def html(self) -> str:
        """Return an HTML fragment that needs nothing else: its style and its charts are inside it."""
        return static_html([self._view])

    def markdown(self, pictures: FilePath | None = None) -> str:
        """Return the words and the table as Markdown, to paste into a wiki or a ticket.

        Parameters
        ----------
        pictures : str or path, optional
            A folder in which to save the charts as PNG. The text then links to them by that path.
        """
        blocks = blocks_of(self._view)
        return markdown(blocks) if pictures is None else markdown_with_pictures(blocks, pictures)

    def _repr_html_(self) -> str:
        return self._repr_mimebundle_()["text/html"]

    def _repr_mimebundle_(self, **options: Any) -> dict[str, str]:
        return static_output([self._view])

    def __repr__(self) -> str:
        view = self._view
        remarks = non_empty(view.pinned, view.what_if, view.scope)
        return "\n".join([view.answer, *view.details, *view.actions, *remarks, *view.warnings])


def section(analysis: Analysis, name: str) -> Section:
    return Section(view_of(analysis, name))


def chart_for(result: object) -> Chart:
    """Return the chart of anything that `plot` takes."""
    if isinstance(result, Mapping):
        return chart_of({name: _drawable(item) for name, item in result.items()})
    if isinstance(result, list | tuple):
        return chart_of([_drawable(item) for item in result])
    return chart_of(_drawable(result))


def _drawable(result: object) -> object:
    """Return a section's first chart, and any other result as it is."""
    if not isinstance(result, Section):
        return result
    if not result._view.charts:
        raise NoEstimateError(f"The section {result.title!r} has no chart. {result.answer}")
    return result._view.charts[0]


def static_output(views: Sequence[View]) -> dict[str, str]:
    """Return the views as a notebook output, by MIME type.

    Converters differ in which type they take, so each type holds both the answer and its charts.
    """
    from .poster import poster, small_png

    draw = cache(small_png)
    blocks = [block for view in views for block in blocks_of(view)]
    output = {
        "text/html": static_html(views, draw),
        "text/markdown": markdown(blocks, lambda figure: address(draw(figure.chart))),
    }
    if any(view.charts for view in views):
        output["image/png"] = poster(blocks, draw)
    return output


def static_html(views: Iterable[View], draw: Callable[[Chart], bytes] = _VECTOR) -> str:
    """Return the views as one HTML fragment, with its style. `draw` makes each chart's picture."""
    body = "".join(f"<h4>{escape(view.title)}</h4>{view_html(view, draw)}" for view in views)
    return f'<div class="srgm tex2jax_ignore mathjax_ignore"><style>{STYLE}</style>{body}</div>'


def view_html(view: View, draw: Callable[[Chart], bytes] = _VECTOR) -> str:
    """Return a view's words, charts and table as HTML. A single chart stands beside the rest, if there is room."""
    images = "".join(image(chart, draw(chart)) for chart in view.charts)
    words = view.answer_html() + view.details_html() + view.actions_html() + view.warnings_html()
    table = view.table.html() if view.table else ""
    has_wide_table = view.table is not None and len(view.table.header) >= _WIDE_TABLE
    if len(view.charts) == 1 and not has_wide_table:
        return f'<div class="srgm-beside"><div>{words}{table}</div>{images}</div>'
    return f'{words}<div class="srgm-figures">{images}</div>{table}'
