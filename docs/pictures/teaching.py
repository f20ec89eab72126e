"""The exercise and the lecture of docs/teaching.md."""

import nbformat
from playwright.sync_api import Browser

import srgm_widgets as srgm
from srgm_widgets.course import tutorials
from tests.browser import harness

from .camera import photograph
from .dashboard import body, fill, header, open_analysis, press


def take(browser: Browser, lab: harness.Server) -> None:
    _answer_an_exercise(browser, lab)
    _forecast_with_a_class(browser, lab)


def _answer_an_exercise(browser: Browser, lab: harness.Server) -> None:
    tutorials.copy_to(lab.root / "course")
    file = lab.root / "course" / "00-first-lesson.ipynb"
    lesson = nbformat.read(file, 4)
    answer = next(cell for cell in lesson.cells if "answer" in cell.metadata.get("tags", ()))
    answer.source = answer.source.replace("...", "13.95")
    place = lesson.cells.index(answer)
    # Only the imports and this exercise stay, so that they fit in the window.
    imports = next(cell for cell in lesson.cells if cell.cell_type == "code")
    lesson.cells = [imports, *lesson.cells[place - 1 : place + 3]]
    nbformat.write(lesson, file)

    page = harness.new_page(browser, width=1000)
    harness.open_lab(page, lab, "course/00-first-lesson.ipynb")
    page.wait_for_function(f"{harness.KERNEL}?.status === 'idle'")
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => {})")
    page.evaluate("jupyterapp.shell.currentWidget.content.activeCellIndex = 0")
    cells = page.locator(".jp-Notebook .jp-Cell")
    photograph("exercise", cells.nth(1), cells.nth(3).locator(".jp-OutputArea-output"), cells.nth(4))


def _forecast_with_a_class(browser: Browser, lab: harness.Server) -> None:
    page = open_analysis(browser, lab, srgm.Analysis("xie", "goel-okumoto"), "lecture")
    press(page, "Data")
    page.get_by_role("checkbox", name="Show what came next").uncheck()
    fill(page, "To", "200")
    press(page, "Predict", "Pin this answer")
    harness.type_number(page, "At most", 40)
    harness.type_number(page, "At least", 25)
    page.get_by_role("checkbox", name="Show what came next").check()
    photograph("lecture", header(page), body(page))
