"""A column of an export, whose cells may each hold several values, and the rows that a filter keeps."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from functools import cached_property
from itertools import chain, count
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from ..base.arrays import Array
from ..wording.text import folded, quoted, without_accents
from .versions import is_line, line_key, lines_with, split_versions

Cell: TypeAlias = tuple[str, ...]
"""One row's texts in all the columns that share a title. Empty texts are left out."""
Holds: TypeAlias = Literal["one", "list", "versions"]
"""What a column's cell holds: one value, a list such as labels, or any number of versions."""
_PLACEHOLDER = re.compile(
    without_accents(
        r"|none|n/?a|null|tbd|unknown|un(?:specified|defined|decided|set|assigned|prioriti[sz]ed|triaged)"
        r"|not (?:set|specified|prioriti[sz]ed)|no (?:priority|severity|version)|needs triage"
        r"|keine?|unbekannt|nicht angegeben|aucune?|non (?:spécifiée?|définie?)|ningun[ao]|nenhuma?"
        r"|sin especificar|não especificad[ao]|не (?:указан|задан)[ао]?|未指定|未設定|なし|无|없음"
    )
)
"""What trackers write, in several languages, where nobody has chosen a value. It matches the empty text too."""
_SEPARATOR = re.compile(r"[,;|\n]| / (?=v?\d)")
"""What separates the values in a cell. A slash counts only before a version, as "UI / Forms" is one name."""
_NEAR = 0.65
"""How alike a misspelling must be to the right word. One letter in three may differ, but S1 is not S2."""


class Cells(NamedTuple):
    """The cells of a column, with each distinct one stored once."""

    distinct: list[Cell]
    codes: Array
    """For each row, the index of its cell in `distinct`."""

    @classmethod
    def of(cls, *columns: Iterable[str]) -> Cells:
        """Return the cells of one column, or of several that share a title."""
        rows: list[Any] = list(columns[0] if len(columns) == 1 else zip(*columns, strict=True))
        # Each new cell gets the next number, with no loop in Python.
        places: defaultdict[Any, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(places.__getitem__, rows), np.int32, len(rows))
        if len(columns) == 1:  # The usual case, and several times as fast.
            return cls([(text,) if text else () for text in places], codes)
        return cls([tuple(filter(None, row)) for row in places], codes)


class Field:
    """A column of an export, which can find the rows that have a given value.

    Its cells are fetched when first needed, since most of an export's columns are never used.
    """

    def __init__(self, fetch: Callable[[], Cells], holds: Holds = "one") -> None:
        self._fetch, self.holds = fetch, holds

    @cached_property
    def cells(self) -> Cells:
        return self._fetch()

    @cached_property
    def items(self) -> list[Cell]:
        """The values in each distinct cell."""
        if self.holds == "one":
            return self.cells.distinct
        parts = self._items_of_text.__getitem__
        return [tuple(chain.from_iterable(map(parts, cell))) for cell in self.cells.distinct]

    def take(self, rows: Array) -> Field:
        """Return the column with only the rows at these indices."""

        def taken() -> Cells:
            used, codes = np.unique(self.cells.codes[rows], return_inverse=True)
            return Cells([self.cells.distinct[code] for code in used.tolist()], codes)

        return Field(taken, self.holds)

    def replaced(self, rows: Array, text: str) -> Field:
        """Return the column with `text` in the marked `rows`, and no trace of what they held."""

        def changed() -> Cells:
            distinct, codes = self.cells
            return Cells([*distinct, (text,) if text else ()], np.where(rows, len(distinct), codes))

        # Taking every row drops the distinct cells that no row uses any more.
        return Field(changed, self.holds).take(np.arange(rows.size))

    def texts(self) -> list[str]:
        """Return each row's values, with commas between them."""
        joined = [", ".join(items) for items in self.items]
        return [joined[code] for code in self.cells.codes.tolist()]

    def matches(self, wanted: Iterable[str]) -> Array:
        """Mark the rows that have any of the values. "" is an empty cell, and "3.4.*" a line of versions."""
        hits = np.zeros(len(self.cells.distinct), dtype=bool)
        for value in wanted:
            hits[self._cells_with(value)] = True
        return hits[self.cells.codes]

    def matches_exactly(self, value: str) -> Array:
        """Mark the rows that have this value. Unlike in `matches`, "3.4.*" is plain text and no line of versions."""
        return np.isin(self.cells.codes, self._by_key.get(key_of(value), []))

    def matches_only(self, wanted: Sequence[str]) -> Array:
        """Mark the rows that have some of the values, and no other."""
        return self.matches(wanted) & ~self.matches(unknown_among(self.values, wanted))

    def counts(self, values: Iterable[str], rows: Array | None = None) -> dict[str, int]:
        """Count, for each value, the marked `rows` that a filter for it would keep."""
        codes = self.cells.codes if rows is None else self.cells.codes[rows]
        per_cell = np.bincount(codes, minlength=len(self.cells.distinct))
        return {value: int(per_cell[self._cells_with(value)].sum()) for value in values}

    @cached_property
    def values(self) -> list[str]:
        """Each value once, ignoring case, in alphabetical order. If any row is empty, "" comes last."""
        spellings = sorted({item for items in self._items_of_text.values() for item in items}, reverse=True)
        # The last spelling of each value wins. In reversed order, that is the spelling with capitals.
        distinct = {key_of(item): item for item in spellings}
        items_of = self._items_of_text.__getitem__
        has_empty = any(not any(map(items_of, cell)) for cell in self.cells.distinct)
        values = [distinct[key] for key in sorted(distinct)]
        if has_empty:
            values.append("")
        return values

    def _cells_with(self, value: str) -> list[int]:
        """Return the indices of the distinct cells that a filter for this value keeps."""
        exact = self._by_key.get(key_of(value), [])
        return list({*exact, *self._by_line.get(line_key(value), ())}) if is_line(value) else exact

    @cached_property
    def _items_of_text(self) -> dict[str, Sequence[str]]:
        """The values in each text. Repeated columns have many combinations of a few texts, so each is split once."""
        return {text: self._split(text) for text in set(chain.from_iterable(self.cells.distinct))}

    @cached_property
    def _by_key(self) -> dict[str, list[int]]:
        """For each value's key, the indices of the distinct cells that hold it. The key "" has the empty cells."""
        index = self._index(lambda text, items: map(key_of, (text, *items)))
        return index | {"": [place for place, items in enumerate(self.items) if not items]}

    @cached_property
    def _by_line(self) -> dict[str, list[int]]:
        """For each line of versions, the indices of the distinct cells that have a version on that line."""
        return self._index(lambda _, items: chain.from_iterable(map(lines_with, items)))

    def _index(self, keys_of: Callable[[str, Sequence[str]], Iterable[str]]) -> dict[str, list[int]]:
        """Map each key to the indices of the distinct cells that have it. `keys_of` gives the keys of a text."""
        keys = {text: set(keys_of(text, items)) for text, items in self._items_of_text.items()}
        index: dict[str, list[int]] = {}
        for place, cell in enumerate(self.cells.distinct):
            for key in set().union(*map(keys.__getitem__, cell)):
                index.setdefault(key, []).append(place)
        return index

    def _split(self, text: str) -> Sequence[str]:
        """Return the values in one text."""
        if self.holds == "one":
            return [text]
        # A list may be written as Python or JSON does it, with brackets and quotes.
        stripped = (item.strip(" []'\"") for item in _SEPARATOR.split(text))
        items = [item for item in stripped if item]
        if self.holds == "list":
            return items
        return [version for item in items if not is_placeholder(item) for version in split_versions(item)]

    def __reduce__(self) -> tuple[Any, ...]:
        return field_of, (self.cells, self.holds)


def field_of(cells: Cells, holds: Holds) -> Field:
    """Return a column whose cells are fetched already. Pickles name this function."""
    return Field(lambda: cells, holds)


def key_of(value: str) -> str:
    """Return a value as a filter compares it: without case, accents, or the ".0" that a spreadsheet may add."""
    return re.sub(r"(?<=\d)\.0*$", "", folded(value))


def unknown_among(values: Iterable[str], known: Sequence[str]) -> list[str]:
    """Return the `values` that a filter for `known` would not match."""
    keys = set(map(key_of, known))
    lines = {line_key(value) for value in known if is_line(value)}
    unknown = [value for value in values if key_of(value) not in keys]
    if not lines:
        return unknown
    return [value for value in unknown if lines.isdisjoint(lines_with(value))]


def is_placeholder(text: str) -> bool:
    """Return whether a tracker writes this where nobody has chosen a value."""
    return bool(_PLACEHOLDER.fullmatch(folded(text).strip(" -–—<>()[]?.")))


def nearest(value: str, held: Sequence[str]) -> str | None:
    """Return the value in `held` that `value` probably misspells, or None."""
    # Only the beginnings are compared, since difflib is slow on long texts.
    by_key = {folded(candidate[:100]): candidate for candidate in held}
    matches = get_close_matches(folded(value[:100]), by_key, n=1, cutoff=_NEAR)
    return by_key[matches[0]] if matches else None


def suggestion(value: str, held: Sequence[str]) -> str:
    """Return " Did you mean …?" for a value that is not in `held`, or "" if there is nothing to suggest.

    It suggests the nearest spelling or, failing that, the shortest value that contains `value`.
    """
    containing = (other for other in held if value and folded(value) in folded(other))
    meant = nearest(value, held) or min(containing, key=len, default=None)
    return f" Did you mean {quoted(meant)}?" if meant else ""
