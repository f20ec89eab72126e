"""Start JupyterLab, and hand out the tutorials."""

from __future__ import annotations

import os
import secrets
import shlex
import warnings
from pathlib import Path
from typing import Any

from ..core.wording.messages import Message, Option
from ..course import tutorials
from ..io import read
from ..state import saved

_ROOT_OPTIONS = ("--notebook-dir", "--ServerApp.root_dir", "--ServerApp.notebook_dir")


def lab(file: Path | None, reader_options: dict[str, Any], jupyter_arguments: list[str]) -> int:
    """Run JupyterLab until it is stopped. Its authentication and its address are left to Jupyter."""
    if stray := [argument for argument in jupyter_arguments if not argument.startswith("-")]:
        raise ValueError(
            f"Give one FILE, and write Jupyter's options as --name=value: {stray[0]!r} is neither."
        )
    if file is not None:
        file = file.expanduser()
        _require_readable(file, reader_options)
        file = file.parent.resolve() / file.name
        if not any(argument.startswith(_ROOT_OPTIONS) for argument in jupyter_arguments):
            jupyter_arguments = [f"--ServerApp.root_dir={_folder_to_serve(file)}", *jupyter_arguments]

    from jupyterlab.labapp import LabApp

    server = LabApp.initialize_server(argv=jupyter_arguments)
    if hasattr(os, "geteuid") and os.geteuid() == 0 and not server.allow_root:
        raise ValueError("To run Jupyter as root, add --allow-root.")
    page_config = server.web_app.settings.setdefault("page_config_data", {})
    page_config["srgmStartup"] = _startup(file, reader_options, Path(server.root_dir).resolve())
    server.start()
    return 0


def copy_tutorials(folder: Path, students: bool = False, slides: bool = False) -> str:
    """Copy the tutorials, and say what was done."""
    copied = tutorials.copy_to(folder.expanduser(), students, slides)
    first_name = tutorials.FIRST_SLIDES if slides else tutorials.QUICK_START
    first = str(copied.folder / first_name)
    quoted = f'"{first}"' if os.name == "nt" else shlex.quote(first)
    return f"{copied}\nTo begin: srgm lab {quoted}"


def _is_notebook(file: Path) -> bool:
    return file.suffix.lower() == ".ipynb"


def _require_readable(file: Path, reader_options: dict[str, Any]) -> None:
    """Raise the error that opening the file would give, before Jupyter is started."""
    if _is_notebook(file):
        if reader_options:
            raise ValueError(Message(Option(next(iter(reader_options))), " applies only to a data file."))
        _check_notebook(file)
    elif saved.is_saved_analysis(file):
        saved.load(file)
    else:
        read(file, **reader_options)


def _check_notebook(file: Path) -> None:
    import nbformat

    try:
        with warnings.catch_warnings(action="ignore"):
            nbformat.read(file, as_version=4)
    except OSError as error:
        raise OSError(f"Cannot open {file}: {error.strerror}.") from None
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError):
        raise ValueError(f"{file.name} is damaged, or is not a notebook.") from None


def _folder_to_serve(file: Path) -> Path:
    """Return the current folder if Jupyter can reach the file from there, or else the file's own."""
    here = Path.cwd().resolve()
    # Jupyter serves no hidden folder.
    if file.is_relative_to(here) and not any(part.startswith(".") for part in file.relative_to(here).parts):
        return here
    return file.parent


def _startup(file: Path | None, reader_options: dict[str, Any], root: Path) -> dict[str, Any]:
    """Return what the extension is to open: see frontend/src/startup-plugin.ts."""
    startup = {"id": secrets.token_hex(8)}
    if file is None:
        return startup | {"dashboard": {}}
    if not file.is_relative_to(root):
        raise ValueError(f"{file} is outside {root}, the folder that Jupyter was told to serve.")
    path = file.relative_to(root).as_posix()
    if _is_notebook(file):
        return startup | {"notebook": {"path": path, "run": tutorials.is_quick_start(file)}}
    return startup | {"dashboard": {"path": path, "options": reader_options}}
