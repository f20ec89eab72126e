"""A list of bugs to work from. The browser searches and sorts it; the kernel only picks lists and sets waivers."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import anywidget
import numpy as np
import traitlets

from ...core.bugs.table import Export
from ...core.decision.open_bugs import OpenBugs
from ...core.decision.waivers import rows_of_key
from ...core.wording.text import counted, day_in_words
from ...state.analysis import Analysis
from ...state.cache import Identity
from ...state.terms import open_bugs
from ...views.bugs.bug_list import Bug, bugs_at, bugs_named, groups_of
from .controls import Attempt
from .scripts import source_of

_WAIVED = "Waived"
_NAMED = "In the concern"


class BugList(anywidget.AnyWidget):
    """The open bugs of an analysis, in several lists. `attempt` runs an action, and shows why if it is refused."""

    _esm = source_of("elements.js", "bug_list.js")
    _css = source_of("bug_list.css")
    lists: Any = traitlets.List(help="The label and the length of each list on offer.").tag(sync=True)
    chosen = traitlets.Unicode(help="The label of the list on show.").tag(sync=True)
    bugs: Any = traitlets.List(help="Its rows, each with the fields of a `Bug`.").tag(sync=True)
    waivers: Any = traitlets.Dict(help="By key: the waiver in words, and whether it holds.").tag(sync=True)
    signer = traitlets.Unicode(allow_none=True, help="The name to offer; None if nothing can be waived.").tag(
        sync=True
    )

    def __init__(self, analysis: Analysis, attempt: Attempt, *, severest_first: bool = True) -> None:
        super().__init__()
        self._analysis = analysis
        self._attempt = attempt
        self._severest_first = severest_first
        self._picked: str | None = None
        """The label of the list that the user last chose."""
        self._named: Sequence[str] = ()
        """The keys of the bugs that a concern names."""
        self._named_in: Export | None = None
        """The export that those keys are from."""
        self._rows_on_show: Hashable = None
        """What identifies the bugs last sent to the browser, so that they are not sent twice."""
        self.on_msg(self._hear)

    def show(self) -> None:
        """Update the lists from the analysis. Without a tracker's export, hide the lists."""
        backlog = open_bugs(self._analysis)
        if backlog is None or backlog.export is None:
            self.layout.display = "none"
            self.lists = []
            self.bugs = []
            self._rows_on_show = None
            return
        if self._named_in is not backlog.export:
            self._named = ()
        groups = groups_of(self._analysis, backlog, most_severe=self._severest_first)
        if self._analysis.waivers:
            masks = [rows_of_key(backlog.export, key) for key in self._analysis.waivers]
            groups[_WAIVED] = np.flatnonzero(np.logical_or.reduce(masks))
        sizes = {label: rows.size for label, rows in groups.items()}
        if self._named:
            sizes[_NAMED] = len(self._named)
        with self.hold_sync():
            self.lists = [list(pair) for pair in sizes.items()]
            self.chosen = self._picked if self._picked in sizes else next(iter(sizes), "")
            self.waivers = self._waivers_in_words(backlog)
            self.signer = self._last_signer() if "id" in backlog.export.roles else None
            self._show_rows(backlog, groups.get(self.chosen))
        self.layout.display = None if sizes else "none"

    def show_keys(self, keys: Sequence[str]) -> None:
        """Show the bugs with these keys as a list of their own, until the data change, and bring it into sight."""
        backlog = open_bugs(self._analysis)
        self._named = keys
        self._named_in = backlog.export if backlog else None
        self.pick(_NAMED)
        self.send({"reveal": True})

    def pick(self, label: str) -> None:
        """Show the list with this label."""
        self._picked = label
        self.show()

    def _show_rows(self, backlog: OpenBugs, rows: Any) -> None:
        """Send the bugs in these rows of the export or, if `rows` is None, the bugs that a concern names.

        Nothing is sent if the same bugs are on show already, as they are after a waiver.
        """
        analysis = self._analysis
        which = self._named if rows is None else rows.tobytes()
        key = Identity(backlog.scope), analysis.tracker_url, which
        if key == self._rows_on_show:
            return
        bugs: list[Bug] = []
        if rows is not None:
            bugs = bugs_at(analysis, backlog, rows)
        elif self._named:
            bugs = bugs_named(analysis, backlog, self._named)
        self.bugs = [list(bug) for bug in bugs]
        self._rows_on_show = key

    def _waivers_in_words(self, backlog: OpenBugs) -> dict[str, list[Any]]:
        lapsed = backlog.waived.lapsed if backlog.waived else {}
        in_words = {}
        for key, waiver in self._analysis.waivers.items():
            words = f"Waived by {waiver.by} on {day_in_words(waiver.day)}: {waiver.reason}"
            if waiver in lapsed:
                words = f"This waiver no longer holds ({lapsed[waiver]}). {words}"
            in_words[key] = [words, waiver not in lapsed]
        return in_words

    def _last_signer(self) -> str:
        """Return the name on the last waiver or, if there is none, the report's author."""
        waivers = list(self._analysis.waivers.values())
        return waivers[-1].by if waivers else self._analysis.author

    def _hear(self, _: Any, message: dict[str, Any], buffers: Any) -> None:
        actions: dict[str, Callable[..., object]] = {
            "pick": self.pick,
            "waive": self._analysis.waive,
            "unwaive": self._analysis.unwaive,
        }
        self._attempt(lambda: actions[message["action"]](*message["arguments"]))


def label_for(keys: Sequence[str]) -> str:
    """Return the label of a button that opens the list of these bugs."""
    return "Show the bug" if len(keys) == 1 else f"Show the {counted(len(keys), 'bug')}"
