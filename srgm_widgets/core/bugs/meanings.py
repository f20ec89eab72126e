"""What the user has said of an export's statuses and severities, and what the reader could not make out."""

from __future__ import annotations

from typing import NamedTuple


class Meanings(NamedTuple):
    closed: tuple[str, ...] | None = None
    """The statuses that the user has set as closed. None leaves that to the reader."""
    open: tuple[str, ...] = ()
    """The others that the user saw then. A status in neither list is new."""
    severities: tuple[str, ...] | None = None
    """The order that the user has set, gravest first. It may name severities that no bug has."""
    guessed_statuses: tuple[str, ...] = ()
    """Those that the reader took as open, for want of anything to vouch for them."""
    guessed_severities: tuple[str, ...] = ()
    """Those whose place in the reader's order is a guess."""
