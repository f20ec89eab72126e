"""How `srgm` saves an analysis, and how it rewrites one."""

from __future__ import annotations

import sys
from collections.abc import Callable
from pathlib import Path

from ..io.atomic import write_atomically
from ..state.analysis import Analysis
from ..state.guarded_save import Conflict, about_to_save
from ..state.home import full_path
from ..state.store import home_of


def save_new(analysis: Analysis, file: Path, write_report: Callable[[], object] | None = None) -> None:
    """Save the analysis for --save.

    A file that holds another analysis is never replaced, since its waivers and record of updates would be lost.
    """
    if home_of(analysis).is_at(full_path(file)):
        save_update(analysis, file, write_report)
        return
    try:
        with about_to_save(analysis, file):
            if write_report:
                write_report()
    except Conflict as conflict:
        raise ValueError(
            f"{conflict} To give it a newer export, use srgm update. To start afresh, remove it or choose another name."
        ) from None


def save_update(analysis: Analysis, file: Path, write_report: Callable[[], object] | None) -> None:
    """Write the report, the analysis and then the backup, unless something else has saved `file` meanwhile.

    In this order, a job that fails at any step has lost nothing, and can be run again.
    """
    try:
        with about_to_save(analysis, file) as old:
            if write_report:
                write_report()
    except Conflict as conflict:
        raise ValueError(
            f"{conflict} Another update may have been running. Nothing was written, so run this one again."
        ) from None
    if old is not None:
        _keep_backup(file, old)


def _keep_backup(file: Path, old: bytes) -> None:
    """Write the file's `old` content to a .bak file, which is the only undo on the command line."""
    backup = Path(f"{file}.bak")
    try:
        if backup.exists() and backup.samefile(file):
            backup.unlink()  # The backup links to the file, so writing to it would undo the update.
        write_atomically(backup, old, like=file)
    except OSError as error:
        print(f"srgm: {file.name} was updated, but {backup.name} was not: {error.strerror}.", file=sys.stderr)
