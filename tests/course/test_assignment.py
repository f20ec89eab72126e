import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

import srgm_widgets as srgm
from srgm_widgets.cli import main

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.filterwarnings("ignore::srgm_widgets.ReliabilityWarning")


@pytest.mark.slow
def test_a_text_seed_gives_the_same_log_in_another_process():
    call = 'simulate("goel-okumoto", {"alpha": 50, "beta": 0.02}, 100, rng="s1234567é").times.tolist()'
    command = [sys.executable, "-X", "utf8", "-c", f"from srgm_widgets import simulate; print({call})"]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": "7"}, text=True)
    assert printed.strip() == str(eval(call, vars(srgm)))
    assert printed.strip() != str(eval(call.replace("s123", "s124"), vars(srgm)))


def test_the_command_overwrites_nothing_and_the_tutorials_do_not_hold_the_assignment(tmp_path, capsys):
    main(["assignment", str(tmp_path)])
    (mine := tmp_path / "source/release-decision/failure_log.py").write_text("mine")
    assert main(["assignment", str(tmp_path)]) == 0
    assert mine.read_text() == "mine"
    assert "Left untouched: failure_log.py" in capsys.readouterr().out
    assert (tmp_path / "sample-memos.md").exists()
    assert not list((tmp_path / "source").rglob("*.md"))
    main(["tutorials", str(tmp_path / "t")])
    assert not [file for file in (tmp_path / "t").iterdir() if b"HIDDEN TESTS" in file.read_bytes()]


def test_each_route_through_the_course_has_what_its_lessons_need():
    index = nbformat.read(ROOT / "notebooks/00-course.ipynb", 4).cells
    rows = re.findall(r"^\| \[(\d)\. .+\) \| [^|]+ \| ([^|]+) \|", "\n".join(c.source for c in index), re.M)
    needs = {lesson: set(re.findall(r"\d", needed)) for lesson, needed in rows}
    routes = re.findall(
        r"^\| [^|]+ \| Lessons? ([\d, and]+)", (ROOT / "docs/teaching.md").read_text("utf-8"), re.M
    )
    assert len(routes) == 5
    for route in (set(re.findall(r"\d", lessons)) for lessons in routes):
        assert set().union(*(needs[lesson] for lesson in route)) <= route
