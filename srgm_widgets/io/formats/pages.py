"""The wrapping that an API puts around its records, and whether it says that some are missing."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from ...core.concerns.concern import Concern, reading_concern
from ..syntax.headings import is_known_heading
from ..syntax.words import words

WRAPPERS = ("fields", "node")  # Jira and GraphQL put an issue's fields one level down.
_KEYS_OF_LISTS = {
    "issues",
    "items",
    "nodes",
    "edges",
    "values",
    "value",
    "results",
    "records",
    "bugs",
    "data",
}

# These patterns are for keys as `words` gives them.
_PAGING = re.compile(r"page info|pagination|paging|meta|metadata|links")  # pageInfo
_POSITION = re.compile(r"start at|offset|limit|page|per page|page size|max results")  # startAt
# total_count or @odata.count
_TOTAL = re.compile(
    r"(?:odata |issue )?count|total(?: (?:(?:result )?count|size|results|items|matches|records))?"
)
_MORE = re.compile(r"has (?:next|more)(?: page)?|more")  # hasNextPage
_LAST = re.compile(r"(?:is )?last(?: page| batch)?")  # isLast
# nextPageToken or @odata.nextLink
_NEXT = re.compile(r"(?:odata )?next(?: page)?(?: (?:token|link|url|cursor))?|continuation token")
FETCH_EVERY_PAGE = "fetch every page and put them in one file, one after another"


class Unwrapped(NamedTuple):
    """What a document holds, apart from its wrapping."""

    content: Any
    """The list of records or, if there is none, whatever else the document holds."""
    wrappers: list[dict[str, Any]]
    """The objects around the list of records, the outermost first."""


def is_page(document: Any) -> bool:
    """Return whether the document holds records, rather than being one."""
    if not isinstance(document, dict):
        return isinstance(document, list) and all(isinstance(item, dict) for item in document)
    if not _holds_a_list(document):
        return False
    # A record may hold a list too, but it has a field such as "created" of its own.
    parts = [document, *(document[key] for key in WRAPPERS if isinstance(document.get(key), dict))]
    for part in parts:
        plain_keys = (key for key, value in part.items() if not isinstance(value, dict | list))
        if any(is_known_heading(key) and not _TOTAL.fullmatch(words(key)) for key in plain_keys):
            return False
    return True


def _holds_a_list(document: dict[str, Any]) -> bool:
    """Return whether there is a list, at any depth of objects, under a key such as "issues"."""
    for key, value in document.items():
        if isinstance(value, dict) and _holds_a_list(value):
            return True
        if isinstance(value, list) and key in _KEYS_OF_LISTS:
            return True
    return False


def unwrapped(document: Any) -> Unwrapped:
    """Return the records inside the document. Of several lists, prefer bug reports, and then the longest."""
    if not isinstance(document, dict):
        return Unwrapped(document, [])
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        return Unwrapped([document["columns"], *document["data"]], [])  # pandas's orient="split"
    children = [unwrapped(value) for value in document.values() if isinstance(value, dict | list)]
    lists = [child for child in children if _is_list_of_records(child.content)]
    if lists:
        best = max(lists, key=lambda child: (_are_reports(child.content), len(child.content)))
        return Unwrapped(best.content, [document, *best.wrappers])
    # An object whose only entry is another object is mere wrapping, unless its key names a column.
    has_one_object = len(document) == 1 and len(children) == 1 and isinstance(children[0].content, dict)
    if has_one_object and not any(map(is_known_heading, document)):
        return children[0]
    return Unwrapped(document, [])


def _is_list_of_records(content: Any) -> bool:
    return isinstance(content, list) and bool(content) and isinstance(content[0], dict | list)


def _are_reports(records: list[Any]) -> bool:
    """Return whether the records have a status and a severity or type, as comments, users and milestones do not."""
    first = records[0] if isinstance(records[0], dict) else {}
    parts = [first, *(inner for inner in first.values() if isinstance(inner, dict))]
    names = {words(key) for part in parts for key in part}
    has_status = bool(names & {"status", "state"})
    is_classified = bool(names & {"priority", "severity", "kind", "type", "labels"})
    return has_status and is_classified


def missing_part(pages: Sequence[Any], record_count: int) -> Concern | None:
    """Return a concern if the pages say that their records are not the whole list."""
    statements = [_statements(page) for page in pages]
    total = max((total for said in statements for total in _totals(said)), default=0)
    # The pages may be saved in any order. The last page is missing if every page says that another follows,
    # and the first is missing if every page says that another precedes it.
    lacks_last_page = all(map(_has_more, statements))
    lacks_first_page = all(said.get("has previous page") is True for said in statements)
    if total > record_count:
        problem = f"holds only {record_count:,} of {total:,} issues, a part of a longer list"
    elif any(said.get("incomplete results") is True for said in statements):
        problem = "says that its search timed out, so it is only a part of the list"
    elif lacks_last_page or lacks_first_page:
        part = "one page" if len(pages) == 1 else f"{len(pages)} pages"
        problem = f"is only {part} of a longer list, so failures are missing"
    else:
        return None
    return reading_concern("partial-export", f"the export {problem}", FETCH_EVERY_PAGE)


def says_it_is_whole(page: Any, record_count: int) -> bool:
    """Return whether the page states a total that its records reach, or says that no page follows."""
    said = _statements(page)
    said.pop("count", None)  # Azure DevOps counts only the records of this reply.
    totals = [*_totals(said), *(wrapper.get("total") for wrapper in unwrapped(page).wrappers)]
    return record_count in totals or _has_more(said) is False


def _statements(page: Any) -> dict[str, Any]:
    """Return what a page says about its list: the entries of the objects around the records, keyed by `words`.

    Other objects beside the records are about other lists, and are left out unless they are for paging.
    """
    statements: dict[str, Any] = {}
    for wrapper in unwrapped(page).wrappers:
        paging = [
            part for key, part in wrapper.items() if isinstance(part, dict) and _PAGING.fullmatch(words(key))
        ]
        said = {words(key): value for part in (wrapper, *paging) for key, value in part.items()}
        is_paged = "issues" in said or any(_POSITION.fullmatch(key) or _NEXT.fullmatch(key) for key in said)
        if not is_paged:  # Beside a table of counts, a plain "total" is the number of failures.
            said.pop("total", None)
            said.pop("count", None)
        statements |= said
    return statements


def _totals(said: dict[str, Any]) -> list[int]:
    """Return the numbers that a page gives as the length of the whole list."""
    return [value for key, value in said.items() if _TOTAL.fullmatch(key) and type(value) is int]


def _has_more(said: dict[str, Any]) -> bool | None:
    """Return whether a page says that another follows, or None if it does not say.

    A flag overrules a link, since even the last page may have a link for fetching later changes.
    """
    flags = []
    for key, value in said.items():
        if isinstance(value, bool) and _MORE.fullmatch(key):
            flags.append(value)
        elif isinstance(value, bool) and _LAST.fullmatch(key):
            flags.append(not value)
    if flags:
        return any(flags)
    links = [value for key, value in said.items() if _NEXT.fullmatch(key)]
    return any(links) if links else None
