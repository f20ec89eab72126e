import os
import subprocess
import sys

import pytest

SELECTED_LABEL = """
from srgm_widgets.panels.widgets.controls import menu
print(menu("Report", {None: "Short", "all": "Full"}, print).input.label)
"""


@pytest.mark.parametrize("hash_seed", ["1", "6", "7"])  # With 6 and 7, ipywidgets alone selects nothing.
def test_a_menu_starts_on_its_first_option_even_if_that_stands_for_none(hash_seed):
    environment = os.environ | {"PYTHONHASHSEED": hash_seed}
    printed = subprocess.check_output([sys.executable, "-c", SELECTED_LABEL], env=environment, text=True)
    assert printed == "Short\n"
