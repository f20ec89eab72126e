"""Checks on the data, whichever way they arrived."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ...core.concerns.concern import Concern
from ...core.failures.reading import concerns_of
from ...core.wording.messages import Message, Option
from .listing import Topic, check

if TYPE_CHECKING:
    from ..analysis import Analysis

_CHECKED_AFRESH = ("untested-time",)
"""The reader tells of these too, but they depend on the window or the day, and not on the file."""


@check(Topic.DATA)
def how_they_were_read(analysis: Analysis) -> Iterator[Concern]:
    for concern in concerns_of(analysis.data.reading):
        if (
            concern.code not in _CHECKED_AFRESH
            and Option("clock", analysis.clock) not in Message(concern.advice).parts
        ):
            yield concern
