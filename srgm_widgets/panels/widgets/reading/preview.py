"""The first rows of the file, with the columns in use marked, so that a wrong guess is seen at once."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from html import escape

import ipywidgets as w

from ....core.data import Reading
from ....core.text import counted
from ....io import KINDS, Survey

_MOST_COLUMNS = 7
_MOST_IF_UNREAD = 40
"""With nothing marked, the user is looking for the right column."""


class Preview(w.HTML):
    def show(self, found: Survey | None, reading: Reading | None) -> None:
        """`found` is None for data that did not come from a file, and `reading` if it could not be read."""
        self.value = (
            _html(found, _uses(reading) if reading else {}) if found and found.first_rows.rows else ""
        )
        self.layout.display = None if self.value else "none"


def _uses(reading: Reading) -> dict[str, str]:
    """What each column in use is taken for."""
    uses = dict.fromkeys((reading.options or {}).get("where", ()), "Filter")
    # A reading has no field for its clock, but its summary names it. One name may begin with another.
    for name in sorted(reading.columns, key=len, reverse=True):
        if clock := re.search(rf"with (interval \w+) from column {re.escape(name)}[,;.]", reading.summary):
            uses[name] = clock[1].capitalize()
            break
    if reading.column:
        uses[reading.column] = KINDS.get(reading.kind or "", "Failures")
    return uses


def _html(found: Survey, uses: Mapping[str, str]) -> str:
    first, names = found.first_rows, found.columns
    width = len(names) or max(len(cells) for _, cells in first.rows)
    marked = [j for j, name in enumerate(names) if name in uses]
    others = [j for j in range(width) if j not in marked]
    shown = sorted(marked + others[: max(0, _MOST_COLUMNS - len(marked)) if uses else _MOST_IF_UNREAD])

    def row(tag: str, lead: object, cells: Iterable[str]) -> str:
        inner = (
            f"""<{tag}{' class="srgm-in-use"' * (j in marked)}>{cell}</{tag}>"""
            for j, cell in zip(shown, cells, strict=True)
        )
        return f"<tr><{tag}>{lead}</{tag}>{''.join(inner)}</tr>"

    rows = [f'<tr><td></td><td colspan="{len(shown)}"><i>{_text(line)}</i></td></tr>' for line in first.above]
    if names:
        labels = (f"<small>{uses[name]}</small>" if (name := names[j]) in uses else "" for j in shown)
        titles = (label + _text(names[j]) for j, label in zip(shown, labels, strict=True))
        rows.append(row("th", first.place.capitalize(), titles))
    for line, cells in first.rows:
        rows.append(row("td", line, (_text(cells[j]) if j < len(cells) else "" for j in shown)))
    return (
        f'<details class="srgm-preview" open><summary>{_caption(found, width - len(shown), bool(uses))}</summary>'
        f'<div tabindex="0"><table>{"".join(rows)}</table></div></details>'
    )


def _caption(found: Survey, hidden: int, is_read: bool) -> str:
    shown, total = len(found.first_rows.rows), found.first_rows.total
    if total is None:
        return "The file begins like this. No table was found in it."
    rows = f"The first {shown} of {total:,} rows" if shown < total else f"The file's {counted(total, 'row')}"
    more = f", without {counted(hidden, 'other column')}" if hidden else ""
    return f"{rows}{more}. {'The marked columns are in use.' if is_read else 'The file is not in use.'}"


def _text(cell: str) -> str:
    """Long text is cut short by the style, and shown whole under the pointer."""
    return f'<span title="{escape(cell)}">{escape(cell)}</span>'
