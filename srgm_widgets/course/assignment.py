"""Sets up the folder from which nbgrader hands out and marks the assignment."""

from __future__ import annotations

from pathlib import Path

from .tutorials import create

NAME = "release-decision"
_SAMPLES = "sample-memos.md"
_CONFIG = b"""c = get_config()
c.CourseDirectory.course_id = "reliability"
c.ExecutePreprocessor.timeout = 120
"""


def set_up(folder: Path) -> str:
    """Copy the assignment into a lecturer's folder, overwriting nothing, and return what to do next."""
    original = Path(__file__).with_name(NAME)
    source = folder / "source" / NAME
    if not original.is_dir():
        raise FileNotFoundError("This installation is for students, and lacks the assignment's solutions.")
    kept = []
    try:
        source.mkdir(parents=True, exist_ok=True)
        create(folder / "nbgrader_config.py", _CONFIG)
        for file in sorted(original.glob("*.*")):
            # nbgrader hands out every file beside the notebook, so the marked sample memos go elsewhere.
            place = folder if file.name == _SAMPLES else source
            if file.is_file() and not create(place / file.name, file.read_bytes()):
                kept.append(file.name)
    except OSError as error:
        raise OSError(f"Cannot put the assignment in {folder}: {error.strerror}.") from None
    lines = [
        f"The assignment, with its solutions, is in {source}.",
        f"Two marked examples of the memo are in {folder / _SAMPLES}.",
    ]
    if kept:
        lines.append(f"Left untouched: {', '.join(kept)}.")
    lines.append(f"For the students' copy, run this in {folder}: nbgrader generate_assignment {NAME}")
    return "\n".join(lines)
