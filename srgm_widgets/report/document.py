"""The report as a file, in the format that its name asks for."""

from __future__ import annotations

from pathlib import Path

from ..io.atomic import write_atomically
from ..state.analysis import Analysis, FilePath
from .contents import Contents, Sections, contents
from .markdown import write_markdown, zipped_markdown

FORMATS = {".html": "HTML", ".docx": "Word", ".md": "Markdown"}


def write_report(analysis: Analysis, path: FilePath | None, sections: Sections = None) -> Path | str:
    """Write the report and return its path. Without a path, return the report as HTML."""
    if path is None:
        return _html(contents(analysis, sections))
    file = Path(path)
    suffix = file.suffix.lower()
    if suffix not in (*FORMATS, ".htm"):
        # This check also keeps a mistyped path from overwriting a data file.
        raise ValueError(f"The name of a report must end in .html, .docx or .md, unlike {file.name!r}.")
    if suffix == ".md":
        write_markdown(contents(analysis, sections).blocks(), file)
    else:
        _, content = report_file(analysis, file.stem, suffix, sections)
        write_atomically(path, content)
    return file


def report_file(
    analysis: Analysis, stem: str, suffix: str, sections: Sections = None
) -> tuple[str, str | bytes]:
    """Return the name and content of one file that holds all of the report. For Markdown, that is a zip archive."""
    report = contents(analysis, sections)
    if suffix == ".md":
        return f"{stem}.zip", zipped_markdown(report.blocks(), stem)
    if suffix == ".docx":
        from .word import word

        return stem + suffix, word(report.blocks(), report.title, analysis.author)
    return stem + suffix, _html(report)


def _html(report: Contents) -> str:
    from .web_page import web_page

    return web_page(report)
