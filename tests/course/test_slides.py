"""The lessons' slides as files. tests/browser/test_slides.py presents them."""

import ast
import builtins
import re
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from srgm_widgets.cli import main
from srgm_widgets.course import tutorials

NO_LESSONS = {"00-course.ipynb", tutorials.QUICK_START, "build-your-own-app.ipynb"}
LESSONS = [
    file.name for file in tutorials.originals() if file.suffix == ".ipynb" and file.name not in NO_LESSONS
]
FORMULA = re.compile(r"\$\$.*?\$\$", re.DOTALL)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    made = tmp_path_factory.mktemp("lectures")
    assert main(["tutorials", "--slides", str(made)]) == 0
    return made


def role(cell):
    return "picture" if "jupyterlab-deck" in cell.metadata else cell.metadata.slideshow.slide_type


def slides_of(file):
    """For each slide, the sources of its cells by their role."""
    deck = nbformat.read(file, as_version=4)
    nbformat.validate(deck)
    slides = []
    for cell in deck.cells:
        if role(cell) == "slide":
            slides.append({"slide": [], "picture": [], "skip": [], "notes": []})
        slides[-1][role(cell)].append(cell.source)
    return slides


def test_every_lesson_gets_slides_and_nothing_else_does(folder):
    assert sorted(file.name for file in folder.glob("slides-*")) == [f"slides-{name}" for name in LESSONS]


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_slide_has_a_headline_a_few_short_lines_and_one_exhibit_with_the_prose_as_notes(folder, lesson):
    *slides, _ = slides_of(folder / f"slides-{lesson}")
    assert len(slides) > 5
    bare = 0
    for slide in slides:
        (text,) = slide["slide"]
        headline, *lines = FORMULA.sub("", text).splitlines()
        points = [line for line in lines if line and not line.startswith("|")]
        exhibits = len(FORMULA.findall(text)) + len(slide["picture"]) + ("\n|" in text)
        assert re.fullmatch(r"## .{5,45}", headline)
        assert 1 <= len(points) <= 5, headline
        assert max(len(point.split()) for point in points) <= 16, headline
        assert exhibits <= 1, headline
        bare += not exhibits
        if re.search(r"\b(drag|move both|widen)\b", text, re.IGNORECASE):
            assert re.search("Slider|SettingControl|explore|Panel", "".join(slide["picture"])), headline
    assert bare <= 2
    assert [slide["slide"] for slide in slides if not slide["notes"]] == []


@pytest.mark.parametrize("lesson", LESSONS)
def test_slides_leave_out_the_exercises_and_no_code_that_they_need(folder, lesson):
    cells = nbformat.read(folder / f"slides-{lesson}", as_version=4).cells
    assert not re.findall(
        r"\*\*Exercise|# Solution|srgm\.Exercise|Reproduced", str([c.source for c in cells])
    )
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code" and cell.source[0] != "%")
    nodes = list(ast.walk(ast.parse(code)))
    names = [node for node in nodes if isinstance(node, ast.Name)]
    defined = {node.id for node in names if isinstance(node.ctx, ast.Store)}
    defined |= {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    defined |= {node.arg for node in nodes if isinstance(node, ast.arg)}
    defined |= {node.asname or node.name for node in nodes if isinstance(node, ast.alias)}
    assert {node.id for node in names} <= defined | {"display", *dir(builtins)}


def test_a_lecturers_own_version_of_a_lesson_gives_the_slides(tmp_path):
    cells = [
        new_code_cell("import this"),
        new_markdown_cell(
            "# Mine\n\nWelcome.\n\n<!-- slide: One\n- a\n-->\nFirst.\n<!-- slide: Two\n- b\n-->"
        ),
        new_code_cell("chart", metadata={"tags": ["slide"]}),
        new_markdown_cell("**Exercise 1.** Why?"),
        new_markdown_cell("Second."),
        new_code_cell("slow_work()"),
        new_markdown_cell("## Exercises"),
        new_markdown_cell("<!-- slide: Too late\n-->"),
    ]
    nbformat.write(new_notebook(cells=cells), tmp_path / "08-lab.ipynb")
    assert main(["tutorials", "--slides", str(tmp_path)]) == 0

    one, two, closing = slides_of(tmp_path / "slides-08-lab.ipynb")
    assert (one["slide"], one["notes"]) == (["## One\n- a"], ["**Notes.**\n\nWelcome.\n\nFirst."])
    assert (one["skip"][-1], one["picture"]) == ("import this", [])
    assert two == {
        "slide": ["## Two\n- b"],
        "picture": ["chart"],
        "skip": [],
        "notes": ["**Notes.**\n\nSecond."],
    }
    assert "(08-lab.ipynb)" in closing["slide"][0]


def test_slides_are_not_overwritten(tmp_path):
    mine = tmp_path / "slides-08-lab.ipynb"
    mine.write_text("my slides")
    assert main(["tutorials", "--slides", str(tmp_path)]) == 0
    assert mine.read_text() == "my slides"


def test_the_command_names_slides_to_begin_with(tmp_path, capsys):
    assert main(["tutorials", "--slides", str(tmp_path)]) == 0
    (first,) = tmp_path.glob("slides-00-*")
    assert f"To begin: srgm lab {first}" in capsys.readouterr().out


@pytest.mark.parametrize("content", ["my notes", "[]", '{"cells": [{}]}'])
def test_a_damaged_lesson_is_named(tmp_path, capsys, content):
    Path(tmp_path, "08-lab.ipynb").write_text(content)
    assert main(["tutorials", "--slides", str(tmp_path)]) == 1
    assert "08-lab.ipynb is not a notebook" in capsys.readouterr().err
