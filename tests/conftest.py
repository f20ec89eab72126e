import pytest
from hypothesis import settings

import srgm_widgets as srgm

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture
def xie():
    return srgm.datasets.load("xie")


@pytest.fixture
def ntds():
    return srgm.datasets.load("ntds")
