"""What `srgm lab` opens."""

import json
import sys
from urllib.error import HTTPError

import nbformat
import pytest
from playwright.sync_api import expect

from .harness import KERNEL, Server, jupyter_lab, open_lab
from .test_extension import close_tab, has_tab, header, reload_once_saved


def test_a_data_file_elsewhere_opens_once_with_the_readers_options_and_only_with_the_token(page, tmp_path):
    file = tmp_path / "elsewhere" / "Zoë's log.csv"
    file.parent.mkdir()
    file.write_text("a,b\n1,4\n2,9\n3,12\n4,30\n")
    options = ("--column=b", "--kind=gaps", "--end=80", "--unit=days")
    with jupyter_lab(tmp_path, (sys.executable, "-m", "srgm_widgets", "lab", str(file), *options)) as server:
        with pytest.raises(HTTPError, match="403"):
            Server(server.root, server.url, "wrong").api("contents")
        open_lab(page, server)
        expect(header(page)).to_contain_text("Zoë's log.csv: 4 failures in 80 days")
        assert page.errors == []
        assert len(server.api("kernels")) == 1
        close_tab(page)
        reload_once_saved(page, server, lambda saved: "srgm-startup:id" in saved and not has_tab(saved))
        expect(page.locator(".jp-Launcher")).to_be_visible()
        expect(page.locator(".srgm-tab")).to_have_count(0)


# tests/test_launch.py checks that `srgm lab` asks for these.
def starting_with(lab, **startup):
    return lab.configured({"srgmStartup": json.dumps({"id": "1", **startup})})


def test_with_no_file_the_example_opens(page, lab):
    with starting_with(lab, dashboard={}):
        open_lab(page, lab)
    expect(header(page)).to_contain_text("30 failures")


def test_a_notebook_that_is_not_the_quick_start_opens_and_is_not_run(page, lab, folder):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("open('ran', 'w')")])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, folder / "mine.ipynb")
    with starting_with(lab, notebook={"path": f"{folder.name}/mine.ipynb", "run": False}):
        open_lab(page, lab)
    page.wait_for_function(f"{KERNEL}?.status === 'idle'")
    assert (
        page.evaluate(f"{KERNEL}.requestExecute({{code: '0'}}).done.then(r => r.content.execution_count)")
        == 1
    )
    assert not (folder / "ran").exists()
