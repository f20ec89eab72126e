"""OpenDocument's .ods, as LibreOffice writes it.

calamine would read an error such as #N/A as an empty cell, and a repeated cell takes its memory each time.
"""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import repeat
from xml.etree.ElementTree import Element, iterparse

from ...limits import check_cells, check_shape

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("office", "style", "table", "text")
)
_ERROR = re.compile(r"#[¡¿]?[^\W\d]\S*|[^\W\d]+ ?: ?5\d\d")  # #N/A and Err:502, in any language
_DURATION = re.compile(r"P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


class OdsBook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.sheets: dict[str, bool] = {}
        """Each name, and whether the sheet is visible."""
        self._runs: dict[str, list[tuple[list[object], int]]] = {}
        hidden, runs, cells = set(), list[tuple[list[object], int]](), 0
        for _, element in iterparse(archive.open("content.xml")):
            if element.tag == f"{_TABLE}table-row":
                runs.append((row := _row(element), int(element.get(f"{_TABLE}number-rows-repeated", 1))))
                check_cells(cells := cells + len(row))
                element.clear()
            elif element.tag == f"{_TABLE}table":
                if name := element.get(f"{_TABLE}name"):
                    self.sheets[name] = element.get(f"{_TABLE}style-name") not in hidden
                    self._runs[name] = runs
                runs = []
            elif element.tag == f"{_STYLE}style" and any(
                e.get(f"{_TABLE}display") == "false" for e in element
            ):
                hidden.add(element.get(f"{_STYLE}name"))

    def rows(self, name: str) -> Iterator[Sequence[object]]:
        runs = self._runs[name]
        while runs and not runs[-1][0]:  # Empty rows are written out to the sheet's last.
            runs.pop()
        check_shape(sum(count for _, count in runs))
        return (row for values, count in runs for row in repeat(values, count))


def _row(element: Element) -> list[object]:
    row: list[object] = []
    position = 0
    for cell in element:
        count = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if (value := _value(cell)) != "":
            check_cells(position + count)
            row += [None] * (position - len(row)) + [value] * count
        position += count
    return row


def _value(cell: Element) -> object:
    lines = cell.findall(f"{_TEXT}p")  # A comment's paragraphs lie deeper.
    for space in (inner for line in lines for inner in line if inner.tag in (f"{_TEXT}s", f"{_TEXT}tab")):
        space.text = " "
    text = "\n".join("".join(line.itertext()) for line in lines)
    # OpenOffice stores an error as the value 0, and only its text tells.
    return text if _ERROR.fullmatch(text) or (value := _typed_value(cell)) is None else value


def _typed_value(cell: Element) -> object:
    kind = cell.get(f"{_OFFICE}value-type")
    if kind in ("float", "percentage", "currency") and (number := cell.get(f"{_OFFICE}value")):
        return float(number)
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value")
    if kind == "date" and re.match(r"\d{4}-", day := cell.get(f"{_OFFICE}date-value", "")):
        return datetime.fromisoformat(day)
    if kind == "time" and (parts := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = map(float, parts.groups("0"))
        span = timedelta(days, seconds, minutes=minutes, hours=hours)
        return span if span.days else (datetime.min + span).time()
    return None
