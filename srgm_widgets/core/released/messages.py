"""The classes of notes that pickles from earlier releases name. `notes.py` turns their instances into concerns."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..wording.messages import Message as Message
from ..wording.messages import Option as Option


class Remedy(NamedTuple):
    label: str
    options: Mapping[str, Any]


class Question(NamedTuple):
    topic: str
    text: str
    confirmation: str


class Advice(NamedTuple):
    note: str
    remedy: Remedy | None


class Doubt(NamedTuple):
    note: str
    question: Question
    remedy: Remedy | None = None
