"""Turns JSON into rows of cells."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date
from itertools import chain, islice, zip_longest
from typing import Any

from ...core.base.errors import DataError
from .. import limits
from ..limits import check_json, check_shape
from ..syntax.patterns import as_cell, is_number_or_date
from .grid import Grid
from .pages import WRAPPERS, is_page, missing_part, says_it_is_whole, unwrapped

# The keys under which an object, such as a user or a priority, has its name. The first key found is used.
_LABEL_KEYS = (
    "name",
    "title",
    "login",
    "displayName",
    "value",
    "nodes",
    "$date",
    "fullName",
    "presentation",
    "text",
)
# The keys of a record's list of custom fields, each of which has a name and a value.
_CUSTOM_FIELDS = ("customFields", "custom_fields", "issue_field_values")
# The entries of a status object that get a column of their own, and that column's name.
_STATUS_COLUMNS = {"statusCategory": "Status Category", "type": "State Type", "is_closed": "is_closed"}
# White space and "// comments". The possessive *+ keeps no points to backtrack to, which saves memory.
_SPACE = re.compile(r"(?:\s+|//[^\n]*)*+")
# How JSON begins: {"key, {}, [{, [[, ["text or [1, but not a title such as "[2025] Failures".
_JSON = re.compile(
    rb"(?:\xef\xbb\xbf)?"
    + _SPACE.pattern.encode()
    + rb'(?:\{\s*["}]|\[\s*(?:[\[\]{"]|-?[\d.]+\s*(?:,|\]\s*$)))'
)


def is_json(content: bytes) -> bool:
    """Return whether the content begins as JSON does."""
    return bool(_JSON.match(content))


def json_grid(text: str) -> Grid:
    """Return the grid of one JSON document, or of several that follow one another."""
    check_json(text.count("[") + text.count("{"), text.count(","))
    try:
        return _export_grid(list(islice(_documents(text), limits.MAX_ROWS + 1)))
    except json.JSONDecodeError as error:
        raise DataError(f"Line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}).") from None
    except DataError:
        raise
    except (RecursionError, ValueError):
        raise DataError("The JSON is nested too deeply, or has a number that is too long.") from None


def _export_grid(documents: list[Any]) -> Grid:
    """Return the grid of the documents, which are pages of records, single records, or one object of columns."""
    first = documents[0] if len(documents) == 1 else None
    if first and isinstance(first, list) and all(map(is_page, first)):  # The pages stand in a list.
        documents = first
    check_shape(len(documents))
    if len(documents) > 1 and not all(map(is_page, documents)):
        return _list_grid(documents)
    contents = [unwrapped(page).content for page in documents]
    if len(contents) == 1 and isinstance(contents[0], dict):
        return _column_grid(contents[0])
    records = []
    for content in contents:
        if isinstance(content, list):
            records += content
    return _reply_grid(documents, records)


def _custom_field_names(pages: list[Any]) -> dict[str, Any]:
    """Return the name of each key such as "customfield_10016", which Jira lists beside the issues."""
    names: dict[str, Any] = {}
    for page in pages:
        legend = page.get("names") if isinstance(page, dict) else None
        if isinstance(legend, dict):
            names |= {key: name for key, name in legend.items() if key.startswith("customfield_")}
    return names


def _reply_grid(pages: list[Any], records: list[Any]) -> Grid:
    """Return the grid of the records from an API's pages, with a doubt if the pages say that some are missing."""
    grid = _list_grid(records, _custom_field_names(pages))
    if doubt := missing_part(pages, len(records)):
        grid.notes.add(doubt)
    elif len(pages) == 1 and not says_it_is_whole(pages[0], len(records)):
        grid.reply_size = len(records)
    return grid


def _documents(text: str) -> Iterator[Any]:
    """Yield the JSON documents that follow one another in the text."""
    decoder = json.JSONDecoder(strict=False)
    position = _after_space(text, 0)
    while position < len(text):
        document, end = decoder.raw_decode(text, position)
        yield document
        position = _after_space(text, end)


def _after_space(text: str, position: int) -> int:
    """Return the next position that is neither white space nor in a comment."""
    space = _SPACE.match(text, position)
    return space.end() if space else position


def _list_grid(content: list[Any], custom_names: Mapping[str, Any] | None = None) -> Grid:
    """Return the grid of a list of records, of rows or of single values."""
    check_shape(len(content))
    if content and all(isinstance(item, dict) for item in content):
        return _record_grid(content, custom_names or {})
    rows = (item if isinstance(item, list) else [item] for item in content)
    return Grid.of(enumerate(map(_cells, rows), 1), "item")


def _cells(values: list[Any]) -> list[str]:
    """Return the texts of a list's values. An empty value becomes "null", so that it counts as a missing value."""
    return [_text(value) or "null" for value in values]


def _record_grid(items: list[dict[str, Any]], custom_names: Mapping[str, Any]) -> Grid:
    """Return a grid with a row for each record, and a column for each field that any record has."""
    if all(map(_wraps_a_record, items)):
        items = [record for item in items for record in item.values()]
    # GitHub's API lists pull requests among the issues.
    records = {i: _fields(item) for i, item in enumerate(items, 1) if not item.get("pull_request")}
    for key, name in custom_names.items():
        for record in records.values():
            if key in record:
                record[f"Custom field ({name})"] = record[key]
    names = list({name: None for record in records.values() for name in record})
    check_shape(len(records), len(names))
    grid = Grid.of(((i, [record.get(name, "") for name in names]) for i, record in records.items()), "item")
    grid.header = names
    grid.ship_dates = dict(_released_versions(items))
    grid.notes.skipped(len(items) - len(records), "pull request")
    return grid


def _released_versions(items: list[dict[str, Any]]) -> Iterator[tuple[str, date]]:
    """Yield the name and date of each released version that Jira's issues mention.

    The date of any other version is only a plan.
    """
    issues = (item["fields"] for item in items if isinstance(item.get("fields"), dict))
    lists = (fields.get(name) for fields in issues for name in ("versions", "fixVersions"))
    for version in chain.from_iterable(versions for versions in lists if isinstance(versions, list)):
        if isinstance(version, dict) and version.get("released") is True:
            with suppress(ValueError):
                yield _text(version), date.fromisoformat(str(version.get("releaseDate")))


def _wraps_a_record(item: dict[str, Any]) -> bool:
    """Return whether the item only wraps a record, as {"Bug": {...}} does.

    An inner object of only one or two entries is taken for the value of a field instead.
    """
    return len(item) == 1 and all(isinstance(inner, dict) and len(inner) > 2 for inner in item.values())


def _column_grid(content: dict[str, Any]) -> Grid:
    """Return the grid of an object whose entries are columns, or whose keys are dates or numbers."""
    if content and all(map(is_number_or_date, content)):  # {"2025-03-03": 2, "2025-03-04": 5}
        return _list_grid([list(pair) for pair in content.items()])
    columns = []
    for value in content.values():
        if isinstance(value, dict):  # pandas keys a column's cells by row.
            columns.append(_cells(list(value.values())))
        elif isinstance(value, list):
            columns.append(_cells(value))
        else:
            columns.append([_text(value)])
    check_shape(max(map(len, columns), default=0), len(columns))
    grid = Grid.of(enumerate(zip_longest(*columns, fillvalue=""), 1), "item")
    grid.header = list(content)
    return grid


def _fields(record: dict[str, Any]) -> dict[str, str]:
    """Return the text of each of a record's fields, with wrapped and custom fields among the others."""
    fields: dict[str, str] = {}
    custom: list[Any] = []
    for key, value in record.items():
        if isinstance(value, str):
            fields[key.strip()] = value.strip()
        elif key in WRAPPERS and isinstance(value, dict):
            fields |= _fields(value)
        elif key in _CUSTOM_FIELDS and isinstance(value, list) and all(map(_field_name, value)):
            custom += value
        else:
            fields[key.strip()] = _text(value)
            if key in ("status", "state") and isinstance(value, dict):
                fields |= _status_fields(value)
    for field in custom:
        name = _field_name(field)
        value = field.get("single_select_option") or field.get("value", field.get("display_value"))
        fields[f"{name} (custom)" if name in fields else name] = _text(value)
    return fields


def _status_fields(status: dict[str, Any]) -> dict[str, str]:
    """Return the fields that say which category a status is in, or whether it is closed.

    A team names its own statuses, so these say more than the name does.
    """
    fields = {name: _text(status[key]) for key, name in _STATUS_COLUMNS.items() if key in status}
    # The name of Jira's category is translated, and its key is not.
    category = status.get("statusCategory")
    if isinstance(category, dict) and category.get("key") in ("new", "indeterminate", "done"):
        fields["is_closed"] = _text(category["key"] == "done")
    return fields


def _field_name(field: Any) -> str:
    """Return a custom field's name, or "" if it has none. YouTrack may put it a level or two down."""
    if not isinstance(field, dict):
        return ""
    name = _text(field.get("name", field.get("issue_field_name")))
    return name or _field_name(field.get("projectCustomField", field.get("field")))


def _text(value: Any) -> str:
    """Return a value as one cell. An object, such as a user, gives its name, and a list is joined with commas."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, dict):
        return _text(next((value[key] for key in _LABEL_KEYS if key in value), None))
    return ", ".join(map(_text, value)) if isinstance(value, list) else as_cell(value)
