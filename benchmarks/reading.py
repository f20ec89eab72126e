"""How long `read` takes, against pandas' plain read of the same bytes."""

from __future__ import annotations

import io
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from srgm_widgets.io import read

from .common import seconds

ROWS = 100_000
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


CASES: dict[str, tuple[Callable[[int], bytes], Callable[[io.BytesIO], object]]] = {
    "numeric CSV": (numeric_csv, pd.read_csv),
    "decimal commas": (european_csv, partial(pd.read_csv, sep=";", decimal=",")),
    "Jira CSV": (jira_csv, partial(pd.read_csv, parse_dates=["Created"], date_format=JIRA_DATE)),
    "JSON issues": (issues_json, lambda file: pd.to_datetime(pd.read_json(file)["Created"])),
    "xlsx": (workbook, pd.read_excel),
}


def reading_time(reader: Callable[[io.BytesIO], object], content: bytes) -> float:
    return seconds(lambda: reader(io.BytesIO(content)), 3)


def peak_megabytes(content: bytes) -> float:
    tracemalloc.start()
    read(content)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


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


if __name__ == "__main__":
    main()
