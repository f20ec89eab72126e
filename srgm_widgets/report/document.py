"""The report as a file, in the format that its name asks for."""

from __future__ import annotations

from importlib.resources import files
from pathlib import Path

from ..io.atomic import write_atomically
from ..state.analysis import Analysis, FilePath
from ..views.view import STYLE
from .blocks import report_blocks
from .contents import Contents, contents
from .markdown import write_markdown, zipped_markdown
from .pictures import image, picture
from .sections import view_html

FORMATS = {".html": "HTML", ".docx": "Word", ".md": "Markdown"}


def write_report(analysis: Analysis, path: FilePath | None) -> Path | str:
    if path is None:
        return _html(contents(analysis))
    file = Path(path)
    if (suffix := file.suffix.lower()) not in (*FORMATS, ".htm"):
        # The rule also keeps a data file from being overwritten by a slip of the hand.
        raise ValueError(f"The name of a report must end in .html, .docx or .md, unlike {file.name!r}.")
    if suffix == ".md":
        write_markdown(report_blocks(contents(analysis)), file)
    else:
        write_atomically(path, report_file(analysis, file.stem, suffix)[1])
    return file


def report_file(analysis: Analysis, stem: str, suffix: str) -> tuple[str, str | bytes]:
    """The name and content of one file that holds all of the report. For Markdown, that is a zip archive."""
    found = contents(analysis)
    if suffix == ".md":
        return f"{stem}.zip", zipped_markdown(report_blocks(found), stem)
    if suffix == ".docx":
        from .word import word

        return stem + suffix, word(report_blocks(found), found.title, analysis.author)
    return stem + suffix, _html(found)


def _html(found: Contents) -> str:
    import jinja2

    template = jinja2.Template((files(__package__) / "report.html.j2").read_text("utf-8"), autoescape=True)
    chart = found.chart and image(found.chart, picture(found.chart, vector=True, size=found.chart_size))
    return template.render(
        report=found, conclusion=found.conclusion, chart=chart or "", style=STYLE, view_html=view_html
    )
