"""Large text is indexed rather than parsed. The csv module says what the cells should be."""

import csv
import io
import pickle
import random
import tracemalloc

import pytest

from srgm_widgets import DataError
from srgm_widgets.io import limits, read
from srgm_widgets.io.formats import delimited, indexed
from srgm_widgets.io.formats.indexed import IndexedGrid
from srgm_widgets.io.formats.sources import Source
from srgm_widgets.io.tables.detection import find_table

PIECES = [*'ab17  ,;\t""\n\né→\xa0#|', "\r\n", "\r", "---", "\n---\n", "Total", "2025-03-04", "\x1b[0m", "\0"]


def random_text(rng):
    mark, width = rng.choice(",;\t"), rng.randint(1, 5)

    def cell():
        text = "".join(rng.choices(PIECES, k=rng.choice([0, 0, 1, 1, 2, 6])))
        if rng.random() < 0.01:
            return text
        is_quoted = set(text) & {mark, *'"\r\n'} or rng.random() < 0.2
        return '"' + text.replace('"', '""') + '"' if is_quoted else text

    rows = [
        mark.join(cell() for _ in range(rng.choice([width, width, 1, 6]))) for _ in range(rng.randint(1, 9))
    ]
    end = rng.choice(["\n", "\r\n"])
    return rng.choice(["", "\ufeff"]) + end.join([f"sep={mark}", *rows]) + rng.choice(["", end])


def grid_of(content):
    return Source(content, None, None).grid()


def outcome(content):
    try:
        grid = grid_of(content)
        width, rows = max(grid.widths, default=0), range(len(grid.rows))
        seen = [list(grid.rows), grid.rows[:], grid.lines, grid.empty, grid.labels, grid.widths]
        seen.append([list(cells) for cells in grid.columns(rows, width + 1)])
    except DataError as error:
        return False, str(error)
    try:
        seen += [(c.name, c.holds, list(c.cells), list(c.lines)) for c in find_table(grid).columns]
    except DataError as error:
        seen.append(str(error))
    return isinstance(grid, IndexedGrid), [*seen, grid.notes]


@pytest.mark.parametrize("block", [3, 16, 2**16])
def test_the_index_gives_what_the_csv_module_gives(monkeypatch, block):
    monkeypatch.setattr(indexed, "_BLOCK", block)
    rng = random.Random(block)
    texts = [random_text(rng).encode() for _ in range(250)]
    parsed = list(map(outcome, texts))
    monkeypatch.setattr(delimited, "LARGE", 0)
    quick = list(map(outcome, texts))
    for text, (_, expected), (_, found) in zip(texts, parsed, quick, strict=True):
        assert found == expected, text
    assert not any(is_indexed for is_indexed, _ in parsed)
    assert 200 < sum(is_indexed for is_indexed, _ in quick) < 250


ROWS = [
    [f"A-{i}", f"2025-03-{i % 28 + 1:02}", f'It says "no",\nin case {i}', "late" * (i == 2990), *[""] * 96]
    for i in range(3000)
]
ROWS[5][2] = "x" * (2**17 - 1)


def export(rows=ROWS, **options):
    text = io.StringIO()
    csv.writer(text, **options).writerows([["Key", "Created", "Text", *["Label"] * 97], *rows])
    return text.getvalue().encode()


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_a_large_export(quoting):
    table = find_table(grid_of(export(quoting=quoting)))
    assert [column.holds for column in table.columns[:5]] == ["text", "dates", "text", "text", "nothing"]
    assert list(zip(*(column.cells for column in table.columns), strict=True)) == list(map(tuple, ROWS))
    assert table.columns[0].lines[-1] == 5999


@pytest.mark.parametrize(
    "where", [0, 70, -1, slice(200), slice(5, 2), slice(-3, None), slice(None, None, -7)]
)
def test_a_lazy_column_is_a_sequence(where):
    cells = find_table(grid_of(export())).column("Key").cells
    assert pickle.loads(pickle.dumps(cells))[where] == [row[0] for row in ROWS][where]
    with pytest.raises(IndexError):
        cells[3000]


def test_rows_are_taken_from_rows_that_were_taken():
    table = find_table(grid_of(export())).take(range(2999, 0, -3)).take([3, 0])
    assert [list(table.column(name).cells) for name in ("Key", "Label")] == [
        ["A-2990", "A-2999"],
        ["late", ""],
    ]
    assert (table.column("Key").lines, len(table.take([]))) == ([5981, 5999], 0)


def test_unused_columns_take_no_strings():
    content = export([[*row[:3], *(f"{j}-{row[0]}" for j in range(97))] for row in ROWS])
    tracemalloc.start()
    table = find_table(grid_of(content)).take(range(2000))
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert (table.columns[-1].cells[-1], held < len(content)) == ("96-A-1999", True)


def test_a_stray_quotation_mark_in_a_large_export():
    assert read(export().replace(b"late", b'5" disk')).n == 3000
    with pytest.raises(DataError, match="Line 5981: a quotation mark"):
        read(export().replace(b"late", b'"late'))


@pytest.mark.parametrize("limit", ["ROWS", "COLUMNS", "CELLS"])
def test_the_limits_hold(monkeypatch, limit):
    monkeypatch.setattr(limits, f"MAX_{limit}", 50)
    with pytest.raises(DataError, match=f"limit of 50 {limit.lower()}"):
        read(export())
