"""Tables, JSON documents and options, most of them wrong in some way."""

from hypothesis import settings
from hypothesis import strategies as st

from srgm_widgets.io import KINDS

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)

NAMES = [
    *("FN", "IF", "FT", "T", "FC", "CFC", "time", "fault", "type", "Week", "Failure", "Total bugs", "Length"),
    *("Created", "Date", "Week ending", "Labels", "Observation end", "Observation start", "Unit", "x", ""),
]
NUMBERS = ["0", "1", "2", "3", "7", "40", "-5", "2.5", "1,250", "1e300", "1e-320", "4 h", "1:30", "45822"]
DATES = [
    "2025-06-02",
    "2025-06-09",
    "2025-07-01",
    "2025-06-03T10:00Z",
    "03/04/25",
    "31/Dec/99 1:00 PM",
    "2025-13",
]
OTHERS = ["", "Total", "n/a", "Week 2", "0-10", "# x", '"', "Hours", "---", "٣", "²"]
cells = st.sampled_from(NUMBERS + DATES + OTHERS) | st.text(max_size=4)
bounds = st.sampled_from(
    [0, 3, 1e9, -1, float("nan"), "50", "2025-06-01", "2025-08-01 12:00", "9999-12-31", "x"]
)
options = st.fixed_dictionaries(
    {},
    optional={
        "kind": st.sampled_from(list(KINDS)),
        "column": st.integers(0, 2),
        "start": bounds,
        "end": bounds,
        "unit": st.sampled_from(["hours", "runs"]),
        "where": st.dictionaries(st.integers(0, 2), st.sampled_from(["1", "2", ""]), max_size=1),
        "dayfirst": st.booleans(),
        "decimal": st.sampled_from(".,"),
    },
)
few_options = options.flatmap(
    lambda chosen: st.sampled_from([{}, *({k: v} for k, v in chosen.items()), chosen])
)


@st.composite
def tables(draw):
    height = draw(st.integers(1, 6))
    sorts = st.sampled_from(
        [st.sampled_from(NUMBERS[:6]), st.sampled_from(NUMBERS), st.sampled_from(DATES), cells]
    )
    columns = [
        [draw(st.sampled_from(NAMES)), *draw(st.lists(sort, min_size=height, max_size=height))]
        for sort in draw(st.lists(sorts, min_size=1, max_size=4))
    ]
    rows = list(zip(*columns, strict=True))[draw(st.integers(0, 1)) :]
    rows.insert(draw(st.integers(0, height)), draw(st.lists(cells, max_size=2)))
    separator = draw(st.sampled_from([",", ";", "\t", " ", "|"]))
    return "".join(separator.join(row) + "\n" for row in rows)


documents = st.recursive(
    cells | st.none() | st.floats() | st.integers() | st.booleans(),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(NAMES), inner, max_size=3),
    max_leaves=12,
)
