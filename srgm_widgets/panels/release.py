"""The release decision."""

from __future__ import annotations

from typing import Any

from ..views.catalogue import view_of
from .base import Panel
from .widgets.controls import menu, row
from .widgets.view_box import ViewBox

_COSTS = ("test_cost", "fix_cost", "field_cost", "life")
_REQUIREMENTS = {
    "none": ("None: cost alone", ()),
    "rate": ("A failure rate", ("target", "probability")),
    "mttf": ("A mean time to failure (set on the Verdict page)", ("probability",)),
    "count": ("At most so many failures", ("at_most", "mission", "probability")),
    "reliability": ("A reliability", ("required_reliability", "mission", "probability")),
}


class ReleasePanel(Panel):
    """The expected cost of each stopping time, and a verdict.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    """

    def _build(self) -> list[Any]:
        labels = {name: label for name, (label, _) in _REQUIREMENTS.items()}
        self.controls["requirement"] = menu(
            "Requirement", labels, lambda name: self._change(requirement=name)
        )
        needs = map(self._setting, ("target", "required_reliability", "at_most", "mission", "probability"))
        self._box = ViewBox()
        return [
            row(*map(self._setting, _COSTS)),
            row(self.controls["requirement"], *needs),
            self._message,
            self._box,
        ]

    def _refresh(self) -> None:
        self.controls["requirement"].show(self.analysis.requirement)
        self._show_settings(*_COSTS, *_REQUIREMENTS[self.analysis.requirement][1])
        self._box.show(view_of(self.analysis, "release"))
