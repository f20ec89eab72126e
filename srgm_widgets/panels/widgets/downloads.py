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
    return re.sub(r"[^\w.-]+", "-", Path(analysis.data.name or "").stem).strip("-.") or "analysis"


def report_controls(source: Callable[[], Analysis], attempt: Callable[..., Any]) -> dict[str, Any]:
    """`attempt` runs an action, and shows why if it is refused."""
    chosen = menu("Format", FORMATS, lambda _: None)
    length = menu("Report", {None: "For a manager", "all": "With all the evidence"}, lambda _: None)

    def make() -> tuple[str, str | bytes]:
        analysis = source()
        return report_file(analysis, f"{file_stem(analysis)}-report", chosen.value, length.value)

    download = Download("Download the report", lambda: attempt(make))
    return dict(zip(REPORT_CONTROLS, (length, chosen, download), strict=True))
