"""What it would take to make a verdict a green yes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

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


class _Choice(NamedTuple):
    """The open bugs from which some must be closed or waived, to meet one limit today."""

    candidates: Array
    """Their places in the export, oldest first."""
    excess: int
    """How many of them must go."""
    adjective: str
    """What sets them apart from the bugs of an earlier step: "other ", "remaining " or nothing."""


class _LimitSteps(NamedTuple):
    """The steps for the limits that are not met, and where they lead."""

    steps: list[Action]
    afterwards: list[Criterion]
    """Each limit's criterion, once today's excess is gone."""
    surely_gone: set[str]
    """The keys of the bugs that must go. A step that leaves a choice of bugs adds none."""


def actions_for(judgement: Judgement, concerns: Sequence[Concern]) -> list[Action]:
    """Return the steps, and then what the verdict would be after them. A green yes needs none."""
    limit_steps, afterwards, surely_gone = _steps_for_limits(judgement)
    forecast_steps = _steps_for_forecast(judgement, concerns)
    doubts = _count_doubts_left(concerns, surely_gone)
    if limit_steps or forecast_steps:
        outcome = _outcome(judgement, afterwards, doubts, rests_on_failures=bool(forecast_steps))
        return [*limit_steps, *forecast_steps, Action(f"{outcome} Check again on the ship date.")]
    if doubts:
        which = "the concern" if doubts == 1 else f"the {doubts} concerns"
        return [Action(f"Settle or accept {which}, and the yes turns green.")]
    return []


def _count_doubts_left(concerns: Sequence[Concern], surely_gone: set[str]) -> int:
    """Count the amber concerns that outlast the steps. A concern about only bugs that must go goes with them."""
    count = 0
    for concern in concerns:
        is_settled = bool(concern.bugs) and surely_gone.issuperset(concern.bugs)
        if concern.effect == "amber" and not is_settled:
            count += 1
    return count


def _steps_for_limits(judgement: Judgement) -> _LimitSteps:
    """Return a step for each limit that is not met, and what holds once they are taken."""
    terms = judgement.terms
    steps = []
    afterwards = []
    surely_gone: set[str] = set()
    # The places of the bugs that earlier steps have listed, and of those that they are taken to have closed.
    listed = np.zeros(0, dtype=int)
    closed = np.zeros(0, dtype=int)
    # The limit on all bugs comes last, so it does not ask again for those of a severity.
    for limit, criterion in zip(terms.limits, judgement.criteria, strict=False):
        if criterion.met:
            afterwards.append(criterion)
            continue
        choice = _choice_for(limit, listed, closed)
        if choice.excess or terms.ship > limit.bugs.known_until:
            step = _step_for_limit(judgement, limit, choice)
            steps.append(step)
            if choice.excess == choice.candidates.size:
                surely_gone.update(step.bugs)
        # The newest are the likeliest to be fixed anyway, so to take those as closed promises least.
        newest = choice.candidates[choice.candidates.size - choice.excess :]
        listed = np.append(listed, choice.candidates)
        closed = np.append(closed, newest)
        limit_afterwards = limit._replace(bugs=without(limit.bugs, closed))
        finding = on_open_bugs(limit_afterwards, terms.ship, terms.requirement.probability, pace=1)
        afterwards.append(finding.criterion)
    return _LimitSteps(steps, afterwards, surely_gone)


def _choice_for(limit: OpenLimit, listed: Array, closed: Array) -> _Choice:
    """Return the bugs to choose from. Those that an earlier step has `listed` are offered only if they are needed."""
    remaining = np.setdiff1d(open_places(limit.bugs), closed)
    excess = max(remaining.size - limit.most, 0)
    unlisted = np.setdiff1d(remaining, listed)
    if unlisted.size == limit.bugs.now:
        return _Choice(unlisted, excess, "")
    if unlisted.size >= excess:
        return _Choice(unlisted, excess, "other ")
    return _Choice(remaining, excess, "remaining ")


def _step_for_limit(judgement: Judgement, limit: OpenLimit, choice: _Choice) -> Action:
    """Put a choice of bugs into words, with the number of new bugs to expect if the ship date lies ahead."""
    candidates, excess, adjective = choice
    data = limit.bugs.data
    export = None if data.bugs is None else export_of(data.bugs)
    # Only a bug with a key can be waived.
    close = "Close or waive" if export and "id" in export.roles else "Close"
    noun = bug_noun(limit.severity)
    bugs = counted(candidates.size, f"{adjective}open {noun}")
    if not excess and limit.most:
        text = f"Keep the open {noun}s to at most {limit.most:,}."
    elif not excess:
        text = f"{close} each new {noun}."
    elif excess < candidates.size:
        text = f"{close} {excess:,} of the {bugs}."
    elif excess == 1:
        text = f"{close} the {adjective}open {noun}."
    else:
        text = f"{close} the {bugs}."
    if judgement.terms.ship > limit.bugs.known_until:
        text += " " + _sentence_on_new_bugs(judgement, limit)
    keys = names_of(export, candidates) if export and excess else ()
    return Action(text, keys)


def _sentence_on_new_bugs(judgement: Judgement, limit: OpenLimit) -> str:
    """Say how many more bugs of this limit's kind will come by the ship date."""
    ship = judgement.terms.ship
    by_then = f"by {words.moment(judgement.data, ship)}"
    if not can_forecast(limit.bugs, ship):
        return f"How many more will come {by_then} cannot be forecast."
    if expected := new_bugs(limit.bugs, ship):
        return f"About {words.whole(expected)} more will come {by_then}."
    return f"Probably no more will come {by_then}, but one may."


def _steps_for_forecast(judgement: Judgement, concerns: Sequence[Concern]) -> list[Action]:
    """Return the steps for a requirement on failures that is not met, and for the concerns that rule out a yes."""
    ruling_out = [concern for concern in concerns if concern.effect == "no"]
    criteria_on_failures = judgement.criteria[len(judgement.terms.limits) :]
    if all(criterion.met for criterion in criteria_on_failures):
        return [Action(concern.text) for concern in ruling_out]
    # The other concerns have no cure but more testing, which the last step asks for anyway.
    curable = [
        concern for concern in ruling_out if concern.remedies or rule_of(concern).withholds == "forecast"
    ]
    return [*(Action(concern.text) for concern in curable), _step_for_failures(judgement)]


def _step_for_failures(judgement: Judgement) -> Action:
    """Return the step for a requirement on failures that is not met."""
    data = judgement.data
    terms = judgement.terms
    required = terms.requirement.in_words(data)
    if terms.use:
        return Action(f"Agree on a looser requirement than {required}: earlier releases do not support it.")
    met_from = judgement.failures_met_from
    if met_from is None or met_from <= max(terms.ship, data.end):
        return Action(f"Go on testing and fixing, and update: the data do not yet support {required}.")
    return Action(f"Go on testing until {words.moment(data, met_from)}, to be sure enough of {required}.")


def _outcome(
    judgement: Judgement, afterwards: list[Criterion], doubts: int, *, rests_on_failures: bool
) -> str:
    """Say what the verdict would be after the steps. `afterwards` has the criterion of each limit by then."""
    yes = "yes"
    if doubts:
        remain = "remains" if doubts == 1 else "remain"
        yes = f"an amber yes, as {counted(doubts, 'concern')} {remain}"
    if rests_on_failures:
        return f"Once that is done and newer data agree, the verdict would be {yes}."
    unmet = [criterion for criterion in afterwards if not criterion.met]
    if not unmet:
        return f"Once that is done, the verdict would be {yes}."
    weakest = min(unmet, key=lambda criterion: np.nan_to_num(criterion.probability))
    is_unchanged_by_steps = weakest in judgement.criteria
    if is_unchanged_by_steps or np.isnan(weakest.probability):
        return f"If the limits are met on the ship date, the verdict would then be {yes}."
    return (
        f"If only today's bugs are dealt with, the verdict would still be no: the chance of having {weakest.words} "
        f"on the ship date is then {percent(weakest.probability)}. If the new bugs are dealt with too, it would "
        f"be {yes}."
    )
