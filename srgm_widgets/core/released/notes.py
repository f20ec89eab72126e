"""Notes and warnings as earlier releases stored them, turned into concerns.

They were stored as sentences without codes, so only their wording can tell what they were.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import TypeAlias

from ..concerns.codes import CODES
from ..concerns.concern import CHECK_THE_READING, Concern, Remedy
from ..wording.messages import Message, Option, sentence
from .messages import Advice, Doubt

StoredNote: TypeAlias = str | Advice | Doubt

_CODES_OF_TOPIC = {
    "column": ("rival-column", "later-date", "backlog-column"),
    "kind": ("running-total",),
    "fixes": ("rows-of-fixes",),
    "paging": ("partial-export",),
    "only open": ("only-open", "open-filter"),
    "only closed": ("only-closed", "closed-filter"),
    "types": ("other-work",),
    "passes": ("passed-tests",),
    "repeats": ("repeated-keys",),
    "fix version": ("fix-version-filter",),
}
_CODE_OF_PHRASE = {
    "taken as the date of failure": "later-date",
    "taken as new failures": "backlog-column",
    "keeps only open bugs": "open-filter",
    "keeps only closed bugs": "closed-filter",
    "so the growth may not be real": "effort-fell",
    "failures stop dead": "sudden-drop",
    "reports were made within 10 minutes": "bulk-import",
    "time that is still to come": "untested-time",
}
_CODE_OF_LABEL = {
    "Leave out duplicates": "rejected-reports",
    "Leave out rejected reports": "rejected-reports",
    "Keep the quiet time": "quiet-time-lost",
    "Keep them too": "new-value",
}


def codes_of_topics(topics: Iterable[str]) -> tuple[str, ...]:
    """Return the codes of the doubts that had these topics."""
    return tuple(code for topic in topics for code in _CODES_OF_TOPIC.get(topic, ()))


def concern_of_note(stored: StoredNote) -> Concern:
    """Return a concern that prints as the note did. The note may be a clause or a sentence."""
    note, remedy = (stored, None) if isinstance(stored, str) else (stored.note, stored.remedy)
    if isinstance(stored, Doubt):
        code = _CODES_OF_TOPIC.get(stored.question.topic, ("rival-column",))[0]
    else:
        code = _CODE_OF_LABEL.get(remedy.label, "assumption") if remedy else "assumption"
    # A known phrase identifies the code more exactly than the topic or the label does.
    code = next((known for phrase, known in _CODE_OF_PHRASE.items() if phrase in note), code)

    text = Message(note) if note.endswith(".") else sentence(note)
    remedies = (Remedy("as-stored", dict(remedy.options), remedy.label),) if remedy else ()
    whole = Concern(code, text, CHECK_THE_READING, remedies)
    finding, advice = _finding_and_advice(text)
    parted = replace(whole, finding=finding, advice=advice)
    # The note must print as it was stored, so a split that would change it is not used.
    return parted if parted.text == text else whole


def _finding_and_advice(text: Message) -> tuple[str, str]:
    """Split a stored note into its finding and its advice.

    Advice that names options is in brackets at the end of the note. Other advice follows the first sentence.
    """
    places = [place for place, part in enumerate(text.parts) if isinstance(part, Option)]
    if not places:
        finding, *advice = re.split(r"(?<=\.) (?=[A-Z])", text, maxsplit=1)
        return finding, "".join(advice) or CHECK_THE_READING
    finding, _, lead = Message(*text.parts[: places[0]]).rpartition(" (")
    close = Message(*text.parts[places[-1] + 1 :]).removesuffix(").")
    return f"{finding}.", sentence(Message(lead, *text.parts[places[0] : places[-1] + 1], close))


def concern_of_warning(warning: Warning) -> Concern:
    """Return the concern for a stored warning on priors, or on the models that an average left out."""
    codes = ("improper-posterior", "prior-conflict")
    code = next((code for code in codes if CODES[code].warning is type(warning)), "models-left-out")
    return Concern(code, str(warning))
