"""The report in Word and Markdown, and sections in exported notebooks."""

import base64
import io
import re
import zipfile
from datetime import date
from html import unescape
from urllib.parse import unquote
from xml.etree import ElementTree

import docx
import nbformat
import pytest
from markdown_it import MarkdownIt
from nbconvert import MarkdownExporter
from PIL import Image

import srgm_widgets as srgm
from srgm_widgets.cli import main
from srgm_widgets.report import markdown, report_file
from srgm_widgets.report.blocks import blocks_of

from .exports import jira_csv, jira_rows

LIVELY = "*a* _b_ `c` <img src=x> [d](http://e.f) ![g](h) $i$ | ~~j~~ &amp; \\ {PAGE} www.k.org"
NOTES = ["# No heading", "1. No list", "- nor this", "---", "    no code", "=1+1"]
PARSER = MarkdownIt("commonmark").enable(["table", "strikethrough"])


@pytest.fixture(scope="module")
def analysis():
    rows = jira_csv(jira_rows("2025-12-20").assign(title="<b>x</b> | *y*"))
    data = srgm.read(rows, where={"type": "Bug", "version": "3.9.*"})
    terms = {"ship": date(2026, 1, 15), "requirement": "rate", "target": 1, "max_open": {"Blocker": 0}}
    return srgm.Analysis(
        data, "recommended", project=f"{LIVELY}\x07", author="A\x00B" * 99, notes="\n".join(NOTES), **terms
    )


@pytest.fixture(scope="module", params=[None, "all"])
def sections(request):
    return request.param


@pytest.fixture(scope="module")
def in_html(analysis, sections):
    """Every paragraph, heading and cell, and the description of every chart."""
    body = analysis.report(sections=sections).partition("<body")[2]
    texts = re.findall(r"<(?:p|li|h[23]|t[dh])\b[^>]*>([^<]+)<", body)
    return {unescape(text) for text in texts if "\x00" not in text and "\n" not in text}, [
        unescape(alt) for alt in re.findall(r'<img alt="([^"]*)"', body)
    ]


def test_word_has_what_the_html_has_as_headings_tables_and_described_charts(
    analysis, sections, in_html, tmp_path
):
    document, (texts, charts) = docx.Document(analysis.report(tmp_path / "r.DOCX", sections)), in_html
    styles = {paragraph.text: paragraph.style.name for paragraph in document.paragraphs}
    cells = {cell.text for table in document.tables for row in table.rows for cell in row.cells}
    assert texts - styles.keys() - cells == set()
    assert "<b>x</b> | *y*" in cells
    assert styles[f"Reliability report: {LIVELY} "] == "Title"
    assert (styles.get("Checks"), styles["The most severe open bugs"]) == (
        sections and "Heading 1",
        "Heading 2",
    )
    assert styles[analysis.section("verdict").answer] == "Verdict no"
    assert {styles[note] for note in NOTES} == {"Normal"}
    assert [shape._inline.docPr.get("descr") for shape in document.inline_shapes] == charts
    assert not re.search("w:hyperlink|w:fld|w:instrText", document.element.xml)


def test_markdown_has_it_too_and_the_users_text_stays_text(analysis, sections, in_html, tmp_path):
    path, (texts, charts) = analysis.report(tmp_path / "week (3).md", sections), in_html
    inlines = [token.children for token in PARSER.parse(path.read_text("utf-8")) if token.type == "inline"]
    found = {"".join(part.content for part in parts) for parts in inlines}
    assert (texts | {f"Reliability report: {LIVELY}", *map(str.strip, NOTES)}) - found == set()
    assert {part.type for parts in inlines for part in parts} == {
        "text",
        "strong_open",
        "strong_close",
        "image",
    }
    images = [part for parts in inlines for part in parts if part.type == "image"]
    assert [image.content.replace("\\", "") for image in images] == charts
    assert all(Image.open(tmp_path / unquote(image.attrs["src"])).width > 600 for image in images)


def test_the_svg_charts_are_well_formed_whatever_the_unit():
    data = srgm.FailureTimes([1, 3, 9, 20], 30, unit="<a>&\x01$s$")
    (address,) = re.findall(r'base64,([^"]+)', srgm.Analysis(data).section("data").html())
    texts = [node.text for node in ElementTree.fromstring(base64.b64decode(address)).iter() if node.text]
    assert {"Test time (<a>& $s$)", "Observed", "30"} <= set(texts)


def test_a_new_markdown_report_replaces_only_its_own_pictures_and_a_failed_one_nothing(tmp_path, monkeypatch):
    def files():
        return {file: file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()}

    def blocks(name):
        return blocks_of(srgm.Analysis(name).section("data")._view)

    def refuse_the_text(path, content):
        if isinstance(content, str):
            raise OSError("The disk is full.")
        path.write_bytes(content)

    markdown.write_markdown(blocks("xie"), tmp_path / "r.md")
    (mine := tmp_path / "r-pictures/logo.png").write_text("mine")
    before = files()
    with monkeypatch.context() as patch:
        patch.setattr(markdown, "write_atomically", refuse_the_text)
        with pytest.raises(OSError, match="full"):
            markdown.write_markdown(blocks("ntds"), tmp_path / "r.md")
    assert files() == before
    markdown.write_markdown(blocks("ntds"), tmp_path / "r.md")
    assert len(files()) == 3
    assert files().keys() & before.keys() == {mine, tmp_path / "r.md"}


def test_the_download_of_markdown_holds_the_pictures_that_it_links_to(analysis):
    name, content = report_file(analysis, "r", ".md")
    archive = zipfile.ZipFile(io.BytesIO(content))
    links = re.findall(r"\]\((r-pictures/.+)\)", archive.read("r.md").decode())
    assert (name, set(archive.namelist())) == ("r.zip", {"r.md", *links})
    assert links


def test_the_command_takes_the_format_from_the_name_and_lists_them(tmp_path, capsys):
    srgm.write_csv(srgm.FailureCounts([1, 2, 3], [9, 4, 2]), log := tmp_path / "log.csv")
    assert main(["report", str(log), "-o", str(tmp_path / "r.docx")]) == 0
    assert docx.Document(tmp_path / "r.docx").paragraphs[0].text == "Reliability report: log.csv"
    assert main(["report", str(log), "-o", str(tmp_path / "r.pdf")]) == 1
    assert ".html, .docx or .md" in capsys.readouterr().err


def test_a_section_as_markdown_links_to_charts_only_if_given_a_folder(analysis, tmp_path):
    section = analysis.section("verdict")
    assert f"<strong>{section.answer}</strong>" in PARSER.render(section.markdown())
    assert "<td>No Blocker bug open</td>" in PARSER.render(section.markdown())
    assert "![" not in section.markdown()
    assert (
        section.markdown(tmp_path / "charts").count("![") == len(list((tmp_path / "charts").iterdir())) == 2
    )


@pytest.mark.parametrize("shown", ["section", "panel", "snapshot"])
def test_every_entry_of_a_notebooks_output_has_the_answer_and_the_charts(analysis, shown):
    section, panel = analysis.section("verdict"), srgm.DecidePanel(analysis)
    entries = {"section": section, "panel": panel, "snapshot": panel.snapshot()}[shown]._repr_mimebundle_()
    panel.close()
    assert section.answer in section._repr_html_()
    for kind in ("text/html", "text/markdown"):
        assert section.answer in entries[kind]
        assert entries[kind].count("data:image/png") == 2
    chart = Image.open(
        io.BytesIO(base64.b64decode(re.search(r"base64,([^)]+)", entries["text/markdown"])[1]))
    )
    poster = Image.open(io.BytesIO(base64.b64decode(entries["image/png"]))).convert("L")
    assert poster.width == 2 * chart.width
    assert poster.crop((0, 0, poster.width, poster.height - chart.height)).getextrema()[0] < 80
    cell = nbformat.v4.new_code_cell(outputs=[nbformat.v4.new_output("display_data", entries)])
    assert section.answer in MarkdownExporter().from_notebook_node(nbformat.v4.new_notebook(cells=[cell]))[0]


def test_a_panel_without_a_chart_has_its_words_as_plain_text(analysis):
    panel = srgm.LiveSection(analysis, "actions")
    assert panel._repr_mimebundle_()["text/plain"].startswith(panel.answer)
    panel.close()
