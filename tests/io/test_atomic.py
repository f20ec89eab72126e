"""Read-only and shared files. Root may write to any file, so the system's refusals are imitated."""

import errno
import os
import stat
import struct
import subprocess
import sys
import threading
from contextlib import nullcontext
from pathlib import Path

import pytest

import srgm_widgets as srgm
from srgm_widgets.cli import main
from srgm_widgets.io.atomic import write_atomically
from srgm_widgets.state.guarded_save import save_guarded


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


OWNER, TEAM = 60_001, 60_002


def access_to(path):
    found = path.stat()
    return found.st_uid, found.st_gid, stat.S_IMODE(found.st_mode)


def share(path):
    try:
        os.chown(path, OWNER, TEAM)
    except (AttributeError, OSError):
        pytest.skip("Only root can make a file that is someone else's.")
    path.chmod(0o660)
    return path


@pytest.fixture
def shared(tmp_path):
    (tmp_path / "week.srgm").write_text("the old text")
    return share(tmp_path / "week.srgm")


@pytest.fixture
def as_a_colleague(shared, monkeypatch):
    def chown(path, owner, group, real=os.chown):
        if owner != -1:
            raise PermissionError(errno.EPERM, "Operation not permitted")
        real(path, owner, group)

    monkeypatch.setattr(os, "chown", chown)


def failing_syncs(monkeypatch, *which):
    """The first sync is the draft's, the second the file's, and the third puts the old text back."""
    seen = []

    def sync(_):
        seen.append(None)
        if len(seen) in which:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", sync)


@pytest.mark.parametrize("text", ["new", "a new and longer text"])
@pytest.mark.parametrize("is_root", [True, False])
def test_a_shared_file_keeps_its_owner_group_and_mode(shared, request, text, is_root):
    if not is_root:
        request.getfixturevalue("as_a_colleague")
    os.utime(shared, (1, 1))
    write_atomically(shared, text)
    assert (shared.read_text(), access_to(shared)) == (text, (OWNER, TEAM, 0o660))
    assert shared.stat().st_mtime > 1
    assert list(shared.parent.iterdir()) == [shared]


def test_an_access_control_list_is_kept(shared):
    anyone = 0xFFFFFFFF
    entries = [(1, 6, anyone), (2, 6, OWNER + 5), (4, 4, anyone), (16, 6, anyone), (32, 0, anyone)]
    acl = struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in entries)
    try:
        os.setxattr(shared, "system.posix_acl_access", acl)
    except (AttributeError, OSError):
        pytest.skip("This file system has no such lists.")
    write_atomically(shared, "new")
    assert os.getxattr(shared, "system.posix_acl_access") == acl


@pytest.mark.usefixtures("as_a_colleague")
@pytest.mark.parametrize("failing", [1, 2])
def test_a_colleagues_failed_save_leaves_the_old_text(shared, monkeypatch, failing):
    failing_syncs(monkeypatch, failing)
    with pytest.raises(OSError, match=r"No space.*week\.srgm"):
        write_atomically(shared, "a new and longer text")
    assert (shared.read_text(), list(shared.parent.iterdir())) == ("the old text", [shared])


@pytest.mark.usefixtures("as_a_colleague")
def test_a_whole_copy_is_left_and_named_if_the_old_text_cannot_be_put_back(shared, monkeypatch):
    failing_syncs(monkeypatch, 2, 3)
    with pytest.raises(OSError, match="damaged") as failure:
        write_atomically(shared, "new")
    (spare,) = shared.parent.glob("week-saving.*.srgm")
    assert spare.name in str(failure.value)
    assert (spare.read_text(), access_to(spare)[1:]) == ("new", (TEAM, 0o660))


def test_the_backup_of_an_update_is_shared_like_the_analysis(tmp_path):
    log = tmp_path / "log.csv"
    log.write_text("FN,IF\n1,4\n2,9\n3,2\n4,14\n")
    file = share(srgm.Analysis(log).save(tmp_path / "week.srgm"))
    log.write_text(log.read_text() + "5,30\n")
    assert main(["update", str(file), str(log)]) == 0
    assert access_to(file) == access_to(tmp_path / "week.srgm.bak") == (OWNER, TEAM, 0o660)


not_on_windows = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such files.")


@not_on_windows
@pytest.mark.parametrize(("mode", "earlier"), [("a", "an earlier line\n"), ("w", "")])
@pytest.mark.parametrize("stream", ["/dev/stdout", "/dev/fd/1"])
def test_a_redirected_stream_is_written_to_where_it_stands(tmp_path, stream, mode, earlier):
    log = tmp_path / "job.log"
    log.write_text("an earlier line\n")
    code = (
        "from srgm_widgets.io.atomic import write_atomically\n"
        f"print('before'); write_atomically({stream!r}, 'the table\\n'); print('after')"
    )
    with log.open(mode) as output:
        subprocess.run([sys.executable, "-c", code], stdout=output, check=True)
    assert log.read_text() == earlier + "before\nthe table\nafter\n"


@not_on_windows
def test_a_pipe_stays_a_pipe_even_for_a_guarded_save(tmp_path):
    pipe, received = tmp_path / "out.srgm", []
    os.mkfifo(pipe)
    reader = threading.Thread(target=lambda: received.append(pipe.read_text()), daemon=True)
    reader.start()
    save_guarded(srgm.Analysis(), pipe)
    reader.join()
    assert ('"srgm-analysis"' in received[0], pipe.is_fifo()) == (True, True)


@not_on_windows
@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_a_linked_file_keeps_both_its_names(tmp_path, link):
    first, second = tmp_path / "first.csv", tmp_path / "second.csv"
    first.write_text("the old text")
    link(first, second)
    write_atomically(second, "new")
    assert (first.read_text(), first.samefile(second)) == ("new", True)
    assert set(tmp_path.iterdir()) == {first, second}


@pytest.mark.parametrize(("failing", "text"), [((), "new"), ((1,), "the old text")])
def test_a_writable_file_in_a_read_only_folder_is_written_in_place(tmp_path, monkeypatch, failing, text):
    file = tmp_path / "out.csv"
    file.write_text("the old text")
    inode = file.stat().st_ino
    monkeypatch.setattr(os, "access", lambda path, _: not Path(path).is_dir())
    failing_syncs(monkeypatch, *failing)
    with pytest.raises(OSError, match="No space") if failing else nullcontext():
        write_atomically(file, "new")
    assert (file.read_text(), file.stat().st_ino, list(tmp_path.iterdir())) == (text, inode, [file])
