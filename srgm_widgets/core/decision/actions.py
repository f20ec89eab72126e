"""What it would take to make a verdict a green yes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..backlog.backlog import can_forecast, new_bugs, open_places, without
from ..base.arrays import Array
from ..bugs.table import export_of
from ..concerns.concern import Concern, rule_of
from ..exports.keys import names_of
from ..failures import words
from ..wording.text import counted, percent
from .criteria import Criterion, on_open_bugs
from .judgement import Judgement
from .open_bugs import OpenLimit, bug_noun


@dataclass(frozen=True)
class Action:
    """A step towards a yes. It prints as a sentence."""

    words: str
    bugs: tuple[str, ...] = ()
    """The keys of the open bugs that it is about."""

    def __str__(self) -> str:
        return str(self.words)


def actions_for(judgement: Judgement, concerns: Sequence[Concern]) -> list[Action]:
    """Return the steps, and then what the verdict would be after them. A green yes needs none."""
    steps, afterwards = _on_the_limits(judgement)
    # A doubt about the very bugs that are to be done goes with them.
    asked = {key for step in steps for key in step.bugs}
    doubts = sum(
        concern.effect == "amber" and not (concern.bugs and asked >= set(concern.bugs))
        for concern in concerns
    )
    obstacles = _on_the_forecast(judgement, concerns)
    if not steps and not obstacles:
        which = "the doubt" if doubts == 1 else f"the {doubts} doubts"
        return [Action(f"Settle or accept {which}, and the yes turns green.")] if doubts else []
    outcome = _once_done(judgement, afterwards, doubts, rests_on_failures=bool(obstacles))
    return [
        *steps,
        *obstacles,
        Action(f"{outcome} The last check is on the day itself."),
    ]


def _on_the_limits(judgement: Judgement) -> tuple[list[Action], list[Criterion]]:
    """Return a step for each limit that is not met, and each limit's criterion once today's excess is gone."""
    terms = judgement.terms
    steps, afterwards = [], []
    asked = gone = np.zeros(0, dtype=int)
    # The limit on all bugs comes last, so it does not ask again for those of a severity.
    for limit, criterion in zip(terms.limits, judgement.criteria, strict=False):
        if criterion.met:
            afterwards.append(criterion)
            continue
        remaining = np.setdiff1d(open_places(limit.bugs), gone)
        excess, others = max(remaining.size - limit.most, 0), np.setdiff1d(remaining, asked)
        if others.size == limit.bugs.now:
            candidates, which = others, ""
        else:
            candidates, which = (others, "other ") if others.size >= excess else (remaining, "remaining ")
        if excess or terms.ship > limit.bugs.known_until:
            steps.append(_step(judgement, limit, candidates, excess, which))
        # The newest are the likeliest to be fixed anyway, so to take those away promises least.
        asked, gone = np.append(asked, candidates), np.append(gone, candidates[candidates.size - excess :])
        rest = limit._replace(bugs=without(limit.bugs, gone))
        afterwards.append(on_open_bugs(rest, terms.ship, terms.requirement.probability, 1).criterion)
    return steps, afterwards


def _step(judgement: Judgement, limit: OpenLimit, candidates: Array, excess: int, which: str) -> Action:
    """Return the step that takes `excess` of the candidates away. `which` sets them apart from an earlier step's."""
    data, noun = limit.bugs.data, bug_noun(limit.severity)
    export = None if data.bugs is None else export_of(data.bugs)
    close = "Close or waive" if export and "id" in export.roles else "Close"
    bugs = counted(candidates.size, which + noun)
    if not excess:
        today = (
            f"Keep the open {noun}s to at most {limit.most:,}." if limit.most else f"{close} each new {noun}."
        )
    elif excess < candidates.size:
        today = f"{close} {excess:,} of these {bugs}."
    else:
        today = f"{close} this {which}{noun}." if excess == 1 else f"{close} these {bugs}."
    keys = names_of(export, candidates) if export and excess else ()
    is_ahead = judgement.terms.ship > limit.bugs.known_until
    return Action(f"{today} {_to_come(judgement, limit)}" if is_ahead else today, keys)


def _to_come(judgement: Judgement, limit: OpenLimit) -> str:
    ship = judgement.terms.ship
    by_then = f"by {words.moment(judgement.data, ship)}"
    if not can_forecast(limit.bugs, ship):
        return f"How many more will come {by_then} cannot be forecast."
    if expected := new_bugs(limit.bugs, ship):
        return f"About {words.whole(expected)} more will come {by_then}."
    return f"Probably no more will come {by_then}, but one may."


def _on_the_forecast(judgement: Judgement, concerns: Sequence[Concern]) -> list[Action]:
    """Return the steps for a requirement on failures that is not met, and for the concerns that rule out a yes."""
    ruling_out = [concern for concern in concerns if concern.effect == "no"]
    if all(criterion.met for criterion in judgement.criteria[len(judgement.terms.limits) :]):
        return [Action(concern.text) for concern in ruling_out]
    # More testing is the only cure for the others.
    curable = (
        concern for concern in ruling_out if concern.remedies or rule_of(concern).withholds == "forecast"
    )
    return [*(Action(concern.text) for concern in curable), _on_the_failures(judgement)]


def _on_the_failures(judgement: Judgement) -> Action:
    data, terms = judgement.data, judgement.terms
    required = terms.requirement.in_words(data)
    if terms.use:
        return Action(f"Agree on a looser requirement than {required}: earlier releases do not support it.")
    met_from = judgement.failures_met_from
    if met_from is None or met_from <= max(terms.ship, data.end):
        return Action(f"Go on testing and fixing, and update: the data do not yet support {required}.")
    return Action(f"Go on testing until {words.moment(data, met_from)}, to be sure enough of {required}.")


def _once_done(
    judgement: Judgement, afterwards: list[Criterion], doubts: int, *, rests_on_failures: bool
) -> str:
    yes = "yes"
    if doubts:
        yes = f"an amber yes, as {counted(doubts, 'doubt')} {'remains' if doubts == 1 else 'remain'}"
    if rests_on_failures:
        return f"Once that is done and newer data agree, the verdict would be {yes}."
    unmet = [criterion for criterion in afterwards if not criterion.met]
    if not unmet:
        return f"Once that is done, the verdict would be {yes}."
    weakest = min(unmet, key=lambda criterion: np.nan_to_num(criterion.probability))
    if weakest in judgement.criteria or np.isnan(weakest.probability):
        return f"If the limits are met on the day, the verdict then would be {yes}."
    return (
        f"With only today's bugs done, the verdict would still be no: the chance of {weakest.words} on the day is "
        f"then {percent(weakest.probability)}. With the new ones done too, it would be {yes}."
    )
