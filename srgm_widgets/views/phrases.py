"""Small pieces of wording that several views share."""

from __future__ import annotations

from ..core.failures import words
from ..core.failures.data import FailureData
from ..core.models import Model
from ..core.wording.text import counted


def non_empty(*texts: str) -> list[str]:
    """Return the texts that are not empty. Functions that build sentences return "" when they have nothing to say."""
    return [text for text in texts if text]


def paragraph_of(*sentences: str) -> str:
    """Join the sentences that are not empty, with a space between them."""
    return " ".join(non_empty(*sentences))


def is_or_are(count: int) -> str:
    return "is" if count == 1 else "are"


def at_time(data: FailureData, time: float, *, capital: bool = False) -> str:
    """Return "on" and the date or, for data without a calendar, "after" and the test time."""
    preposition = "on" if data.start else "after"
    if capital:
        preposition = preposition.capitalize()
    return f"{preposition} {words.moment(data, time)}"


def about_alpha(model: Model, seen: int) -> list[str]:
    """Return a sentence on how to read a range for α, or no sentence if α is not the model's number of faults."""
    if not model.finite:
        return []
    below = f", so its range can start below the {counted(seen, 'failure')} already seen" if seen else ""
    return [f"α is the expected number of faults, not the actual count{below}."]
