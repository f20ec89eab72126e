"""How `srgm update` rewrites its analysis: beside another update, and when a write fails."""

import errno
import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import srgm_widgets as srgm
from srgm_widgets.cli import main, saving
from srgm_widgets.io import lock
from srgm_widgets.state import saved

GAPS = [4, 9, 2, 14, 21, 33, 66, 130]
has_locks = pytest.mark.skipif(sys.platform == "win32", reason="Files are not locked on Windows.")


@pytest.fixture(autouse=True)
def week(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for count in range(4, 9):
        rows = "".join(f"{number},{gap}\n" for number, gap in enumerate(GAPS[:count], 1))
        (tmp_path / f"{count}.csv").write_text("FN,IF\n" + rows)
    return srgm.Analysis("4.csv").save(tmp_path / "week.srgm")


def update(count, *flags):
    return main(["update", "week.srgm", f"{count}.csv", *flags])


def failures_in(name):
    with open(name, "rb") as file:
        return saved.loads(file.read(), name).data.n


def test_an_update_that_another_has_overtaken_is_refused_and_writes_nothing(monkeypatch, capsys):
    refresh = srgm.Analysis.refresh

    def overtaken(*args, **options):
        monkeypatch.setattr(srgm.Analysis, "refresh", refresh)
        assert update(8) == 0
        refresh(*args, **options)

    monkeypatch.setattr(srgm.Analysis, "refresh", overtaken)
    assert update(6, "-o", "report.html") == 1
    assert "week.srgm has changed on disk" in capsys.readouterr().err
    assert (failures_in("week.srgm"), failures_in("week.srgm.bak")) == (8, 4)
    assert not os.path.exists("report.html")


@has_locks
def test_of_two_updates_that_reach_the_save_together_one_is_refused(week, monkeypatch):
    write, both_are_writing = saved.write_atomically, threading.Barrier(2)

    def write_late(*args):
        """Without the lock, both get past the check to here."""
        try:
            both_are_writing.wait(1)
        except threading.BrokenBarrierError:
            both_are_writing.abort()
        write(*args)

    def save(analysis):
        try:
            saving.save_update(analysis, week, None)
        except ValueError:
            return None
        return analysis.data.n

    rivals = [srgm.Analysis.load(week), srgm.Analysis.load(week)]
    for analysis, count in zip(rivals, (6, 8), strict=True):
        analysis.refresh(f"{count}.csv")
    monkeypatch.setattr(saved, "write_atomically", write_late)
    with ThreadPoolExecutor(2) as pool:
        (winner,) = filter(None, pool.map(save, rivals))
    assert (failures_in("week.srgm"), failures_in("week.srgm.bak")) == (winner, 4)


@has_locks
def test_a_lock_that_is_never_given_up_ends_in_a_refusal(week, monkeypatch, capsys):
    monkeypatch.setattr(lock, "_PATIENCE_SECONDS", 0)
    with lock.locked(week):
        assert update(6) == 1
    assert "Another program is saving week.srgm" in capsys.readouterr().err
    assert (update(6), failures_in("week.srgm")) == (0, 6)


def full_disk(*_, **__):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_failed_save_leaves_the_backup_as_it_was(monkeypatch, capsys):
    update(5)
    monkeypatch.setattr(saved, "write_atomically", full_disk)
    assert update(6) == 1
    assert "Cannot write week.srgm: No space" in capsys.readouterr().err
    assert (failures_in("week.srgm"), failures_in("week.srgm.bak")) == (5, 4)


def test_a_failed_backup_is_reported(monkeypatch, capsys):
    monkeypatch.setattr(saving, "write_atomically", full_disk)
    assert (update(5), failures_in("week.srgm")) == (0, 5)
    assert "week.srgm was updated, but week.srgm.bak was not: No space" in capsys.readouterr().err


def test_a_backup_that_is_a_link_to_the_analysis_does_not_undo_the_update():
    os.link("week.srgm", "week.srgm.bak")
    update(5)
    assert (failures_in("week.srgm"), failures_in("week.srgm.bak")) == (5, 4)
