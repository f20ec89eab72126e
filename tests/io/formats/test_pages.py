"""Exports that come in pages, and those that are only a part of the list."""

import json
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from srgm_widgets import DataError
from srgm_widgets.io import read
from srgm_widgets.io.formats.sources import Source
from srgm_widgets.io.tables.detection import find_table

SAMPLES = Path(__file__).parents[1] / "samples"


def days(count, first=0):
    return [datetime(2022, 1, 1, 12) + timedelta(days=day) for day in range(first, first + count)]


def issues(count, first=0):
    return [{"created_at": day.isoformat()} for day in days(count, first)]


def warnings(source):
    return [note for note in read(source).reading.assumptions if "longer list" in note]


def text(*documents):
    return "".join(map(json.dumps, documents))


def graphql(nodes, **more):
    return {"data": {"repository": {"issues": {"nodes": nodes, **more}}}}


@pytest.mark.parametrize(("name", "part"), [("jira", "only one page"), ("graphql", "only 6 of 12")])
def test_one_page_is_pointed_out_with_the_way_to_the_rest(name, part):
    (warning,) = warnings(SAMPLES / f"one-page-{name}.json")
    assert part in warning
    assert "Fetch every page" in warning


@pytest.mark.parametrize("name", ["pages-in-a-list.json", "pages-of-graphql.json"])
def test_all_pages_are_one_history(name):
    data = read(SAMPLES / name)
    assert (data.n, data.reading.assumptions) == (12, ())
    assert (data.times[0], data.end) == pytest.approx((0.395833, 108.290972), abs=1e-6)


PARTS = {
    "old Jira": [{"startAt": 0, "total": 9, "issues": issues(3)}],
    "a token alone": [{"issues": issues(3), "nextPageToken": "x"}],
    "isLast alone": [{"values": issues(3), "isLast": False}],
    "GitHub search": [{"total_count": 9, "items": issues(3)}],
    "Redmine": [{"issues": issues(3), "total_count": 9, "offset": 0, "limit": 3}],
    "OData": [{"value": issues(3), "@odata.nextLink": "x"}],
    "Bitbucket": [{"values": issues(3), "next": "x"}],
    "has_more": [{"data": issues(3), "has_more": True}],
    "a total in meta": [{"data": issues(3), "meta": {"page": 1, "total": 9}}],
    "edges": [{"edges": [{"node": issue} for issue in issues(3)], "pageInfo": {"hasNextPage": True}}],
    "only the last page": [graphql(issues(3), pageInfo={"hasNextPage": False, "hasPreviousPage": True})],
    "no last page": [{"issues": issues(3), "isLast": False}, {"issues": issues(3, 3), "isLast": False}],
    "no middle page": [graphql(issues(3), totalCount=9), graphql(issues(3, 6), totalCount=9)],
}


@pytest.mark.parametrize("pages", PARTS.values(), ids=PARTS)
def test_a_part_is_pointed_out(pages):
    assert len(warnings(text(*pages))) == 1


MORE, LAST = {"issues": issues(3), "isLast": False}, {"issues": issues(2, 3), "isLast": True}
WHOLES = {
    "in order": [MORE, LAST],
    "out of order": [LAST, MORE],
    "in a list": [[MORE, LAST]],
    "an empty last page": [{"issues": issues(5), "isLast": False}, {"issues": [], "isLast": True}],
    "bare pages": [issues(3), issues(2, 3), []],
    "no next page": [{"count": 5, "next": None, "results": issues(5)}],
    "pull requests count in the total": [
        {"total_count": 6, "items": [*issues(5), {"pull_request": {"a": 1}}]}
    ],
    "another list's total": [{"issues": {"nodes": issues(5)}, "labels": {"totalCount": 40}}],
    "records with lists": [[issue | {"items": [{"name": "a"}]} for issue in issues(5)]],
    "edges with lists": [[{"node": issue | {"labels": {"nodes": [{"name": "a"}]}}} for issue in issues(5)]],
    "a total of failures": [{"total": 5, "data": [{"week": 1, "bugs": 3}, {"week": 2, "bugs": 2}]}],
}


@pytest.mark.parametrize("pages", WHOLES.values(), ids=WHOLES)
def test_a_whole_export_gets_no_warning(pages):
    assert (read(text(*pages)).n, warnings(text(*pages))) == (5, [])


def test_json_on_one_line_is_no_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert read('{"IF": [4, 1.5]}').times.tolist() == [4, 5.5]
    with pytest.raises(DataError, match="not valid JSON"):
        read('[{"IF": 4}, {"IF"')
    Path("[1, 2] rig.csv").write_text("IF\n7\n")
    assert read("[1, 2] rig.csv").end == 7


def table_of(*documents):
    grid = Source(text(*documents), None, None).grid()
    return find_table(grid), grid.notes.concerns


@pytest.mark.parametrize("pages", PARTS.values(), ids=PARTS)
def test_a_part_is_a_question(pages):
    table, (doubt,) = table_of(*pages)
    assert (doubt.code, table.reply_size) == ("partial-export", None)


REPLIES = {
    "a bare list": ([issues(4)], 4),
    "pull requests": ([[*issues(4), {"pull_request": {"a": 1}}]], 5),
    "Azure's count": ([{"count": 4, "value": issues(4)}], 4),
    "Azure's last batch": ([{"values": issues(4), "nextLink": "x", "isLastBatch": True}], None),
    "a total": ([{"total": 4, "items": issues(4)}], None),
    "a total in GraphQL": ([graphql(issues(4), totalCount=4)], None),
    "isLast": ([{"issues": issues(4), "isLast": True}], None),
    "a cursor on the last page": ([{"data": issues(4), "has_more": False, "next_cursor": "x"}], None),
    "hasNextPage": ([graphql(issues(4), pageInfo={"hasNextPage": False})], None),
    "no next": ([{"next": None, "results": issues(4)}], None),
    "two replies": ([issues(4), issues(4, 4)], None),
    "one record a line": (issues(4), None),
}


@pytest.mark.parametrize(("pages", "size"), REPLIES.values(), ids=REPLIES)
def test_the_size_of_a_reply_that_does_not_say_whether_it_is_whole(pages, size):
    table, doubts = table_of(*pages)
    assert (table.reply_size, doubts) == (size, [])


def test_a_batch_that_is_not_the_last():
    assert warnings(text({"values": issues(4), "nextLink": "x", "isLastBatch": False}))
