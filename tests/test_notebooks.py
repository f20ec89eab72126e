"""The stored notebooks, and proof that nbval can fail. nbval runs the cells."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import nbformat
import pytest

FOLDER = Path(__file__).parents[1] / "notebooks"
INDEX, QUICK_START = FOLDER / "00-course.ipynb", FOLDER / "00-quick-start.ipynb"
NOTEBOOKS = sorted(set(FOLDER.glob("*.ipynb")) - {INDEX})
LESSONS = [path for path in NOTEBOOKS if path not in (QUICK_START, FOLDER / "build-your-own-app.ipynb")]
PAPERS = LESSONS[1:6]
NUMBER = re.compile(r"\d+(?:\.\d+)?(?:e-\d+)?")

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def cells(path, kind):
    return [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == kind]


def prose(path):
    return "\n".join(cell.source for cell in cells(path, "markdown"))


def links(path):
    return re.findall(r"\]\(([^)#]+)#?([^)]*)\)", prose(path))


def index_rows():
    """Each lesson's number, file and prerequisites, in the order of reading."""
    return re.findall(
        r"^\| \[(\d+)\. .+\]\((.+)\) \| [^|]+ \| ([^|]+) \| \d+ \|$", prose(INDEX), re.MULTILINE
    )


def test_the_index_lists_every_lesson_after_its_prerequisites_with_a_goal_and_a_time():
    assert sorted(FOLDER / name for _, name, _ in index_rows()) == LESSONS
    earlier = set()
    for number, name, needs in index_rows():
        assert prose(FOLDER / name).startswith(f"# {number}. ")
        assert set(re.findall(r"\d+", needs)) <= earlier
        earlier.add(number)


def test_the_six_weeks_hold_every_lesson_after_its_prerequisites():
    (weeks,) = re.findall(r"^\| Lessons \|(.*)", prose(INDEX), re.MULTILINE)
    order = re.findall(r"\d+", weeks)
    assert sorted(order) == sorted(number for number, _, _ in index_rows())
    for number, _, needs in index_rows():
        assert set(re.findall(r"\d+", needs)) <= set(order[: order.index(number)])


def test_the_quick_start_opens_with_the_dashboard():
    introduction, first_code = nbformat.read(QUICK_START, as_version=4).cells[:2]
    assert len(introduction.source) < 400
    assert INDEX.name in introduction.source
    assert first_code.outputs[0].data["text/plain"] == "<Dashboard>"


@each_notebook
def test_a_notebook_is_small_and_its_cells_are_short(path):
    assert path.stat().st_size < 400_000
    assert max(len(cell.source.splitlines()) for cell in cells(path, "code")) <= 18


@each_notebook
def test_outputs_come_from_one_clean_run(path):
    # nbval compares nothing in a cell that was stored without having been run.
    code = cells(path, "code")
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    outputs = [output for cell in code for output in cell.outputs]
    assert any({"text/html", "image/png"} & set(output.get("data", {})) for output in outputs)
    assert not [out for out in outputs if out.output_type == "error" or out.get("name") == "stderr"]


@each_notebook
def test_nothing_of_the_kernel_or_the_machine_is_stored(path):
    assert set(nbformat.read(path, as_version=4).metadata) == {"kernelspec", "language_info"}
    assert not [cell.id for cell in cells(path, "code") if "execution" in cell.metadata]
    text = re.sub(r"[A-Za-z0-9+/=]{200,}", "", path.read_text("utf-8"))
    assert "vnd.jupyter.widget" not in text
    assert not re.findall(r"/(?:home|Users|root|tmp|usr|opt|var|work)/|\b[A-Z]:\\\\|site-packages", text)


def test_only_the_samplers_draws_escape_comparison():
    exempt = [
        cell.source
        for path in NOTEBOOKS
        for cell in cells(path, "code")
        if re.search("nbval|raises", f"{cell.metadata} {cell.source}", re.IGNORECASE)
    ]
    assert exempt == ["sampler"]


def test_links_between_notebooks_lead_somewhere():
    for name, heading in (link for path in (INDEX, *NOTEBOOKS) for link in links(path)):
        assert f"# {heading}" in prose(FOLDER / name)


def test_each_lesson_ends_with_a_link_to_the_next():
    order = [FOLDER / name for _, name, _ in index_rows()]
    for path, following in zip(order, [*order[1:], INDEX], strict=True):
        assert f"]({following.name})" in prose(path).split("**Exercise")[-1], path.name


@each_notebook
def test_no_cell_prints_a_bare_truth_value(path):
    outputs = [output for cell in cells(path, "code") for output in cell.outputs]
    texts = [output.get("text") or output.data["text/plain"] for output in outputs]
    assert not re.findall(r"\b(?:True|False)\b", " ".join(texts))


@pytest.mark.parametrize("path", PAPERS, ids=lambda path: path.stem)
def test_a_papers_lesson_starts_with_its_data_and_leaves_the_audit_to_an_appendix(path):
    headings = re.findall(r"^## (.*)", prose(path), re.MULTILINE)
    assert headings[0].startswith("The data")
    assert headings[-2] == "Exercises"
    assert headings[-1].startswith("Appendix")
    assert "Reproduced" not in prose(path).split("## Appendix")[0]


@pytest.mark.parametrize("path", PAPERS, ids=lambda path: path.stem)
def test_the_manual_gives_the_numbers_that_the_notebook_computes(path):
    manual = (FOLDER.parent / "docs/papers.md").read_text("utf-8")
    (row,) = [line for line in manual.splitlines() if path.name in line]
    claimed = set(NUMBER.findall(" ".join(row.split("|")[3:5])))
    texts = [out.data["text/plain"] for cell in cells(path, "code") for out in cell.outputs if "data" in out]
    assert claimed
    assert not claimed - set(NUMBER.findall(" ".join(texts)))


def nbval_after(start_ups, folder):
    """Check copies of the quick start, each in a kernel that runs its start-up first. Gives what failed in each."""
    script = folder / "ipython/profile_default/startup/change.py"
    script.parent.mkdir(parents=True)
    script.write_text("exec(open('start_up.py').read())")
    shutil.copy(FOLDER / "conftest.py", folder)
    for name, start_up in start_ups.items():
        (folder / name).mkdir()
        (folder / name / "start_up.py").write_text(start_up)
        shutil.copy(QUICK_START, folder / name)
    options = ["--nbval", "--nbval-current-env", "--nbval-sanitize-with", FOLDER / "nbval.cfg"]
    subprocess.run(
        [sys.executable, "-m", "pytest", *options, "--rootdir=.", "--junitxml=results.xml", *start_ups],
        cwd=folder,
        env=os.environ | {"IPYTHONDIR": str(folder / "ipython")},
        timeout=300,
    )
    failed = {}
    for cell in ElementTree.parse(folder / "results.xml").iter("testcase"):
        name = cell.get("classname").split(".")[0]
        failed[name] = failed.get(name, "") + "".join(cell.itertext())
    return failed


SCALED_INTENSITY = """
from srgm_widgets.core.models.goel_okumoto import GoelOkumoto

right = GoelOkumoto.log_g
GoelOkumoto.log_g = lambda self, t, beta: right(self, t, beta * {factor})
"""

DEAD_SLIDER = """
from srgm_widgets import Analysis

Analysis.set_prior = lambda self, name, prior: None
"""


@pytest.mark.slow
def test_nbval_passes_the_right_formula_and_fails_on_the_numbers_when_the_library_is_wrong(tmp_path):
    wrong = {"wrong_formula": SCALED_INTENSITY.format(factor=1.01), "dead_slider": DEAD_SLIDER}
    failed = nbval_after({"right": SCALED_INTENSITY.format(factor=1)} | wrong, tmp_path)
    assert failed["right"] == ""
    for name in wrong:
        assert "Cell outputs differ" in failed[name]
        assert "caused an exception" not in failed[name]
