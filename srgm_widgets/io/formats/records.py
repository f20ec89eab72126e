"""JSON and DataFrames into rows of cells."""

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
from ..syntax.headings import is_known_heading
from ..syntax.patterns import as_cell, is_value
from .grid import Grid
from .pages import WRAPPERS, is_page, missing_part, says_it_is_whole, unwrapped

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
_CUSTOM_FIELDS = ("customFields", "custom_fields", "issue_field_values")
_OF_A_STATUS = {"statusCategory": "Status Category", "type": "State Type", "is_closed": "is_closed"}
_SPACE = re.compile(r"(?:\s+|//[^\n]*)*+")  # Possessive, or every step would be remembered.
_JSON = re.compile(
    rb"(?:\xef\xbb\xbf)?"
    + _SPACE.pattern.encode()
    + rb'(?:\{\s*["}]|\[\s*(?:[\[\]{"]|-?[\d.]+\s*(?:,|\]\s*$)))'
)


def is_json(content: bytes) -> bool:
    return bool(_JSON.match(content))


def json_grid(text: str) -> Grid:
    check_json(text.count("[") + text.count("{"), text.count(","))
    try:
        return _export_grid(list(islice(_documents(text), limits.MAX_ROWS + 1)))
    except json.JSONDecodeError as error:
        raise DataError(f"Line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}).") from None
    except DataError:
        raise
    except (RecursionError, ValueError):
        raise DataError("The JSON is nested too deeply, or has a number that is too long.") from None


def _export_grid(pages: list[Any]) -> Grid:
    """Pages follow one another or stand in a list. Other documents that follow one another are records."""
    if len(pages) == 1 and isinstance(pages[0], list) and pages[0] and all(map(is_page, pages[0])):
        pages = pages[0]
    check_shape(len(pages))
    if len(pages) > 1 and not all(map(is_page, pages)):
        return _grid_of(pages)
    contents = [unwrapped(page)[0] for page in pages]
    if len(pages) == 1 and isinstance(contents[0], dict):
        return _column_grid(contents[0])
    return _reply_grid(pages, [item for items in contents if isinstance(items, list) for item in items])


def _reply_grid(pages: list[Any], records: list[Any]) -> Grid:
    # Jira gives a custom field by its number, and says beside the issues what that stands for.
    legends = (page.get("names") for page in pages if isinstance(page, dict))
    names = {key: name for legend in legends if isinstance(legend, dict) for key, name in legend.items()}
    grid = _grid_of(records, {key: name for key, name in names.items() if key.startswith("customfield_")})
    if doubt := missing_part(pages, len(records)):
        grid.notes.add(doubt)
    elif len(pages) == 1 and not says_it_is_whole(pages[0], len(records)):
        grid.reply_size = len(records)
    return grid


def frame_grid(source: Any) -> Grid:
    frame = source.to_frame() if source.ndim == 1 else source
    check_shape(*frame.shape)
    if any(name is not None for name in frame.index.names) or frame.index.dtype.kind in "MO":
        frame = frame.reset_index(names=[name or "" for name in frame.index.names], allow_duplicates=True)
    names = [_frame_name(name) for name in frame.columns]
    columns = [
        [
            "" if missing else as_cell(value)
            for value, missing in zip(cells.tolist(), cells.isna(), strict=True)
        ]
        for _, cells in frame.items()
    ]
    grid = Grid.of(enumerate(zip(*columns, strict=True), 1), "row")
    if any(map(is_known_heading, names)) and all(names[1:]):
        grid.header = names
    elif any(names):  # pandas may have taken a title, or the first row of data, for the header.
        grid.rows, grid.lines = [names, *grid.rows], [0, *grid.lines]
        if all(map(is_value, names)):
            grid.notes.assume("the column names are numbers, so they were read as the first row")
    return grid


def _frame_name(name: object) -> str:
    if isinstance(name, tuple):
        return " ".join(map(_frame_name, name)).strip()
    return "" if isinstance(name, int) or str(name).startswith("Unnamed: ") else str(name).strip()


def _skip(text: str, position: int) -> int:
    space = _SPACE.match(text, position)
    return space.end() if space else position


def _documents(text: str) -> Iterator[Any]:
    decoder, position = json.JSONDecoder(strict=False), 0
    while (position := _skip(text, position)) < len(text):
        document, position = decoder.raw_decode(text, position)
        yield document


def _grid_of(content: list[Any], custom_names: Mapping[str, Any] | None = None) -> Grid:
    check_shape(len(content))
    if content and all(isinstance(item, dict) for item in content):
        return _record_grid(content, custom_names or {})
    rows = (item if isinstance(item, list) else [item] for item in content)
    return Grid.of(enumerate(([_text(cell) or "null" for cell in row] for row in rows), 1), "item")


def _record_grid(items: list[dict[str, Any]], custom_names: Mapping[str, Any]) -> Grid:
    if all(map(_wraps_a_record, items)):
        items = [record for item in items for record in item.values()]
    # GitHub's API lists pull requests among the issues.
    records = {i: _fields(item) for i, item in enumerate(items, 1) if not item.get("pull_request")}
    for record in records.values() if custom_names else ():
        record |= {
            f"Custom field ({name})": record[key] for key, name in custom_names.items() if key in record
        }
    names = list({name: None for record in records.values() for name in record})
    check_shape(len(records), len(names))
    grid = Grid.of(((i, [record.get(name, "") for name in names]) for i, record in records.items()), "item")
    grid.header, grid.ship_dates = names, dict(_released_versions(items))
    grid.notes.skipped(len(items) - len(records), "pull request")
    return grid


def _released_versions(items: list[dict[str, Any]]) -> Iterator[tuple[str, date]]:
    """Jira gives each version of an issue with its date, which is only a plan until the version is released."""
    issues = (item["fields"] for item in items if isinstance(item.get("fields"), dict))
    lists = (fields.get(name) for fields in issues for name in ("versions", "fixVersions"))
    for version in chain.from_iterable(versions for versions in lists if isinstance(versions, list)):
        if isinstance(version, dict) and version.get("released") is True:
            with suppress(ValueError):
                yield _text(version), date.fromisoformat(str(version.get("releaseDate")))


def _wraps_a_record(item: dict[str, Any]) -> bool:
    """As {"Bug": {...}} does. An object of one or two entries is rather the value of a field."""
    return len(item) == 1 and all(isinstance(inner, dict) and len(inner) > 2 for inner in item.values())


def _column_grid(content: dict[str, Any]) -> Grid:
    if content and all(map(is_value, content)):  # {"2025-03-03": 2, "2025-03-04": 5}
        return _grid_of([list(pair) for pair in content.items()])
    lists = (list(value.values()) if isinstance(value, dict) else value for value in content.values())
    columns = [
        [_text(v) or "null" for v in cells] if isinstance(cells, list) else [_text(cells)] for cells in lists
    ]
    check_shape(max(map(len, columns), default=0), len(columns))
    grid = Grid.of(enumerate(zip_longest(*columns, fillvalue=""), 1), "item")
    grid.header = list(content)
    return grid


def _fields(record: dict[str, Any]) -> dict[str, str]:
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
                fields |= _said_of_a_status(value)
    for field in custom:
        name = _field_name(field)
        value = field.get("single_select_option") or field.get("value", field.get("display_value"))
        fields[f"{name} (custom)" if name in fields else name] = _text(value)
    return fields


def _said_of_a_status(status: dict[str, Any]) -> dict[str, str]:
    """A team names its own statuses, but its tracker says which group each is in, or whether it is closed."""
    said = {name: _text(status[key]) for key, name in _OF_A_STATUS.items() if key in status}
    # The name of Jira's category is translated, and its key is not.
    category = status.get("statusCategory")
    if isinstance(category, dict) and category.get("key") in ("new", "indeterminate", "done"):
        said["is_closed"] = _text(category["key"] == "done")
    return said


def _field_name(field: Any) -> str:
    """YouTrack gives it in one of two places, as the query asks."""
    if not isinstance(field, dict):
        return ""
    return _text(field.get("name", field.get("issue_field_name"))) or _field_name(
        field.get("projectCustomField", field.get("field"))
    )


def _text(value: Any) -> str:
    """A label, a user or a priority is an object with a name; a list of them is joined with commas."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, dict):
        return _text(next((value[key] for key in _LABEL_KEYS if key in value), None))
    return ", ".join(map(_text, value)) if isinstance(value, list) else as_cell(value)
