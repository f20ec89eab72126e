"""The terms of a release, as far as the user has given them. Suggested values never count."""

from __future__ import annotations

from collections.abc import Collection

from ..core.predict.requirement import Requirement
from .settings import Settings

NEEDS = {
    "none": (),
    "rate": ("target",),
    "mttf": ("required_mttf",),
    "reliability": ("mission",),
    "count": ("at_most", "mission"),
}
"""The settings that each kind of requirement has no default for."""


def requirement_from(settings: Settings, typed: Collection[str]) -> Requirement:
    """It is empty, and false, unless every value that it needs is among the `typed` ones."""
    s, kind = settings, settings.requirement
    if kind == "none" or not all(name in typed for name in NEEDS[kind]):
        return Requirement(s.probability)
    if kind == "rate":
        return Requirement(s.probability, s.target, per=s.rate_per)
    if kind == "mttf":
        return Requirement(s.probability, s.required_mttf and 1 / s.required_mttf, as_mttf=True)
    if kind == "reliability":
        return Requirement(s.probability, reliability=s.required_reliability, mission=s.mission)
    return Requirement(s.probability, at_most=s.at_most, mission=s.mission)
