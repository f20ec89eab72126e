"""The tutorial notebooks that ship with the package, and copies of them for the user."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .slides import deck_of

FOLDER = "srgm-tutorials"
QUICK_START = "00-quick-start.ipynb"
FIRST_SLIDES = "slides-00-first-lesson.ipynb"
SOLUTION = "solution"
"""The tag of the cells that a students' copy leaves out."""
_TOOLING = (".py", ".cfg")


@dataclass(frozen=True)
class Copied:
    """The files that were written to a folder, and those that were there already. It prints as a message."""

    folder: Path
    new: list[str]
    kept: list[str]

    def add(self, name: str, content: bytes) -> None:
        """Write a file into the folder unless it is there already, and record which happened."""
        if create(self.folder / name, content):
            self.new.append(name)
        else:
            self.kept.append(name)

    def __str__(self) -> str:
        where = self.folder if self.folder.name else "this folder"
        if not self.new:
            return f"The tutorials are already in {where}. Nothing was overwritten."
        files = "file" if len(self.new) == 1 else "files"
        message = f"Copied {len(self.new)} {files} to {where}."
        if self.kept:
            message += f" Left {len(self.kept)} already there untouched."
        return message


def originals() -> list[Path]:
    """Return the notebooks and their data: inside the package, or beside it in an editable install."""
    package = Path(__file__).parents[1]
    for folder in (package / "notebooks", package.parent / "notebooks"):
        if (folder / QUICK_START).is_file():
            files = (file for file in folder.iterdir() if file.is_file() and not file.name.startswith("."))
            return sorted(file for file in files if file.suffix not in _TOOLING)
    raise FileNotFoundError("This installation has no tutorials. Install srgm_widgets again.")


def copy_to(folder: Path, students: bool = False, slides: bool = False) -> Copied:
    """Copy the tutorials, overwriting nothing. With `slides`, each lesson gets a notebook of slides too."""
    files = originals()
    copied = Copied(folder, [], [])
    # Nothing is overwritten, so notebooks with solutions already in the folder would reach the students.
    if students and (solved := [file.name for file in files if _has_solutions(folder / file.name)]):
        raise ValueError(
            f"{folder / solved[0]} has the solutions in it. Choose another folder for the students' copy."
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for file in files:
            content = _without_solutions(file) if students and _has_solutions(file) else file.read_bytes()
            copied.add(file.name, content)
            # Make the slides from the copy, so that a lecturer's changes to the lesson reach its slides.
            if slides and (deck := _deck_from(folder / file.name)):
                copied.add(f"slides-{file.name}", deck)
    except OSError as error:
        reason = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise OSError(f"Cannot copy the tutorials to {folder}: {reason}.") from None
    return copied


def is_quick_start(notebook: Path) -> bool:
    """Return whether the notebook's code is exactly that of the shipped quick start, and so may be run unasked."""
    try:
        original = next(file for file in originals() if file.name == QUICK_START)
        return _code(notebook) == _code(original)
    except (OSError, ValueError, LookupError, TypeError):
        return False


def _code(notebook: Path) -> list[str]:
    cells = json.loads(notebook.read_bytes())["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


def _is_solution(cell: dict[str, Any]) -> bool:
    return SOLUTION in cell["metadata"].get("tags", ())


def _has_solutions(file: Path) -> bool:
    try:
        return any(map(_is_solution, json.loads(file.read_bytes())["cells"]))
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return False


def _without_solutions(file: Path) -> bytes:
    notebook = json.loads(file.read_bytes())
    notebook["cells"] = [cell for cell in notebook["cells"] if not _is_solution(cell)]
    return _as_bytes(notebook)


def _deck_from(file: Path) -> bytes | None:
    """Return the notebook of slides for a lesson, or None if the file has no slides."""
    if file.suffix != ".ipynb":
        return None
    try:
        deck = deck_of(json.loads(file.read_bytes()), file.name)
    except (ValueError, LookupError, TypeError, AttributeError):
        raise ValueError(
            f"{file} is not a notebook, so it has no slides. Move it away, and try again."
        ) from None
    return None if deck is None else _as_bytes(deck)


def _as_bytes(notebook: dict[str, Any]) -> bytes:
    return f"{json.dumps(notebook, indent=1, ensure_ascii=False)}\n".encode()


def create(path: Path, content: bytes) -> bool:
    """Write a new file and return True, or return False if the file is there already."""
    try:
        file = path.open("xb")
    except FileExistsError:
        return False
    try:
        with file:
            file.write(content)
    except OSError:
        path.unlink()  # Half a file would pass for the user's own, and never be replaced.
        raise
    return True
