"""Where the browser tests find Chromium. Run as a script, as `make test` does, it installs one if need be."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

# The headless shell is the same engine without a window, and is the lighter.
_ON_PATH = ("chromium-headless-shell", "chromium", "chromium-browser")


def find_chromium():
    named = os.environ.get("SRGM_CHROMIUM")
    downloaded = (str(file) for file in _downloads().glob("*/*/*headless?shell") if file.is_file())
    return next(filter(None, [named, *map(shutil.which, _ON_PATH), *downloaded]), None)


def install():
    """The system's package where that needs no password, and otherwise Playwright's own build."""
    ways = [[[sys.executable, "-m", "playwright", "install", "--only-shell", "chromium"]]]
    if shutil.which("apt-get") and os.geteuid() == 0:
        ways.insert(0, [["apt-get", "update", "-qq"], ["apt-get", "install", "-y", "-qq", _ON_PATH[0]]])
    settings = {"DEBIAN_FRONTEND": "noninteractive", "PLAYWRIGHT_BROWSERS_PATH": str(_downloads())}
    for commands in ways:
        for command in commands:
            print("For the browser tests:", *command, flush=True)
            subprocess.run(command, env=os.environ | settings)
        if find_chromium():
            return
    print("Chromium could not be installed. Put it on the PATH, or its location in SRGM_CHROMIUM.")


def _downloads():
    return Path.home() / ".cache/srgm-widgets-chromium"


if __name__ == "__main__" and not find_chromium():
    install()
