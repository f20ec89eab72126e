"""Each code beside its healthy twin, and through everything that shows a verdict. The manual is the reference."""

import html
import json
import re
from pathlib import Path

import docx
import pytest

import srgm_widgets as srgm
from srgm_widgets.cli import main
from srgm_widgets.core.concerns.codes import CODES

from .cases import CASES
from .logs import codes, concern

MANUAL = (Path(__file__).parents[2] / "docs" / "concerns.md").read_text("utf-8")
ROWS = re.findall(r"^\| `([a-z-]+)` \| (note|amber|no)(?:, withholds the (date|forecast))? \|", MANUAL, re.M)
EFFECTS = {code: effect for code, effect, _ in ROWS}
STATUS = {"note": "yes", "amber": "amber", "no": "no"}
ALSO_NO = {"early-stretch"}
"""Notes on a forecast that is not sure enough anyway."""


def test_the_manual_has_a_row_and_the_tests_a_case_for_each_code():
    assert sorted(ROWS) == sorted((code, rule.effect, rule.withholds) for code, rule in CODES.items())
    assert CODES.keys() - CASES.keys() == {"caution"}


def test_a_caution_stays_on_its_own_page():
    analysis = srgm.Analysis("xie", requirement="rate", target=5, objective=0.04)
    assert "assumes a constant failure rate" in " ".join(analysis.section("demonstration").warnings)
    assert analysis.verdict.status == "yes"


@pytest.mark.parametrize("code", CASES)
def test_a_check_fires_on_its_trouble_and_not_on_the_healthy_twin(code):
    troubled, twin = (build() for build in CASES[code])
    assert code not in codes(twin)
    found = concern(troubled, code)
    assert found.effect == EFFECTS[code]
    assert troubled.verdict.status == ("no" if code in ALSO_NO else STATUS[found.effect])
    assert (found.finding.endswith("."), found.advice.endswith(".")) == (True, True)
    if CODES[code].withholds:
        assert troubled.verdict.earliest is None


@pytest.mark.parametrize("code", [code for code in CASES if EFFECTS.get(code) == "amber"])
def test_an_amber_concern_can_be_accepted_and_that_is_saved(code, tmp_path):
    analysis = CASES[code][0]()
    analysis.accept(code)
    again = srgm.Analysis.load(analysis.save(tmp_path / "a.srgm"))
    assert (concern(again, code).accepted, concern(again, code).effect) == (True, "note")
    analysis.undo()
    assert concern(analysis, code).effect == "amber"


@pytest.mark.slow
@pytest.mark.parametrize("code", CASES)
def test_the_page_the_reports_the_json_and_the_exit_status_agree(code, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("srgm_widgets.report.contents._chapters", lambda analysis: {})  # Page one is enough.
    analysis = CASES[code][0]()
    status, found = analysis.verdict.status, concern(analysis, code)
    finding = found.finding.removesuffix(".")
    assert finding in repr(analysis.verdict)

    panel = srgm.DecidePanel(analysis)
    assert finding in html.unescape(text_of(panel._box))
    assert {"srgm-yes", "srgm-amber", "srgm-no"} & set(panel._box._dom_classes) == {f"srgm-{status}"}
    panel.close()

    page = analysis.report()
    assert (finding in html.unescape(page), f'class="verdict {status}"' in page) == (True, True)
    paragraphs = docx.Document(analysis.report(tmp_path / "r.docx")).paragraphs
    assert finding in " ".join(paragraph.text for paragraph in paragraphs)
    assert f"Verdict {status}" in {paragraph.style.name for paragraph in paragraphs}
    markdown = analysis.report(tmp_path / "r.md").read_text("utf-8").replace("\\", "")
    assert (finding in markdown, "not settled" in markdown) == (True, status == "amber")

    saved = str(analysis.save(tmp_path / "a.srgm"))
    assert main(["summary", saved, "--json"]) == 0
    as_json = json.loads(capsys.readouterr().out)["verdict"]
    listed = [(entry["code"], entry["effect"], entry["finding"]) for entry in as_json["concerns"]]
    assert (as_json["status"], (code, found.effect, found.finding) in listed) == (status, True)
    exits = [main(["summary", saved, "--check", *more]) for more in ([], ["--strict"])]
    if code == "untested-time":  # That is an error for --check.
        assert exits == [1, 1]
    else:
        assert exits == {"yes": [0, 0], "amber": [0, 3], "no": [3, 3]}[status]
        assert finding in capsys.readouterr().out


def text_of(widget):
    value = getattr(widget, "value", "")
    return " ".join([value if isinstance(value, str) else "", *map(text_of, getattr(widget, "children", ()))])
