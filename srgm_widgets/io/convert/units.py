"""The time unit that a column's name, or the prose above the table, states."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..syntax.words import UNITS, folded, words


def unit_in(name: str) -> str | None:
    """The time unit that a column's name gives: the last one, as in "Test time per day (h)"."""
    plural = re.sub(r"(?i)'s\b|(day|week|month|hour|minute|second)\(s\)", r"\1", name)
    return next((UNITS[word] for word in reversed(words(plural).split()) if word in UNITS), None)


def unit_in_prose(lines: Sequence[str], *, of_intervals: bool) -> str | None:
    """The unit that prose states, if it states just one. "Tested for 3 weeks" states none."""
    text = folded(" ".join(lines)[:5000])
    clock = r"(?:cpu |wall.clock |calendar |working |test )?"
    stated = re.findall(rf"(?:\bin |\(){clock}(?=([a-z]+s)\b)", text)
    stated += re.findall(rf"\bunits?(?: is| are| in|:| =)? {clock}(?=([a-z]+))", text)
    stated += [word for line in lines if set(found := words(line).split()) <= UNITS.keys() for word in found]
    if of_intervals and not UNITS.keys() & stated:
        stated = re.findall(
            r"(?:per|each) (\w+)", text.replace("daily", "per day").replace("weekly", "per week")
        )
    units = {UNITS[word] for word in stated if word in UNITS}
    return units.pop() if len(units) == 1 else None
