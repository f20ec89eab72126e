"""Severities and priorities in their order of gravity."""

from __future__ import annotations

import math
import re

from ..wording.text import folded

# From the gravest down. Each level has its English names, then those of other languages.
_LEVELS = (
    r"blocker|blocking|block|show ?stopper|fatal|immediate|emergency|catastrophic|unbreak now"
    r"|blockierend|sofort|bloquante?|bloqueante|bloqueador|i[mn]m?ediat[ae]?|блокирующ\w+|немедленныи",
    r"highest|urgent|very high|very critical|crash|dringend|urgente|hoogste|срочныи",
    r"critical|kritisch|kritiek|critique|critic[ao]|критическ\w+",
    r"severe|serious|grave|schwerwiegend",
    r"high|important|error|hoch|hoog|haute?|elevee?|alt[ao]|высок\w+",
    r"major|majeure?|mayor|значительн\w+",
    r"medium|normal|moderate|average|warning|mittel|normaal|normale|moyenne?|medi[ao]|нормальныи|средн\w+",
    r"minor|mineure?|menor|незначительн\w+",
    r"low|info|niedrig|gering|laag|basse?|faible|baj[ao]|baix[ao]|низк\w+",
    r"lowest|very low|trivial|cosmetic|tweak|text|debug|laagste|triviale|тривиальн\w+",
    r"enhancement|feature|wishlist|suggestion",
)
_NAMES = [re.compile(rf"(?<!non )(?<!not )(?<!very )\b(?:{names})\b") for names in _LEVELS]
_NUMBERED = re.compile(r"(?:(?:s|p|sev|severity|prio|priority|class) ?)?(\d{1,2}|[a-e])(?: .*)?")
_LEVEL_OF_NUMBER = (0, 1.5, 3.5, 6, 8, 9)
"""For 0 to 5, since some trackers have numbers and words side by side."""
_MOST_WORDS = 3


def gravity(severity: str) -> tuple[float, float]:
    """Lower is graver, and infinite if unknown. The word decides, as in "5 - Critical", and then the number."""
    parts = re.findall(r"[^\W_]+", folded(severity))
    text = " ".join(parts)
    # Several trackers write a bare 0 for "none".
    numbered = text != "0" and _NUMBERED.fullmatch(text)
    number = (
        math.inf if not numbered else int(numbered[1], 36) - 9 if numbered[1].isalpha() else int(numbered[1])
    )
    level = next(
        (rank for rank, names in enumerate(_NAMES) if len(parts) <= _MOST_WORDS and names.search(text)), None
    )
    if level is None and numbered:
        return _LEVEL_OF_NUMBER[min(int(number), 5)], number
    return math.inf if level is None else level, number


def is_severity(text: str) -> bool:
    return gravity(text)[0] < math.inf


def serious(severities: list[str]) -> list[str]:
    """The two gravest, if there are milder ones too. They must be in order of gravity."""
    known = list(filter(is_severity, severities))
    return known[:2] if len(known) > 2 else []
