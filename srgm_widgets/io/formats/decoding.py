"""Any text into tidy UTF-8. It stays as bytes, since a string may take four times the room."""

from __future__ import annotations

import codecs
import re

from ...core.base.errors import DataError
from ...core.wording.messages import Message, Option
from ..notes import Notes, changed_by, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    rb"%PDF": "a PDF. Copy the table from it and paste the text",
    rb"\x89PNG|\xff\xd8\xff": "a picture. The table is needed as text",
    # gzip and compress, bzip2, xz, lzma, lzip, Zstandard, LZ4, 7-Zip, RAR and tar
    rb"\x1f[\x8b\x9d]|BZh\d1AY&SY|\xfd7zXZ|\]\0\0.\0|LZIP\x01|\(\xb5/\xfd|\x04\x22M\x18|7z\xbc\xaf|Rar!\x1a"
    rb"|.{257}ustar(?:\0|  \0)": "a compressed file or an archive. Unpack it first",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp949", "big5"]


def as_utf8(content: str | bytes, encoding: str | None, notes: Notes) -> bytes:
    """`content` without what terminals and old editors leave in it. A first BOM and CR LF stay, to save a copy."""
    if isinstance(content, bytes):
        for signature, advice in _OTHER_FORMATS.items():
            if re.match(signature, content, re.S):
                raise DataError(f"This is {advice}.")
        if (declared := encoding or _marked_encoding(content)) or not _is_utf8(content):
            content = _decoded(content, declared, notes)
    return _tidy(content.encode(errors="replace") if isinstance(content, str) else content)


def text_of(content: bytes) -> str:
    """Of what `as_utf8` gives, or of a part of it."""
    return content.decode("utf-8-sig", "ignore").replace("\r\n", "\n")


def _is_utf8(content: bytes) -> bool:
    pieces = (content[start : start + 2**16] for start in range(0, len(content), 2**16))
    try:
        return content.isascii() or all(codecs.iterdecode(pieces, "utf-8"))
    except UnicodeError:
        return False


def _decoded(content: bytes, declared: str | None, notes: Notes) -> str:
    if not declared:
        guess = _code_page(content)
        notes.tell(changed_by(f"text decoded as {guess}", "encoding"))
        return content.removeprefix(codecs.BOM_UTF8).decode(guess, errors="replace")
    try:
        return content.decode(declared)
    except LookupError:
        raise DataError(f'There is no encoding {quoted(declared)}. Try "utf-8" or "cp1252".') from None
    except ValueError as error:
        raise DataError(
            Message(f"The file is not valid {declared} ({error}). Try ", Option("encoding"), ".")
        ) from None


def _tidy(content: bytes) -> bytes:
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", content[:2000])) > max(2, len(content[:2000]) // 50):
        raise DataError("This is not a text file or a workbook. Save the table as CSV.")
    # Looking for one byte is far quicker than looking for a pattern.
    for sign, pattern, replacement in (
        (b"\r", rb"\r(?!\n)", b"\n"),
        (b"\x1b", rb"\x1b\[[0-9;]*m", b""),
        (b"\xef", rb"\xef\xbb\xbf(?<=[\s\S]{4})", b""),
    ):
        content = re.sub(pattern, replacement, content) if sign in content else content
    for control in (b"\x00", b"\x0c", b"\x1a"):
        content = content.replace(control, b"") if control in content else content
    has_fence = b"`" in content and b"```" in content
    return re.sub(rb"(?m)^(?:\xef\xbb\xbf)? *```\w* *(?=\r?$)", b"", content) if has_fence else content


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
