"""Sheets of found and fixed bugs, in each of their forms. The bugs open are 11, 21, 22, 17 and 14."""

import pytest

import srgm_widgets as srgm

COLUMNS = {
    "Found": (14, 19, 16, 11, 9),
    "Total bugs": (14, 33, 49, 60, 69),
    "Fixed": (3, 9, 15, 16, 12),
    "Closed": (3, 12, 27, 43, 55),
    "Cumulative fixed": (3, 12, 27, 43, 55),
    "Open bugs": (11, 21, 22, 17, 14),
}


def sheet(*names, clock=range(1, 6), order=1):
    rows = [",".join(map(str, row)) for row in zip(clock, *(COLUMNS[name] for name in names), strict=True)]
    return "\n".join([",".join(["Week", *names]), *rows[::order]]) + "\n"


def numbers_open(data):
    return [srgm.backlog(data.until(end)).now for end in data.ends]


@pytest.mark.parametrize(
    "names",
    [
        ("Found", "Fixed"),
        ("Found", "Closed"),
        ("Cumulative fixed", "Found"),
        ("Found", "Open bugs"),
        ("Total bugs", "Open bugs", "Closed"),
        ("Total bugs", "Closed"),
    ],
)
@pytest.mark.parametrize("clock", [range(1, 6), [f"2025-03-{day:02}" for day in range(3, 32, 7)]])
@pytest.mark.parametrize("order", [1, -1])
def test_each_form_gives_the_numbers_open(names, clock, order):
    data = srgm.read(sheet(*names, clock=clock, order=order))
    assert (data.n, numbers_open(data), data.reading.doubts) == (69, [11, 21, 22, 17, 14], ())
    assert set(data.covariates) <= set(names)


def test_rows_for_each_team_are_added_up():
    data = srgm.read("Week,Team,Found,Fixed\n1,A,5,2\n1,B,4,2\n2,A,3,1\n2,B,1,1\n")
    assert numbers_open(data) == [5, 7]


@pytest.mark.parametrize("text", ["Week,Found,Fixed\n1,2,9\n2,1,3\n", sheet("Open bugs"), sheet("Found")])
def test_sheets_that_do_not_tell(text):
    with pytest.raises(srgm.NoEstimateError, match="do not say"):
        srgm.backlog(srgm.read(text))


def test_a_sheets_limit_is_saved_and_updated(tmp_path):
    text = sheet("Found", "Fixed")
    analysis = srgm.Analysis.load(
        srgm.Analysis(srgm.read(text), "recommended", max_open=10).save(tmp_path / "a.srgm")
    )
    assert "14 bugs are open, and the limit is 10" in repr(analysis.verdict)
    analysis.refresh(text + "6,6,10\n")
    assert analysis.verdict.ready
    assert "10 bugs were fixed. 10 bugs are open, against 14 last time" in repr(analysis.section("updates"))
    assert analysis.section("backlog").answer == "10 bugs are open now."


def test_an_update_adds_the_severities_up_again():
    text = "Week,Critical,Major,Minor\n1,2,4,8\n2,2,6,11\n3,2,5,9\n"
    analysis = srgm.Analysis(srgm.read(text))
    analysis.refresh(text + "4,1,3,7\n")
    assert analysis.data.counts.tolist() == [14, 19, 16, 11]
