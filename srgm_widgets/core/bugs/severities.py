"""Severities and priorities in their order of gravity."""

from __future__ import annotations

import math
import re

from ..text import folded

# From the gravest down. Each level has its English names, then those of other languages.
_LEVELS = (
    r"blocker|blocking|block|show ?stopper|fatal|immediate|emergency|catastrophic|unbreak now"
    r"|blockierend|sofort|bloquante?|bloqueante|bloqueador|i[mn]m?ediat[ae]?|блокирующ\w+|немедленныи",
    r"crash",
    r"critical|urgent|highest|very high|kritisch|dringend|critique|critic[ao]|urgente|критическ\w+|срочныи",
    r"severe|serious|grave|schwerwiegend",
    r"high|important|error|hoch|haute?|elevee?|alt[ao]|высок\w+",
    r"major|majeure?|mayor|значительн\w+",
    r"medium|normal|moderate|average|warning|mittel|normale|moyenne?|medi[ao]|нормальныи|средн\w+",
    r"minor|mineure?|menor|незначительн\w+",
    r"low|info|niedrig|gering|basse?|faible|baj[ao]|baix[ao]|низк\w+",
    r"lowest|very low|trivial|cosmetic|tweak|text|debug|triviale|тривиальн\w+",
    r"enhancement|feature|wishlist|suggestion",
)
_NUMBERED = re.compile(r"(?:(?:s|p|sev|severity|prio|priority) ?)?(\d{1,2})(?: .*)?")


def gravity(severity: str) -> tuple[float, float]:
    """Lower is graver. A number, as in "P1" or "S2 - Critical", goes before the word. Infinite if unknown."""
    text = " ".join(re.findall(r"[^\W_]+", folded(severity)))
    numbered = _NUMBERED.fullmatch(text)
    named = (rank for rank, names in enumerate(_LEVELS) if re.fullmatch(rf"(?:\w* ?\d+ )?(?:{names})", text))
    return int(numbered[1]) if numbered else math.inf, next(named, math.inf)


def is_severity(text: str) -> bool:
    return min(gravity(text)) < math.inf


def serious(severities: list[str]) -> list[str]:
    """The two gravest, if there are milder ones too. They must be in order of gravity."""
    known = list(filter(is_severity, severities))
    return known[:2] if len(known) > 2 else []
