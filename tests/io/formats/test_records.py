"""The nested fields of trackers' JSON, as columns."""

import json

import pytest

from srgm_widgets.io.formats.records import json_grid

RECORDS = {
    "YouTrack": (
        {
            "customFields": [
                {"name": "Priority", "value": {"name": "Major", "$type": "EnumBundleElement"}},
                {"name": "Affected versions", "value": [{"name": "3.4"}, {"name": "3.5"}]},
                {"name": "Assignee", "value": None},
                {"projectCustomField": {"field": {"name": "Spent"}}, "value": {"presentation": "2h"}},
            ]
        },
        {"Priority": "Major", "Affected versions": "3.4, 3.5", "Assignee": "", "Spent": "2h"},
    ),
    "Redmine": (
        {"custom_fields": [{"id": 1, "name": "Found in", "value": ["1.0", "1.1"]}, {"id": 2, "name": "Rig"}]},
        {"Found in": "1.0, 1.1", "Rig": ""},
    ),
    "a name that is taken": (
        {"custom_fields": [{"name": "id", "value": "X"}], "id": 7},
        {"id": "7", "id (custom)": "X"},
    ),
    "fields without names": ({"custom_fields": [{"id": 1, "value": "X"}]}, {"custom_fields": "X"}),
    "Jira": (
        {"fields": {"status": {"name": "Shipped", "statusCategory": {"key": "done", "name": "Done"}}}},
        {"status": "Shipped", "Status Category": "Done", "is_closed": "true"},
    ),
    "Linear": ({"state": {"name": "QA", "type": "started"}}, {"state": "QA", "State Type": "started"}),
}


@pytest.mark.parametrize(("record", "cells"), RECORDS.values(), ids=RECORDS)
def test_nested_fields(record, cells):
    grid = json_grid(json.dumps([record, record]))
    assert dict(zip(grid.header, grid.rows[0], strict=True)) == cells
