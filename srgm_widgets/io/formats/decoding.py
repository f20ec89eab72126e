"""Turns any text into tidy UTF-8. The text stays as bytes, since a string may take four times the memory."""

from __future__ import annotations

import codecs
import re

from ...core.base.errors import DataError
from ...core.wording.messages import Message, Option
from ..notes import Notes, changed_by, quoted

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# How files of other formats begin, and what to tell the user of each.
_OTHER_FORMATS = {
    rb"%PDF": "a PDF. Copy the table from it and paste the text",
    rb"\x89PNG|\xff\xd8\xff": "a picture. The table is needed as text",
    # gzip and compress, bzip2, xz, lzma, lzip, Zstandard, LZ4, 7-Zip, RAR and tar
    rb"\x1f[\x8b\x9d]|BZh\d1AY&SY|\xfd7zXZ|\]\0\0.\0|LZIP\x01|\(\xb5/\xfd|\x04\x22M\x18|7z\xbc\xaf|Rar!\x1a"
    rb"|.{257}ustar(?:\0|  \0)": "a compressed file or an archive. Unpack it first",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp949", "big5"]
"""The encodings that a guess chooses among: Western, Central European, Cyrillic, Japanese, Chinese and Korean."""
_CHUNK_BYTES = 2**16
_CONTROL_BYTE = re.compile(rb"[\x01-\x08\x0e-\x19]")  # Such as a backspace, but no tab, line break or escape
_CODE_FENCE = re.compile(rb"(?m)^(?:\xef\xbb\xbf)? *```\w* *(?=\r?$)")  # Markdown's line "```csv"
# A byte that every match contains, a pattern, and its replacement. Looking for the byte first is far quicker.
_REPLACEMENTS = (
    (b"\r", rb"\r(?!\n)", b"\n"),  # The line end of old Macs
    (b"\x1b", rb"\x1b\[[0-9;]*m", b""),  # A terminal's colour, such as ESC[31m
    (b"\xef", rb"\xef\xbb\xbf(?<=[\s\S]{4})", b""),  # A byte order mark after the start, from joined files
)
_STRAY_BYTES = (b"\x00", b"\x0c", b"\x1a")  # NUL, a page break, and the end of a file in DOS


def as_utf8(content: str | bytes, encoding: str | None, notes: Notes) -> bytes:
    """Return the content as UTF-8, without what terminals and old editors leave in it.

    A leading byte order mark and CR LF line ends stay, to avoid copying the content. `text_of` removes them.
    """
    if isinstance(content, bytes):
        for signature, advice in _OTHER_FORMATS.items():
            if re.match(signature, content, re.S):
                raise DataError(f"This is {advice}.")
        declared = encoding or _marked_encoding(content)
        if declared or not _is_utf8(content):
            content = _decoded(content, declared, notes)
    return _tidy(content.encode(errors="replace") if isinstance(content, str) else content)


def text_of(content: bytes) -> str:
    """Decode the result of `as_utf8`, or a slice of it, which may end within a character."""
    return content.decode("utf-8-sig", "ignore").replace("\r\n", "\n")


def _is_utf8(content: bytes) -> bool:
    """Return whether the content is valid UTF-8. It is decoded in pieces, to save memory."""
    pieces = (content[start : start + _CHUNK_BYTES] for start in range(0, len(content), _CHUNK_BYTES))
    try:
        return content.isascii() or all(codecs.iterdecode(pieces, "utf-8"))
    except UnicodeError:
        return False


def _decoded(content: bytes, declared: str | None, notes: Notes) -> str:
    """Return the text in the `declared` encoding, or else in a guessed one, which is noted."""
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
    """Return the content without stray control bytes, colours and code fences. Refuse a binary file."""
    start = content[:2000]
    # A text may have a stray control byte or two, whereas random bytes have about 8 in 100.
    if len(_CONTROL_BYTE.findall(start)) > max(2, len(start) // 50):
        raise DataError("This is not a text file or a workbook. Save the table as CSV.")
    for byte, pattern, replacement in _REPLACEMENTS:
        if byte in content:
            content = re.sub(pattern, replacement, content)
    for byte in _STRAY_BYTES:
        if byte in content:
            content = content.replace(byte, b"")
    if b"`" in content and b"```" in content:  # One byte is quicker to look for than three.
        content = _CODE_FENCE.sub(b"", content)
    return content


def _marked_encoding(content: bytes) -> str | None:
    """Return the kind of UTF-16 or UTF-32 that the first bytes show, or None if they show neither."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 still shows in the zero byte of every digit and Latin letter.
    even, odd = content[:400:2], content[1:400:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        are_mostly_zero = 2 * zeros.count(0) > len(zeros)
        are_others_seldom_zero = 4 * others.count(0) < len(others)
        if are_mostly_zero and are_others_seldom_zero:
            return encoding
    return None


def _code_page(content: bytes) -> str:
    """Return the likeliest encoding of a text that is not UTF-8."""
    from charset_normalizer import from_bytes

    cells = re.split(rb'[\r\n\t",;]+', content[:1_000_000])
    # Only cells with non-ASCII letters are sampled, since the many ASCII cells would swamp the statistics.
    sample = b" ".join(cell for cell in cells if not cell.isascii())[:20_000]
    # Western text has its accents among plain letters, and too few of them for statistics to work on.
    # Nor does Western text use 0x81 and 0x83, with which Japanese signs and katakana begin.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x83]", sample):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
