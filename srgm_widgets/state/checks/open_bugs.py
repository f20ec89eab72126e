"""Checks on the open bugs: those that the limits leave out, and the forecast of their number."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from ...core.backlog.backlog import concerns_of
from ...core.bugs.filters import shown
from ...core.bugs.severities import gravity, is_severity
from ...core.concerns.concern import Concern, Remedy
from ...core.decision.open_bugs import are_open, bug_noun, severity_column
from ...core.failures import words
from ...core.wording.text import counted, listed
from ..terms import open_bugs, stated_terms
from .listing import Topic, check

if TYPE_CHECKING:
    from ..analysis import Analysis


@check(Topic.TERMS)
def grave_bugs(analysis: Analysis) -> Iterator[Concern]:
    found, max_open = open_bugs(analysis), analysis.max_open
    if not found or not found.export or (column := severity_column(found.data)) is None:
        return
    limited = max_open if isinstance(max_open, Mapping) else {}
    counts = {name: found.open_of(name).size for name in column.values if name not in limited}
    for name, count in counts.items():
        if count and is_severity(name) and gravity(name) == gravity(found.gravest or ""):
            finding = f"{are_open(count, name)}, and no limit is set on {'it' if count == 1 else 'them'}"
            if isinstance(max_open, int):
                yield Concern("grave-bugs-in-total", f"{finding} alone.")
            else:
                remedy = Remedy("none-open", {"max_open": {**limited, name: 0}}, bug_noun(name))
                yield Concern("grave-bugs-open", f"{finding}.", "", (remedy,))
    if unranked := [
        name for name, count in counts.items() if count and not is_severity(name) and (name or limited)
    ]:
        bugs = counted(sum(map(counts.__getitem__, unranked)), "open bug")
        yield Concern(
            "unknown-severity", f"The gravity of {bugs} is not known (severity {listed(shown(unranked), 4)})."
        )
    export = found.export
    if found.gravest and (release := export.roles.get("version", "")) in export.where:
        severity = export.roles["severity"]
        others = (rows for name, rows in export.matches.items() if name not in (release, severity))
        unnamed = export.columns[release].matches([""]) & ~export.matches[release]
        if count := found.open_rows(
            np.logical_and.reduce([unnamed, column.matches([found.gravest]), *others])
        ).size:
            bugs = counted(count, f"open {bug_noun(found.gravest)}")
            yield Concern("grave-bugs-left-out", f"The filter leaves out {bugs} with no release.")


@check(Topic.TERMS)
def rewinding(analysis: Analysis) -> Iterator[Concern]:
    if analysis.until is None or not (found := open_bugs(analysis)):
        return
    if analysis.max_open is not None:
        then = words.moment(analysis.data, analysis.until)
        yield Concern("rewound", f"The test is rewound, so the open bugs are counted only up to {then}.")
    if undated := found.closed_undated():
        yield Concern(
            "undated-closings",
            f"{counted(undated, 'bug')} closed with no date may still have been open then.",
        )


@check(Topic.BACKLOG)
def pace_of_fixing(analysis: Analysis) -> Iterator[Concern]:
    found = open_bugs(analysis)
    assert found
    for bugs in [limit.bugs for limit in stated_terms(analysis).limits] or [found.all]:
        yield from concerns_of(bugs)
