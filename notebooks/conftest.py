import pytest


def pytest_collectstart(collector: pytest.Collector) -> None:
    """`refresh.py` stores no Markdown, which only repeats the HTML."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/markdown",)
