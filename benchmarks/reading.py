"""How long `read` takes, against pandas' plain read of the same bytes."""

from __future__ import annotations

import csv
import io
import subprocess
import sys
import tempfile
import time
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from srgm_widgets.core.exports.filtering import revised
from srgm_widgets.io import read

from .common import seconds

ROWS = 100_000
WIDE_ROWS, WIDE_COLUMNS = 30_000, 300
JIRA_DATE = "%d/%b/%y %I:%M %p"


def failure_log(rows: int) -> pd.DataFrame:
    gaps = np.random.default_rng(1).exponential(50, rows).round(2)
    return pd.DataFrame({"FN": np.arange(1, rows + 1), "IF": gaps, "FT": gaps.cumsum().round(2)})


def bug_reports(rows: int) -> pd.DataFrame:
    minutes = np.random.default_rng(2).integers(0, 3 * 365 * 24 * 60, rows)
    return pd.DataFrame(
        {
            "Summary": [f"Crash, case {i}" for i in range(rows)],
            "Issue key": [f"APP-{i}" for i in range(rows)],
            "Issue Type": "Bug",
            "Created": pd.Timestamp("2022-01-01") + pd.to_timedelta(minutes, unit="min"),
        }
    )


def numeric_csv(rows: int) -> bytes:
    return failure_log(rows).to_csv(index=False).encode()


def european_csv(rows: int) -> bytes:
    return failure_log(rows).to_csv(index=False, sep=";", decimal=",").encode()


def jira_csv(rows: int) -> bytes:
    return bug_reports(rows).to_csv(index=False, date_format=JIRA_DATE).encode()


def issues_json(rows: int) -> bytes:
    return bug_reports(rows).to_json(orient="records", date_format="iso").encode()


def workbook(rows: int) -> bytes:
    file = io.BytesIO()
    failure_log(rows).to_excel(file, index=False)
    return file.getvalue()


def wide_export(rows: int, date_format: str = JIRA_DATE, filled: float = 0.02) -> bytes:
    """As Jira exports all fields: a few that every issue has, and many repeated or custom ones."""
    rng, reports = np.random.default_rng(3), bug_reports(rows)
    later = reports["Created"] + pd.to_timedelta(rng.integers(60, 10**7, rows), unit="s")
    is_open = rng.random(rows) < 0.2
    dense = {
        "Summary": [f'Crash in "Save as", case {i}' for i in range(rows)],
        "Issue key": reports["Issue key"],
        "Issue id": range(10_000, 10_000 + rows),
        "Issue Type": reports["Issue Type"],
        "Status": np.where(is_open, "Open", "Closed"),
        "Priority": rng.choice(["Blocker", "Critical", "Major", "Minor"], rows),
        "Created": reports["Created"].dt.strftime(date_format),
        "Updated": later.dt.strftime(date_format),
        "Resolved": later.dt.strftime(date_format).mask(is_open, ""),
        "Affects Version/s": [f"3.{i % 6}.{i % 10}" for i in range(rows)],
        "Component/s": rng.choice(["server", "client", "build"], rows),
        "Description": [f'Open file {i}, then save.\nIt says "no room" — twice.\n' * 3 for i in range(rows)],
    }
    others = WIDE_COLUMNS - len(dense)
    names = [*["Labels"] * 20, *["Watchers"] * 20, *(f"Custom field (Field {j})" for j in range(others - 40))]
    pools = (["alpha", "beta", "rc, late"], ["1.0", "2.5", "13.0"], [f"user{i}" for i in range(500)])
    sparse = [
        np.where(
            rng.random(rows) < (filled if j % 4 or filled > 0.5 else 0), rng.choice(pools[j % 3], rows), ""
        )
        for j in range(others)
    ]
    text = io.StringIO()
    csv.writer(text).writerows(
        [[*dense, *names], *zip(*dense.values(), *(c.tolist() for c in sparse), strict=True)]
    )
    return text.getvalue().encode()


WIDE_CASES: dict[str, Callable[[int], bytes]] = {
    "Jira dates": wide_export,
    "ISO dates": partial(wide_export, date_format="%Y-%m-%dT%H:%M:%S.000+0100"),
    "mostly filled": partial(wide_export, filled=0.9),
}
# In a process of its own, since memory that was freed earlier would hide the growth. It needs Linux.
GROWTH = """
import re, sys, pandas, srgm_widgets.io
def kilobytes(name): return int(re.search(name + r":\\s*(\\d+)", open("/proc/self/status").read())[1])
before = kilobytes("VmRSS")
{reader}(sys.argv[1])
print(kilobytes("VmHWM") - before)
"""

CASES: dict[str, tuple[Callable[[int], bytes], Callable[[io.BytesIO], object]]] = {
    "numeric CSV": (numeric_csv, pd.read_csv),
    "decimal commas": (european_csv, partial(pd.read_csv, sep=";", decimal=",")),
    "Jira CSV": (jira_csv, partial(pd.read_csv, parse_dates=["Created"], date_format=JIRA_DATE)),
    "JSON issues": (issues_json, lambda file: pd.to_datetime(pd.read_json(file)["Created"])),
    "xlsx": (workbook, pd.read_excel),
}


def reading_time(reader: Callable[[io.BytesIO], object], content: bytes) -> float:
    return seconds(lambda: reader(io.BytesIO(content)), 3)


def peak_megabytes(source: bytes | Path, reader: Callable[..., object] = read) -> float:
    tracemalloc.start()
    reader(source)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def resident_megabytes(path: Path, reader: str) -> float:
    if sys.platform != "linux":
        return float("nan")
    command = [sys.executable, "-W", "ignore", "-c", GROWTH.format(reader=reader), str(path)]
    return int(subprocess.run(command, capture_output=True, check=True).stdout) * 1024 / 1e6


def wide_costs(path: Path, reader: Callable[..., object], name: str) -> np.ndarray:
    return np.array(
        [seconds(lambda: reader(path), 5), resident_megabytes(path, name), peak_megabytes(path, reader)]
    )


def wide_exports(folder: Path) -> None:
    print(
        f"\n{f'{WIDE_ROWS:,} rows of {WIDE_COLUMNS}':<36}{'seconds':>9}{'resident MB':>13}{'traced MB':>11}"
    )
    large, small = folder / "large.csv", folder / "small.csv"
    for name, make in WIDE_CASES.items():
        large.write_bytes(make(WIDE_ROWS))
        small.write_bytes(make(WIDE_ROWS // 10))
        assert read(large).n == WIDE_ROWS
        ours, tenth = (wide_costs(path, read, "srgm_widgets.io.read") for path in (large, small))
        theirs = wide_costs(large, pd.read_csv, "pandas.read_csv")
        for label, (taken, resident, traced) in {
            f"{name}, {large.stat().st_size / 1e6:.0f} MB": ours,
            "  pandas": theirs,
            "  ratio to pandas": ours / theirs,
            "  ratio to a tenth of the rows": ours / tenth,
        }.items():
            print(f"{label:<36}{taken:>9.2f}{resident:>13.2f}{traced:>11.2f}")


def filters() -> None:
    """The first filter on a column also decodes it."""
    data = read(wide_export(WIDE_ROWS))
    print(f"\nA filter on {WIDE_ROWS:,} bugs")
    for where in ({"version": "3.4.*"}, {"version": "3.2.*"}, {"severity": ["Blocker", "Critical"]}):
        began = time.perf_counter()
        data = data.where(where)
        print(f"{where!s:<48}{1000 * (time.perf_counter() - began):>5.0f} ms")


def meanings() -> None:
    """What a click on the Data page costs, before any forecast."""
    data = read(wide_export(WIDE_ROWS))
    assert data.bugs is not None
    print(f"\nA change of meaning on {WIDE_ROWS:,} bugs")
    for name, values in (("closed", [*data.bugs.statuses][:1]), ("severities", data.bugs.severities[::-1])):
        print(f"{name:<48}{1000 * seconds(partial(revised, data, {name: values}), 5):>5.0f} ms")


def main() -> None:
    print(f"{f'{ROWS:,} rows':<16}{'read':>9}{'pandas':>10}{'ratio':>8}")
    for name, (make, plain_read) in CASES.items():
        content = make(ROWS)
        assert read(content).n == ROWS
        ours, theirs = reading_time(read, content), reading_time(plain_read, content)
        print(f"{name:<16}{ours:>7.2f} s{theirs:>8.2f} s{ours / theirs:>8.1f}")
    print(f"\n{'numeric CSV':<16}{'read':>9}{'a row':>10}{'memory':>10}")
    for rows in (ROWS // 4, ROWS, 4 * ROWS):
        content = numeric_csv(rows)
        taken = reading_time(read, content)
        print(f"{rows:<16,}{taken:>7.2f} s{1e6 * taken / rows:>7.1f} µs{peak_megabytes(content):>7.0f} MB")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", pd.errors.DtypeWarning)
        wide_exports(Path(folder))
    filters()
    meanings()


if __name__ == "__main__":
    main()
