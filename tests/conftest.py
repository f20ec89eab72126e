import gc
from datetime import datetime

import pytest
from hypothesis import settings

import srgm_widgets as srgm

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


# First, so that `-m` and the workers' scheduler see the marks.
@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        if is_cell(item):
            # A notebook's cells share a kernel, so they must go to one worker.
            item.add_marker(pytest.mark.xdist_group(item.path.stem))
        elif uses(item, "notebook_page"):
            item.add_marker(pytest.mark.xdist_group("scratch-notebook"))
        if is_cell(item) or uses(item, "browser"):
            item.add_marker(pytest.mark.slow)
    if hasattr(config, "workerinput"):
        # The longest work goes first, so that the workers finish together.
        items.sort(key=lambda item: (is_cell(item), uses(item, "browser"), is_slow(item)), reverse=True)
    # The tests that share a page of Lab go together, since any other browser test closes it.
    places = [place for place, item in enumerate(items) if uses(item, "browser")]
    together = sorted(
        (items[place] for place in places), key=lambda item: (uses(item, "passed_on"), uses(item, "lab_page"))
    )
    for place, item in zip(places, together, strict=True):
        items[place] = item


def pytest_collection_finish():
    gc.freeze()  # The modules and the tests stay, so the collector need not walk them again and again.


def is_cell(item):
    return item.path.suffix == ".ipynb"


def uses(item, fixture):
    return fixture in getattr(item, "fixturenames", ())


def is_slow(item):
    return item.get_closest_marker("slow") is not None


@pytest.fixture
def set_today(monkeypatch):
    """A function that makes it noon, local time, on the given day."""

    def set_to(day):
        noon = datetime.fromisoformat(f"{day}T12:00").astimezone()
        monkeypatch.setattr("srgm_widgets.core.time.today._clock", lambda: noon)

    return set_to


@pytest.fixture
def xie():
    return srgm.datasets.load("xie")


@pytest.fixture
def ntds():
    return srgm.datasets.load("ntds")
