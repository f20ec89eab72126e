import pickle
import subprocess
import sys
from datetime import date, datetime

import numpy as np
import pytest

import srgm_widgets as srgm


def test_times_end_at_the_last_failure_unless_told_otherwise():
    assert srgm.FailureTimes([3, 33, 146]).end == 146
    assert srgm.FailureTimes.from_gaps([3, 30, 0, 113], end=200) == srgm.FailureTimes([3, 33, 33, 146], 200)
    assert srgm.FailureTimes.from_gaps([0.1, 0.2], end=0.3).n == 2


def test_rewinding_keeps_only_what_was_known(xie):
    assert (xie.until(182.21).n, xie.until(180).n, xie.until(180).end, xie.until(180).unit) == (
        19,
        17,
        180,
        "hours",
    )
    counts = srgm.FailureCounts([1, 2, 4], [6, 11, 9])
    assert counts.until(3.5) == srgm.FailureCounts([1, 2], [6, 11])


def test_grouping_counts_a_failure_on_a_boundary_in_the_earlier_interval():
    assert srgm.FailureTimes([0, 1, 1.5, 4], 5).grouped([1, 3, 5]).counts.tolist() == [2, 1, 1]


def test_extending_counts_adds_an_empty_interval():
    assert srgm.FailureCounts([1], [6]).with_end(3) == srgm.FailureCounts([1, 3], [6, 0])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: srgm.FailureTimes([3, 2]), "from_gaps"),
        (lambda: srgm.FailureTimes([3, 9], end=5), "after the end"),
        (lambda: srgm.FailureTimes([-1, 2]), "time 1 is −1"),
        (lambda: srgm.FailureTimes([1, np.nan]), "time 2 is missing"),
        (lambda: srgm.FailureTimes(["soon"]), "must be a number"),
        (lambda: srgm.FailureTimes([[1, 2]]), "flat list"),
        (lambda: srgm.FailureTimes([]), "how long"),
        (lambda: srgm.FailureTimes([0]), "after 0"),
        (lambda: srgm.FailureTimes([1], 2).until(3), "Cannot rewind"),
        (lambda: srgm.FailureCounts([1, 1], [2, 2]), "Interval 2"),
        (lambda: srgm.FailureCounts([1, 2], [2]), "2 ends and 1 count"),
        (lambda: srgm.FailureCounts([1], [2.5]), "2.5"),
        (lambda: srgm.FailureCounts([1], [2]).until(0.5), "Nothing was known"),
        (lambda: srgm.fit([1, 2, 3], "goel-okumoto"), "Expected failure data"),
        (lambda: srgm.datasets.load("nope"), "there are xie"),
    ],
)
def test_bad_data_is_explained(make, message):
    with pytest.raises(srgm.DataError, match=message):
        make()


def test_data_cannot_change_even_through_a_pickle():
    source = np.array([1.0, 2.0])
    data = srgm.FailureTimes(source)
    source[0] = 0
    for copy in (data, pickle.loads(pickle.dumps(data))):
        assert copy.times.tolist() == [1, 2]
        with pytest.raises(ValueError, match="read-only"):
            copy.times[0] = 5
        with pytest.raises(AttributeError):
            copy.end = 5


def test_a_calendar_converts_both_ways():
    data = srgm.FailureTimes([5], unit="hours", start=date(2025, 3, 3))
    assert data.date_at(36) == datetime(2025, 3, 4, 12)
    assert data.time_at(date(2025, 3, 5)) == 48
    assert data.date_at(np.inf) is None


def test_labels_stay_text_in_html():
    assert "<b>x" not in srgm.FailureTimes([1], name="<b>x", unit="<b>x", source="<b>x")._repr_html_()


def test_the_mathematics_imports_no_widget_plotting_or_table_library():
    program = (
        "import sys, srgm_widgets as s; d = s.datasets.load('xie'); s.fit(d, 'log-logistic');"
        "s.posterior(d, 'goel-okumoto').failures(900).cdf(1); print(*sys.modules)"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert not loaded & {"ipywidgets", "bqplot", "matplotlib", "pandas", "traitlets", "scipy.stats"}
