"""Imitations of exports and sheets, each with a kind of fault, against their right readings."""

import json
from pathlib import Path

import pytest

from srgm_widgets import backlog, read

from ...notes import doubt_codes

SAMPLES = Path(__file__).parents[1] / "samples" / "meanings"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text("utf-8"))
DOUBTS = {
    "due-date-as-fix.csv": "unknown-status",
    "first-count-unknown.csv": "unknown-backlog",
    "fixes-or-their-total.csv": "fixes-or-total",
    "local-tasks-counted.csv": "other-work",
    "ok-jira-v3-first-page.json": "partial-export",
    "only-stories-open.csv": "only-closed",
    "redmine-ru-target-version.csv": "fix-version-filter",
    "search-timed-out.json": "partial-export",
    "sent-back-keeps-date.csv": "unknown-status",
    "undated-open-bugs.csv": "missing-rows",
}
"""No other sample raises one."""


def gravest_and_its_open_bugs(data):
    most_severe = data.bugs.severities[0]
    return [most_severe, backlog(data.where({"severity": most_severe})).now]


MEASURES = {
    "n": lambda data: data.n,
    "kind": lambda data: data.kind,
    "end": lambda data: data.end,
    "open": lambda data: backlog(data).now,
    "open_gravest": gravest_and_its_open_bugs,
    "doubt": lambda data: bool(data.reading.doubts),
}


@pytest.mark.parametrize("name", EXPECTED)
def test_each_is_read_rightly_and_asks_only_what_it_must(name):
    expected = dict(EXPECTED[name])
    data = read(SAMPLES / name, **expected.pop("options", {}))
    assert {measure: MEASURES[measure](data) for measure in expected} == expected
    assert doubt_codes(data) == ([DOUBTS[name]] if name in DOUBTS else [])


def test_features_are_a_doubt_even_where_only_labels_mark_them():
    assert doubt_codes(read(SAMPLES / "github-types-adopted-late.json")) == ["other-work"]
