"""Writing a file so that a reader sees the old content or the new, never a part."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
import stat
from contextlib import suppress
from pathlib import Path


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace the file at `path`, or leave it as it was. Text is written as UTF-8, line ends untouched."""
    payload = content.encode("utf-8") if isinstance(content, str) else content
    given = Path(path).expanduser()
    if given.exists() and not given.is_file():
        given.write_bytes(payload)  # A pipe or a device, such as /dev/stdout, must not be replaced.
        return
    target = given.resolve()  # Write through a symbolic link and keep the link.
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        # POSIX would let a read-only file be replaced, since that changes only its folder.
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        # Unlike tempfile, open() gives the permissions that the user's umask asks for.
        with draft.open("xb") as file:
            file.write(payload)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None  # Name the file, not the draft.
    finally:
        with suppress(OSError):
            draft.chmod(stat.S_IREAD | stat.S_IWRITE)  # Windows deletes no read-only file.
        with suppress(OSError):  # Usually no draft is left. Nor may this hide why the write failed.
            draft.unlink()
