"""A folder from which nbgrader sets and marks the assignment."""

from __future__ import annotations

from pathlib import Path

from .tutorials import create

NAME = "release-decision"
_CONFIG = b"""c = get_config()
c.CourseDirectory.course_id = "reliability"
c.ExecutePreprocessor.timeout = 120
"""


def set_up(folder: Path) -> str:
    """Nothing is overwritten. The result says what to do next."""
    original, source = Path(__file__).with_name(NAME), folder / "source" / NAME
    if not original.is_dir():
        raise FileNotFoundError("This installation is for students, and lacks the assignment's solutions.")
    try:
        source.mkdir(parents=True, exist_ok=True)
        create(folder / "nbgrader_config.py", _CONFIG)
        kept = [
            file.name
            for file in sorted(original.glob("*.*"))
            if file.is_file() and not create(source / file.name, file.read_bytes())
        ]
    except OSError as error:
        raise OSError(f"Cannot put the assignment in {folder}: {error.strerror}.") from None
    return (
        f"The assignment, with its solutions, is in {source}."
        + f" Left untouched: {', '.join(kept)}." * bool(kept)
        + f"\nFor the students' copy, run this in {folder}: nbgrader generate_assignment {NAME}"
    )
