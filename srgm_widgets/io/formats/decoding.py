"""Bytes into text."""

from __future__ import annotations

import codecs
import re

from ...core.errors import DataError
from ...core.messages import Message, Option
from ..notes import Notes, changed_by, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    b"%PDF": "a PDF. Copy the table from it and paste the text",
    b"\x1f\x8b": "a compressed file. Unpack it first",
    b"\x89PNG": "a picture. The table is needed as text",
    b"\xff\xd8\xff": "a picture. The table is needed as text",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp949", "big5"]


def decode(content: bytes, encoding: str | None, notes: Notes) -> str:
    for signature, advice in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise DataError(f"This is {advice}.")
    declared = encoding or _marked_encoding(content)
    try:
        return content.decode(declared or "utf-8")
    except LookupError:
        raise DataError(f'There is no encoding {quoted(encoding)}. Try "utf-8" or "cp1252".') from None
    except ValueError as error:
        if declared:
            raise DataError(
                Message(f"The file is not valid {declared} ({error}). Try ", Option("encoding"), ".")
            ) from None
    guess = _code_page(content)
    notes.tell(changed_by(f"text decoded as {guess}", "encoding"))
    return content.removeprefix(codecs.BOM_UTF8).decode(guess, errors="replace")


def tidy(text: str) -> str:
    """`text` with one kind of line end, and without what terminals and old editors leave in it."""
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:2000])) > max(2, len(text[:2000]) // 50):
        raise DataError("This is not a text file or a workbook. Save the table as CSV.")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = re.sub(r"\x1b\[[0-9;]*m", "", text)
    for control in "\x00\x0c\x1a\ufeff":
        text = text.replace(control, "")
    return re.sub(r"(?m)^ *```\w* *$", "", text) if "```" in text else text


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 still shows in the zero byte of every digit and Latin letter.
    even, odd = content[:400:2], content[1:400:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) and 4 * others.count(0) < len(others):
            return encoding
    return None


def _code_page(content: bytes) -> str:
    from charset_normalizer import from_bytes

    cells = re.split(rb'[\r\n\t",;]+', content[:1_000_000])  # The plain ones would drown the others.
    sample = b" ".join(cell for cell in cells if not cell.isascii())[:20_000]
    # Western text has its accents among plain letters, and too few of them for statistics to work on.
    # It has no use for 0x81 and 0x83, with which Japanese signs and katakana begin.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x83]", sample):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
