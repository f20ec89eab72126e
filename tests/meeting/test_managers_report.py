"""The report of a release meeting, in each format."""

import html
import re
import zipfile

import docx
import pytest
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

import srgm_widgets as srgm
from srgm_widgets.report import fonts

from ..concerns.logs import NEXT_MONTH, csv
from .logs import changed, closed, export, meeting, with_new

EVIL = '<img src=x onerror="a()"> **b** [c](javascript:d)'


def headings(page):
    return [html.unescape(text) for text in re.findall(r"<h3>(.*?)</h3>", page)]


@pytest.fixture
def analysis():
    frame = export()
    frame.loc[:20, "Affects Version/s"] = "3.3.0"
    made = meeting(
        frame, ship=NEXT_MONTH, shipped={"3.3": "2026-03-20"}, tracker_url="https://t.example/browse"
    )
    made.waive("PAY-121", reason=EVIL, by=EVIL)
    made.refresh(
        csv(with_new(changed("PAY-178", closed("PAY-151", frame), priority=""), "PAY-200", "Blocker"))
    )
    return made


def test_a_tracker_gets_the_managers_report_and_all_gives_the_evidence(analysis):
    page, full = analysis.report(), analysis.report(sections="all")
    assert headings(page) == [
        "What it would take",
        "Since the last update",
        "The most severe open bugs",
        "Waivers",
        "Earlier releases",
        "Concerns",
    ]
    for word in ("Laplace", "Duane", "Goel-Okumoto"):
        assert (word in page, word in full) == (False, True)
    assert {"Waivers", "What it would take"} <= set(headings(full))


def test_other_data_still_get_the_full_report():
    analysis = srgm.Analysis("ntds")
    assert analysis.report() == analysis.report(sections="all")


def test_sections_come_in_the_order_given(analysis):
    trend, waivers = (analysis.section(name).title for name in ("trend", "waivers"))
    assert headings(analysis.report(sections=["trend", "waivers"])) == [trend, waivers]
    assert headings(analysis.report(sections=["verdict", "trend"])) == [*headings(analysis.report()), trend]


@pytest.mark.parametrize("sections", [["trends"], [], ["all", "trend"], "everything"])
def test_an_unknown_section_is_refused_and_nothing_is_written(analysis, sections, tmp_path):
    with pytest.raises(ValueError, match="section"):
        analysis.report(tmp_path / "r.docx", sections=sections)
    assert not list(tmp_path.iterdir())


def test_reasons_and_names_stay_text_and_keys_are_links(analysis, tmp_path):
    page = analysis.report()
    assert (page.count(html.escape(EVIL)), "<img src=x" in page) == (2, False)
    assert '<a href="https://t.example/browse/PAY-166"' in page
    markdown = analysis.report(tmp_path / "r.md").read_text("utf-8")
    assert r"\<img src=x" in markdown
    assert "[c](" not in markdown
    assert "[PAY-166](https://t.example/browse/PAY-166)" in markdown
    document = docx.Document(analysis.report(tmp_path / "r.docx"))
    cells = [cell.text for table in document.tables for row in table.rows for cell in row.cells]
    assert (cells.count(EVIL), "PAY-166" in cells) == (2, True)
    links = [rel.target_ref for rel in document.part.rels.values() if rel.is_external]
    assert links == ["https://t.example/browse/PAY-166", "https://t.example/browse/PAY-200"]


def test_word_has_page_numbers_whole_keys_and_no_compatibility_mode(analysis, tmp_path):
    with zipfile.ZipFile(analysis.report(tmp_path / "r.docx")) as file:
        body, footer, settings = (
            file.read(f"word/{part}.xml").decode() for part in ("document", "footer1", "settings")
        )
    assert 'w:instr="PAGE"' in footer
    assert re.findall(r'"compatibilityMode"[^>]*w:val="(\d+)"', settings) == ["15"]
    assert re.search(r"PAY</w:t><w:noBreakHyphen[^>]*/><w:t>166", body)
    assert not re.search(r"<w:t[ >][^<]*PAY-\d", body)


def test_every_waived_key_is_listed_however_many_there_are():
    frame = export()
    for number in range(30):
        frame = with_new(frame, f"PAY-{200 + number}", "Blocker")
    analysis = meeting(frame)
    keys = analysis.verdict.actions[0].bugs
    for key in keys:
        analysis.waive(key, reason=f"Reason for {key}", by="QA")
    page = analysis.report()
    assert all(f"{key} (Blocker)" in page for key in keys)
    assert analysis.report(sections="all").count("Reason for") == len(keys) > page.count("Reason for")


@pytest.mark.parametrize(
    ("address", "link"),
    [
        ("https://t.example/issues/7", "https://t.example/issues/7"),
        ("javascript:alert(1)", None),
        ("data:text/html,x", None),
        ("//t.example/7", None),
        ('https://t.example/"onmouseover="x', None),
    ],
)
def test_only_a_web_address_in_the_export_becomes_a_link(address, link, tmp_path):
    analysis = meeting(changed("PAY-121", export().assign(URL=""), url=address))
    reopened = srgm.Analysis.load(analysis.save(tmp_path / "a.srgm"))
    assert re.findall(r'<a href="(.*?)"', reopened.report()) == ([link] if link else [])


def test_the_trackers_address_is_checked_and_takes_the_key_as_text():
    analysis = meeting(changed("PAY-121", key="PAY 1/../x"), tracker_url="https://t.example/?id={key}&view=1")
    assert 'href="https://t.example/?id=PAY%201%2F..%2Fx&amp;view=1"' in analysis.report()
    with pytest.raises(ValueError, match="must begin with https://"):
        analysis.tracker_url = "javascript:alert(1)//"


def test_joiners_stay_and_control_characters_go():
    persian = "نمی\u200cشود"
    page = meeting(changed("PAY-121", summary=persian), notes="Bell\x07 and escape\x1b.").report()
    assert persian in page
    assert not re.search("[\x07\x1b]", page)


def test_a_chart_takes_an_installed_font_for_signs_that_its_own_lacks(monkeypatch):
    """matplotlib's STIX has の, and so stands in for a Chinese font, which a test machine may lack."""
    stix = str(font_manager.findfont("STIXGeneral"))
    assert ord("の") in FT2Font(stix).get_charmap()
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [stix])
    fonts.families_for.cache_clear()
    figure = (
        meeting(export().replace("Blocker", "S1 の"), max_open={"S1 の": 0}).section("verdict").figures()[0]
    )
    (title,) = {text for text in figure.findobj(Text) if "の" in text.get_text()}
    assert "STIXGeneral" in title.get_fontfamily()
    fonts.families_for.cache_clear()
