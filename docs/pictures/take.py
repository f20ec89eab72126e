"""Take the manual's pictures from the real pages: `make pictures`, or `make pictures GUIDES=deciding`.

It performs each guide's own steps in Chromium, so it fails if a guide names a control that is gone.
"""

import argparse
import tempfile
from pathlib import Path

from tests.browser import harness

from . import deciding, getting_started, panels, slides, teaching, toolkit

GUIDES = {
    "getting-started": getting_started.take,
    "deciding": deciding.take,
    "panels": panels.take,
    "teaching": teaching.take,
    "toolkit": toolkit.take,
    "slides": slides.take,
}


def main() -> None:
    parser = argparse.ArgumentParser(description="Take the manual's pictures.")
    parser.add_argument(
        "guides", nargs="*", metavar="GUIDE", help=f"{', '.join(GUIDES)}; all, if none is named"
    )
    names = parser.parse_args().guides or list(GUIDES)
    if unknown := [name for name in names if name not in GUIDES]:
        parser.error(f"There is no guide {unknown[0]!r}. Choose from {', '.join(GUIDES)}.")

    with tempfile.TemporaryDirectory() as folder, harness.jupyter_lab(Path(folder)) as lab:
        for name in names:
            with harness.chromium() as browser:
                GUIDES[name](browser, lab)
            lab.clear()


if __name__ == "__main__":
    main()
