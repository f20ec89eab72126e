"""Real nbgrader, from the lecturer's command to the marks. `make marking` installs it and runs this."""

import json
import subprocess
import sys

import nbformat
import pytest

from srgm_widgets.cli import main

api = pytest.importorskip("nbgrader.api", reason="`make marking` runs these with nbgrader.")
pytestmark = pytest.mark.slow

NAME = "release-decision"
POINTS = {"trend-marks": 2, "models-marks": 2, "faults-marks": 1, "prior-marks": 2, "forecast-marks": 3}
# By other routes than the lecturer's, with typed numbers and a sampler.
RIGHT = {
    "trend": """
first_half, second_half = data.grouped([50, 100]).counts
statistic = round((sum(data.times) / data.n - 50) / (100 / (12 * data.n) ** 0.5), 3)
growing = srgm.laplace_test(data).trend == "growth"
""",
    "models": """
table = srgm.compare(data, ["goel-okumoto", "musa-okumoto", "delayed-s-shaped"], progress=False).to_frame()
aic = dict(zip(table.model, table.aic.round(1)))
best = table.sort_values("aic").model.iloc[0]
faults_left = float(f"{srgm.fit(data, 'goel-okumoto').params['alpha'] - data.n:.4g}")
""",
    "prior": """
import numpy
prior = srgm.Gamma(5.5, 5.5 / 172)
draws = srgm.posterior(data, "goel-okumoto", alpha=prior).sample(draws=2000, rng=1).draws["alpha"]
alpha_median, alpha_interval = numpy.median(draws), numpy.quantile(draws, [0.05, 0.95])
""",
    "forecast": """
analysis = srgm.Analysis(data, "recommended", ship=114, requirement="mttf", required_mttf=3)
further_interval = analysis.posterior.failures(114).ppf([0.05, 0.95])
chance, ship = round(analysis.verdict.probability, 4), analysis.verdict.ready
""",
}
MISTAKEN = RIGHT | {
    "models": RIGHT["models"].replace(" - data.n", ""),
    "forecast": RIGHT["forecast"].replace("ship=114", "ship=100"),
}
SUBMISSIONS = {
    "right": RIGHT | {"student-id": 'student_id = " Right"'},
    "blank": {},
    "mistaken": MISTAKEN | {"student-id": 'student_id = "mistaken"'},
    "copied-id": RIGHT | {"student-id": 'student_id = "right"'},
    "copied-data": RIGHT
    | {"student-id": 'student_id = "copied-data"', "trend": f'data = log_for("right"){RIGHT["trend"]}'},
}


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")

    def nbgrader(*arguments):
        done = subprocess.run([sys.executable, "-m", "nbgrader", *arguments], cwd=folder, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()

    assert main(["assignment", str(folder)]) == 0
    nbgrader("generate_assignment", NAME)
    for student, answers in SUBMISSIONS.items():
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
        ("right", []),
        ("mistaken", ["faults-marks", "forecast-marks"]),
        *((student, POINTS) for student in ("blank", "copied-id", "copied-data")),
    ],
)
def test_each_submission_loses_just_the_points_that_it_should(course, student, lost):
    with api.Gradebook(f"sqlite:///{course}/gradebook.db") as book:
        grades = book.find_submission_notebook(NAME, NAME, student).grades
        marks = {grade.name: grade.score for grade in grades if grade.name in POINTS}
    assert marks == POINTS | dict.fromkeys(lost, 0)


def test_a_mistake_gets_its_hint(course):
    cells = nbformat.read(course / f"autograded/mistaken/{NAME}/{NAME}.ipynb", 4).cells
    total, today = (out.evalue for cell in cells for out in cell.get("outputs", []) if "evalue" in out)
    assert "Take away the faults already found" in total
    assert "not today" in today


def test_the_students_copy_has_neither_solutions_nor_hidden_tests(course):
    released = json.dumps(json.loads((course / f"release/{NAME}/{NAME}.ipynb").read_bytes()))
    assert released.count("YOUR ANSWER HERE") == 2
    assert not [secret for secret in ("marked_log", "from_range(80", "A full memo") if secret in released]
    assert (course / f"release/{NAME}/failure_log.py").exists()
