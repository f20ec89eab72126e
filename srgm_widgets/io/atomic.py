"""Writing a file so that a reader sees the old content or the new, never a part."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
import stat
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO


def write_atomically(path: str | os.PathLike[str], content: str | bytes, like: Path | None = None) -> None:
    """Replace the file at `path`, or leave it as it was. Text is written as UTF-8, line ends untouched.

    The file keeps its owner, group and permissions. A new file takes those of `like`, as far as it may.
    """
    payload = content.encode("utf-8") if isinstance(content, str) else content
    given = Path(path).expanduser()
    if given.exists() and not given.is_file():
        given.write_bytes(payload)  # A pipe or a device, such as /dev/stdout, must not be replaced.
        return
    target = given.resolve()  # Write through a symbolic link and keep the link.
    draft, exists = target.with_name(f".{secrets.token_hex(8)}.tmp"), target.exists()
    try:
        # POSIX would let a read-only file be replaced, since that changes only its folder.
        if exists and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        # Unlike tempfile, open() gives the permissions that the user's umask asks for.
        with draft.open("xb") as file:
            model = target if exists else like
            is_alike = model is None or _make_alike(draft, model)
            _fill(file, payload)
        if is_alike or not exists:
            draft.replace(target)
        else:
            _overwrite(target, payload, draft)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None  # Name the file, not the draft.
    finally:
        with suppress(OSError):
            draft.chmod(stat.S_IREAD | stat.S_IWRITE)  # Windows deletes no read-only file.
        with suppress(OSError):  # Usually no draft is left. Nor may this hide why the write failed.
            draft.unlink()


def _make_alike(draft: Path, model: Path) -> bool:
    """Whether the draft could be given the model's owner and group. Only root can give a file away."""
    wanted = model.stat()
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(draft, -1, wanted.st_gid)
            os.chown(draft, wanted.st_uid, -1)
    shutil.copymode(model, draft)
    with suppress(OSError):
        shutil.copystat(model, draft)  # For Linux's access control lists.
    made = draft.stat()
    return (made.st_uid, made.st_gid) == (wanted.st_uid, wanted.st_gid)


def _overwrite(target: Path, payload: bytes, draft: Path) -> None:
    """Write in place, which keeps the owner. A whole copy lies beside it meanwhile, in case of a crash."""
    old = target.read_bytes()
    with target.open("r+b", buffering=0) as file:
        spare = draft.replace(target.with_name(f"{target.stem[:50]}-saving{draft.stem}{target.suffix}"))
        try:
            _fill(file, payload)
        except BaseException:
            try:
                _fill(file, old)  # It needs no room that it did not have.
            except OSError as error:
                raise OSError(error.errno, f"{error.strerror}. It is damaged, so use {spare.name}") from None
            spare.unlink()
            raise
    spare.unlink()


def _fill(file: BinaryIO, payload: bytes) -> None:
    file.seek(0)
    while file.tell() < len(payload):  # Without a buffer, a write may take only a part.
        file.write(payload[file.tell() :])
    file.truncate()
    file.flush()
    os.fsync(file.fileno())
