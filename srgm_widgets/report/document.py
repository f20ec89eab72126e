"""The report as a file, in the format that its name asks for."""

from __future__ import annotations

from pathlib import Path

from ..io.atomic import write_atomically
from ..state.analysis import Analysis, FilePath
from .contents import Contents, Sections, contents
from .markdown import write_markdown, zipped_markdown

FORMATS = {".html": "HTML", ".docx": "Word", ".md": "Markdown"}


def write_report(analysis: Analysis, path: FilePath | None, sections: Sections = None) -> Path | str:
    if path is None:
        return _html(contents(analysis, sections))
    file = Path(path)
    if (suffix := file.suffix.lower()) not in (*FORMATS, ".htm"):
        # The rule also keeps a data file from being overwritten by a slip of the hand.
        raise ValueError(f"The name of a report must end in .html, .docx or .md, unlike {file.name!r}.")
    if suffix == ".md":
        write_markdown(contents(analysis, sections).blocks(), file)
    else:
        write_atomically(path, report_file(analysis, file.stem, suffix, sections)[1])
    return file


def report_file(
    analysis: Analysis, stem: str, suffix: str, sections: Sections = None
) -> tuple[str, str | bytes]:
    """Return the name and content of one file that holds all of the report. For Markdown, that is a zip archive."""
    found = contents(analysis, sections)
    if suffix == ".md":
        return f"{stem}.zip", zipped_markdown(found.blocks(), stem)
    if suffix == ".docx":
        from .word import word

        return stem + suffix, word(found.blocks(), found.title, analysis.author)
    return stem + suffix, _html(found)


def _html(found: Contents) -> str:
    from .web_page import web_page

    return web_page(found)
