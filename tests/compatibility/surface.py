"""Everything that a program may rely on, read from the installed package.

To record a new release: python -m tests.compatibility.surface tests/fixtures/surface-VERSION.json
"""

import argparse
import contextlib
import inspect
import io
import json
import sys
import tempfile
from pathlib import Path

import ipywidgets

import srgm_widgets as srgm
from srgm_widgets import cli


def surface():
    return {
        "names": sorted(srgm.__all__),
        "members": members(),
        "flags": flags(),
        **screens(),
        "json": keys(),
    }


def examples():
    """One object of each kind that the public functions return."""
    data = srgm.read("FN,IF\n" + "\n".join(f"{i},{i * i}" for i in range(1, 13)))
    fit, post = srgm.fit(data, "goel-okumoto"), srgm.posterior(data, "goel-okumoto")
    study = srgm.coverage_study("goel-okumoto", {"alpha": 30, "beta": 1}, 2, ["wald"], replicates=2, rng=1)
    replay, table = srgm.backtest(data, "goel-okumoto", cuts=[400]), srgm.compare(data, ["goel-okumoto"])
    tracker = srgm.read("Created,Resolved\n2025-06-02,2025-06-04\n2025-06-03,\n")
    effort = srgm.fit(srgm.datasets.load("effort"), "goel-okumoto", covariates=["Test hours"])
    return {
        "times": data,
        "counts": data.grouped([300, 650]),
        "reading": data.reading,
        "model": fit.model,
        "fit": fit,
        "estimate": fit.param("alpha"),
        "goodness of fit": fit.goodness_of_fit(),
        "trend": srgm.laplace_test(data),
        "posterior": post,
        "average": srgm.posterior(data, ["goel-okumoto", "musa-okumoto"]),
        "count": post.failures(1000),
        "rate": post.intensity(1000),
        "wait": post.time_to_target(0.001),
        "parameter": post.param("beta"),
        "known parameter": srgm.posterior(data, "goel-okumoto", beta=0.004).param("beta"),
        "second system": post.second_system(),
        "samples": post.sample(draws=8, warmup=0, rng=1),
        "release": post.release(test_cost=1, fix_cost=1, field_cost=100),
        "backtest": replay,
        "backtest row": replay.rows[0],
        "comparison": table,
        "comparison row": table.rows[0],
        "study": study,
        "study row": study.summaries[0],
        "process": study.truth,
        "analysis": srgm.Analysis(data),
        "section": srgm.Analysis(data).section("data"),
        "datasets": srgm.datasets,
        "demonstration": srgm.demonstration(data.until(30), rate=0.1),
        "gap fit": srgm.fit(data, "geometric"),
        "covariate fit": effort,
        "planned forecast": effort.forecast(2),
        "verdict": srgm.Analysis(data, requirement="rate", target=1).verdict,
        "criterion": srgm.Analysis(data, requirement="rate", target=1).verdict.criteria[0],
        "forecast": srgm.forecast(data),
        "bugs": tracker.bugs,
        "backlog": srgm.backlog(tracker),
    }


def members():
    """For each owner its public members: the arguments of a callable one, and None for any other."""
    exported = {name: getattr(srgm, name) for name in srgm.__all__}
    found = {"srgm": {name: arguments(value) for name, value in exported.items()}}
    owners = {name: value for name, value in exported.items() if inspect.isclass(value)} | examples()
    for label, owner in owners.items():
        names = (
            owner.__all__ if inspect.ismodule(owner) else [name for name in dir(owner) if ours(owner, name)]
        )
        found[label] = {name: arguments(inspect.getattr_static(owner, name)) for name in names}
    return found


def ours(owner, name):
    """Public, and not inherited from another library."""
    lineage = (owner if inspect.isclass(owner) else type(owner)).__mro__
    foreign = [kind for kind in lineage if not kind.__module__.startswith("srgm_widgets")]
    return not name.startswith("_") and not any(name in vars(kind) for kind in foreign)


def arguments(value):
    value = getattr(value, "__func__", value)
    if inspect.isclass(value):
        value = value.__init__
    if not inspect.isfunction(value):
        return None
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(value).parameters.values()
        if p.name not in ("self", "cls")
    ]


def flags():
    (commands,) = (
        action for action in cli.arguments.parser()._actions if isinstance(action, argparse._SubParsersAction)
    )
    return {name: sorted(parser._option_string_actions) for name, parser in commands.choices.items()}


def screens():
    dashboard, controls = srgm.Dashboard(), {}
    panels = [name for name in srgm.__all__ if name.endswith(("Panel", "Loader"))]
    tabs = {}
    for name in panels:
        controls[name] = sorted(dashboard.panel(getattr(srgm, name)).controls)
        tabs[name] = [dashboard.tab]
    controls["Dashboard"] = sorted(dashboard.controls)
    ipywidgets.Widget.close_all()
    return {"controls": controls, "tabs": tabs}


def keys():
    """Of `srgm summary --json`, with a dot between a key and the one inside it."""
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()) as printed:
        srgm.write_csv(srgm.datasets.load("xie"), Path(folder) / "log.csv")
        cli.main(["summary", str(Path(folder) / "log.csv"), "--json"])
    summary = json.loads(printed.getvalue())
    nested = {key: value for key, value in summary.items() if isinstance(value, dict) and key != "weights"}
    return sorted([*summary, *(f"{key}.{inner}" for key, value in nested.items() for inner in value)])


def promised():
    """The surface, less the constructors of results. A class that users make documents its parameters."""
    found = surface()
    for name in srgm.__all__:
        if inspect.isclass(value := getattr(srgm, name)) and "Parameters" not in value.__doc__:
            found["members"]["srgm"][name] = None
    return found


if __name__ == "__main__":
    lines = (f"{json.dumps(part)}: {json.dumps(content)}" for part, content in promised().items())
    with open(sys.argv[1], "x", encoding="utf-8") as record:
        record.write("{\n" + ",\n".join(lines).replace('}, "', '},\n  "') + "\n}\n")
