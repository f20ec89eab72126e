"""Readings that were stored without their options. Only their summary shows which options were used."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from ..base.errors import DataError
from ..wording.messages import Message, Option


def require_no_lost_options(summary: str, has_own_calendar: bool, overrides: Mapping[str, Any]) -> None:
    """Raise DataError if an update would silently lose a filter or a start date that the `summary` mentions."""
    if used := re.search(r"kept the [\d,]+ of [\d,]+ rows? (where [^;]*?)(?:;|\.$)", summary):
        raise DataError(
            Message(
                f"The earlier data kept only the rows {used[1]}, but that filter was not saved with them. "
                "Give it again with ",
                Option("where"),
                ", or open the new export as a data file and filter it there.",
            )
        )
    # A file with its own dates keeps its start in the data, so that start cannot be lost.
    is_dated = has_own_calendar or "interval dates" in summary
    if not is_dated and re.search(r"\w since \d", summary) and "start" not in overrides:
        raise DataError(
            Message(
                "The earlier data were read with a start date, but their options were not saved with them. "
                "Give the date again with ",
                Option("start"),
                ", or open the new export as a data file.",
            )
        )
