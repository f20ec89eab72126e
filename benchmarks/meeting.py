"""The weekly job beside importing its libraries, and a waiver among 3,000 open bugs."""

from __future__ import annotations

import itertools
import statistics
import subprocess
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

import srgm_widgets as srgm

from .common import seconds

_ROUNDS = 9
_IMPORTS = "import numpy, scipy.special, pandas, matplotlib.figure"
_BARE_IMPORTS = "import numpy, scipy, pandas, matplotlib"


def export(size: int, still_open: int) -> str:
    """Return a tracker's export of two years up to today, of which about the latest `still_open` bugs are open."""
    rng, now = np.random.default_rng(1), pd.Timestamp.now().floor("D")
    created = now - pd.to_timedelta(np.sort(rng.uniform(0, 730, size))[::-1], unit="D")
    resolved = pd.Series(created + pd.to_timedelta(rng.exponential(20, size), unit="D")).clip(upper=now)
    is_open = np.isin(
        np.arange(size), np.argsort(np.arange(size) + rng.normal(0, size / 4, size))[-still_open:]
    )
    columns = {
        "Issue key": [f"APP-{row + 1}" for row in range(size)],
        "Summary": [f"The app stops when step {row} is repeated" for row in range(size)],
        "Issue Type": "Bug",
        "Status": np.where(is_open, "Open", "Closed"),
        "Priority": rng.choice(["Blocker", "Critical", "Major", "Minor"], size, p=[0.02, 0.08, 0.5, 0.4]),
        "Created": created,
        "Resolved": resolved.where(~is_open),
        "Component/s": rng.choice(["Server", "Client", "Docs"], size),
    }
    return pd.DataFrame(columns).to_csv(index=False, date_format="%Y-%m-%d %H:%M")


def main() -> None:
    ship = date.today() + timedelta(weeks=2)
    with tempfile.TemporaryDirectory() as folder:
        for size in (2_000, 20_000):
            (file := Path(folder) / "bugs.csv").write_text(export(size, size // 20))
            _time_the_report(file, ship, size)
    for limits in ({"Blocker": 0}, {"Blocker": 0, "*": 2_900}):
        _time_a_waiver(ship, limits)


def _time_the_report(file: Path, ship: date, size: int) -> None:
    report = ["-m", "srgm_widgets", "report", str(file), "--ship", str(ship), "--max-open", "Blocker=0", "-o"]
    jobs = {
        "imports": ["-c", _IMPORTS],
        "bare": ["-c", _BARE_IMPORTS],
        "HTML": [*report, str(file.with_suffix(".html"))],
        "Word": [*report, str(file.with_suffix(".docx"))],
    }

    def run(arguments: list[str]) -> float:
        return seconds(lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True))

    # The jobs take turns, so that a busy moment slows them alike.
    rounds = [[run(arguments) for arguments in jobs.values()] for _ in range(_ROUNDS)]
    taken = dict(zip(jobs, map(statistics.median, zip(*rounds, strict=True)), strict=True))
    print(f"{_IMPORTS}: {taken['imports']:.2f} s; {_BARE_IMPORTS}: {taken['bare']:.2f} s")
    for form in ("HTML", "Word"):
        ratios = f"{taken[form] / taken['imports']:.2f} and {taken[form] / taken['bare']:.2f} times those"
        print(f"srgm report on {size:,} bugs, as {form}: {taken[form]:.2f} s, {ratios}")


def _time_a_waiver(ship: date, limits: dict[str, int]) -> None:
    data = srgm.read(export(12_000, 3_000))
    analysis = srgm.Analysis(data, "recommended", ship=ship, max_open=limits)
    page = srgm.DecidePanel(analysis)
    page.controls["bugs"].pick("All open")
    keys = itertools.cycle(analysis.verdict.actions[0].bugs)
    taken = seconds(lambda: analysis.waive(next(keys), "It has a workaround", "Release board"), 15)
    print(f"A waiver on the Decide page, with 3,000 open bugs and the limits {limits}: {1000 * taken:.0f} ms")
    page.close()
