"""An update to a later export, and the record that it leaves of the analysis before it."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from ..core.base.arrays import lower_median_upper
from ..core.base.errors import DataError, NoEstimateError
from ..core.decision.judgement import Terms
from ..core.decision.open_bugs import OpenBugs
from ..core.decision.verdict import Verdict
from ..core.exports.bug_changes import bug_changes
from ..core.exports.continuity import from_start_of, same_record, share_a_clock, total_by
from ..core.exports.keys import require_same_project
from ..core.exports.open_scope import has_scope_columns, scope_in_words
from ..core.failures.data import FailureData
from ..core.failures.words import level, rate_factor
from ..core.predict.answers.distribution import Discrete
from ..core.predict.forecaster import Forecaster
from ..core.time.clock import SECONDS_IN
from ..core.trends.bulk_imports import late_import
from ..core.wording.text import listed
from .adaptation import keeps_limits
from .analysis import Analysis, from_snapshot
from .changes import changed
from .snapshot import Checkpoint, When
from .store import snapshot, spec_of, state_of, window_of
from .terms import open_bugs, stated_terms
from .window import Window


class Standing(NamedTuple):
    """What an analysis says now. Each result is None if it cannot be given."""

    data: FailureData
    window: Window
    terms: Terms
    verdict: Verdict | None
    forecaster: Forecaster | None
    bugs: OpenBugs | None

    def entry(self) -> Checkpoint:
        """Its times are on the data's own clock, on which a future amount of effort has no place."""
        data, window, terms, verdict, _, bugs = self
        entry = Checkpoint(data.name or "", when(data, data.end), data.n, level=terms.requirement.probability)
        if bugs:
            entry = entry._replace(open=bugs.all.now, as_of=bugs.data.date_at(bugs.all.known_until))
        if verdict is None:
            return entry
        seen, chance = window.observed(data), None if math.isnan(verdict.probability) else verdict.probability
        entry = entry._replace(
            terms=_worded(terms, seen), ready=verdict.ready, probability=chance, status=verdict.status
        )

        def placed(time: float) -> When:
            return when(data, data.end if time == seen.end else time + window.start(data))

        if window.clock is not None:
            return entry
        return entry._replace(ship=placed(terms.ship), earliest=verdict.earliest and placed(verdict.earliest))

    def checkpoint(self, new: FailureData, bugs: OpenBugs | None) -> Checkpoint:
        """The entry, beside what happened next. `new` must be on the same clock, and `bugs` are its own."""
        known, end = total_by(new, self.data.end), self.window.observed(new).end
        entry = self.entry()._replace(
            update_end=when(new, new.end), came=new.n - known, revised=known - self.data.n
        )
        with suppress(NoEstimateError):
            if self.forecaster and new.end > self.data.end and not late_import(self.forecaster.data):
                entry = entry._replace(forecast=_limits(self.forecaster.failures(end), entry.level))
        if self.bugs is None or bugs is None:
            return entry
        earlier, later = self.bugs.all, bugs.all
        changes = bug_changes(self.bugs.scope, bugs.scope) if self.bugs.scope and bugs.scope else None
        # The two clocks may have different starts, but they agree on the new end.
        shift, before, now = end - later.data.end, earlier.known_until, later.known_until
        if changes:
            fixed = len(changes.closed)
        elif bugs.export:  # A bug that is closed with no date would be missed between two dates.
            fixed = int(later.flows(now).fixed - earlier.flows(before).fixed)
        else:
            fixed = int(np.nan_to_num(np.diff(later.flows([before - shift, now]).fixed)[0], nan=-1))
        entry = entry._replace(open_after=later.now, fixed=fixed if fixed >= 0 else None, changes=changes)
        with suppress(NoEstimateError):
            if now + shift > before:
                entry = entry._replace(open_forecast=_limits(earlier.open(now + shift), entry.level))
        return entry


def has_terms(entry: Checkpoint, terms: Terms, data: FailureData) -> bool:
    """Whether the entry was judged by these terms, in whichever unit they were worded then."""

    def worded_in(unit: str) -> str:
        factor, rate, mission = rate_factor(data, unit), terms.requirement.rate, terms.requirement.mission
        same = replace(
            terms.requirement, rate=rate and rate * factor, mission=mission and mission / factor, per=None
        )
        return _worded(terms._replace(requirement=same), data.with_labels(unit=unit))

    return entry.terms in (
        _worded(terms, data),
        *map(worded_in, SECONDS_IN if data.unit in SECONDS_IN else ()),
    )


def _worded(terms: Terms, data: FailureData) -> str:
    return f"{level(terms.requirement.probability)} sure of {terms.in_words(data)}"


def _limits(count: Discrete, sure: float) -> tuple[float, float, float] | None:
    lower, median, upper = count.ppf(lower_median_upper(sure)).tolist()
    return (lower, median, upper) if math.isfinite(upper) else None


def when(data: FailureData, time: float) -> When:
    return data.date_at(time) or time


def time_of(data: FailureData, stored: When) -> float:
    return data.time_at(stored) if isinstance(stored, datetime) else stored


def advance(analysis: Analysis, data: FailureData) -> None:
    """Move on to a later reading of the same log, keeping a checkpoint."""
    old = analysis.data
    if same_record(data, old, analysis.open_where or ()):
        return
    require_same_project(old, data)
    later = from_start_of(old, data)
    if not share_a_clock(old, later) or later.end < old.end * (1 - 1e-12):
        raise DataError("An update needs later data on the same clock: the same unit, and no later a start.")
    if not keeps_limits(analysis.max_open, old.with_labels(name=data.name), data):
        raise DataError(
            "The new export lacks the statuses or the severities that your limits on open bugs are about. "
            "Export it again as before, keep each of those severities in your order, or clear those limits first."
        )
    if not has_scope_columns(analysis.open_where, data):
        raise DataError(
            f"The new export lacks {listed(list(analysis.open_where or ()))}, which says what your limits count. "
            "Export it again as before, or clear that choice first."
        )
    whole = _unrewound(analysis)
    window_of(whole).observed(later)  # An export that cannot be put on the clock changes nothing.
    # Under the new export's name, so that both count as one log and the window is kept.
    before = snapshot(whole)._replace(settings=state_of(whole) | {"data": old.with_labels(name=data.name)})
    after, notices = changed(before, {"data": data}, analysis._remembered_priors)
    record = standing(whole).checkpoint(later, open_bugs(from_snapshot(after)))
    record = record._replace(
        model=model_label(whole),
        open_where=scope_in_words(analysis.open_where),
        revised=record.revised + data.n - later.n,
    )
    if analysis.until is not None:
        notices.append("The test was rewound, and now runs to the end of the new export.")
    analysis._commit(after._replace(history=(*analysis._history, record)), notices)


def standing(analysis: Analysis) -> Standing:
    forecaster = verdict = None
    with suppress(NoEstimateError, DataError):
        forecaster = analysis.posterior
    with suppress(NoEstimateError, DataError):
        verdict = analysis.verdict
    terms, bugs = stated_terms(analysis), open_bugs(analysis)
    return Standing(analysis.data, window_of(analysis), terms, verdict, forecaster, bugs)


def _unrewound(analysis: Analysis) -> Analysis:
    if analysis.until is None:
        return analysis
    return from_snapshot(changed(snapshot(analysis), {"until": None}, {})[0])


def model_label(analysis: Analysis) -> str:
    """Return a text that differs just when the model, its priors, the robust option, the window or the clock do."""
    robust = ["robust"] * spec_of(analysis).robust
    # A date outlasts a change in the start or the unit of the clock.
    since = analysis.since and when(analysis.data, analysis.since)
    given = {**analysis.priors, "since": since, "clock": analysis.clock}
    named = (f"{name} {value}" for name, value in given.items() if value is not None)
    return ", ".join([str(analysis.model), *robust, *named])
