"""The course's checks, and the students' copy. nbval runs the solutions."""

import ast
import re
from pathlib import Path
from typing import NamedTuple

import nbformat
import pytest
from nbclient import NotebookClient

import srgm_widgets as srgm
from srgm_widgets.cli import main
from srgm_widgets.course import tutorials

from .answers import ANSWERS

FOLDER = Path(__file__).parents[2] / "notebooks"
NOTEBOOKS = {path.name: nbformat.read(path, as_version=4) for path in sorted(FOLDER.glob("*.ipynb"))}
CHOICES = [["A", "B", "C"], ["ntds", "csr2", "sys2"], ["accept", "reject", "continue"]]


class Task(NamedTuple):
    notebook: str
    name: str
    check: nbformat.NotebookNode
    solution: nbformat.NotebookNode

    def reply(self, answer, capsys):
        exec(self.check.source, {"srgm": srgm, self.name: answer})
        return capsys.readouterr().out


def tagged(cell, tag):
    return tag in cell.metadata.get("tags", ())


TASKS = [
    Task(file, cell.source.removesuffix(" = ..."), *notebook.cells[i + 1 : i + 3])
    for file, notebook in NOTEBOOKS.items()
    for i, cell in enumerate(notebook.cells)
    if tagged(cell, "answer")
]


def wrong_answers(right):
    if isinstance(right, str):
        (choices,) = [choices for choices in CHOICES if right in choices]
        return [choice for choice in choices if choice != right]
    return [right - 1, right + 1] if isinstance(right, int) else [-right, 0, right / 1.5, right * 1.5]


def shown(notebook):
    """Everything that can be read in it, without the pictures and styles."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    texts = [output.get("text") or output.data.get("text/html", "") for output in outputs]
    text = " ".join([*(cell.source for cell in notebook.cells), *texts])
    return re.sub(r"(?s)<style.*?</style>|<[a-z]+ [^<>]*>", " ", text)


@pytest.fixture(scope="module")
def students(tmp_path_factory):
    folder = tmp_path_factory.mktemp("students")
    assert main(["tutorials", "--students", str(folder)]) == 0
    return folder


def test_every_lesson_has_exercises_and_each_has_an_independent_answer():
    assert sorted(task.name for task in TASKS) == sorted(ANSWERS)
    no_lessons = {"00-course.ipynb", tutorials.QUICK_START, "build-your-own-app.ipynb"}
    assert set(NOTEBOOKS) - {task.notebook for task in TASKS} == no_lessons
    for task in TASKS:
        assert tagged(task.solution, "solution")
        assert re.search(r"\nassert exercise_\d\.accepts\(solution\)$", task.solution.source)


@pytest.mark.parametrize("task", TASKS, ids=lambda task: task.name)
def test_a_check_accepts_the_right_answer_alone_and_does_not_give_it_away(task, students, capsys):
    right = ANSWERS[task.name]()
    capsys.readouterr()
    assert task.reply(right, capsys) == "Right.\n"
    for wrong in wrong_answers(right):
        assert re.fullmatch(r"Not right yet\. Hint: .+\n", task.reply(wrong, capsys))
    assert task.reply(..., capsys) == task.check.outputs[0].text
    assert task.check.outputs[0].text.startswith("Not answered yet.")
    if isinstance(right, float):
        assert task.reply(float(f"{right:.3g}"), capsys) == "Right.\n"
        text = shown(nbformat.read(students / task.notebook, as_version=4)).replace(",", "")
        numbers = re.findall(r"(?<![\w.])\d+(?:\.\d+)?(?![\w])", text)
        # With three digits, an unrelated number matches by chance. A leak also agrees in any further ones.
        precise = [n for n in numbers if len(n.replace(".", "").strip("0")) >= 3]
        assert not [n for n in precise if float(n) == round(abs(right), len(n.partition(".")[2]))]


def test_the_students_copy_lacks_the_solutions_and_nothing_else(students):
    assert sorted(file.name for file in students.iterdir()) == [file.name for file in tutorials.originals()]
    for name, original in NOTEBOOKS.items():
        copy = nbformat.read(students / name, as_version=4)
        nbformat.validate(copy)
        assert copy.cells == [cell for cell in original.cells if not cell.source.startswith("# Solution")]
        assert "accepts(" not in shown(copy)
    assert tutorials.is_quick_start(students / tutorials.QUICK_START)


@pytest.mark.parametrize("notebook", NOTEBOOKS.values(), ids=NOTEBOOKS)
def test_no_lesson_needs_or_loses_a_name_through_an_exercise(notebook):
    def names(wanted):
        trees = (
            ast.parse(cell.source) for cell in notebook.cells if cell.cell_type == "code" and wanted(cell)
        )
        return [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Name)]

    def is_exercise(cell):
        return any(tagged(cell, tag) for tag in ("answer", "check", "solution"))

    assigned = {node.id for node in names(is_exercise) if isinstance(node.ctx, ast.Store)}
    assert not assigned & {node.id for node in names(lambda cell: not is_exercise(cell))}


@pytest.mark.slow
def test_run_all_goes_past_unanswered_exercises(students):
    notebook = nbformat.read(students / "00-first-lesson.ipynb", as_version=4)
    first, second, *_ = (cell for cell in notebook.cells if tagged(cell, "answer"))
    first.source = first.source.replace("...", "60 * (np.exp(-1) - np.exp(-2))")
    second.source = second.source.replace("...", "0.5")
    NotebookClient(notebook, kernel_name="python3").execute(cwd=str(students))
    replies = [cell.outputs[0].text.split(".")[0] for cell in notebook.cells if tagged(cell, "check")]
    assert replies == ["Right", "Not right yet", "Not answered yet", "Not answered yet"]


def test_a_students_copy_is_refused_beside_the_solutions(tmp_path, capsys):
    assert main(["tutorials", str(tmp_path)]) == 0
    (tmp_path / "08-lab.ipynb").unlink()
    assert main(["tutorials", "--students", str(tmp_path)]) == 1
    assert "00-first-lesson.ipynb has the solutions in it. Choose another folder" in capsys.readouterr().err
    assert not (tmp_path / "08-lab.ipynb").exists()


def test_a_students_copy_overwrites_no_work(tmp_path):
    (mine := tmp_path / "08-lab.ipynb").write_text("my notes")
    for _ in range(2):
        assert main(["tutorials", "--students", str(tmp_path)]) == 0
    assert mine.read_text() == "my notes"


def test_the_manuals_own_exercise_works(capsys):
    page, names = (FOLDER.parent / "docs/teaching.md").read_text("utf-8"), {}
    key, blank, check = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    exec(key + blank + check, names)
    exec(blank.replace("...", "1 / srgm.fit(log, 'goel-okumoto').intensity(300).value") + check, names)
    _, unanswered, answered = capsys.readouterr().out.splitlines()
    assert (unanswered.split(".")[0], answered) == ("Not answered yet", "Right.")
