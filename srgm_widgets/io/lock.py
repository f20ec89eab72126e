"""Keeping two programs from saving one file at the same time."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

_PATIENCE_SECONDS = 10.0
_RETRY_SECONDS = 0.05


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Hold an exclusive lock on the file during the block. Raise `OSError` if another program keeps it too long.

    The lock is on the file itself, so it leaves nothing behind and needs no right to write in the folder.
    No lock is taken on Windows, which cannot replace a file that is open.
    """
    file = _opened(path)
    if file is None:
        yield
        return
    with file:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not _try_to_lock(file):
            if time.monotonic() > deadline:
                raise OSError(f"Another program is saving {path.name}. Try again when it has finished.")
            time.sleep(_RETRY_SECONDS)
        yield


def _opened(path: Path) -> BinaryIO | None:
    """Return the file opened for locking, or None if it cannot be locked."""
    if sys.platform == "win32" or not path.is_file():
        return None
    try:
        return path.open("r+b")  # NFS locks only a file that is open for writing.
    except OSError:
        return None  # The file cannot be saved either, and the save will say why.


def _try_to_lock(file: BinaryIO) -> bool:
    """Take the lock if it is free, and return whether the save may go ahead."""
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:
        return True  # Some file systems have no locks.
    return True
