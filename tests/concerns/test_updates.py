"""An update compares keys."""

import pandas as pd
import pytest

import srgm_widgets as srgm

from ..panels.test_loader import click, upload
from .logs import LAST, bugs, codes, concern, csv, edited, limited, reopened, updated

BLOCKED = reopened([20, 21], priority="Blocker")


def test_open_bugs_that_vanish_are_named_until_they_are_back(tmp_path):
    analysis = limited(BLOCKED[:-2])
    assert analysis.verdict.status == "no"
    analysis.refresh(csv(BLOCKED[:-1].drop([20, 21])))
    assert "from no to amber yes" in repr(analysis.section("updates"))
    analysis = srgm.Analysis.load(analysis.save(tmp_path / "a.srgm"))
    analysis.refresh(csv(BLOCKED.drop([20])))
    assert concern(analysis, "vanished-bugs").finding.endswith("missing from the newer export: PAY-61.")
    assert analysis.section("updates").dataframe().status.tolist() == ["no", "amber", "no"]
    assert "Amber yes" in analysis.section("updates").html()


def test_an_accepted_loss_is_forgotten_at_the_next_update():
    analysis = updated(BLOCKED[:-2], BLOCKED[:-1].drop([20, 21]))
    analysis.accept("vanished-bugs")
    assert (analysis.verdict.status, codes(analysis)) == ("yes", ["vanished-bugs"])
    analysis.refresh(csv(BLOCKED.drop([20, 21])))
    assert codes(analysis) == []


def test_new_data_that_are_simply_assigned_are_compared_too():
    analysis = limited(BLOCKED[:-1])
    analysis.data = srgm.read(csv(BLOCKED.drop([20, 21])))
    assert analysis.verdict.status == "amber"


def test_a_filter_or_an_earlier_end_loses_no_bug():
    analysis = limited(BLOCKED)
    analysis.data = analysis.data.where({"severity": "Major"})
    analysis.data = analysis.data.until(analysis.data.end - 5)
    assert "vanished-bugs" not in codes(analysis)


@pytest.mark.parametrize("as_data", [False, True])
@pytest.mark.parametrize("other", [bugs(project="SHOP"), bugs(hours_apart=30, last="2026-06-01 09:00")])
def test_the_export_of_another_project_is_refused(other, as_data):
    analysis = limited(BLOCKED[:-1])
    with pytest.raises(srgm.DataError, match="Going by their keys"):
        analysis.refresh(srgm.read(csv(other)) if as_data else csv(other))
    assert (analysis.data.n, analysis.verdict.status) == (LAST, "no")


def test_another_project_inherits_no_settled_doubt_on_the_data_page():
    loader = srgm.DataLoader()
    upload(loader, "bugs.csv", csv(edited([5], type="Story")[:-1]).encode())
    click(loader, "Count every row")
    upload(loader, "bugs.csv", csv(edited([5], bugs(project="SHOP"), type="Story")).encode())
    assert "Going by their keys" in loader.error
    click(loader, "Read it afresh")
    assert len(loader.analysis.data.reading.doubts) == 1


def test_an_export_without_keys_is_compared_by_its_counts():
    without_keys = BLOCKED.drop(columns="Issue key")
    assert updated(without_keys[:-1], without_keys).data.n == len(BLOCKED)


def test_an_export_in_another_time_zone_has_the_same_bugs():
    later = BLOCKED.assign(Created=(BLOCKED.Created + pd.Timedelta(hours=8)))
    assert "vanished-bugs" not in codes(updated(BLOCKED[:-1], later))
