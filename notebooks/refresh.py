"""Run the notebooks and store their outputs: `python notebooks/refresh.py [NOTEBOOK ...]`."""

import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

LIVE_VIEW = "application/vnd.jupyter.widget-view+json"
METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def refresh(path: Path) -> None:
    """Cell ids are kept. A notebook that fails is left as it was."""
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(
        notebook, kernel_name="python3", record_timing=False, store_widget_state=False, coalesce_streams=True
    )
    client.execute(cwd=str(path.parent))
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        cell.metadata.pop("execution", None)
        for output in cell.get("outputs", []):
            # Without its kernel the live view shows an error. The static picture beside it stays.
            entries = output.get("data", {})
            entries.pop(LIVE_VIEW, None)
            if "text/html" in entries:
                # These repeat it for converters, and would treble the file.
                for kind in ("text/markdown", "image/png"):
                    entries.pop(kind, None)
    nbformat.write(notebook, path)


def main(names: list[str]) -> None:
    for path in [Path(name) for name in names] or sorted(Path(__file__).parent.glob("*.ipynb")):
        started = time.monotonic()
        refresh(path)
        print(f"{path.name}: {path.stat().st_size / 1000:.0f} KB, {time.monotonic() - started:.0f} s")


if __name__ == "__main__":
    main(sys.argv[1:])
