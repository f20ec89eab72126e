"""The order of severities and priorities: as the user has set it, or as their words and numbers suggest."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from ..wording.text import folded, without_accents
from .fields import is_placeholder, key_of

# From the most severe down, so a lower level is worse. Each level has its English names, then those of other languages.
_LEVELS = (
    r"blocker|blocking|block|show ?stopper|fatal|immediate|emergency|catastrophic|unbreak now"
    r"|blockierend|sofort|bloquante?|bloqueante|bloqueador|i[mn]m?ediat[ae]?|блокирующ\w+|немедленный"
    r"|今すぐ|致命的?|치명적|立刻",
    r"highest|urgent|crash|höchste|dringend|urgente|hoogste|срочный|急いで|緊急|紧急|긴급",
    r"critical|kritisch|kritiek|critique|critic[ao]|критическ\w+",
    r"severe|serious|grave|schwerwiegend|严重",
    r"high|important|error|hoch|hoog|haute?|elevee?|alt[ao]|высок\w+|高め?|높음",
    r"major|majeure?|mayor|значительн\w+|중요",
    r"medium|normal|moderate|average|warning|mittel|normaal|normale|moyenne?|medi[ao]|нормальный|средн\w+"
    r"|通常|普通|一般|中|보통",
    r"minor|mineure?|menor|незначительн\w+|경미",
    r"low|info|niedrig|gering|laag|bas(?:se|sa)?|faible|baj[ao]|baix[ao]|низк\w+|低め?|낮음",
    r"lowest|niedrigste|trivial|cosmetic|tweak|text|debug|laagste|triviale|тривиальн\w+",
    r"enhancement|feature|wishlist|suggestion",
)
_NAMES = [re.compile(rf"\b(?:{without_accents(names)})\b") for names in _LEVELS]
_HIGHEST, _CRITICAL = 1, 2
"""The indices of "highest" and "critical" in `_LEVELS`."""
_MIDDLE = 5.5
"""The level between "major" and "medium", which divides the scale into a severe half and a mild half."""
_LEVEL_OF_NUMBER = (-1, 0, 3.5, 6, 8, 9)
"""The levels of the numbers 0 to 5, in an export that mixes numbers and words.

They follow Mozilla, whose S1 took the place of "blocker".
"""
_PREFIX = r"severity|sev|priority|prio|class|s|p"
_NUMBERED = re.compile(rf"(?:({_PREFIX}) ?)?(\d{{1,2}}|[a-e]$)(?: (.*))?")
"""A prefix, a number or letter, and words, as in "s2", "sev 1 critical" or "class a"."""
_GLOSS = re.compile(r"\s[-–—/]\s|[:(,;]")
"""What separates a severity from its explanation, as in "2 - High" or "Low (no crash)"."""
_NEGATION = re.compile(r"\b(?:not?|non|nicht|kein\w*|pas|nao|не)\b")
_VERY = re.compile(r"(?:very|sehr|tres|muy|muito|molto|zeer|очень) (.*)")
_FILLER = re.compile(r"\b(?:priority|severity|impact|risk|level|bug|defect|issue|release)\b")
"""Words that say nothing of the level, as in "high priority"."""
_MOST_WORDS = 3
"""In a longer phrase, a word such as "high" may be about anything."""


class _Grade(NamedTuple):
    """What a severity's own text says. "S2 - High" has the prefix "s", the number 2 and the words "high"."""

    prefix: str
    number: float
    words: str
    level: float
    """The level that the words name. Both `level` and `number` are infinite if the text has none."""


def _grade(severity: str) -> _Grade:
    """Split a severity's text into its prefix, its number and its words."""
    phrases = [" ".join(re.findall(r"[^\W_]+", part)) for part in _GLOSS.split(folded(severity[:200]))]
    phrases = [phrase for phrase in phrases if phrase]
    if len(phrases) > 1 and re.fullmatch(_PREFIX, phrases[0]):  # "Severity: 2" is one phrase after all.
        phrases = [f"{phrases[0]} {phrases[1]}", *phrases[2:]]

    prefix, number = "", math.inf
    if phrases and not names_no_severity(severity) and (numbered := _NUMBERED.fullmatch(phrases[0])):
        prefix, mark, rest = numbered.groups("")
        number = ord(mark) - ord("a") + 1 if mark.isalpha() else int(mark)
        phrases[0] = rest

    # What follows the first phrase only explains it, as in "Low (no crash)".
    words = next((phrase for phrase in phrases if phrase), "")
    return _Grade(prefix, number, words, _level_of(words))


def _level_of(words: str) -> float:
    """Return the most severe level that the words name, or infinity if they name none, as in "not critical"."""
    if len(words.split()) > _MOST_WORDS or _NEGATION.search(words):
        return math.inf
    if very := _VERY.fullmatch(words):
        level = _level_of(very[1])
        # "Very high" is "highest", and "very low" is one level milder than "low".
        return min(level, _HIGHEST) if level < _MIDDLE else level + 1
    return next((level for level, names in enumerate(_NAMES) if names.search(words)), math.inf)


def _is_plain(words: str) -> bool:
    """Return whether every word is known. An unknown one may change the meaning, as in "super critical"."""
    rest = _VERY.sub(r"\1", _FILLER.sub("", words).strip())
    return any(names.fullmatch(rest) for names in _NAMES)


def names_no_severity(text: str) -> bool:
    """Return whether this is a tracker's way to say that no severity has been set. Several write a bare 0."""
    return text == "0" or is_placeholder(text)


def severity_key(severity: str) -> tuple[float, float]:
    """Return the level and the number, as a key that sorts the most severe first. Each is infinite if unknown."""
    grade = _grade(severity)
    if grade.level == math.inf and grade.number < math.inf:
        return _LEVEL_OF_NUMBER[min(int(grade.number), 5)], grade.number
    return grade.level, grade.number


def is_severity(text: str) -> bool:
    """Return whether the text has a word or a number that is recognised as a severity."""
    return severity_key(text)[0] < math.inf


def sounds_severe(severity: str) -> bool:
    """Return whether the severity's word or number is at least as severe as "Critical"."""
    return severity_key(severity)[0] <= _CRITICAL


class Scale:
    """The order of an export's severities.

    `holds` are the severities in the export. `declared` is the user's order, without which the order is guessed.
    """

    def __init__(self, holds: Sequence[str], declared: Sequence[str] | None = None) -> None:
        self._declared = {key_of(name): place for place, name in enumerate(declared or ())}
        self._grades = {name: _grade(name) for name in holds if not names_no_severity(name)}
        spellings = {key_of(name): name for name in (*(declared or ()), *self._grades)}
        self.order = sorted(spellings.values(), key=self.sort_key)
        """The most severe first. Any whose place is not known come last."""

    def rank(self, severity: str) -> float:
        """Return a number that is lower for a worse severity, and infinite if its place is not known."""
        if self._declared:
            return self._declared.get(key_of(severity), math.inf)
        if not self._is_numbered:
            return severity_key(severity)[0]
        number = _grade(severity).number
        is_rising_scale = self._agreement < 0
        return -number if is_rising_scale and number < math.inf else number

    def sort_key(self, severity: str) -> tuple[float, float]:
        """Return the rank and then the number, which orders the severities of one level."""
        return self.rank(severity), _grade(severity).number

    def is_ranked(self, severity: str) -> bool:
        return self.rank(severity) < math.inf

    def serious(self) -> list[str]:
        """Return the two worst severities, or [] if fewer than three have a known rank."""
        ranked = list(filter(self.is_ranked, self.order))
        return ranked[:2] if len(ranked) > 2 else []

    def guesses(self, *, may_mix: bool) -> list[str]:
        """Return the severities whose place in the order is only a guess.

        `may_mix` says that the tracker is known to mix bare numbers with words, so such a mix is not a guess.
        """
        if len(self._grades) < 2:
            return []
        grades = self._grades.values()
        if unknown := [name for name in self.order if not self.is_ranked(name)]:
            return unknown
        if self._is_numbered:
            is_one_scale = len({grade.prefix[:1] for grade in grades}) == 1  # Not S1 beside P1.
            is_clear = is_one_scale and self._direction_is_clear()
        else:
            is_clear = all(_is_plain(grade.words) or (may_mix and not grade.words) for grade in grades)
        return [] if is_clear else self.order

    @cached_property
    def _is_numbered(self) -> bool:
        """Whether every severity has a number, which then sets the order."""
        return len(self._grades) > 1 and all(grade.number < math.inf for grade in self._grades.values())

    @cached_property
    def _agreement(self) -> float:
        """A score that is above 0 if the words say that 1 is the worst, and below 0 on a scale such as "5-Urgent"."""
        grades = self._grades.values()
        middle = sum(grade.number for grade in grades) / len(grades)
        known = (grade for grade in grades if grade.level < math.inf)
        # Like a covariance of level and number. The fixed middle lets even one known word show the direction.
        return sum((grade.level - _MIDDLE) * (grade.number - middle) for grade in known)

    def _direction_is_clear(self) -> bool:
        """Return whether it is clear which end of a numbered scale is the worst.

        Bare numbers, and codes such as S1 or P1, put the worst first. Any words beside them must agree with the order.
        """
        grades = [self._grades[name] for name in self.order]
        levels = [grade.level for grade in grades if grade.level < math.inf]
        if not levels:
            return all(grade.prefix or not grade.words for grade in grades)
        return self._agreement != 0 and levels == sorted(levels)
