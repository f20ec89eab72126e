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
TEACHING = (ROOT / "docs/teaching.md").read_text("utf-8")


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


def numbers_in(text):
    return re.findall(r"\b\d+\b", text)


def lessons_of_the_course():
    """Return each lesson's file and the lessons that it needs, by its number."""
    index = "\n".join(cell.source for cell in nbformat.read(ROOT / "notebooks/00-course.ipynb", 4).cells)
    rows = re.findall(r"^\| \[(\d+)\. .+?\]\((.+?)\) \| [^|]+ \| ([^|]+) \|", index, re.M)
    return {lesson: (file, set(numbers_in(needed))) for lesson, file, needed in rows}


def assert_each_lesson_follows_those_it_needs(route):
    lessons = lessons_of_the_course()
    for place, lesson in enumerate(route):
        assert lessons[lesson][1] <= set(route[:place]), f"Lesson {lesson} of {route}"


def test_each_route_through_the_course_has_what_its_lessons_need():
    routes = re.findall(r"^\| [A-Z][^|]+ \| Lessons? ([\d, and]+)", TEACHING, re.M)
    assert len(routes) == 5
    for route in routes:
        assert_each_lesson_follows_those_it_needs(numbers_in(route))


def test_the_six_weeks_take_every_lesson_once_and_in_a_possible_order():
    weeks = re.findall(r"^\| \d \| ([\d, and]+) \|", TEACHING, re.M)
    assert len(weeks) == 6
    plan = numbers_in(" ".join(weeks))
    assert sorted(plan) == sorted(lessons_of_the_course())
    assert_each_lesson_follows_those_it_needs(plan)


def test_the_route_to_the_assignment_shows_every_call_and_model_of_the_solution():
    cells = nbformat.read(ROOT / "srgm_widgets/course/release-decision/release-decision.ipynb", 4).cells
    route = re.search(r"Lessons ([\d, and]+) of the course", cells[0].source)[1]
    assert f"Lessons {route}, then [the assignment]" in TEACHING
    shown = ""
    for lesson in numbers_in(route):
        for cell in nbformat.read(ROOT / "notebooks" / lessons_of_the_course()[lesson][0], 4).cells:
            if "## Exercises" in cell.source:
                break
            if cell.cell_type == "code" and not cell.metadata.get("jupyter", {}).get("source_hidden"):
                shown += cell.source
    solution = "".join(c.source for c in cells if c.cell_type == "code" and c.metadata.nbgrader.solution)
    used = set(re.findall(r'\.[A-Za-z_]+|"[a-z]+-[a-z-]+"', solution))
    plain_python, of_the_terms = {".get", ".items"}, {".ship_day", ".per_week", ".sure"}
    assert {".laplace_test", '"delayed-s-shaped"', '"musa-okumoto"'} <= used
    assert [name for name in used - plain_python - of_the_terms if name not in shown] == []
