"""A machine without Chromium gets one. The installers here are stand-ins, and fetch nothing."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from . import executable

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Only `make` installs it.")


@pytest.mark.parametrize(
    ("user", "works", "asked", "found"),
    [
        (0, "apt-get", ["apt-get", "apt-get"], "chromium-headless-shell"),
        (0, "playwright", ["apt-get", "apt-get", "playwright"], "chrome-headless-shell"),
        (1000, "playwright", ["playwright"], "chrome-headless-shell"),
        (1000, None, ["playwright"], None),
    ],
)
def test_the_first_way_that_works_is_the_last_tried(user, works, asked, found, tmp_path, monkeypatch, capsys):
    def make_program(file):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.touch(0o755)

    def run(command, env):
        ran.append(installer := "playwright" if "playwright" in command else command[0])
        if installer == works and "install" in command:
            downloads = Path(env["PLAYWRIGHT_BROWSERS_PATH"], "chromium_headless_shell-1/linux64")
            make_program((tmp_path if works == "apt-get" else downloads) / found)

    ran = []
    make_program(tmp_path / "apt-get")
    monkeypatch.setattr(os, "environ", {"PATH": str(tmp_path), "HOME": str(tmp_path)})
    monkeypatch.setattr(os, "geteuid", lambda: user)
    monkeypatch.setattr(subprocess, "run", run)
    assert executable.find_chromium() is None
    executable.install()
    chromium = executable.find_chromium()
    assert (ran, chromium and Path(chromium).name) == (asked, found)
    assert ("could not be installed" in capsys.readouterr().out) == (found is None)
