"""Each student's own log of failures. It is simulated, and the same id always gives the same log."""

import random
from pathlib import Path

from IPython.core.getipython import get_ipython

import srgm_widgets as srgm

COURSE = "release decision"
"""Change this text, and every student gets another log."""


def log_for(student_id: str) -> srgm.FailureTimes:
    if not isinstance(student_id, str) or not student_id.strip():
        raise ValueError('Give your student id in quotes, such as "s1234567".')
    seed = f"{COURSE}: {student_id.strip().lower()}"
    share = random.Random(seed).random
    truth = {"alpha": 90 + 190 * share(), "beta": 0.025 + 0.01 * share(), "shape": 1 + 0.5 * share()}
    return srgm.simulate("weibull", truth, end=100, rng=seed).with_labels(unit="days")


def marked_log(student_id: str) -> srgm.FailureTimes:
    """When nbgrader marks a notebook, its folder tells whose it is."""
    shell = get_ipython()
    folder = Path(shell.starting_dir if shell else ".").resolve().parent
    if folder.parent.name == "autograded" and folder.name.lower() != student_id.strip().lower():
        raise AssertionError(f"This was handed in by {folder.name}, but it uses the id {student_id}.")
    return log_for(student_id)
