"""Readable output: plain warnings, and ASCII for any symbol that the console's encoding lacks, as on Windows."""

from __future__ import annotations

import re
import sys
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO

_EXPONENT = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_PLAIN = {
    **dict.fromkeys("−–—─", "-"),
    **dict.fromkeys("‘’", "'"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys("→▸", "->"),
    "×": "x",
    "·": "*",
    "±": "+/-",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "√": "sqrt",
    "λ": "lambda",  # Unicode spells it "lamda".
}


def encodable(text: str, encoding: str) -> str:
    """Return `text` with an ASCII spelling, such as 10^-7 or alpha, for each character that `encoding` lacks."""

    def fits(part: str) -> bool:
        return part.encode(encoding, "ignore").decode(encoding) == part

    def exponent(match: re.Match[str]) -> str:
        # Convert the whole exponent or none of it, since code pages have ¹, ² and ³ but no other raised digit.
        return match[0] if fits(match[0]) else "^" + unicodedata.normalize("NFKC", match[0]).replace("−", "-")

    if fits(text):
        return text
    return "".join(
        character if fits(character) else _written_out(character)
        for character in _EXPONENT.sub(exponent, text)
    )


@contextmanager
def readable_output() -> Iterator[None]:
    """Make everything that the block prints fit the encoding of its stream."""
    with redirect_stdout(_readable(sys.stdout)), redirect_stderr(_readable(sys.stderr)):
        yield


@contextmanager
def warnings_as_lines() -> Iterator[None]:
    """Print each warning as a line of our own, without Python's file name and line of code."""

    def show(message: Warning | str, *origin: Any) -> None:
        print(f"srgm: {message}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.showwarning = show  # type: ignore[assignment]
        yield


def _written_out(character: str) -> str:
    """Return a character in ASCII: its usual stand-in, its bare letter, its name, or else an escape."""
    if character in _PLAIN:
        return _PLAIN[character]
    if bare := unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode():
        return bare
    name = unicodedata.name(character, "").lower()
    if name.startswith("greek"):
        letter = name.split(" with ")[0].split()[-1]
        return letter.capitalize() if character.isupper() else letter
    if name and unicodedata.category(character).startswith("S"):
        return name
    return character.encode("ascii", "backslashreplace").decode()


class _ReadableStream:
    """A wrapper around a stream, which spells out the characters that the stream cannot encode."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        self._stream.write(encodable(text, self._stream.encoding))
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def _readable(stream: TextIO) -> Any:
    """Return the stream wrapped, unless it has no encoding (text in memory) or is None (no console)."""
    return _ReadableStream(stream) if getattr(stream, "encoding", None) else stream
