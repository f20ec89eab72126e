"""Speed and forecast quality. `python -m benchmarks` runs them all; name some to run only those."""
