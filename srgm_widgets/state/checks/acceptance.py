"""Accepting an amber concern, and telling whether an acceptance still holds."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import TYPE_CHECKING

import numpy as np

from ...core.concerns.codes import CODES
from ...core.concerns.concern import Concern, rule_of
from ...core.failures.data import FailureData
from ...core.failures.reading import settled, settled_codes
from ...core.time.today import today
from ...core.wording.text import quoted
from ..derived import of_observed
from ..snapshot import Acceptance
from ..store import snapshot

if TYPE_CHECKING:
    from ..analysis import Analysis

_TWO_WEEKS = timedelta(weeks=2)
"""How long the acceptance of a stale export holds. After that, the export is older by as much again."""


def accept(analysis: Analysis, code: str, present: Sequence[Concern]) -> None:
    """Accept those of the `present` concerns that have this code. Raises ValueError if none is amber."""
    chosen = [concern for concern in present if concern.code == code and rule_of(concern).effect == "amber"]
    if not chosen:
        raise ValueError(_why_not_acceptable(code, present))
    if all(concern.accepted for concern in chosen):
        return
    data, state = analysis.data, snapshot(analysis)
    # A concern about how the log was read is settled in the reading itself, which each update inherits.
    if CODES[code].accepted_for == "this log" and data.reading:
        analysis.update(data=data.with_labels(reading=settled(data.reading, [code])))
        return
    facts = frozenset(fact for concern in chosen for fact in _facts(analysis, concern))
    other_acceptances = (acceptance for acceptance in state.accepted if acceptance.code != code)
    analysis._commit(state._replace(accepted=(*other_acceptances, Acceptance(code, facts, today()))))


def _why_not_acceptable(code: str, present: Sequence[Concern]) -> str:
    """Return a message that says why `code` cannot be accepted, and lists the codes that can."""
    effects = {concern.code: concern.effect for concern in present}
    if effects.get(code) == "no":
        problem = f"The concern {code} rules out a yes, so it cannot be accepted."
    elif code in effects:
        problem = f"The concern {code} is only a note, so there is nothing to accept."
    else:
        problem = f"This analysis has no concern {quoted(code)}."
    amber = [name for name, effect in effects.items() if effect == "amber"]
    if not amber:
        return f"{problem} No amber concern stands."
    return f"{problem} The amber concerns are: {', '.join(amber)}."


def marked(analysis: Analysis, concerns: Iterable[Concern]) -> tuple[Concern, ...]:
    """Return the concerns, with `accepted` set on those that the user has accepted."""
    return tuple(
        replace(concern, accepted=True) if _is_accepted(analysis, concern) else concern
        for concern in concerns
    )


def _is_accepted(analysis: Analysis, concern: Concern) -> bool:
    """Return whether the user accepted this amber concern, and that acceptance still covers all of its facts."""
    if concern.effect != "amber":
        return False
    if concern.code in settled_codes(analysis.data.reading):
        return True
    acceptance = next((entry for entry in analysis._accepted if entry.code == concern.code), None)
    if acceptance is None:
        return False
    has_lapsed = rule_of(concern).accepted_for == "two weeks" and today() - acceptance.day > _TWO_WEEKS
    return not has_lapsed and acceptance.facts.issuperset(_facts(analysis, concern))


def _facts(analysis: Analysis, concern: Concern) -> tuple[str, ...]:
    """Return what an acceptance of the concern is tied to.

    A concern with no facts of its own is tied to its words and the data, so any change in either raises it again.
    """
    return concern.facts or (str(concern.finding), of_observed(analysis, _fingerprint))


def _fingerprint(data: FailureData) -> str:
    """Return a short text that differs for other failures or another end, and is the same on any machine."""
    # Single precision hides the last digits, in which machines may differ.
    numbers = np.concatenate([[data.end], *data.cumulative()]).astype("<f4")
    return hashlib.sha256(numbers.tobytes()).hexdigest()[:16]
