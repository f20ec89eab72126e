"""python -m benchmarks [NAME ...] [FOLDER ...], where a path holds series, or logs for `backlog` and `releases`."""

import sys
from importlib import import_module
from pathlib import Path

ALL = (
    "peers",
    "slider",
    "recommended",
    "repaint",
    "long_work",
    "demonstration",
    "scaling",
    "coverage",
    "reading",
    "fits",
    "covariates",
    "forecasts",
    "backlog",
    "releases",
    "concerns",
    "meeting",
)

names = [word for word in sys.argv[1:] if word in ALL]
folders = [Path(word) for word in sys.argv[1:] if word not in ALL]
if unknown := [folder for folder in folders if not folder.exists()]:
    sys.exit(f"{unknown[0]} is neither a path nor a benchmark; there are {', '.join(ALL)}.")
for name in names or ALL:
    module = import_module(f"benchmarks.{name}")
    print(f"\n== {name}: {(module.__doc__ or '').splitlines()[0]}", flush=True)
    module.main(*(folders if name in ("forecasts", "backlog", "releases", "concerns") else ()))
