"""Files that are named after the analysis."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...report import FORMATS, report_file
from ...state.analysis import Analysis
from .controls import menu
from .transfer import Download

REPORT_CONTROLS = ("report_sections", "report_format", "report")


def file_stem(analysis: Analysis) -> str:
    """Return the name of the data, without its suffix, in characters that suit any file system."""
    return re.sub(r"[^\w.-]+", "-", Path(analysis.data.name or "").stem).strip("-.") or "analysis"


def report_controls(source: Callable[[], Analysis], attempt: Callable[..., Any]) -> dict[str, Any]:
    """Return the menus and the button that download the report of `source()`, by their names in `controls`."""
    file_format = menu("Format", FORMATS, lambda _: None)
    sections = menu("Report", {None: "For a manager", "all": "With all the evidence"}, lambda _: None)

    def make() -> tuple[str, str | bytes]:
        analysis = source()
        return report_file(analysis, f"{file_stem(analysis)}-report", file_format.value, sections.value)

    download = Download("Download the report", lambda: attempt(make))
    return dict(zip(REPORT_CONTROLS, (sections, file_format, download), strict=True))
