"""`srgm lab` up to the moment the server would listen, and `srgm tutorials`."""

import json
import os
import sys
from pathlib import Path

import pytest

import srgm_widgets as srgm
from srgm_widgets.cli import main
from srgm_widgets.course import tutorials

from .browser.harness import free_port, private_environment

LOG = "FN,IF\n1,4\n2,9\n3,2\n4,14\n"


@pytest.fixture(autouse=True)
def work(tmp_path, monkeypatch):
    folder = tmp_path / "work"
    folder.mkdir()
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def run_lab(tmp_path, monkeypatch):
    """The real server is set up, and then describes itself instead of listening. Gives the exit status and that."""
    from jupyter_server.serverapp import ServerApp
    from jupyterlab.labapp import LabApp

    def describe(server):
        seen.update(server.web_app.settings["page_config_data"]["srgmStartup"])
        seen.update(
            root=server.root_dir, ip=server.ip, port=server.port, token=server.identity_provider.token
        )

    def run(*arguments):
        seen.clear()
        try:
            return main(["lab", *arguments]), dict(seen)
        finally:
            ServerApp.clear_instance()
            LabApp.clear_instance()

    seen = {}
    for name, value in private_environment(tmp_path).items():
        monkeypatch.setenv(name, value)
    monkeypatch.delenv("JUPYTER_TOKEN", raising=False)
    monkeypatch.setattr(ServerApp, "start", describe)
    for lasting in ("init_httpserver", "init_signal"):
        monkeypatch.setattr(ServerApp, lasting, lambda server: None)
    return run


@pytest.fixture
def described(run_lab):
    def describe(*arguments):
        status, server = run_lab(*arguments, "--allow-root")
        assert status == 0
        return server

    return describe


def write(name, text=LOG):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)
    return name


@pytest.mark.slow
def test_lab_keeps_the_token_and_loopback_and_passes_other_options_on(described, work):
    port = free_port()
    server = described(f"--port={port}")
    assert server["ip"] in ("localhost", "127.0.0.1")
    assert len(server["token"]) >= 32
    assert (server["port"], server["root"], server["dashboard"]) == (port, str(work), {})


@pytest.mark.slow
def test_lab_hands_over_the_file_with_the_readers_options(described, work):
    server = described(write("logs/a b.csv"), "--end=50", "--unit=days")
    assert server["root"] == str(work)
    assert server["dashboard"] == {"path": "logs/a b.csv", "options": {"end": "50", "unit": "days"}}


@pytest.mark.slow
def test_lab_has_only_the_quick_start_as_shipped_run(described):
    file = tutorials.copy_to(Path("lessons")).folder / tutorials.QUICK_START
    assert described(str(file))["notebook"] == {"path": file.as_posix(), "run": True}
    file.write_text(file.read_text("utf-8").replace("import ", "import os, "), "utf-8")
    assert described(str(file))["notebook"] == {"path": file.as_posix(), "run": False}


@pytest.mark.slow
@pytest.mark.parametrize("folder", ["../elsewhere", ".hidden"])
def test_lab_serves_the_files_own_folder_when_jupyter_could_not_reach_it(described, folder):
    Path(folder).mkdir()
    server = described(str(srgm.Analysis().save(f"{folder}/a.srgm")))
    assert (server["root"], server["dashboard"]["path"]) == (str(Path(folder).resolve()), "a.srgm")


@pytest.mark.slow
def test_lab_respects_a_folder_that_the_user_chose(described, run_lab, work, capsys):
    assert described(write("a.csv"), f"--notebook-dir={work.parent}")["dashboard"]["path"] == "work/a.csv"
    Path("other").mkdir()
    assert run_lab("a.csv", "--notebook-dir=other", "--allow-root") == (1, {})
    assert "a.csv is outside" in capsys.readouterr().err.splitlines()[-1]


@pytest.mark.slow
def test_lab_tells_root_what_to_add(run_lab, monkeypatch, capsys):
    monkeypatch.setattr(os, "geteuid", lambda: 0, raising=False)
    assert run_lab() == (1, {})
    assert "add --allow-root" in capsys.readouterr().err.splitlines()[-1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.csv"], "Cannot open"),
        (["missing.ipynb"], "Cannot open"),
        (["."], "Cannot open"),
        (["bad.csv"], "oops"),
        (["good.csv", "--column=nope"], "nope"),
        (["bad.srgm"], "damaged"),
        (["bad.ipynb"], "not a notebook"),
        (["list.ipynb"], "not a notebook"),
        (["bad.ipynb", "--unit=days"], "only to a data file"),
        (["good.csv", "--port", "9000"], "--name=value"),
    ],
)
def test_lab_refuses_bad_input_before_starting_jupyter(arguments, message, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "jupyterlab.labapp", None)
    write("good.csv")
    write("list.ipynb", "[]")
    for name in ("bad.csv", "bad.srgm", "bad.ipynb"):
        write(name, "FN,IF\n1,4\n2,oops\n3,5\n")
    assert main(["lab", *arguments]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_tutorials_copies_the_notebooks_without_their_tooling(capsys):
    assert main(["tutorials"]) == 0
    copies = sorted(Path("srgm-tutorials").iterdir())
    first_words = {file.name.partition("-")[0] for file in copies if file.suffix == ".ipynb"}
    assert first_words == {*(f"{i:02}" for i in range(11)), "build"}
    assert {file.suffix for file in copies} == {".ipynb", ".csv"}
    assert [file.read_bytes() for file in copies] == [file.read_bytes() for file in tutorials.originals()]
    assert capsys.readouterr().out.startswith(f"Copied {len(copies)} files to srgm-tutorials.\n")


def test_tutorials_overwrites_nothing(capsys):
    mine = Path(write(f"my course/week 1/{tutorials.QUICK_START}", "my notes"))
    assert main(["tutorials", str(mine.parent)]) == 0
    assert "Left 1 already there untouched." in capsys.readouterr().out
    assert main(["tutorials", str(mine.parent)]) == 0
    assert "Nothing was overwritten." in capsys.readouterr().out
    assert mine.read_text() == "my notes"


def test_tutorials_refuses_a_file_as_its_folder(capsys):
    assert main(["tutorials", write("taken")]) == 1
    assert capsys.readouterr().err == "srgm: Cannot copy the tutorials to taken: it is not a folder.\n"
    assert Path("taken").read_text() == LOG


def test_the_quick_start_is_recognised_until_its_code_changes():
    file = tutorials.copy_to(Path()).folder / tutorials.QUICK_START
    notebook = json.loads(file.read_bytes())
    notebook["cells"].append({"cell_type": "markdown", "source": "My notes"})
    file.write_text(json.dumps(notebook))
    assert tutorials.is_quick_start(file)
    notebook["cells"].append({"cell_type": "code", "source": "print(1)"})
    file.write_text(json.dumps(notebook))
    assert not tutorials.is_quick_start(file)
    assert not tutorials.is_quick_start(Path(write("broken.ipynb", "[]")))
