"""Whatever the input, `read` gives data or a `DataError`, and `survey` does not raise."""

import json

from hypothesis import given
from hypothesis import strategies as st

from srgm_widgets import DataError
from srgm_widgets.io import read, survey, write_csv

from .strategies import documents, few_options, seeded, tables


def check(source, chosen):
    found = survey(source)
    try:
        data = read(source, **chosen)
    except DataError as error:
        message = str(error)
    else:
        message = data.reading.summary
        assert data.reading.column in data.reading.columns
        assert "decimal" in chosen or data.reading.columns == found.columns
        assert read(write_csv(data)) == data
    assert message.endswith(".")


@seeded
@given(tables(), few_options)
def test_any_table(text, chosen):
    check(text, chosen)


@seeded
@given(documents, few_options)
def test_any_json(document, chosen):
    check(json.dumps(document).encode(), chosen)


@seeded
@given(st.sampled_from([b"", b"IF\n", b"\xff\xfe", b"PK\x03\x04", b"sep="]), st.binary(max_size=60))
def test_any_bytes(beginning, rest):
    check(beginning + rest, {})
