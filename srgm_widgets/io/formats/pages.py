"""The wrapping that an API puts around its records, and whether it says that some are missing."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any

from ...core.concerns.concern import Concern, reading_concern
from ..syntax.headings import is_known_heading
from ..syntax.words import words

WRAPPERS = ("fields", "node")  # Jira and GraphQL put an issue's fields one level down.
_LISTS = {"issues", "items", "nodes", "edges", "values", "value", "results", "records", "bugs", "data"}
_PAGING = re.compile(r"page info|pagination|paging|meta|metadata|links")
_POSITION = re.compile(r"start at|offset|limit|page|per page|page size|max results")
_TOTAL = re.compile(
    r"(?:odata |issue )?count|total(?: (?:(?:result )?count|size|results|items|matches|records))?"
)
_MORE = re.compile(r"has (?:next|more)(?: page)?|more")
_LAST = re.compile(r"(?:is )?last(?: page| batch)?")
_NEXT = re.compile(r"(?:odata )?next(?: page)?(?: (?:token|link|url|cursor))?|continuation token")
FETCH_EVERY_PAGE = "fetch every page and put them in one file, one after another"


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
    """The list of records inside `document`, or else its content; and the objects around that."""
    if not isinstance(document, dict):
        return document, []
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        return [document["columns"], *document["data"]], []
    inner = [unwrapped(value) for value in document.values() if isinstance(value, dict | list)]
    lists = [
        (c, around) for c, around in inner if isinstance(c, list) and c and isinstance(c[0], dict | list)
    ]
    if lists:
        content, around = max(lists, key=lambda found: (_are_reports(found[0]), len(found[0])))
        return content, [document, *around]
    is_wrapper = len(document) == len(inner) == 1 and isinstance(inner[0][0], dict)
    return inner[0] if is_wrapper and not any(map(is_known_heading, document)) else (document, [])


def _are_reports(records: list[Any]) -> bool:
    """Whether they have a status and a grade or a kind, as comments, users and milestones do not."""
    first = records[0] if isinstance(records[0], dict) else {}
    parts = [first, *(inner for inner in first.values() if isinstance(inner, dict))]
    names = {words(key) for part in parts for key in part}
    return bool(names & {"status", "state"}) and bool(
        names & {"priority", "severity", "kind", "type", "labels"}
    )


def missing_part(pages: Sequence[Any], records: int) -> Concern | None:
    """Return a concern if `pages` say that their `records` are not the whole list."""
    said = [dict(_statements(page)) for page in pages]
    if (total := max((total for page in said for total in _totals(page)), default=0)) > records:
        problem = f"holds only {records:,} of {total:,} issues, a part of a longer list"
    elif any(page.get("incomplete results") is True for page in said):
        problem = "says that its search timed out, so it is only a part of the list"
    # A missing last page leaves only pages that point onward, in whatever order they were saved.
    elif all(map(_has_more, said)) or all(page.get("has previous page") is True for page in said):
        part = "one page" if len(pages) == 1 else f"{len(pages)} pages"
        problem = f"is only {part} of a longer list, so failures are missing"
    else:
        return None
    return reading_concern("partial-export", f"the export {problem}", FETCH_EVERY_PAGE)


def says_it_is_whole(page: Any, records: int) -> bool:
    said = dict(_statements(page))
    said.pop("count", None)  # Azure DevOps counts only the records of this reply.
    stated = [*_totals(said), *(wrapper.get("total") for wrapper in unwrapped(page)[1])]
    return records in stated or _has_more(said) is False


def _statements(page: Any) -> Iterator[tuple[str, Any]]:
    """What the objects around the records say. Those beside them are about other lists."""
    for wrapper in unwrapped(page)[1]:
        paging = [v for key, v in wrapper.items() if isinstance(v, dict) and _PAGING.fullmatch(words(key))]
        said = {words(key): value for part in (wrapper, *paging) for key, value in part.items()}
        # Beside a table of counts, a plain "total" is the number of failures.
        is_paged = "issues" in said or any(_POSITION.fullmatch(key) or _NEXT.fullmatch(key) for key in said)
        yield from ((key, value) for key, value in said.items() if is_paged or key not in ("total", "count"))


def _totals(said: dict[str, Any]) -> list[int]:
    return [value for key, value in said.items() if _TOTAL.fullmatch(key) and type(value) is int]


def _has_more(said: dict[str, Any]) -> bool | None:
    """None if the page does not say. A flag overrules a link, which a last page may have for later changes."""
    flags = [
        value == bool(_MORE.fullmatch(key))
        for key, value in said.items()
        if isinstance(value, bool) and (_MORE.fullmatch(key) or _LAST.fullmatch(key))
    ]
    signs = flags or [bool(value) for key, value in said.items() if _NEXT.fullmatch(key)]
    return any(signs) if signs else None
