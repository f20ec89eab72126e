"""Input whose parsing could take far more memory than the input itself."""

import tracemalloc
from contextlib import suppress

import pytest

from srgm_widgets import DataError
from srgm_widgets.io import limits, read
from srgm_widgets.io.formats import sources

SIZE = 1_000_000
TEXTS = {
    "spaces": " " * SIZE + "IF\n1\n2\n",
    "comments": "//\n" * (SIZE // 3) + "[1, 2]",
    "lists": "[" + "[]," * (SIZE // 3) + "[]]",
    "objects": "{}" * (SIZE // 2),
    "one word": "a b\n1 2\n" + "x" * SIZE + " 1\n",
}


@pytest.mark.parametrize("text", TEXTS.values(), ids=TEXTS)
def test_memory_stays_in_proportion(monkeypatch, text):
    monkeypatch.setattr(limits, "MAX_ROWS", limits.MAX_ROWS * SIZE // limits.MAX_BYTES)
    tracemalloc.start()
    with suppress(DataError):
        read(text)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10 * SIZE


def test_leading_spaces_are_passed_over():
    assert read(TEXTS["spaces"]).end == 3


def test_running_out_of_memory_is_a_refusal(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(sources, "split", exhausted)
    with pytest.raises(DataError, match="not enough memory"):
        read("IF\n1\n")
