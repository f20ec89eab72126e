"""Writing a file so that a reader sees the old content or the new, never a part."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
import stat
import sys
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

_MOST_LINKS = 40
"""As many symbolic links as Linux follows. The limit ends a loop of links."""


def write_atomically(path: str | os.PathLike[str], content: str | bytes, like: Path | None = None) -> None:
    """Replace the file at `path`, or leave it as it was. Text is written as UTF-8, line ends untouched.

    The file keeps its owner, group, permissions and links. A new file takes the permissions of `like`, and its
    owner and group where that is allowed.
    A device, a pipe or an open stream such as /dev/stdout is written to, and not replaced.
    """
    payload = content.encode("utf-8") if isinstance(content, str) else content
    given = Path(path).expanduser()
    try:
        descriptor = _descriptor_named(given)
        if descriptor is not None:
            _write_to_stream(descriptor, payload)
        elif given.exists() and not given.is_file():
            given.write_bytes(payload)
        else:
            _write_file(given.resolve(), payload, like)  # Write through a symbolic link and keep the link.
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None  # Name the file, not the draft.


def _descriptor_named(path: Path) -> int | None:
    """Return the number of the open stream that `path` stands for: 1 for /dev/stdout, even if it is redirected."""
    descriptors = os.path.realpath("/dev/fd")
    for _ in range(_MOST_LINKS):
        if path.name.isdecimal() and os.path.realpath(path.parent) == descriptors:
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def _write_to_stream(descriptor: int, payload: bytes) -> None:
    for printed in (sys.stdout, sys.stderr):
        if printed:  # A program without a console has neither.
            printed.flush()  # What was printed before must come first.
    with open(descriptor, "wb", closefd=False) as stream:
        stream.write(payload)


def _write_file(target: Path, payload: bytes, like: Path | None) -> None:
    """Write a draft beside the target, and move it into place.

    The target is overwritten instead if its folder is read-only, or if a move would lose its owner or hard links.
    """
    exists = target.exists()
    # POSIX would let a read-only file be replaced, since that changes only its folder.
    if exists and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    if exists and not os.access(target.parent, os.W_OK):
        _overwrite(target, payload, spare=None)
        return
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        # Unlike tempfile, open() gives the permissions that the user's umask asks for.
        with draft.open("xb") as file:
            model = target if exists else like
            is_alike = model is None or _make_alike(draft, model)
            _fill(file, payload)
        has_other_names = exists and target.stat().st_nlink > 1
        if exists and (has_other_names or not is_alike):
            spare_name = f"{target.stem[:50]}-saving{draft.stem}{target.suffix}"
            spare = draft.replace(target.with_name(spare_name))
            _overwrite(target, payload, spare)
        else:
            draft.replace(target)
    finally:
        with suppress(OSError):
            draft.chmod(stat.S_IREAD | stat.S_IWRITE)  # Windows deletes no read-only file.
        with suppress(OSError):  # Usually no draft is left, and an error here must not hide an earlier one.
            draft.unlink()


def _make_alike(draft: Path, model: Path) -> bool:
    """Give the draft the model's permissions, owner and group, and return whether the owner and group now match.

    Only root can give a file away.
    """
    wanted = model.stat()
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(draft, -1, wanted.st_gid)
            os.chown(draft, wanted.st_uid, -1)
    shutil.copymode(model, draft)
    with suppress(OSError):
        shutil.copystat(model, draft)  # For Linux's access control lists.
    actual = draft.stat()
    return (actual.st_uid, actual.st_gid) == (wanted.st_uid, wanted.st_gid)


def _overwrite(target: Path, payload: bytes, spare: Path | None) -> None:
    """Write in place, which keeps the owner and the hard links.

    `spare` is a whole copy of the new content, in case of a crash. It stays only if the file is left damaged.
    """
    is_whole = True
    try:
        old = target.read_bytes()
        with target.open("r+b", buffering=0) as file:
            is_whole = False
            try:
                _fill(file, payload)
            except BaseException:
                _put_back(file, old, spare)
                is_whole = True
                raise
            is_whole = True
    finally:
        if spare and is_whole:
            spare.unlink()


def _put_back(file: BinaryIO, old: bytes, spare: Path | None) -> None:
    """Restore the old content after a failed write, or raise an error that says the file is damaged."""
    try:
        _fill(file, old)  # The old content needs no room that the file did not have.
    except OSError as error:
        advice = f"use {spare.name}" if spare else "save it elsewhere"
        raise OSError(error.errno, f"{error.strerror}. The file is now damaged, so {advice}") from None


def _fill(file: BinaryIO, payload: bytes) -> None:
    """Make `payload` the whole content of the file, and wait until it is on the disk."""
    file.seek(0)
    while file.tell() < len(payload):  # Without a buffer, a write may take only a part.
        file.write(payload[file.tell() :])
    file.truncate()
    file.flush()
    os.fsync(file.fileno())
