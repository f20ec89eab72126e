"""A healthy export and a healthy series, from which each trouble is made."""

from datetime import date

import numpy as np
import pandas as pd

import srgm_widgets as srgm

TODAY = date(2026, 6, 1)
NEXT_MONTH = date(2026, 6, 20)
FALL = [41, 30, 22, 14, 11, 6, 5, 3]
NO_BLOCKER = {"max_open": {"Blocker": 0}}
LAST = 59


def bugs(size=LAST + 1, last="2026-05-31 09:00", hours_apart=36, project="PAY"):
    """One bug every day and a half, each fixed in three days. The last three are open, and Minor."""
    created = pd.Series(pd.date_range(end=last, periods=size, freq=f"{hours_apart}h"))
    is_open = np.arange(size) >= size - 3
    return pd.DataFrame(
        {
            "Issue key": [f"{project}-{3 * row + 1}" for row in range(size)],
            "Issue Type": "Bug",
            "Status": np.where(is_open, "Open", "Closed"),
            "Resolution": np.where(is_open, "", "Fixed"),
            "Priority": np.where(
                is_open, "Minor", np.resize(["Blocker", "Critical", "Major", "Minor"], size)
            ),
            "Created": created,
            "Resolved": (created + pd.Timedelta(days=3)).where(~is_open),
            "Affects Version/s": "3.4.0",
            "Component/s": "Server",
        }
    )


def edited(rows, frame=None, **cells):
    """The export with other cells in these rows. A column is named by its first word."""
    frame = (bugs() if frame is None else frame).copy()
    for word, value in cells.items():
        column = next(name for name in frame if word in name.lower().replace("/", " ").split())
        frame.loc[rows, column] = value
    return frame


def reopened(rows, frame=None, **cells):
    return edited(rows, frame, status="Open", resolution="", resolved=pd.NaT, **cells)


def all_closed(frame):
    return frame.assign(Status="Closed", Resolution="Fixed", Resolved=frame.Created + pd.Timedelta(hours=2))


def csv(frame):
    return frame.to_csv(index=False)


def limited(frame, options=None, **settings):
    """An analysis that allows no open blocker."""
    return srgm.Analysis(srgm.read(csv(frame), **(options or {})), "recommended", **NO_BLOCKER | settings)


def updated(earlier, later, options=None):
    analysis = limited(earlier, options)
    analysis.refresh(csv(later))
    return analysis


def weeks(counts, **more):
    return srgm.FailureCounts(np.arange(1, len(counts) + 1), np.round(counts), unit="weeks", **more)


def rated(data, target, model="recommended", **settings):
    """An analysis that requires a failure rate. `data` may be weekly counts, or the text of a file."""
    data = weeks(data) if isinstance(data, list) else srgm.read(data) if isinstance(data, str) else data
    return srgm.Analysis(data, model, requirement="rate", target=target, **settings)


def table(header, *columns):
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=False))


def codes(analysis):
    return [concern.code for concern in analysis.verdict.concerns]


def concern(analysis, code):
    return next(concern for concern in analysis.verdict.concerns if concern.code == code)
