"""A small export with fix versions, whose every count can be checked by eye."""

import pandas as pd

import srgm_widgets as srgm

from ..concerns.logs import csv, edited, reopened

PLANNED = {"Fix Version/s": "3.4.*"}
RELEASE = {"version": "3.4.*", "type": "Bug"}
BLOCKERS = ["PAY-121", "PAY-151", "PAY-166"]


def export():
    """Of 60 bugs, three Blockers and the last three, which are Minor, are open. All are planned for 3.4.0."""
    frame = reopened([40, 50, 55], priority="Blocker").assign(**{"Fix Version/s": "3.4.0"})
    return frame.assign(Summary=[f"Crash number {row}" for row in range(len(frame))])


def changed(key, frame=None, /, **cells):
    frame = export() if frame is None else frame
    return edited(frame.index[frame["Issue key"] == key], frame, **cells)


def closed(key, frame=None, day="2026-05-31 10:00"):
    return changed(
        key, frame, status="Closed", resolution="Fixed", resolved=pd.Timestamp(day) if day else pd.NaT
    )


def with_new(frame, key, priority="Minor", created="2026-05-31 20:00"):
    row = frame.iloc[[-1]].assign(
        **{"Issue key": key, "Priority": priority, "Created": pd.Timestamp(created)}
    )
    return pd.concat([frame, row.assign(Status="Open", Resolution="", Resolved=pd.NaT)], ignore_index=True)


def meeting(frame=None, where=RELEASE, **settings):
    data = srgm.read(csv(export() if frame is None else frame), where=where, name="pay.csv")
    return srgm.Analysis(data, "recommended", **{"max_open": {"Blocker": 0}} | settings)


def waive_all(analysis, keys=BLOCKERS):
    for key in keys:
        analysis.waive(key, reason="It has a workaround", by="Release board")
    return analysis


def sentences(analysis):
    return list(map(str, analysis.verdict.actions))
