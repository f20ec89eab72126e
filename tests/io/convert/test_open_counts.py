"""The open bugs of a sheet, from its fixes, its reopened bugs and its starting backlog."""

import pytest

from srgm_widgets import Analysis, DataError, DataLoader, backlog, read
from srgm_widgets.cli import main
from srgm_widgets.io import read_like

from ...notes import doubt_codes, remedied

FOUND = [14, 11, 9, 7, 5, 4]
RISING, UNEVEN = [1, 2, 2, 5, 6, 8], [5, 9, 11, 6, 7, 3]


def sheet(header, *columns):
    rows = zip(range(1, 9), *columns, strict=False)
    return f"Week,{header}\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


def test_fixes_that_can_be_read_in_two_ways_leave_the_most_open_until_the_user_says():
    text = sheet("Found,Fixed", FOUND, RISING)
    data = read(text)
    assert (backlog(data).now, doubt_codes(data)) == (50 - 8, ["fixes-or-total"])
    weekly = read(text, **remedied(data, data.reading.doubts[0]))
    total = read(text, columns={"cumulative-fixed": "Fixed"})
    assert [(backlog(each).now, doubt_codes(each)) for each in (weekly, total)] == [
        (50 - 24, []),
        (50 - 8, []),
    ]


def test_any_columns_can_be_given_the_roles_and_an_update_keeps_them():
    columns = [FOUND, UNEVEN, [0, 1, 1, 3, 3, 4]]
    roles = {"fixed": "Korjattu", "cumulative-reopened": "Avattu"}
    data = read(sheet("Uudet,Korjattu,Avattu", *columns), columns=roles, backlog=20)
    assert (data.n, backlog(data).now, doubt_codes(data)) == (50, 20 + 50 + 4 - 41, [])
    later = read_like(data, sheet("Uudet,Korjattu,Avattu", *([*column, 5] for column in columns)))
    assert backlog(later).now == 20 + 55 + 5 - 46


def test_a_role_can_be_taken_away():
    text = sheet("Found,Fixed,Open", FOUND, UNEVEN, [3] * 6)
    assert [backlog(read(text, columns=roles)).now for roles in (None, {"open": None})] == [3, 50 - 41]


def test_more_fixes_than_bugs_ask_for_the_starting_backlog():
    text = sheet("Found,Fixed", FOUND, [20, *UNEVEN[1:]])
    assert doubt_codes(read(text)) == ["unknown-backlog"]
    with pytest.raises(DataError, match=r"more fixes than there were bugs.*backlog="):
        Analysis(read(text), max_open=5)
    assert backlog(read(text, backlog=30)).now == 30 + 50 - 56


def test_columns_that_balance_need_no_headings_in_any_order():
    data = read(sheet("Auki,Korjattu,Uudet", [19, 21, 19, 20, 18, 19], UNEVEN, FOUND))
    assert (data.counts.tolist(), backlog(data).now, doubt_codes(data)) == (FOUND, 19, [])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (sheet("Found,Fixed", FOUND, UNEVEN), {"backlog": -1}, "0 or more"),
        (sheet("Found,Fixed", FOUND, UNEVEN), {"backlog": "some"}, "0 or more"),
        (sheet("Found,Fixed", FOUND, UNEVEN), {"columns": {"cumulative-fixed": "Fixed"}}, "no running total"),
        (sheet("Found", FOUND), {"backlog": 3}, "needs a table with a column of fixes"),
        (sheet("Found,Note", FOUND, "abcdef"), {"columns": {"fixed": "Note"}}, "holds no numbers"),
        (sheet("Found", FOUND), {"columns": {"fixed": "Found"}, "column": "Found"}, "cannot hold both"),
        (sheet("Found", FOUND), {"closed": ["Done"]}, "is for a list of reports"),
        ("Key,Created\nA-1,2025-03-03\nA-2,2025-03-04\n", {"backlog": 3}, "are for a table of counts"),
    ],
)
def test_an_option_that_does_not_fit_is_refused(text, options, message):
    with pytest.raises(DataError, match=message):
        read(text, **options)


def test_described_rows_on_scattered_days_may_be_single_bugs():
    def listing(days):
        rows = (f"2025-03-{day:02},The pump keeps running,{day % 5 + 1}\n" for day in days)
        return "Fecha,Descripción,Antigüedad del error\n" + "".join(rows)

    scattered = listing([1, 2, 4, 9, 12, 19, 20, 28])
    data = read(scattered)
    assert (doubt_codes(data), doubt_codes(read(listing([1, 8, 15, 22, 29])))) == (["rival-column"], [])
    assert read(scattered, **remedied(data, data.reading.doubts[0])).n == 8


def test_the_page_sets_the_roles_and_the_backlog():
    loader = DataLoader()
    loader.load(sheet("Found,Fixed,Back", FOUND, RISING, [0, 1, 0, 2, 0, 1]))
    assert dict(loader._preview.table["columns"])["Fixed"] == "cumulative-fixed"
    loader._preview.assign("Fixed", "fixed")
    loader._preview.assign("Back", "reopened")
    loader.controls["backlog"].value = "10"
    assert (loader.error, backlog(loader.analysis.data).now) == ("", 10 + 50 + 4 - 24)
    assert dict(loader._preview.table["columns"]) == {
        "Week": "clock",
        "Found": "counts",
        "Fixed": "fixed",
        "Back": "reopened",
    }


def test_the_flags_set_them_too(tmp_path, capsys):
    (tmp_path / "s.csv").write_text(sheet("Found,Fixed", FOUND, RISING))
    summary = ["summary", str(tmp_path / "s.csv"), "--max-open=40"]
    main(summary)
    assert "Read as fixes in each interval: --role fixed=Fixed" in capsys.readouterr().out
    main([*summary, "--role=fixed=Fixed", "--backlog=7"])
    assert "33 bugs are open" in capsys.readouterr().out
