"""Which separator is chosen, above all where another would split the text too."""

from pathlib import Path

import pytest

from srgm_widgets.io import read
from srgm_widgets.io.formats import separator
from srgm_widgets.io.formats.separator import find_separator
from srgm_widgets.io.formats.splitting import ALIGNED, NONE, SPACES
from srgm_widgets.io.notes import Notes


def chosen(text, decimal=None):
    return find_separator(text, decimal, Notes())


@pytest.mark.parametrize("mark", ["\t", ";", "|", ",", ALIGNED, SPACES])
def test_a_plain_table(mark):
    assert chosen("FN,IF\n1,4.5\n2,12\n3,7\n".replace(",", mark)) == mark


@pytest.mark.parametrize("text", ["IF\n2,5\n4,25\n7\n", "June 3, 2025\nJune 4, 2025\n", "4 h\n12 h\n"])
def test_commas_and_spaces_inside_single_values_separate_nothing(text):
    assert chosen(text) == NONE


def test_the_decimal_mark_settles_a_lone_comma():
    assert (chosen("4,5\n2,25\n"), chosen("4,5\n2,25\n", decimal=",")) == (",", NONE)


def test_a_header_alone_shows_the_separator():
    assert chosen("Week;Failures\n") == ";"


def test_a_tab_wins_a_tie_with_spaces():
    assert chosen("1\t4\n2\t12\n") == "\t"


CONTESTS = {
    "even rows beat uneven ones": ("1,5 200\n3 400\n2,5 300\n", SPACES, "_UNEVEN_VALUES", 1.0),
    "a short row of values beats text": ("2.5;1;Week 2\n4 h;2\n", ";", "_UNEVEN_VALUES", 0.85),
    "whole values beat halves of them": ("1 2,5\n2 4,5\n", SPACES, "_MIXED", 1.0),
    "a column of notes costs little": ("7\tslow, again\n7\tsee 12\n2,5\n", "\t", "_MIXED", 0.5),
    "uneven text loses to even text": (
        "ok  2,5\nsee 12  2,5\nslow, again  2,5\n",
        ALIGNED,
        "_UNEVEN_MIXED",
        0.9,
    ),
    "a row may lack its last cell": (
        "Week;Gap, h;FN\nWeek 1;4,5;1\nWeek 1;7\nWeek 2;4,5\n",
        ";",
        "_UNEVEN_MIXED",
        0,
    ),
    "a header settles a short table": ("IF,Week\n4,Week 1\n9,Week 2\n", ",", "_HEADER", 0),
}


@pytest.mark.parametrize(("text", "right", "weight", "other_value"), CONTESTS.values(), ids=CONTESTS)
def test_each_weight_decides_a_contest(monkeypatch, text, right, weight, other_value):
    assert chosen(text) == right
    monkeypatch.setattr(separator, weight, other_value)
    assert chosen(text) != right


def test_counts_after_the_seconds():
    data = read(Path(__file__).parents[1] / "samples" / "seconds-comma.csv")
    assert (data.counts.tolist(), data.end) == ([14, 19, 16, 11, 9, 6, 7, 3], 56)


@pytest.mark.parametrize(
    ("heading", "ends", "right"),
    [
        ("", ["00:00,14", "00:00,9"], ","),
        ("", ["00:00,140", "00:00,190"], ","),
        ("", ["12:07,14", "40:51,9"], ","),
        ("Checked,New bugs", ["12:07,140", "40:51,190"], ","),
        ("", ["12:07,140", "40:51,190"], NONE),
        ("Timestamp", ["12:07,5", "40:51,25"], NONE),
        ("Crashes, build 7", ["12:07,140", "40:51,190"], NONE),
        ("Rig 2, failures", ["12:07,040", "40:51,190"], NONE),
    ],
)
def test_a_comma_after_the_seconds(heading, ends, right):
    assert chosen(f"{heading}\n2025-03-03 09:{ends[0]}\n2025-03-10T09:{ends[1]}\n") == right


def test_a_count_after_a_day_is_no_year():
    assert (chosen("day,bugs\nMar 3,14\nMar 4,19\n"), chosen("Found\nMar 3,25\nMar 4,25\n")) == (",", NONE)
