import pytest

from .logs import TODAY


@pytest.fixture(autouse=True)
def on_one_day(set_today):
    set_today(TODAY)
