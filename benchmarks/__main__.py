import sys
from importlib import import_module

ALL = ("peers", "slider", "repaint", "scaling", "coverage", "reading", "fits", "forecasts")

if unknown := set(sys.argv[1:]) - set(ALL):
    sys.exit(f"There is no benchmark {min(unknown)!r}; there are {', '.join(ALL)}.")
for name in sys.argv[1:] or ALL:
    module = import_module(f"benchmarks.{name}")
    print(f"\n== {name}: {(module.__doc__ or '').splitlines()[0]}", flush=True)
    module.main()
