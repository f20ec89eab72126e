"""Exercises that check an answer without showing it."""

from __future__ import annotations

import hashlib
import math
import re
import secrets
from numbers import Real
from typing import Any

import numpy as np

_KEY = re.compile(r"(0|0\.\d+):([0-9a-f]{6})([0-9a-f]{12})")
"""A key: the tolerance, a salt, and the digest of the right answer."""
_STEPS = 20
"""Hashes match only exactly, so a number is rounded to a grid before hashing. The tolerance spans this many steps."""


class Exercise:
    """A check of one answer in a notebook. Its key is a hash, so the answer cannot be read from it.

    Parameters
    ----------
    key : str
        From `Exercise.key_for`.
    hint : str, optional
        Shown after a wrong answer.

    Examples
    --------
    >>> exercise = srgm.Exercise(srgm.Exercise.key_for(173.3), hint="Solve exp(-0.004 t) = 1/2.")
    >>> exercise.check(250)
    Not right yet. Hint: Solve exp(-0.004 t) = 1/2.
    >>> exercise.check(173)
    Right.
    """

    def __init__(self, key: str, hint: str = "") -> None:
        parts = _KEY.fullmatch(key) if isinstance(key, str) else None
        if not parts:
            raise ValueError(f"{key!r} is not an exercise's key. Make one with Exercise.key_for(answer).")
        self._tolerance = float(parts[1])
        self._salt = parts[2]
        self._digest = parts[3]
        self._hint = hint

    @staticmethod
    def key_for(answer: float | str, tolerance: float | None = None) -> str:
        """Return a new key for the right answer.

        Parameters
        ----------
        answer : number or str
            Text is compared without regard to case, spaces, hyphens or underscores.
        tolerance : float, optional
            The relative error to allow, from 0.000001 to 0.5. Left out, it is 0.01 for a float, and an
            integer must be exact.
        """
        value = _plain(answer)
        if value is None or value == "":
            raise ValueError(f"The answer must be one finite number, or text, not {answer!r}.")
        if tolerance is None:
            tolerance = 0.01 if isinstance(value, float) else 0
        elif isinstance(value, str) or not 1e-6 <= tolerance <= 0.5:
            raise ValueError("A tolerance is for a number, and lies from 0.000001 to 0.5 (0.01 means 1%).")
        written = np.format_float_positional(float(tolerance), trim="-")
        salt = secrets.token_hex(3)
        return f"{written}:{salt}{_digest(salt, _forms(value, tolerance, reach=0)[0])}"

    def accepts(self, answer: Any) -> bool:
        """Return whether `answer` is right."""
        value = _plain(answer)
        forms = [] if value is None else _forms(value, self._tolerance, reach=_STEPS)
        return any(_digest(self._salt, form) == self._digest for form in forms)

    def check(self, answer: Any) -> None:
        """Print whether `answer` is right. This never raises an error. `...` or None means no answer yet."""
        print(self._reply(answer))

    def _reply(self, answer: Any) -> str:
        """Return what to tell the student about `answer`, with advice on common mistakes of form."""
        if answer is ... or answer is None:
            return "Not answered yet. Put your answer in place of the three dots, and run both cells."
        if self.accepts(answer):
            return "Right."
        value = _plain(answer)
        hint = f" Hint: {self._hint}" if self._hint else ""
        if value is None:
            kind = (
                "infinite or undefined" if isinstance(answer, float) else f"of type {type(answer).__name__}"
            )
            return f"Give one number, or a word in quotes. Your answer is {kind}.{hint}"
        if isinstance(value, str):
            if self._tolerance or value.isdigit():
                return f"Give a number, without quotes or a unit.{hint}"
        elif self._tolerance and 0 < value <= 100 and self.accepts(value / 100):
            return "That is 100 times too large. Write a percentage as a fraction, such as 0.25 for 25%."
        return f"Not right yet.{hint}"


def _plain(answer: Any) -> int | float | str | None:
    """Return the answer as one finite number or as simplified text, or None if it is neither."""
    if isinstance(answer, np.ndarray | np.generic) and answer.size == 1:
        answer = answer.item()
    if isinstance(answer, str):
        return re.sub(r"[\s_-]", "", answer.casefold())
    if isinstance(answer, bool) or not isinstance(answer, Real) or not abs(answer) < 1e300:  # type: ignore[operator]
        return None
    return answer if isinstance(answer, int) else float(answer)


def _forms(value: float | str, tolerance: float, reach: int) -> list[str]:
    """Return the texts to hash: the value itself, or its step on a logarithmic scale and `reach` steps to each side."""
    if isinstance(value, str):
        return [f"text {value}"]
    if not tolerance or not value:
        return [repr(value + 0.0)]  # Adding 0.0 turns 3 into 3.0, and -0.0 into 0.0.
    # A factor of 1 + tolerance is _STEPS steps.
    step = round(math.log(abs(value)) / math.log1p(tolerance) * _STEPS)
    return [f"{value > 0} {near}" for near in range(step - reach, step + reach + 1)]


def _digest(salt: str, form: str) -> str:
    return hashlib.sha256(f"{salt} {form}".encode(errors="replace")).hexdigest()[:12]
