"""The notes on a tracker's export carry the options that settle them."""

import pytest

from srgm_widgets.io import read
from srgm_widgets.views.concerns import label_of

from ...notes import remedies_of


def export(title, *values):
    rows = (f"A-{day},{value},2026-05-{day:02} 12:00\n" for day, value in enumerate(values, 1))
    return f"Key,{title},Created\n" + "".join(rows)


@pytest.mark.parametrize(
    ("text", "label", "left"),
    [
        (export("Issue Type", "Bug", "Story", "Defect", "Debug session"), "Keep only bugs", 2),
        (export("Resolution", "Fixed", "Duplicate", "", "Not a duplicate"), "Leave out duplicates", 3),
        (export("Labels", "ui;duplicate", "ui"), "Leave out duplicates", 1),
        (export("stateReason", "COMPLETED", "DUPLICATE"), "Leave out duplicates", 1),
        (export("Status", "Closed (dup)", "Open"), "Leave out duplicates", 1),
    ],
)
def test_a_remedy_settles_its_note(text, label, left):
    (note,) = read(text).reading.assumptions
    (remedy,) = remedies_of(read(text), note)
    settled = read(text, end="2026-05-09", **remedy.changes)
    assert (label_of(remedy), settled.n, settled.reading.assumptions) == (label, left, ())


@pytest.mark.parametrize(
    "text",
    [export("Type", "Story", "Task"), export("Status", "Dup", "Dup")],
)
def test_a_note_that_no_filter_settles_has_no_remedy(text):
    (note,) = read(text).reading.assumptions
    assert not remedies_of(read(text), note)


def test_quiet_time_is_in_doubt_only_if_the_latest_rows_were_dropped():
    assert not read(export("Type", "Task", "Bug"), where={"Type": "Bug"}).reading.assumptions
    data = read(export("Type", "Bug", "Task"), where={"Type": "Bug"})
    (remedy,) = remedies_of(data, *data.reading.assumptions)
    assert (label_of(remedy), remedy.changes) == ("Keep the quiet time", {"end": "2026-05-02T12:00:00"})
