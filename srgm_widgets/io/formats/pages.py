"""The wrapping that an API puts around its records, and whether it says that some are missing."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any

from ..syntax.headings import is_known_heading
from ..syntax.words import words

WRAPPERS = ("fields", "node")  # Jira and GraphQL put an issue's fields one level down.
_LISTS = {"issues", "items", "nodes", "edges", "values", "value", "results", "records", "bugs", "data"}
_PAGING = re.compile(r"page info|pagination|paging|meta|metadata|links")
_POSITION = re.compile(r"start at|offset|limit|page|per page|page size|max results")
_TOTAL = re.compile(r"(?:odata |issue )?count|total(?: (?:count|size|results|items|matches|records))?")
_MORE = re.compile(r"has (?:next|more)(?: page)?|more")
_LAST = re.compile(r"(?:is )?last(?: page)?")
_NEXT = re.compile(r"(?:odata )?next(?: page)?(?: (?:token|link|url|cursor))?|continuation token")
# A bare list says nothing of the rest, but GitLab sends 20 issues, GitHub 30, and either 100 at most.
_PAGE_SIZES = (20, 30, 100, 1000)
_REMEDY = "Fetch every page and put them in one file, one after another"


def is_page(document: Any) -> bool:
    """Whether `document` holds records, rather than being one."""
    if not isinstance(document, dict):
        return isinstance(document, list) and all(isinstance(item, dict) for item in document)
    if not _holds_a_list(document):
        return False
    parts = [document, *(document[key] for key in WRAPPERS if isinstance(document.get(key), dict))]
    fields = (key for part in parts for key, value in part.items() if not isinstance(value, dict | list))
    return not any(is_known_heading(key) and not _TOTAL.fullmatch(words(key)) for key in fields)


def _holds_a_list(document: dict[str, Any]) -> bool:
    return any(
        _holds_a_list(value) if isinstance(value, dict) else isinstance(value, list) and key in _LISTS
        for key, value in document.items()
    )


def unwrapped(document: Any) -> tuple[Any, list[dict[str, Any]]]:
    """The longest list of records inside `document`, or else its content; and the objects around that."""
    if not isinstance(document, dict):
        return document, []
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        return [document["columns"], *document["data"]], []
    inner = [unwrapped(value) for value in document.values() if isinstance(value, dict | list)]
    lists = [
        (c, around) for c, around in inner if isinstance(c, list) and c and isinstance(c[0], dict | list)
    ]
    if lists:
        content, around = max(lists, key=lambda found: len(found[0]))
        return content, [document, *around]
    is_wrapper = len(document) == len(inner) == 1 and isinstance(inner[0][0], dict)
    return inner[0] if is_wrapper and not any(map(is_known_heading, document)) else (document, [])


def missing_part(pages: Sequence[Any], records: Sequence[Any]) -> str | None:
    """A warning if there are signs that `records`, which came in `pages`, are not the whole list."""
    said = [dict(_statements(page)) for page in pages]
    totals = [v for page in said for key, v in page.items() if _TOTAL.fullmatch(key) and type(v) is int]
    held = f"{len(records):,}"
    if max(totals, default=0) > len(records):
        return f"the export holds only {held} of {max(totals):,} issues, a part of a longer list. {_REMEDY}"
    # A missing last page leaves only pages that point onward, in whatever order they were saved.
    onward = all(any(_points_onward(*entry) for entry in page.items()) for page in said)
    if onward or all(page.get("has previous page") is True for page in said):
        part = "one page" if len(pages) == 1 else f"{len(pages)} pages"
        return f"the export is only {part} of a longer list, so failures are missing. {_REMEDY}"
    is_bare = len(pages) == 1 and isinstance(pages[0], list) and len(records) in _PAGE_SIZES
    if is_bare and isinstance(records[0], dict) and records[0].keys() & {"created_at", "createdAt"}:
        return (
            f"the export has exactly {held} issues, so it may be only one page of a longer list. {_REMEDY} "
            "(gh api --paginate does that, and gh issue list takes a higher --limit)"
        )
    return None


def _statements(page: Any) -> Iterator[tuple[str, Any]]:
    """What the objects around the records say. Those beside them are about other lists."""
    for wrapper in unwrapped(page)[1]:
        paging = [v for key, v in wrapper.items() if isinstance(v, dict) and _PAGING.fullmatch(words(key))]
        said = {words(key): value for part in (wrapper, *paging) for key, value in part.items()}
        # Beside a table of counts, a plain "total" is the number of failures.
        is_paged = "issues" in said or any(_POSITION.fullmatch(key) or _NEXT.fullmatch(key) for key in said)
        yield from ((key, value) for key, value in said.items() if is_paged or key not in ("total", "count"))


def _points_onward(key: str, value: Any) -> bool:
    if isinstance(value, bool):
        return bool((_MORE if value else _LAST).fullmatch(key))
    return bool(value and _NEXT.fullmatch(key))
