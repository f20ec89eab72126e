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


def file_stem(analysis: Analysis) -> str:
    return re.sub(r"[^\w.-]+", "-", Path(analysis.data.name or "").stem).strip("-.") or "analysis"


def download(
    analysis: Analysis, description: str, ending: str, make: Callable[[], str], attempt: Callable[..., Any]
) -> Download:
    """`attempt` runs an action, and shows why if it is refused."""
    return Download(description, lambda: attempt(lambda: (file_stem(analysis) + ending, make())))


def report_controls(source: Callable[[], Analysis], attempt: Callable[..., Any]) -> dict[str, Any]:
    chosen = menu("Format", FORMATS, lambda _: None)

    def make() -> tuple[str, str | bytes]:
        analysis = source()
        return report_file(analysis, f"{file_stem(analysis)}-report", chosen.value)

    return {"report": Download("Download the report", lambda: attempt(make)), "report_format": chosen}
