"""Write the two simulated tracker exports that docs/deciding.md uses: `python docs/sample/make_exports.py`.

The dates lie in the past, and so does the guide's ship date. The dashboard takes that for a replay, which is never
stale, so the guide gives the same answers on any later day.
"""

from pathlib import Path

import numpy as np
import pandas as pd

SEED = 50  # Chosen for its story: three blockers are open in week 1, and one of them still is in week 2.
EXPORT_DAYS = {"shop-week-1.csv": "2025-06-02", "shop-week-2.csv": "2025-06-09"}
SHIP_DAYS = {
    "2.0": "2024-06-10",
    "2.1": "2024-09-09",
    "2.2": "2024-12-09",
    "2.3": "2025-03-10",
    "2.4": "2025-06-09",
}
TEST_DAYS = 84
SEVERITY_SHARES = {"Blocker": 0.08, "Critical": 0.12, "Major": 0.45, "Minor": 0.35}
COMPONENT_SHARES = {"Checkout": 0.4, "Search": 0.25, "Accounts": 0.2, "Delivery": 0.15}
SYMPTOMS = ["times out", "shows an old price", "loses the basket", "fails on a phone", "sends two emails"]


def pick(rng: np.random.Generator, shares: dict[str, float], size: int) -> np.ndarray:
    """Draw names, each with its share as its probability."""
    return rng.choice(list(shares), size, p=list(shares.values()))


def simulate_release(rng: np.random.Generator, version: str) -> pd.DataFrame:
    """Return one release's issues. They peak early in its test, and users report a few more after it ships."""
    days_in_test = 42 * rng.weibull(1.6, rng.poisson(130))
    days_in_use = TEST_DAYS + rng.exponential(25, rng.poisson(20))
    days = np.concatenate([days_in_test, days_in_use])
    size = days.size

    test_start = pd.Timestamp(SHIP_DAYS[version]) - pd.Timedelta(days=TEST_DAYS)
    created = test_start + pd.to_timedelta(days, unit="D")
    time_to_fix = pd.to_timedelta(rng.lognormal(2.0, 0.9, size), unit="D")
    components = pick(rng, COMPONENT_SHARES, size)
    is_bug = rng.random(size) < 0.9
    symptoms = rng.choice(SYMPTOMS, size)
    return pd.DataFrame(
        {
            "Summary": pd.Series(components) + " " + np.where(is_bug, symptoms, "gets a new page"),
            "Issue Type": np.where(is_bug, "Bug", "Story"),
            "Priority": pick(rng, SEVERITY_SHARES, size),
            "Created": created,
            "Resolved": created + time_to_fix,
            "Affects Version/s": version,
            "Component/s": components,
        }
    )


def simulate_tracker(seed: int) -> pd.DataFrame:
    """Return the issues of all the releases, oldest first, with their keys."""
    rng = np.random.default_rng(seed)
    issues = pd.concat([simulate_release(rng, version) for version in SHIP_DAYS])
    issues = issues.sort_values("Created", ignore_index=True)
    issues.insert(0, "Issue key", [f"SHOP-{row + 1}" for row in issues.index])
    return issues


def export_on(issues: pd.DataFrame, day: str) -> pd.DataFrame:
    """Return the tracker as it stood at the end of that day."""
    midnight = pd.Timestamp(day) + pd.Timedelta(days=1)
    export = issues[issues["Created"] < midnight].copy()
    is_closed = export["Resolved"] < midnight
    export["Resolved"] = export["Resolved"].where(is_closed)
    export.insert(4, "Status", np.where(is_closed, "Closed", "Open"))
    # Nobody has rated the newest bug yet. That gives the guide its amber concern.
    newest_open_bug = export.index[~is_closed & (export["Issue Type"] == "Bug")][-1]
    export.loc[newest_open_bug, "Priority"] = ""
    return export


def main() -> None:
    issues = simulate_tracker(SEED)
    for name, day in EXPORT_DAYS.items():
        file = Path(__file__).with_name(name)
        export_on(issues, day).to_csv(file, index=False, date_format="%Y-%m-%d %H:%M", lineterminator="\n")


if __name__ == "__main__":
    main()
