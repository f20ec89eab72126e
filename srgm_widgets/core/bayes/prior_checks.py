"""Reasons to distrust a posterior: a cut that matters, or a prior at odds with the data."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from ..errors import ImproperPosteriorWarning, PriorConflictWarning
from ..mle.maximum import Best, find_best
from ..nhpp.space import Axis
from ..prior_choice import known_values
from ..priors import Prior
from ..text import number
from .grid import Belief

_NEGLIGIBLE = 1e-6
_LEVEL = 0.99
_HALF_CHI_SQUARE = 6.6349 / 2
"""The fall in log-likelihood that bounds a profile interval at that level."""


def cuts_that_matter(belief: Belief) -> Iterator[ImproperPosteriorWarning]:
    for axis in belief.space.axes:
        name, prior = axis.parameter.name, belief.priors[axis.parameter.name]
        assert isinstance(prior, Prior)
        own, decade = axis.between(*prior._support), np.log(10)
        sides = (("lower", axis.low, own.low, -decade), ("upper", axis.high, own.high, decade))
        for side, cut, own_bound, outward in sides:
            if cut != own_bound and (share := _share_beyond(belief, axis, cut, outward)):
                yield ImproperPosteriorWarning(
                    f"The posterior is improper, so {name} was cut off at "
                    f"{number(float(axis.value(np.array(cut))))}, and the answers depend on that: moving "
                    f"this {side} cut ten times further out would shift {number(100 * share, 2)}% of the "
                    f"probability past it. Give {name} a proper prior, such as the default, or bounds of "
                    "your own."
                )


def _share_beyond(belief: Belief, axis: Axis, cut: float, outward: float) -> float:
    """The probability that one more decade would take, or 0 if that is of no account."""
    within = belief.share(axis.parameter.name, *sorted([cut, cut - outward]))
    if within < _NEGLIGIBLE / 1000:
        return 0.0
    beyond = replace(axis, low=min(cut, cut + outward), high=max(cut, cut + outward))
    space = replace(
        belief.space, axes=tuple(beyond if other is axis else other for other in belief.space.axes)
    )
    share = float(special.expit(replace(belief, space=space).rule.log_total - belief.rule.log_total))
    dying_away = share < within / 3
    return share if share > (1e-3 if dying_away else _NEGLIGIBLE) else 0.0


def conflicts(belief: Belief, given: Mapping[str, Any]) -> Iterator[PriorConflictWarning]:
    """A given prior conflicts if its central 99% and the 99% profile-likelihood interval do not meet."""
    likelihood, known = belief.likelihood, known_values(belief.priors)
    bests: dict[tuple[str, ...], Best] = {}
    for name, prior in belief.priors.items():
        if given.get(name) is None or not likelihood.data.n:
            continue
        if isinstance(prior, Prior):
            low, high = prior.interval(_LEVEL) if prior.proper else prior._support
            claim = f"The prior puts {name} between {number(low)} and {number(high)}"
            claim += f" ({_LEVEL:.0%} sure)" if prior.proper else ""
            others = known
        else:
            low, high, claim, others = prior, prior, f"{name} is taken as known to be {number(prior)}", {}
        key = tuple(others)
        best = bests[key] = bests.get(key) or find_best(likelihood, others)
        favoured = float(best.params()[name])
        if low <= favoured <= high:
            continue
        nearest = find_best(likelihood, others | {name: float(np.clip(favoured, low, high))})
        if belief.power * (best.summit.value - nearest.summit.value) > _HALF_CHI_SQUARE:
            vaguely = "much higher values" if favoured > high else "much lower values"
            yield PriorConflictWarning(
                f"{claim}, but the data point to {f'about {number(favoured)}' if best.exists else vaguely}. "
                "Check it and its time unit, or compare with the default prior."
            )
