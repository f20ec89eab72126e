"""Read-only files. Root may write to any file, so the system's refusals are imitated."""

import os
import stat
from pathlib import Path

import pytest

from srgm_widgets.io.atomic import write_atomically


def is_writable(path, mode=os.W_OK):
    return bool(Path(path).stat().st_mode & stat.S_IWRITE)


@pytest.fixture
def locked(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("old")
    path.chmod(stat.S_IREAD)
    yield path
    path.chmod(stat.S_IREAD | stat.S_IWRITE)


def check_nothing_changes(path):
    with pytest.raises(PermissionError, match=r"out\.csv"):
        write_atomically(path, "new")
    assert (path.read_text(), is_writable(path), list(path.parent.iterdir())) == ("old", False, [path])


def test_a_read_only_file_is_not_replaced(locked, monkeypatch):
    monkeypatch.setattr(os, "access", is_writable)
    check_nothing_changes(locked)


def test_the_draft_goes_where_read_only_files_cannot_be_replaced_or_deleted(locked, monkeypatch):
    def as_on_windows(method):
        def guarded(*paths, **options):
            if not is_writable(paths[-1]):
                raise PermissionError(13, "Access is denied")
            return method(*paths, **options)

        return guarded

    monkeypatch.setattr(os, "access", lambda *_: True)
    for name in ("replace", "unlink"):
        monkeypatch.setattr(Path, name, as_on_windows(getattr(Path, name)))
    check_nothing_changes(locked)
