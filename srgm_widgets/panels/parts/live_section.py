"""One answer that keeps itself up to date."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...core.base.errors import DataError, NoEstimateError
from ...report.own_views import title_of, views_of
from ...state.analysis import Analysis
from ...views.catalogue import require_section, view_of
from ...views.view import View
from ..base import Panel
from ..widgets.plain import Markup
from ..widgets.verdict_box import VerdictBox
from ..widgets.view_box import ViewBox


class LiveSection(Panel):
    """A section of an analysis, or your own function of it, kept up to date.

    Parameters
    ----------
    analysis : Analysis
        The analysis to follow.
    section : str or callable
        A name that `Analysis.section` takes, or a function of the analysis. The function returns text, something
        that `plot` draws, a DataFrame, or a tuple of them. If it fails, the error takes the place of its answer.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.

    Attributes
    ----------
    answer : str
        A trait: the sentence on show, which is the function's first text.
    error : str
        A trait: why the function failed; empty if it did not.

    Examples
    --------
    >>> analysis = srgm.Analysis("xie")
    >>> live = srgm.LiveSection(analysis, lambda a: f"{a.observed.n} failures so far")
    >>> analysis.until = 182.21
    >>> live.answer
    '19 failures so far'
    """

    def __init__(
        self, analysis: Analysis, section: str | Callable[[Analysis], object], *, layout: Any = None
    ) -> None:
        if not callable(section):
            require_section(section)
        self._section = section
        self._shown: list[View] = []
        super().__init__(analysis, layout=layout)

    def _build(self) -> list[Any]:
        self._box = VerdictBox() if self._section == "verdict" else ViewBox()
        self._further_tables = Markup()
        return [self._message, self._box, self._further_tables]

    def _refresh(self) -> None:
        section = self._section
        self._shown = self._call(section) if callable(section) else [view_of(self.analysis, section)]
        self._box.show(self._shown[0])
        self._further_tables.value = "".join(view.table.html() for view in self._shown[1:] if view.table)

    def _call(self, function: Callable[[Analysis], object]) -> list[View]:
        """Call the user's function, and return its views. If it fails, return one view that says why."""
        try:
            return views_of(function, self.analysis)
        except (NoEstimateError, DataError) as error:
            reason = str(error)
        except Exception as error:
            reason = f"The function failed. {type(error).__name__}: {error}"
        self.error = reason
        return [View(title_of(function), reason, answered=False)]

    def _views(self) -> list[View]:
        return [*super()._views(), *self._shown[1:]]
