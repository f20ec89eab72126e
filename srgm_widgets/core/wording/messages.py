"""Text that names an option, so that each front end can spell the option in its own way."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, Self


class Option(NamedTuple):
    """An option of `read`, with the value that a message suggests for it, if any."""

    name: str
    value: str | bool | None = None

    def __str__(self) -> str:
        """Return the option as it is written in Python."""
        if self.value is None:
            return f"{self.name}="
        return f'{self.name}="{self.value}"' if isinstance(self.value, str) else f"{self.name}={self.value}"


class Message(str):
    """A string that remembers which of its `parts` are options. As a string, it has them in Python's spelling.

    `+` and `joined` keep the parts. An f-string or any other string method gives plain text.
    """

    parts: tuple[str | Option, ...]

    def __new__(cls, *parts: str | Option) -> Self:
        flat = tuple(inner for part in parts for inner in getattr(part, "parts", (part,)))
        message = super().__new__(cls, "".join(map(str, flat)))
        message.parts = flat
        return message

    def __add__(self, other: str) -> Message:
        return Message(self, other)

    def __radd__(self, other: str) -> Message:
        return Message(other, self)

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, self.parts


def joined(separator: str, texts: Iterable[str]) -> Message:
    """Join the texts as `str.join` does, but keep their options."""
    parts: list[str] = []
    for text in texts:
        if parts:
            parts.append(separator)
        parts.append(text)
    return Message(*parts)


def message_of(error: BaseException) -> str:
    """Return what `str(error)` says, with any options kept."""
    return error.args[0] if len(error.args) == 1 and isinstance(error.args[0], Message) else str(error)


def spelled(text: str, spell: Callable[[Option], str]) -> str:
    """Return plain text, with each option as `spell` writes it."""
    return "".join(spell(part) if isinstance(part, Option) else part for part in Message(text).parts)


def sentence(clause: str) -> Message:
    """Return a clause as a sentence: on one line, with a capital and a full stop."""
    parts = [re.sub(r"\s+", " ", part) if isinstance(part, str) else part for part in _runs(clause)]
    if parts and isinstance(parts[0], str):
        parts[0] = parts[0].lstrip()
    if parts and isinstance(parts[-1], str):
        parts[-1] = parts[-1].rstrip()
    return recased(Message(*parts, "."), str.upper)


def recased(text: str, case: Callable[[str], str]) -> Message:
    """Return the text with `case` applied to its first letter, unless that belongs to an option."""
    parts = _runs(text)
    if parts and isinstance(parts[0], str):
        parts[0] = case(parts[0][:1]) + parts[0][1:]
    return Message(*parts)


def _runs(text: str) -> list[str | Option]:
    """Return the options in the text, and each stretch between them as one string."""
    runs: list[str | Option] = []
    for part in Message(text).parts:
        if isinstance(part, str) and runs and isinstance(runs[-1], str):
            runs[-1] += part
        else:
            runs.append(part)
    return runs


def clause_of(text: str) -> Message:
    """Return a sentence without its capital and its full stop."""
    parts = _runs(text)
    if parts and isinstance(parts[-1], str):
        parts[-1] = parts[-1].removesuffix(".")
    return recased(Message(*parts), str.lower)


def names_an_option(text: str) -> bool:
    return any(isinstance(part, Option) for part in Message(text).parts)


def changes_that(option: str) -> Message:
    """Return the hint that an option overrules a choice of the reader's."""
    return Message(Option(option), " changes that")


def changed_by(fact: str, option: str) -> Message:
    """Return a fact, followed in brackets by the hint that `option` changes it."""
    return Message(fact, " (", changes_that(option), ")")
