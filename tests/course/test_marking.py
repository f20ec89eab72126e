"""Real nbgrader, from the lecturer's command to the marks. `make marking` installs it and runs this."""

import subprocess
import sys

import nbformat
import pytest

from srgm_widgets.cli import main

from .marking_answers import RAISES_A_WARNING, RIGHT

api = pytest.importorskip("nbgrader.api", reason="`make marking` runs these with nbgrader.")
pytestmark = pytest.mark.slow

NAME = "release-decision"
PARTS = (
    "statistic",
    "growth",
    "aic",
    "best",
    "faults",
    "prior",
    "posterior",
    "interval",
    "chance",
    "decision",
)
POINTS = [f"{part}-marks" for part in PARTS]
MISTAKEN = RIGHT | {
    "models": RIGHT["models"].replace(" - data.n", ""),
    "forecast": RIGHT["forecast"].replace("ship=day", "ship=100"),
}
SUBMISSIONS = {
    "right": RIGHT | {"student-id": 'student_id = " Right"'},
    "blank": {},
    "mistaken": MISTAKEN | {"student-id": 'student_id = "mistaken"'},
    "copied-id": RIGHT | {"student-id": 'student_id = "right"'},
    "copied-data": RIGHT
    | {"student-id": 'student_id = "copied-data"', "trend": f'data = log_for("right"){RIGHT["trend"]}'},
}
WITH_THE_SOLUTION = ["s1007", RAISES_A_WARNING]


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")

    def nbgrader(*arguments):
        done = subprocess.run([sys.executable, "-m", "nbgrader", *arguments], cwd=folder, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()

    assert main(["assignment", str(folder)]) == 0
    nbgrader("generate_assignment", NAME)
    solution = {
        cell.metadata.nbgrader.grade_id: cell.source
        for cell in nbformat.read(folder / f"source/{NAME}/{NAME}.ipynb", 4).cells
        if cell.metadata.nbgrader.solution
    }
    solved = {
        student: solution | {"student-id": f"student_id = {student!r}"} for student in WITH_THE_SOLUTION
    }
    for student, answers in (SUBMISSIONS | solved).items():
        notebook = nbformat.read(folder / f"release/{NAME}/{NAME}.ipynb", 4)
        for cell in notebook.cells:
            cell.source = answers.get(cell.metadata.nbgrader.grade_id, cell.source)
        (folder / "submitted" / student / NAME).mkdir(parents=True)
        nbformat.write(notebook, folder / "submitted" / student / NAME / f"{NAME}.ipynb")
    nbgrader("autograde", NAME)
    return folder


@pytest.mark.parametrize(
    ("student", "lost"),
    [
        *((student, []) for student in ("right", *WITH_THE_SOLUTION)),
        ("mistaken", ["faults-marks", "chance-marks"]),
        *((student, POINTS) for student in ("blank", "copied-id", "copied-data")),
    ],
)
def test_each_submission_loses_just_the_points_that_it_should(course, student, lost):
    with api.Gradebook(f"sqlite:///{course}/gradebook.db") as book:
        grades = book.find_submission_notebook(NAME, NAME, student).grades
        marks = {grade.name: grade.score for grade in grades if grade.name in POINTS}
    assert marks == dict.fromkeys(POINTS, 1) | dict.fromkeys(lost, 0)


def test_a_mistake_gets_its_hint(course):
    cells = nbformat.read(course / f"autograded/mistaken/{NAME}/{NAME}.ipynb", 4).cells
    total, today = (out.evalue for cell in cells for out in cell.get("outputs", []) if "evalue" in out)
    assert "Take away the faults already found" in total
    assert "That is for today" in today


def test_the_log_that_should_raise_a_warning_does(course):
    cells = nbformat.read(course / f"autograded/{RAISES_A_WARNING}/{NAME}/{NAME}.ipynb", 4).cells
    printed = [out.text for cell in cells for out in cell.get("outputs", []) if out.get("name") == "stderr"]
    assert "Failures have risen lately" in "".join(printed)


def test_the_students_copy_has_no_solution_hidden_test_or_sample_memo(course):
    files = {file.name: file.read_text("utf-8") for file in (course / "release" / NAME).iterdir()}
    assert sorted(files) == ["failure_log.py", "marking.py", f"{NAME}.ipynb"]
    assert files[f"{NAME}.ipynb"].count("YOUR ANSWER HERE") == 2
    secrets = ("marking.run", "from_range(80", "small sample", "sample-memos", "coin toss")
    assert not [secret for secret in secrets if secret in "".join(files.values())]
