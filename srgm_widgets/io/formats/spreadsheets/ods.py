"""OpenDocument's .ods, as LibreOffice writes it.

The XML is parsed here, and not by the library calamine. That library would read an error such as #N/A as an
empty cell, and would store every copy of a repeated cell.
"""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import repeat
from typing import NamedTuple
from xml.etree.ElementTree import Element, iterparse

from ...limits import check_cells, check_shape

# The namespaces, as ElementTree puts them before a tag.
_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("office", "style", "table", "text")
)
_ERROR = re.compile(r"#[¡¿]?[^\W\d]\S*|[^\W\d]+ ?: ?5\d\d")  # #N/A and Err:502, in any language
_DURATION = re.compile(r"P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")  # PT36H05M00S


class _Run(NamedTuple):
    """Equal rows that follow one another, which the file stores once."""

    values: list[object]
    repeats: int


class OdsBook:
    """The sheets of an .ods file, all read at once."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.sheets: dict[str, bool] = {}
        """Each name, and whether the sheet is visible."""
        self._runs: dict[str, list[_Run]] = {}
        hidden_styles = set()
        runs: list[_Run] = []
        cell_count = 0
        # `iterparse` yields an element when it closes, so a sheet comes after its rows.
        for _, element in iterparse(archive.open("content.xml")):
            if element.tag == f"{_TABLE}table-row":
                row = _row(element)
                runs.append(_Run(row, int(element.get(f"{_TABLE}number-rows-repeated", 1))))
                cell_count += len(row)
                check_cells(cell_count)
                element.clear()
            elif element.tag == f"{_TABLE}table":
                if name := element.get(f"{_TABLE}name"):
                    self.sheets[name] = element.get(f"{_TABLE}style-name") not in hidden_styles
                    self._runs[name] = runs
                runs = []
            elif element.tag == f"{_STYLE}style" and _hides_its_sheet(element):
                hidden_styles.add(element.get(f"{_STYLE}name"))

    def rows(self, name: str) -> Iterator[Sequence[object]]:
        runs = self._runs[name]
        while runs and not runs[-1].values:  # The file has empty rows down to the sheet's last possible one.
            runs.pop()
        check_shape(sum(run.repeats for run in runs))
        return (row for run in runs for row in repeat(run.values, run.repeats))


def _hides_its_sheet(style: Element) -> bool:
    return any(properties.get(f"{_TABLE}display") == "false" for properties in style)


def _row(element: Element) -> list[object]:
    """Return a row's values up to its last filled cell, with repeated cells written out."""
    row: list[object] = []
    position = 0
    for cell in element:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        value = _value(cell)
        if value != "":
            check_cells(position + repeats)
            row += [None] * (position - len(row))  # The empty cells before this one
            row += [value] * repeats
        position += repeats
    return row


def _value(cell: Element) -> object:
    """Return a cell's typed value, or its text if it has none or shows an error."""
    lines = cell.findall(f"{_TEXT}p")  # A comment's paragraphs lie deeper.
    for line in lines:
        for inner in line:
            if inner.tag in (f"{_TEXT}s", f"{_TEXT}tab"):  # Tabs and runs of spaces are empty elements.
                inner.text = " "
    text = "\n".join("".join(line.itertext()) for line in lines)
    # OpenOffice stores an error as the value 0, so only the cell's text shows the error.
    if _ERROR.fullmatch(text):
        return text
    value = _typed_value(cell)
    return text if value is None else value


def _typed_value(cell: Element) -> object:
    """Return a cell's number, truth value, date, time of day or duration, or None for any other cell."""
    kind = cell.get(f"{_OFFICE}value-type")
    if kind in ("float", "percentage", "currency") and (number := cell.get(f"{_OFFICE}value")):
        return float(number)
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value")
    if kind == "date":
        day = cell.get(f"{_OFFICE}date-value", "")
        # Python has no negative years, and none of five digits.
        return datetime.fromisoformat(day) if re.match(r"\d{4}-", day) else None
    if kind == "time" and (parts := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = map(float, parts.groups("0"))
        span = timedelta(days, seconds, minutes=minutes, hours=hours)
        return span if span.days else (datetime.min + span).time()
    return None
