"""Start JupyterLab, and hand out the tutorials."""

from __future__ import annotations

from pathlib import Path
from typing import Any


def lab(file: Path | None, reader_options: dict[str, Any], jupyter_arguments: list[str]) -> int:
    raise NotImplementedError


def describe_tutorials(folder: Path) -> str:
    raise NotImplementedError
