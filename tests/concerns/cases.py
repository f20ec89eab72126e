"""For each code, an analysis that raises it, and its healthy twin."""

from datetime import date, datetime

import numpy as np
import pandas as pd

import srgm_widgets as srgm

from .logs import (
    FALL,
    LAST,
    NEXT_MONTH,
    all_closed,
    bugs,
    csv,
    edited,
    limited,
    rated,
    reopened,
    table,
    updated,
    weeks,
)

WEEKS = range(1, 9)
SMOOTH = [30, 27, 25, 21, 18, 15, 12, 10, 8, 6, 5, 4]
ROUGH = [80, 10, 70, 5, 50, 4, 30, 2, 20, 3, 8, 4]
LEVEL = [20] * 16
GAPS = [3, 5, 4, 9, 12, 11, 20, 26, 31, 45]
XIE = srgm.datasets.load("xie")
RELEASE = {"where": {"version": "3.4.*"}}
AHEAD = {"ship": NEXT_MONTH, "max_open": 30}


def either(trouble, healthy):
    """Make a case from two values, and a function that builds an analysis from one of them."""
    return lambda build: (lambda: build(trouble), lambda: build(healthy))


def burst_at(start):
    times = (
        np.append(np.linspace(1, 60, 24), start + 1e-4 * np.arange(15)) if start else np.linspace(1, 60, 24)
    )
    return srgm.FailureTimes(np.sort(times), 60, unit="days", start=datetime(2026, 4, 2))


def about_use(known):
    """An analysis with a requirement on use, and the ship dates of this many earlier releases."""
    frame = bugs(200)
    frame["Affects Version/s"] = [f"3.{row // 40}.0" for row in range(200)]
    shipped = {f"3.{minor}": frame.Created[40 * minor + 25].date() for minor in range(known)}
    data = srgm.read(csv(frame), **RELEASE)
    return srgm.Analysis(data, "recommended", requirement="count", at_most=60, mission=28, shipped=shipped)


def planned(fix, scope="3.4.0", row_20="Blocker"):
    """An analysis whose limits count by fix version, with an open bug that is planned for `fix`."""
    frame = reopened([20], bugs().assign(**{"Fix Version/s": "3.4.0"}), priority=row_20, fix=fix)
    return limited(frame, RELEASE, open_where={"Fix Version/s": scope})


def lately_deferred(most):
    """An analysis whose limit counts a fix version that no recent bug has got."""
    frame = bugs().assign(**{"Fix Version/s": np.where(np.arange(LAST + 1) < 30, "3.4.0", "3.5.0")})
    return limited(frame, open_where={"Fix Version/s": "3.4.0"}, ship=date(2026, 6, 8), max_open=most)


def by_month(ship):
    frame = bugs(300, last="2026-06-01 09:00", hours_apart=40)
    dates = {name: frame[name].dt.strftime("%Y-%m") for name in ("Created", "Resolved")}
    return limited(frame.assign(**dates), ship=ship)


def renamed(fix):
    analysis = limited(bugs().assign(**{"Fix Version/s": "3.4.0"}), open_where={"Fix Version/s": "3.4.0"})
    analysis.refresh(csv(bugs().assign(**{"Fix Version/s": fix})))
    return analysis


def regraded(severity):
    analysis = limited(edited([LAST], priority="Major"))
    analysis.waive("PAY-178", reason="It has a workaround", by="Release board")
    analysis.refresh(csv(edited([LAST], priority=severity)))
    return analysis


def dates_only(frame):
    return frame[["Created", "Resolved"]]


def few_closed(count):
    return pd.concat([bugs().iloc[:count], bugs().iloc[-3:]])


def fixed_late(days):
    frame = bugs(last="2026-03-31 09:00")
    return edited([50], frame, resolved=frame.Created.max() + pd.Timedelta(days=days))


def with_results(passed):
    return table("Date,Test,Result", bugs().Created, ["login"] * 60, [passed, "Fail"] * 30)


CASES = {
    # How the file was read
    "assumption": either(table("Failures", FALL), table("Week,Failures", WEEKS, FALL))(
        lambda text: rated(text, 12)
    ),
    "rival-column": either("Crashes", "Test hours")(
        lambda name: rated(table(f"Week,Bugs,{name}", WEEKS, FALL, [5, 6, 5, 7, 5, 6, 7, 5]), 12)
    ),
    "later-date": either("Updated", "Created")(
        lambda name: rated(table(f"Id,{name}", range(1, 180, 3), bugs().Created), 3)
    ),
    "backlog-column": either("Unresolved defects", "New defects")(
        lambda name: rated(table(f"Week,{name}", WEEKS, FALL), 12)
    ),
    "running-total": either("Bugs", "Cumulative bugs")(
        lambda name: rated(table(f"Week,{name}", WEEKS, [3, 8, 12, 15]), 30)
    ),
    "rows-of-fixes": either("Closed", "Reported")(
        lambda name: rated(
            table("Week,Series,Issues", np.repeat(WEEKS, 2), ["Opened", name] * 8, np.repeat(FALL, 2)), 30
        )
    ),
    "partial-export": either(1000, 999)(lambda size: limited(bugs(size))),
    "only-open": either(slice(None), [LAST])(lambda rows: limited(reopened(rows), max_open=99)),
    "only-closed": either(all_closed(bugs()), bugs())(limited),
    "closed-history": either(all_closed(bugs(300)), bugs(300))(
        lambda frame: rated(csv(dates_only(frame)), 3)
    ),
    "other-work": either("Story", "Bug")(lambda kind: limited(edited([5, 6], type=kind))),
    "passed-tests": either("Pass", "Fail")(lambda passed: rated(with_results(passed), 3)),
    "repeated-keys": either("PAY-1", "PAY-2")(lambda key: limited(edited([1], key=key))),
    "rival-role": either("customfield_10071", "Risk")(
        lambda name: limited(bugs().assign(**{name: ["Critical", "Minor"] * 30}))
    ),
    "unknown-columns": either("Loodud,Olek", "Created,Team")(
        lambda header: rated(table(header, bugs().Created, ["Uus", "Suletud"] * 30), 3)
    ),
    "fixes-or-total": either("Fixed", "Cumulative fixed")(
        lambda name: rated(table(f"Week,Found,{name}", WEEKS, FALL, [1, 2, 2, 5, 5, 8, 8, 9]), 12)
    ),
    "unused-counts": either("Returned", "Testers")(
        lambda name: rated(
            table(f"Week,Found,Fixed,{name}", WEEKS, FALL, [30, 20, 25, 9, 12, 4, 6, 2], [2] * 8), 12
        )
    ),
    "unknown-backlog": either(50, 30)(
        lambda first: rated(table("Week,Found,Fixed", WEEKS, FALL, [first, 20, 25, 9, 12, 4, 6, 2]), 12)
    ),
    "unknown-status": either("Sent back", "Closed")(
        lambda status: limited(edited([3], status=status, priority="Minor"))
    ),
    "disputed-status": either("Unresolved", "Fixed")(lambda word: limited(edited([3], resolution=word))),
    "unknown-order": either("Odd", "Trivial")(lambda severity: limited(edited([3], priority=severity))),
    "missing-rows": either([5], [])(lambda rows: limited(edited(rows, created=pd.NaT))),
    "stray-date": either("2026-05-31", "2024-05-31")(
        lambda day: rated(table("Created", [*bugs(last="2024-05-30").Created, f"{day} 09:00"]), 3)
    ),
    "rejected-reports": either("Duplicate", "Fixed")(lambda word: limited(edited([5], resolution=word))),
    "quiet-time-lost": either([LAST], [5])(lambda rows: limited(edited(rows, affects="4.0.0"), RELEASE)),
    # The filter
    "open-filter": either("Open", ["Open", "Closed"])(
        lambda kept: limited(bugs(), {"where": {"Status": kept}})
    ),
    "closed-filter": either("Closed", ["Open", "Closed"])(
        lambda kept: limited(bugs(), {"where": {"Status": kept}})
    ),
    "fix-version-filter": either("Fix Version/s", "Affects Version/s")(
        lambda name: limited(bugs().assign(**{"Fix Version/s": "3.4.0"}), {"where": {name: "3.4.0"}})
    ),
    "other-spelling": either("Build 3.4", "Build 3.5")(
        lambda version: limited(edited([LAST - 1], affects=version), RELEASE)
    ),
    "new-value": either("3.4.1", "3.5.0")(
        lambda version: updated(bugs()[:-1], edited([LAST], affects=version), {"where": {"version": "3.4.0"}})
    ),
    "open-after-end": either("Blocker", "Trivial")(
        lambda severity: limited(
            edited([LAST], priority=severity),
            {"where": {"severity": ["Critical", "Minor"]}, "end": "2026-05-30"},
        )
    ),
    # The data
    "stale-export": either("2026-05-17 09:00", "2026-05-18 09:00")(lambda last: limited(bugs(last=last))),
    "replay": either("2026-05-01 09:00", "2026-05-24 09:00")(
        lambda last: limited(bugs(last=last), ship=date(2026, 5, 25), max_open=30)
    ),
    "future-date": either("2062-05-30", "2026-05-30")(
        lambda day: limited(edited([LAST - 1], created=pd.Timestamp(day)))
    ),
    "untested-time": either("2026-06-06", "2026-06-01")(lambda end: limited(bugs(), {"end": end})),
    "vanished-bugs": either([20], [21])(
        lambda lost: updated(
            reopened([20], priority="Minor")[:-1], reopened([20], priority="Minor").drop(lost)
        )
    ),
    "effort-fell": either(4 * np.array(SMOOTH), [40] * 12)(
        lambda effort: rated(weeks(SMOOTH, covariates={"Effort": effort}), 8)
    ),
    "bulk-import": either(10.1, None)(lambda start: rated(burst_at(start), 3)),
    "late-import": either(58.1, None)(lambda start: rated(burst_at(start), 30)),
    # The forecast of failures
    "sudden-drop": either([2, 1], [19, 21])(lambda last: rated(LEVEL + last, 40)),
    "rests-on-drop": either(None, 18)(lambda usual: rated([*LEVEL, 2, 1], 12, tested_until=usual)),
    "recent-rise": either([55, 60], [19, 21])(lambda last: rated(LEVEL + last, 200)),
    "unexplained-rise": either(22, 4)(
        lambda last: rated([60, 50, 42, 35, 30, 25, 20, 17, 14, 12, 10, 8, 7, 6, 5, 5, last], 20)
    ),
    "no-growth": either(LEVEL, FALL)(lambda counts: rated(counts, 40)),
    "needs-growth": either(LEVEL, FALL)(lambda counts: rated(counts, 1, ship=len(counts) + 4)),
    "poor-fit": either(ROUGH, SMOOTH)(lambda counts: rated(counts, 30, "goel-okumoto")),
    "no-model-fits": either(ROUGH, SMOOTH)(
        lambda counts: rated(counts, 30, ["goel-okumoto", "musa-okumoto"])
    ),
    "few-failures": either([2, 1, 1, 0], [2, 1, 1, 1])(lambda counts: rated(counts, 10)),
    "prior-conflict": either((350, 450), (20, 60))(
        lambda span: rated(XIE, 5, "goel-okumoto", priors={"alpha": srgm.Gamma.from_range(*span)})
    ),
    "improper-posterior": either({"beta": srgm.Reciprocal()}, {})(
        lambda priors: rated(XIE.until(182.21), 5, "goel-okumoto", priors=priors)
    ),
    "models-left-out": either(0, 1)(
        lambda first: rated(
            srgm.FailureTimes.from_gaps([first, *GAPS]), 5, ["goel-okumoto", "delayed-s-shaped"]
        )
    ),
    "smooth-curve": either("goel-okumoto", "recommended")(lambda model: rated(SMOOTH, 30, model)),
    "later-rise": either(1, -1)(lambda order: rated([2, 3, 3, 5, 6, 7, 9, 11][::order], 20, "power-law")),
    "risen-overall": either(1, -1)(lambda order: rated(([1] * 24 + [2] * 24 + [3] * 24)[::order], 30)),
    "past-burst": either(40, 4)(lambda burst: rated([3, 5] * 6 + [burst, 2, 2, 3, 14], 25)),
    "early-stretch": either([4, 3, 5, 4], [])(lambda slow: rated(slow + FALL, 6, ship=len(slow) + 11)),
    "unchecked-date": either(0.01, 12)(lambda target: rated(FALL, target)),
    "too-far": either(0.01, 30)(lambda target: rated(SMOOTH, target, "musa-okumoto")),
    "runaway-forecast": either(1, -1)(
        lambda order: rated([1, 2, 5, 12, 30, 70][::order], 1e30, "cox-lewis", ship=30)
    ),
    # The terms, and the open bugs
    "use-unknown": either(0, 4)(about_use),
    "few-releases": either(2, 4)(about_use),
    "unused-requirement": either("none", "rate")(lambda kind: limited(bugs(), target=3, requirement=kind)),
    "grave-bugs-open": either("Critical", "Minor")(
        lambda severity: limited(reopened([20, 21], priority=severity), max_open={"Blocker": 0, "Major": 5})
    ),
    "grave-bugs-in-total": either("Blocker", "Minor")(
        lambda severity: limited(reopened([20], priority=severity), max_open=50)
    ),
    "grave-bugs-left-out": either("", "Client")(
        lambda part: limited(
            reopened([20], priority="Blocker", component=part), {"where": {"component": "Server"}}
        )
    ),
    "unassigned-bugs": either("", "3.5.0")(planned),
    "empty-scope": either("4.0.0", "3.4.0")(renamed),
    "other-release": either("3.5.0", "3.4.0")(lambda scope: planned("3.5.0", scope, row_20="Minor")),
    "new-bugs-unassigned": either(1, 20)(lately_deferred),
    "period-not-over": either(date(2026, 6, 30), date(2026, 6, 1))(by_month),
    "lapsed-waiver": either("Critical", "Minor")(regraded),
    "unknown-severity": either("", "Minor")(lambda severity: limited(edited([LAST], priority=severity))),
    "rewound": either(date(2026, 5, 29), None)(lambda until: limited(bugs(), until=until, max_open=9)),
    "open-since-rewind": either("Blocker", "Minor")(
        lambda severity: limited(edited([LAST], priority=severity), until=date(2026, 5, 30))
    ),
    "undated-closings": either([5], [])(
        lambda rows: limited(edited(rows, resolved=pd.NaT), until=date(2026, 5, 30))
    ),
    # The forecast of open bugs
    "few-fixes": either(6, 57)(lambda count: limited(few_closed(count), **AHEAD)),
    "undated-fixes": either(range(5, 15), [])(
        lambda rows: limited(edited(list(rows), resolved=pd.NaT), **AHEAD)
    ),
    "late-fixes": either(45, 5)(lambda days: limited(fixed_late(days), ship=date(2026, 5, 25), max_open=30)),
}
