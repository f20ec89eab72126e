"""The tutorial notebooks that ship with the package, and copies of them for the user."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path

FOLDER = "srgm-tutorials"
QUICK_START = "00-quick-start.ipynb"
_TOOLING = (".py", ".cfg")


@dataclass(frozen=True)
class Copied:
    folder: Path
    new: list[str]
    kept: list[str]

    def __str__(self) -> str:
        where = self.folder if self.folder.name else "this folder"
        if not self.new:
            return f"The tutorials are already in {where}. Nothing was overwritten."
        copied = f"Copied {len(self.new)} file{'s' * (len(self.new) != 1)} to {where}."
        return copied + f" Left {len(self.kept)} already there untouched." * bool(self.kept)


def originals() -> list[Path]:
    """The notebooks and their data: inside the package, or beside it in an editable install."""
    package = Path(__file__).parent
    for folder in (package / "notebooks", package.parent / "notebooks"):
        if (folder / QUICK_START).is_file():
            files = (file for file in folder.iterdir() if file.is_file() and not file.name.startswith("."))
            return sorted(file for file in files if file.suffix not in _TOOLING)
    raise FileNotFoundError("This installation has no tutorials. Install srgm_widgets again.")


def copy_to(folder: Path) -> Copied:
    files, copied = originals(), Copied(folder, [], [])
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for file in files:
            is_new = _create(folder / file.name, file.read_bytes())
            (copied.new if is_new else copied.kept).append(file.name)
    except OSError as error:
        reason = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise OSError(f"Cannot copy the tutorials to {folder}: {reason}.") from None
    return copied


def is_quick_start(notebook: Path) -> bool:
    """Whether its code is exactly that of the shipped quick start, and so may be run unasked."""
    try:
        original = next(file for file in originals() if file.name == QUICK_START)
        return _code(notebook) == _code(original)
    except (OSError, ValueError, LookupError, TypeError):
        return False


def _code(notebook: Path) -> list[str]:
    cells = json.loads(notebook.read_bytes())["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


def _create(path: Path, content: bytes) -> bool:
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
