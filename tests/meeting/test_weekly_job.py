"""`srgm` in a pipe: the first week's --save, and each later week's update."""

import io
import json
import sys

import pytest

import srgm_widgets as srgm
from srgm_widgets.cli import main

from ..concerns.logs import csv
from .logs import BLOCKERS, changed, closed, export, with_new

TERMS = ["--where", "version=3.4.*", "--max-open", "Blocker=0", "--open-where", "Fix Version/s=3.4.*"]


@pytest.fixture
def piped(monkeypatch, capsys, tmp_path):
    """Run the command with an export on standard input, and return its status, its output and its errors."""
    monkeypatch.chdir(tmp_path)

    def run(frame, *arguments):
        content = frame if isinstance(frame, str) else csv(frame)
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content.encode())))
        return main(arguments), *capsys.readouterr()

    return run


def test_save_then_update_in_brief(piped):
    assert piped(export(), "summary", "-", *TERMS, "--save", "r.srgm", "--check")[0] == 3
    later = with_new(changed("PAY-151", closed("PAY-121"), fix="3.5.0"), "PAY-200")
    status, out, _ = piped(later, "update", "r.srgm", "-", "--brief", "--check")
    assert (status, out.splitlines()) == (
        3,
        [
            "Can we ship now? No: 1 Blocker bug is open.",
            "Close or waive the open Blocker bug. (PAY-166)",
            "Since 31 May 2026, of the bugs that the limits count, 1 came, 1 was closed and 1 left the scope. "
            "5 bugs are open, against 6 last time. The answer is still no.",
        ],
    )
    assert (
        piped(later, "update", "r.srgm", "-", "--brief")[1].splitlines()[-1]
        == "The export holds nothing new."
    )


def test_the_json_has_the_open_counts_the_concerns_and_the_actions(piped):
    piped(changed("PAY-178", priority=""), "summary", "-", *TERMS, "--save", "r.srgm")
    analysis = srgm.Analysis.load("r.srgm")
    analysis.waive("PAY-121", reason="Rare", by="QA")
    analysis.save("r.srgm")
    found = json.loads(piped("", "summary", "r.srgm", "--json")[1])
    assert (found["open"], found["open_by_severity"]) == (6, {"Blocker": 3, "Minor": 2, "": 1})
    assert found["verdict"]["limits"] == [{"severity": "Blocker", "most": 0, "open": 2, "waived": 1}]
    assert found["verdict"]["actions"][0] == {
        "words": "Close or waive the 2 open Blocker bugs.",
        "bugs": BLOCKERS[1:],
    }
    assert [(c["code"], c["bugs"]) for c in found["concerns"] if c["bugs"]] == [
        ("unknown-severity", ["PAY-178"])
    ]
    assert [(w["key"], w["day"], w["holds"]) for w in found["waivers"]] == [("PAY-121", "2026-06-01", True)]


def test_save_never_replaces_another_analysis_but_may_change_its_own(piped, tmp_path):
    piped(export(), "summary", "-", *TERMS, "--save", "r.srgm")
    saved = (tmp_path / "r.srgm").read_bytes()
    status, _, error = piped(export(), "report", "-", "--save", "r.srgm")
    assert (status, "use srgm update" in error, (tmp_path / "r.srgm").read_bytes()) == (1, True, saved)
    assert not list(tmp_path.glob("*.html"))
    assert piped("", "summary", "r.srgm", "--max-open", "9", "--save", "r.srgm")[0] == 0
    assert srgm.Analysis.load("r.srgm").max_open == {"Blocker": 0, "*": 9}
    assert (tmp_path / "r.srgm.bak").read_bytes() == saved


@pytest.mark.parametrize("content", ["", "\n", "[]", "error: not logged in\n"])
def test_a_broken_fetch_fails_and_changes_nothing(piped, tmp_path, content):
    piped(export(), "summary", "-", *TERMS, "--save", "r.srgm")
    saved = (tmp_path / "r.srgm").read_bytes()
    status, out, error = piped(content, "update", "r.srgm", "-", "--brief")
    assert (status, out, error.startswith("srgm: "), (tmp_path / "r.srgm").read_bytes()) == (
        1,
        "",
        True,
        saved,
    )


def test_a_report_takes_sections_and_links(piped, tmp_path):
    flags = ["--sections", "verdict,trend", "--tracker-url", "https://t.example/", "--brief"]
    status, out, _ = piped(export(), "report", "-", *TERMS, *flags)
    page = (tmp_path / "srgm-report.html").read_text("utf-8")
    assert (status, out.startswith("Can we ship now? No")) == (0, True)
    assert ("Laplace" in page, "Duane" in page, "https://t.example/PAY-121" in page) == (True, False, True)


@pytest.mark.parametrize(
    "flags", [["summary", "-", "--brief", "--json"], ["update", "r.srgm", "-", "--sections", "all"]]
)
def test_flags_that_do_not_go_together(piped, flags):
    with pytest.raises(SystemExit, match="2"):
        piped(export(), *flags)


def test_a_filter_on_severity_prints_no_python_warning(piped, recwarn):
    few_fixes = export()[48:]
    status, _, error = piped(few_fixes, "summary", "-", "--max-open", "0", "--where", "severity=Blocker")
    assert (status, error, list(recwarn)) == (0, "", [])
