"""What `srgm lab` opens."""

import sys
from urllib.error import HTTPError

import nbformat
import pytest
from playwright.sync_api import expect

from srgm_widgets.course.tutorials import QUICK_START, copy_to

from .harness import Server, jupyter_lab, open_lab
from .test_extension import close_tab, has_tab, header, reload_once_saved


def srgm_lab(tmp_path, *arguments):
    return jupyter_lab(tmp_path, (sys.executable, "-m", "srgm_widgets", "lab", *map(str, arguments)))


def test_with_no_file_it_opens_the_dashboard_once_and_only_with_the_token(page, tmp_path):
    with srgm_lab(tmp_path) as server:
        with pytest.raises(HTTPError, match="403"):
            Server(server.root, server.url, "wrong").api("contents")
        open_lab(page, server)
        expect(header(page)).to_contain_text("30 failures")
        reload_once_saved(page, server, has_tab)
        expect(header(page)).to_contain_text("30 failures")
        assert len(server.api("kernels")) == 1
        close_tab(page)
        reload_once_saved(page, server, lambda workspace: not has_tab(workspace))
        expect(page.locator(".jp-Launcher")).to_be_visible()
        expect(page.locator(".srgm-tab")).to_have_count(0)


def test_a_data_file_elsewhere_opens_with_the_readers_options(page, tmp_path):
    file = tmp_path / "elsewhere" / "Zoë's log.csv"
    file.parent.mkdir()
    file.write_text("a,b\n1,4\n2,9\n3,12\n4,30\n")
    with srgm_lab(tmp_path, file, "--column=b", "--kind=gaps", "--end=80", "--unit=days") as server:
        open_lab(page, server)
        expect(header(page)).to_contain_text("Zoë's log.csv: 4 failures in 80 days")
        assert page.errors == []


def test_the_quick_start_opens_live(page, tmp_path):
    copy_to(tmp_path / "work/lessons")
    with srgm_lab(tmp_path, f"lessons/{QUICK_START}") as server:
        open_lab(page, server)
        expect(page.locator(".jp-Notebook .srgm-header")).to_contain_text("30 failures")
        expect(page.locator(".jp-Notebook .srgm-header")).to_be_in_viewport()


def test_any_other_notebook_opens_and_is_not_run(page, tmp_path):
    (tmp_path / "work").mkdir()
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("open('ran', 'w')")])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "work" / QUICK_START)
    with srgm_lab(tmp_path, QUICK_START) as server:
        open_lab(page, server)
        kernel = "jupyterapp.shell.currentWidget?.sessionContext?.session?.kernel"
        page.wait_for_function(f"{kernel}?.status === 'idle'")
        assert (
            page.evaluate(f"{kernel}.requestExecute({{code: '0'}}).done.then(r => r.content.execution_count)")
            == 1
        )
        assert not (server.root / "ran").exists()
