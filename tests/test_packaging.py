"""What the wheel holds, when it is built as a release would be: from the source archive."""

import json
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import srgm_widgets as srgm
from srgm_widgets.course.tutorials import originals

ROOT = Path(__file__).parents[1]
BUNDLE = f"srgm_widgets-{srgm.__version__}.data/data/share/jupyter/labextensions/srgm-widgets/"


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT], check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as archive:
        yield archive


@pytest.mark.slow
@pytest.mark.xdist_group("wheel")
def test_the_wheel_holds_the_package_and_the_tutorials_and_nothing_else(wheel):
    package = (
        file for file in (ROOT / "srgm_widgets").rglob("*") if file.is_file() and file.suffix != ".pyc"
    )
    expected = {file.relative_to(ROOT).as_posix() for file in package}
    expected |= {f"srgm_widgets/notebooks/{file.name}" for file in originals()}
    assert {name for name in wheel.namelist() if not name.startswith("srgm_widgets-")} == expected


@pytest.mark.slow
@pytest.mark.xdist_group("wheel")
def test_the_wheel_holds_the_extension_under_the_same_version(wheel):
    manifest = json.loads(wheel.read(BUNDLE + "package.json"))
    assert manifest["version"] == srgm.__version__
    assert BUNDLE + manifest["jupyterlab"]["_build"]["load"] in wheel.namelist()


def test_the_bundle_and_the_lock_file_are_tied_to_no_machine():
    assert '"resolved"' not in (ROOT / "frontend/package-lock.json").read_text("utf-8")
    for script in (ROOT / "labextension/static").glob("*.js"):
        assert not re.search(r"node_modules|frontend[/_]|webpack:/", script.read_text("utf-8")), script.name


@pytest.mark.skipif(not shutil.which("make"), reason="There is no make.")
def test_make_explains_a_python_that_is_too_old(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.version_info = (3, 10, 0)")
    python = f"PYTHON=PYTHONPATH={tmp_path} {sys.executable}"
    done = subprocess.run(["make", "lab", python, f"VENV={tmp_path}/venv"], cwd=ROOT, capture_output=True)
    assert done.returncode != 0
    assert b"needs Python 3.11 or later" in done.stderr
    assert not (tmp_path / "venv").exists()
