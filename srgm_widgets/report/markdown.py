"""Blocks as Markdown, in the dialect that GitHub, GitLab, pandoc and Quarto share."""

from __future__ import annotations

import hashlib
import io
import re
import zipfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from ..core.wording.text import printable
from ..io.atomic import write_atomically
from ..state.analysis import FilePath
from ..views.view import Table
from .blocks import Block, Figure, Text, Tiles
from .pictures import picture

_PATTERNS = {
    "title": "# {}",
    "chapter": "## {}",
    "opening": "### {}",
    "heading": "### {}",
    "verdict": "**{}**",
    "answer": "**{}**",
    "bullet": "- {}",
    "pressing": "> {}",
    "warning": "> {}",
}
_MARKUP = re.compile(
    r"[\\`*_\[\]<>#|~$&^@{}]"
    r"|^[-+=:%(]"  # A list, a rule, a definition or a title block.
    r"|:(?=[^\s\d])|(?<=www)\.",  # An address or an emoji.
    re.IGNORECASE,
)
_NUMBERED = re.compile(r"^(\w{1,9})([.)])(?= |$)")
"""A first word such as "1." or "a)", which would start a numbered list."""
_PICTURE = re.compile(r"chart-[0-9a-f]{12}\.png")


def markdown(blocks: Sequence[Block], link: Callable[[Figure], str] | None = None) -> str:
    """Return the blocks as Markdown. `link` gives a figure's address; without it, figures are left out."""
    parts = []
    for block in blocks:
        if isinstance(block, Text):
            parts.append(_PATTERNS.get(block.kind, "{}").format(_literal(block.words)))
        elif isinstance(block, Table):
            parts.append(_table(block))
        elif isinstance(block, Tiles):
            labels, figures, remarks = zip(*block.tiles, strict=True)
            parts.append(_table(Table(labels, [figures, remarks])))
        elif link:
            parts.append(f"![{_literal(block.chart.description)}]({link(block)})")
    return "\n\n".join(parts) + "\n"


def _table(table: Table) -> str:
    lines = [list(map(_literal, table.header))]
    for row, _, link in table.dressed_rows():
        first, *others = map(_literal, row)
        if link:
            address = quote(link, safe=":/?=&#%+@,;")
            first = f"[{first}]({address})"
        lines.append([first, *others])
    header, *rows = (f"| {' | '.join(line)} |" for line in lines)
    return "\n".join([header, "|---" * len(table.header) + "|", *rows])


def markdown_with_pictures(blocks: Sequence[Block], folder: FilePath) -> str:
    """Save the charts in a folder, and return Markdown that links to them."""
    text, pictures = _with_pictures(blocks, Path(folder).as_posix())
    _save(pictures, Path(folder).expanduser())
    return text


def write_markdown(blocks: Sequence[Block], path: Path) -> None:
    """Write a Markdown file, and its pictures in a folder beside it.

    A picture is named by a hash of its content, so new pictures never spoil the old report before it is replaced.
    Afterwards the pictures that are not needed are removed: the old ones, or the new ones if writing failed.
    """
    folder = path.expanduser().with_name(_folder_for(path.stem))
    text, pictures = _with_pictures(blocks, folder.name)
    existing = {file.name for file in folder.glob("*") if _PICTURE.fullmatch(file.name)}
    to_remove = pictures.keys() - existing
    try:
        _save(pictures, folder)
        write_atomically(path, text)
        to_remove = existing - pictures.keys()
    finally:
        with suppress(OSError):
            for name in to_remove:
                (folder / name).unlink(missing_ok=True)
            folder.rmdir()  # This fails, harmlessly, unless the folder is empty.


def zipped_markdown(blocks: Sequence[Block], stem: str) -> bytes:
    """Return a zip archive of the Markdown file and its folder of pictures."""
    folder = _folder_for(stem)
    text, pictures = _with_pictures(blocks, folder)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(f"{stem}.md", text)
        for name, content in pictures.items():
            archive.writestr(f"{folder}/{name}", content)
    return buffer.getvalue()


def _with_pictures(blocks: Sequence[Block], folder: str) -> tuple[str, dict[str, bytes]]:
    """Return Markdown that links to pictures in `folder`, and each picture's content by its file name."""
    pictures = {}

    def link(figure: Figure) -> str:
        content = picture(figure.chart, vector=False, size=figure.size, dpi=150)
        name = f"chart-{hashlib.sha256(content).hexdigest()[:12]}.png"
        pictures[name] = content
        return quote(f"{folder}/{name}")

    return markdown(blocks, link), pictures


def _save(pictures: dict[str, bytes], folder: Path) -> None:
    for name, content in pictures.items():
        folder.mkdir(exist_ok=True)
        write_atomically(folder / name, content)


def _folder_for(stem: str) -> str:
    return f"{stem}-pictures"


def _literal(words: str) -> str:
    """Return the text on one line, with everything escaped that Markdown would take for markup."""
    escaped = _MARKUP.sub(r"\\\g<0>", " ".join(printable(words).split()))
    return _NUMBERED.sub(r"\1\\\2", escaped)
