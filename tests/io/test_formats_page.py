"""The page of formats tells the truth."""

import re
from pathlib import Path

import pytest

from srgm_widgets.io import limits, read

PAGE = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(
    r"```text\n([^`]*)```\n\nResult: (\d+) failures, observed until ([\d.]+) ?(\w*)\.", PAGE
)


def test_every_example_has_a_result():
    assert len(EXAMPLES) == PAGE.count("```text") > 0


@pytest.mark.parametrize(("text", "failures", "end", "unit"), EXAMPLES, ids=[e[0][:12] for e in EXAMPLES])
def test_example(text, failures, end, unit):
    data = read(text)
    assert (data.n, data.end, data.unit) == (int(failures), float(end), unit or None)


def test_the_limits_are_the_real_ones():
    sizes = [f"{size // 10**6} MB" for size in (limits.MAX_BYTES, limits.MAX_UNPACKED_BYTES)]
    counts = [f"{count:,}" for count in (limits.MAX_ROWS, limits.MAX_COLUMNS, limits.MAX_CELLS)]
    assert all(f"| {limit} |" in PAGE for limit in sizes + counts)
