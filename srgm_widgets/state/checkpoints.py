"""An update to a later export, and the record that it leaves of the analysis before it."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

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
        """Return these results as an entry in the record of updates. Its times are on the data's own clock."""
        data, terms, verdict = self.data, self.terms, self.verdict
        entry = Checkpoint(data.name or "", when(data, data.end), data.n, level=terms.requirement.probability)
        if self.bugs:
            backlog = self.bugs.all
            entry = entry._replace(open=backlog.now, as_of=self.bugs.data.date_at(backlog.known_until))
        if verdict is None:
            return entry
        observed = self.window.observed(data)
        entry = entry._replace(
            terms=_worded(terms, observed),
            ready=verdict.ready,
            probability=None if math.isnan(verdict.probability) else verdict.probability,
            status=verdict.status,
        )
        if self.window.clock is not None:
            return entry  # An amount of effort that is still to come has no time on the data's own clock.

        def on_own_clock(time: float) -> When:
            """Return a time in the window as an entry stores it, on the data's own clock."""
            # Use `data.end` itself for the end, since adding the window's start could miss it by a rounding error.
            return when(data, data.end if time == observed.end else time + self.window.start(data))

        earliest = None if verdict.earliest is None else on_own_clock(verdict.earliest)
        return entry._replace(ship=on_own_clock(terms.ship), earliest=earliest)

    def checkpoint(self, new: FailureData, new_bugs: OpenBugs | None) -> Checkpoint:
        """Return the entry, with what was forecast for the time up to the `new` data's end, and what happened.

        `new` must be on the same clock as the data so far, and `new_bugs` are its open bugs.
        """
        total_at_old_end = total_by(new, self.data.end)
        new_end = self.window.observed(new).end
        entry = self.entry()._replace(
            update_end=when(new, new.end),
            came=new.n - total_at_old_end,
            revised=total_at_old_end - self.data.n,
        )
        with suppress(NoEstimateError):
            if self.forecaster and new.end > self.data.end and not late_import(self.forecaster.data):
                entry = entry._replace(forecast=_limits(self.forecaster.failures(new_end), entry.level))
        if self.bugs is None or new_bugs is None:
            return entry
        return _with_open_bugs(entry, self.bugs, new_bugs, new_end)


def _with_open_bugs(entry: Checkpoint, old: OpenBugs, new: OpenBugs, new_end: float) -> Checkpoint:
    """Return the entry with what became of the open bugs. `new_end` is the end of the new data, on the old clock."""
    earlier, later = old.all, new.all
    # The two clocks may have different starts. Adding the shift puts a time of the new clock on the old one.
    shift = new_end - later.data.end
    then, now = earlier.known_until, later.known_until
    changes = bug_changes(old.scope, new.scope) if old.scope and new.scope else None
    if changes:
        fixed = float(len(changes.closed))
    elif new.export:
        # Compare each export's own total, since a bug that was closed with no date belongs to no period.
        fixed = float(later.flows(now).fixed - earlier.flows(then).fixed)
    else:
        fixed_then, fixed_now = later.flows([then - shift, now]).fixed
        fixed = fixed_now - fixed_then
    is_known = fixed > -1  # A gap in a table gives NaN, and revised totals can give a negative number.
    entry = entry._replace(open_after=later.now, fixed=int(fixed) if is_known else None, changes=changes)
    with suppress(NoEstimateError):
        if now + shift > then:
            entry = entry._replace(open_forecast=_limits(earlier.open(now + shift), entry.level))
    return entry


def has_terms(entry: Checkpoint, terms: Terms, data: FailureData) -> bool:
    """Return whether the entry was judged by these terms, in whichever unit of time they were worded then."""
    wordings = [_worded(terms, data)]
    if data.unit in SECONDS_IN:
        wordings += [_worded_in(unit, terms, data) for unit in SECONDS_IN]
    return entry.terms in wordings


def _worded_in(unit: str, terms: Terms, data: FailureData) -> str:
    """Return the terms in words, as they would be if the data were in another `unit`."""
    factor = rate_factor(data, unit)
    rate, mission = terms.requirement.rate, terms.requirement.mission
    converted = replace(
        terms.requirement,
        rate=None if rate is None else rate * factor,
        mission=None if mission is None else mission / factor,
        per=None,
    )
    return _worded(terms._replace(requirement=converted), data.with_labels(unit=unit))


def _worded(terms: Terms, data: FailureData) -> str:
    """Return the terms as an entry stores them. Stored entries are compared with this text, so it must not change."""
    return f"{level(terms.requirement.probability)} sure of {terms.in_words(data)}"


def _limits(count: Discrete, sure: float) -> tuple[float, float, float] | None:
    """Return the lower limit, the median and the upper limit of a count, or None if it has no upper limit."""
    lower, median, upper = count.ppf(lower_median_upper(sure)).tolist()
    return (lower, median, upper) if math.isfinite(upper) else None


def when(data: FailureData, time: float) -> When:
    """Return a time as an entry stores it: as a date if the data have a calendar."""
    return data.date_at(time) or time


def time_of(data: FailureData, stored: When) -> float:
    """Return a stored time as a time on the data's clock."""
    return data.time_at(stored) if isinstance(stored, datetime) else stored


def advance(analysis: Analysis, data: FailureData) -> None:
    """Update the analysis to a later reading of the same log, and add its old verdict to the record of updates."""
    old = analysis.data
    if same_record(data, old, analysis.open_where or ()):
        return
    require_same_project(old, data)
    on_old_clock = from_start_of(old, data)
    # The old data take the new export's name, so that both count as one log and the settings are kept.
    renamed = old.with_labels(name=data.name)
    _require_later(old, on_old_clock)
    _require_what_the_limits_need(analysis, renamed, data)
    whole = _unrewound(analysis)
    window_of(whole).observed(on_old_clock)  # It raises if the export's effort cannot be the clock.

    before = snapshot(whole)._replace(settings=state_of(whole) | {"data": renamed})
    after, notices = changed(before, {"data": data}, analysis._remembered_priors)
    record = standing(whole).checkpoint(on_old_clock, open_bugs(from_snapshot(after)))
    # The new data may start earlier than the old. Failures in that earlier time count as revisions.
    before_the_old_start = data.n - on_old_clock.n
    record = record._replace(
        model=model_label(whole),
        open_where=scope_in_words(analysis.open_where),
        revised=record.revised + before_the_old_start,
    )
    if analysis.until is not None:
        notices.append("The test was rewound, and now runs to the end of the new export.")
    analysis._commit(after._replace(history=(*analysis.updates, record)), notices)


def _require_later(old: FailureData, new: FailureData) -> None:
    """Raise DataError unless the new data are on the same clock as the old, and end no earlier."""
    ends_earlier = new.end < old.end * (1 - 1e-12)  # The margin allows for rounding.
    if not share_a_clock(old, new) or ends_earlier:
        raise DataError("An update needs later data on the same clock: the same unit, and no later a start.")


def _require_what_the_limits_need(analysis: Analysis, old: FailureData, new: FailureData) -> None:
    """Refuse an export that would clear the limits on open bugs, or their scope."""
    if not keeps_limits(analysis.max_open, old, new):
        raise DataError(
            "The new export lacks the statuses or the severities that your limits on open bugs are about. "
            "Export it again as before, keep each of those severities in your order, or clear those limits first."
        )
    if not has_scope_columns(analysis.open_where, new):
        raise DataError(
            f"The new export lacks {listed(list(analysis.open_where or ()))}, which says what your limits count. "
            "Export it again as before, or clear that choice first."
        )


def standing(analysis: Analysis) -> Standing:
    """Return what the analysis says now."""
    forecaster = verdict = None
    with suppress(NoEstimateError, DataError):
        forecaster = analysis.posterior
    with suppress(NoEstimateError, DataError):
        verdict = analysis.verdict
    terms, bugs = stated_terms(analysis), open_bugs(analysis)
    return Standing(analysis.data, window_of(analysis), terms, verdict, forecaster, bugs)


def _unrewound(analysis: Analysis) -> Analysis:
    """Return the analysis as it would be without any rewind."""
    if analysis.until is None:
        return analysis
    state, _ = changed(snapshot(analysis), {"until": None}, {})
    return from_snapshot(state)


def model_label(analysis: Analysis) -> str:
    """Return a text that identifies the model, its priors, the robust option, the window's start and the clock."""
    parts = [str(analysis.model)]
    if spec_of(analysis).robust:
        parts.append("robust")
    parts += [f"{name} {prior}" for name, prior in analysis.priors.items()]
    if analysis.since is not None:
        # A date outlasts a change in the start or the unit of the clock.
        parts.append(f"since {when(analysis.data, analysis.since)}")
    if analysis.clock is not None:
        parts.append(f"clock {analysis.clock}")
    return ", ".join(parts)
