"""What the user has said of an export's statuses and severities, and what the reader could not make out."""

from __future__ import annotations

from typing import NamedTuple


class Meanings(NamedTuple):
    """Which statuses are closed, and the order of the severities: as the user set them, or as the reader guessed."""

    closed: tuple[str, ...] | None = None
    """The statuses that the user has set as closed. None leaves that to the reader."""
    open: tuple[str, ...] = ()
    """The export's other statuses at the time when the user set `closed`. A status in neither list is new."""
    severities: tuple[str, ...] | None = None
    """The order that the user has set, the most severe first. It may name severities that no bug has."""
    guessed_statuses: tuple[str, ...] = ()
    """The statuses that the reader took as open because nothing said what they mean."""
    guessed_severities: tuple[str, ...] = ()
    """The severities whose place in the reader's order is a guess."""
