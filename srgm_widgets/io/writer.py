"""Write failure data as CSV."""

from __future__ import annotations

import os

from ..core.data import FailureData
from .atomic import write_atomically


def write_csv(data: FailureData, path: str | os.PathLike[str] | None = None) -> str:
    rows = (f"{time},{total}\n" for time, total in zip(*data.cumulative(), strict=True))
    text = ("FT,FN\n" if data.kind == "times" else "T,CFC\n") + "".join(rows)
    if path is not None:
        write_atomically(path, text)
    return text
