"""An update compares the two tables by key."""

import json
from datetime import date

import numpy as np
import pandas as pd
import pytest

import srgm_widgets as srgm
from srgm_widgets.report.summary import summary
from srgm_widgets.views.catalogue import view_of

from ..concerns.logs import NEXT_MONTH, csv, reopened
from .logs import PLANNED, changed, closed, export, meeting, with_new

KINDS = ("came", "reopened", "entered", "closed", "left")


def busy_week():
    frame = reopened([10], closed("PAY-151", closed("PAY-121"), day=None))
    frame = changed("PAY-172", changed("PAY-166", frame, priority="Major"), affects="3.5.0")
    frame = closed("PAY-201", with_new(with_new(frame, "PAY-200"), "PAY-201"), day="2026-05-31 21:00")
    return changed("PAY-175", frame, affects="3.4.1")


def test_each_kind_of_change_is_named_and_the_numbers_add_up(tmp_path):
    analysis = meeting(changed("PAY-175", affects="3.3.0"))
    analysis.refresh(csv(busy_week()))
    text = repr(srgm.Analysis.load(analysis.save(tmp_path / "a.srgm")).section("updates"))
    assert "2 came, 1 was reopened, 1 entered the scope, 3 were closed and 1 left the scope." in text
    assert "5 bugs are open, against 5 last time." in text
    assert "The severity changed for 1 from Blocker to Major." in text
    assert "The answer has changed from no to yes." in text
    assert text.splitlines()[2:] == [
        "Came: PAY-200, PAY-201.",
        "Reopened: PAY-31.",
        "Entered the scope: PAY-175.",
        "Closed: PAY-121, PAY-151, PAY-201.",
        "Left the scope: PAY-172.",
        "Changed severity: PAY-166 from Blocker to Major.",
    ]
    assert view_of(analysis, "verdict").tiles[0] == ("Blocker bugs open", "0", "3 fewer than on 31 May")


@pytest.mark.parametrize("seed", range(6))
def test_the_numbers_add_up_whatever_happens(seed):
    rng, frames = np.random.default_rng(seed), []
    for size in (55, 60):
        frame = export()[:size]
        frame = reopened(np.flatnonzero(rng.random(size) < 0.3), frame)
        frame["Fix Version/s"] = rng.choice(["3.4.0", "3.5.0", ""], size)
        frames.append(frame.drop(rng.choice(np.arange(5, 50), 2, replace=False)))
    analysis = meeting(frames[0], open_where=PLANNED)
    analysis.refresh(csv(frames[1]))
    before, after = (
        ((frame.Status == "Open") & (frame["Fix Version/s"] == "3.4.0")).sum() for frame in frames
    )
    found = summary(analysis)
    came, back, entered, done, left = (len(found["changes"][kind]) for kind in KINDS)
    assert before + came + back + entered - done - left == after == found["open"]


def test_without_keys_a_closing_with_no_date_still_counts():
    frames = [
        frame.drop(columns=["Issue key", "Summary"])
        for frame in (export(), closed("PAY-151", closed("PAY-121"), None))
    ]
    analysis = meeting(frames[0])
    analysis.refresh(csv(frames[1]))
    assert "2 bugs were fixed. 4 bugs are open, against 6 last time." in repr(analysis.section("updates"))


def test_one_key_left_out_does_not_hide_the_new_ones():
    analysis = srgm.Analysis(
        srgm.read(csv(export()), omit={"Issue key": "PAY-121"}), "recommended", max_open=0
    )
    analysis.refresh(csv(with_new(export(), "PAY-200")))
    assert "1 more failure came" in analysis.section("updates").answer
    assert len(json.dumps(summary(analysis))) < 6000


def test_an_export_with_only_fixes_is_an_update_on_the_data_page_and_has_its_own_date(tmp_path, set_today):
    set_today(date(2026, 6, 5))
    (file := tmp_path / "later.csv").write_text(csv(closed("PAY-121", day="2026-06-04 10:00")))
    analysis = meeting()
    page = srgm.DataLoader(analysis)
    assert page._receive("upload", file.read_bytes(), file.name)
    assert "Closed: PAY-121." in repr(analysis.section("updates"))
    assert [row[0] for row in view_of(analysis, "updates").table.rows] == ["31 May 2026", "4 June 2026"]
    page.close()


def test_the_frame_of_updates_has_the_ship_date_itself():
    analysis = meeting(ship=NEXT_MONTH)
    analysis.refresh(csv(busy_week()))
    assert list(analysis.section("updates").dataframe().ship) == [pd.Timestamp(NEXT_MONTH)] * 2


def test_the_figures_and_the_bars_count_the_exports_own_weeks():
    frame = export()
    now, week = frame.Created.max(), pd.Timedelta(weeks=1)
    frame["Resolved"] = frame.Resolved.clip(upper=now)
    weekly = [frame.Created.between(now - (n + 1) * week, now - n * week, "right").sum() for n in range(12)][
        ::-1
    ]
    was_open = ((frame.Created <= now - week) & ~(frame.Resolved <= now - week)).sum()
    view = view_of(meeting(frame), "verdict")
    assert view.charts[1].marks[0].y[1::4].tolist() == weekly
    assert view.tiles[1] == ("Bugs open in all", "6", f"{6 - was_open} more than a week ago")
    assert view.tiles[2].figure == str(weekly[-1])
