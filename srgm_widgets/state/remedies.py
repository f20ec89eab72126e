"""Carrying out the remedy of a concern."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..core.concerns.concern import Remedy
from ..core.exports.filtering import OPTIONS_WITHOUT_THE_FILE, revised
from ..core.failures.data import FailureData
from .analysis import Analysis
from .parsing import parse_time
from .settings import SETTINGS


def reader_options(remedy: Remedy) -> dict[str, Any]:
    """Return those of the remedy's changes that are options of `read`, and not settings."""
    return {name: value for name, value in remedy.changes.items() if name not in SETTINGS}


def settings_changed(remedy: Remedy) -> dict[str, Any]:
    """Return those of the remedy's changes that are settings of the analysis."""
    return {name: value for name, value in remedy.changes.items() if name in SETTINGS}


def needs_the_file(remedy: Remedy, data: FailureData) -> bool:
    """Return whether the remedy needs the file to be read again.

    A new end usually needs no file. Nor does a new filter or new meanings, if the data have a table of bugs.
    """
    if remedy.name == "keep-later-rows":  # Those rows were dropped when the file was read.
        return True
    possible = {"end"} if data.bugs is None else {"end", *OPTIONS_WITHOUT_THE_FILE}
    return not reader_options(remedy).keys() <= possible


def apply_remedy(analysis: Analysis, remedy: Remedy) -> None:
    """Make the remedy's changes as one step. Call this only if `needs_the_file` is false."""
    analysis.update(data=reread(analysis.data, reader_options(remedy)), **settings_changed(remedy))


def reread(data: FailureData, options: Mapping[str, Any]) -> FailureData:
    """Return the data under another filter, other meanings or a later `end`, without their file."""
    data = revised(data, options)
    if "end" not in options:
        return data
    if data.bugs is None:
        return data.with_end(parse_time(options["end"]))
    from ..io import in_window

    return in_window(data, {"end": options["end"]})
