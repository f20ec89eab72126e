"""Which rows make the table, and whether they are a table at all."""

from pathlib import Path

import numpy as np
import pytest

from srgm_widgets import DataError
from srgm_widgets.io import read

SAMPLES = Path(__file__).parents[1] / "samples"
WEEKS = "Week,Failures\n1,7\n2,4\n3,2\n"


def test_a_row_of_averages():
    data = read(SAMPLES / "average-row.csv")
    assert (data.counts.tolist(), data.end) == ([7, 4, 2], 3)


@pytest.mark.parametrize(
    "rows",
    [
        ",4.3",
        ",4.33",
        "Snitt,4.33",
        "Moyenne,4",
        "Average per week,4",
        ",13\n,4.33",
        ",4.33\n,13",
        "Total,13\n,4.33",
    ],
)
def test_other_averages(rows):
    data = read(f"{WEEKS}{rows}\n")
    assert (data.counts.tolist(), data.reading.assumptions) == ([7, 4, 2], ())
    assert "1 summary row skipped" in data.reading.summary


@pytest.mark.parametrize("text", [WEEKS + ",4.5\n", WEEKS + "4,4.33\n", "T,FC\n1,2\n2,4\n,3\n"])
def test_a_row_that_may_be_data_is_not_dropped_as_an_average(text):
    with pytest.raises(DataError, match=r"Line [45]"):
        read(text)


def test_averages_with_the_numbering_last():
    assert read("Failures,Week\n7,1\n4,2\n2,3\n4.33,\n").counts.tolist() == [7, 4, 2]


@pytest.mark.parametrize(("last", "is_warned"), [(14, True), (13, False)])
def test_a_last_row_that_is_the_sum_of_the_others(last, is_warned):
    data = read(f"Failures\n7\n4\n2\n1\n{last}\n")
    assert (data.n, "Delete it if it is a total" in data.reading.summary) == (14 + last, is_warned)


def test_the_first_of_two_tables():
    data = read(SAMPLES / "second-table.dat")
    assert (data.n, data.times[0], data.end) == (7, 40, 1000)
    assert "second table, from line 22" in data.reading.assumptions[0]


@pytest.mark.parametrize(
    "rest",
    [
        "\nRelease B\nWeek,Failures\n1,9\n2,5\n",
        "\nRelease B\n1,9\n2,5\n",
        "Total,13\n\n\nFN,IF\n1,9\n2,5\n",
        ",\nTime,Failures\n10,9\n20,5\n",
        "\nFN,IF,FT\n" + "".join(f"{i},2,{2 * i}\n" for i in range(1, 30)),
    ],
    ids=range(5),
)
def test_other_second_tables(rest):
    data = read(WEEKS + rest)
    assert data.counts.tolist() == [7, 4, 2]
    assert "second table" in data.reading.summary


@pytest.mark.parametrize("between", ["\n", "\nWeek,Failures\n", "\n# After the holidays\n"])
def test_a_table_that_goes_on_is_one_table(between):
    assert read(f"{WEEKS}{between}4,1\n5,1\n").n == 15


@pytest.mark.parametrize("text", [WEEKS + "\nPhase two\n4,1\n", "IF\n1\n4\n9\n\ncrash\n1\n7\n"])
def test_a_stray_word_does_not_cut_the_table_short(text):
    with pytest.raises(DataError, match="Line 6"):
        read(text)


def test_unlike_columns_are_no_wrapped_list():
    data = read(SAMPLES / "flattened.txt")
    assert (data.kind, data.n, data.counts[0]) == ("counts", 71, 17)
    assert "rather than B, C" in data.reading.summary


@pytest.mark.parametrize(
    "others",
    [["8 8"] * 8, [f"{40 + i % 3} {i % 2}" for i in range(8)], [f"{i % 3}.5 {i % 5}.25" for i in range(8)]],
    ids=["constant", "apart", "fractions"],
)
def test_other_unlike_columns(others):
    counts = [9, 12, 6, 7, 3, 0, 2, 1]
    text = "".join(f"{count} {rest}\n" for count, rest in zip(counts, others, strict=True))
    assert read(text).counts.tolist() == counts


@pytest.mark.parametrize("shape", [(9, 5), (10, 3), (8, 10), (13, 8)])
def test_lists_of_gaps_are_still_lists(shape):
    size, generator = shape[0] * shape[1], np.random.default_rng(1)
    for _ in range(20):
        gaps = generator.exponential(np.linspace(20, 400, size)).round().reshape(shape)
        assert read("".join(" ".join(f"{gap:g}" for gap in row) + "\n" for row in gaps)).n == size


@pytest.mark.parametrize(
    ("source", "line"),
    [
        (SAMPLES / "second-table-again.txt", 6),
        (WEEKS + "Release B\n1,9\n2,5\n", 5),
        (WEEKS + "Total,13\nRelease B\nWeek,Failures\n1,9\n2,5\n", 6),
        (WEEKS + "FN,IF\n1,9\n2,5\n", 5),
        ("Day,Bugs\n2025-03-03,4\n2025-03-04,2\n2025-03-05,1\nMinor\nDay,Bugs\n2025-03-03,9\n", 5),
        ("Month,Bugs\nJan,5\nFeb,3\nMinor\nMonth,Bugs\nJan,5\nFeb,3\n", 4),
        ("T,FC\n10,4\n20,2\n30,1\nMinor\nT,FC\n15,3\n25,1\n", 5),
        ("Major\nIF\n4\n9\n12\nMinor\nIF\n3\n8\n", 6),
    ],
    ids=range(8),
)
def test_a_second_table_that_is_not_set_apart(source, line):
    with pytest.raises(DataError, match=f"second table begins at line {line}"):
        read(source)


def test_the_parts_of_an_export_are_one_table():
    part = "ID,Created\n{},2025-03-09\n{},2025-03-04\n".format
    assert read(part(9, 7) + "Part 2\n" + part(4, 2)).n == 4


def test_a_table_on_its_side_under_details():
    data = read(SAMPLES / "sideways-under-details.xlsx")
    assert (data.counts.tolist(), data.end) == ([14, 19, 16, 11, 9, 6, 7, 3], 8)


SIDEWAYS = "Week,1,2,3,4,5\nFailures,9,7,4,2,1\n"


@pytest.mark.parametrize(
    "text",
    [
        "Project,Kestrel\nTest cases,400\n" + SIDEWAYS,
        "Project,Kestrel,,Build,42\n" + "Tester,Ana\n" * 9 + "\n" + SIDEWAYS,
        "Build,42\n\n" + SIDEWAYS + "\nCounted on Fridays\n",
        ",Build,42\n,Week,1,2,3,4,5,6,7\n,Failures,9,7,4,2,1,,\n",
        "Build,42\nWeek,1,2,3,4,5,Total\nFailures,9,7,4,2,1,23\n",
        "Build: 42\n" + SIDEWAYS.replace(",", " "),
        "Build,42\n" + SIDEWAYS + "Remarks,ok,,rig down\n\nPrepared by,Ana\n",
        "Build,42\nMonth,Jan,Feb,Mar,Apr,May\nBugs,9,7,4,2,1\n",
        "Build,42\n," + ",".join(f"2025-03-0{day}" for day in range(3, 8)) + "\nBugs,9,7,4,2,1\n",
    ],
    ids=range(9),
)
def test_other_tables_on_their_side(text):
    assert read(text).counts.tolist() == [9, 7, 4, 2, 1]
