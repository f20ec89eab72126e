"""With SRGM_SERVER_PATHS off, no message from the page reads or writes a file on the server."""

import json

import ipywidgets as w
import pytest

import srgm_widgets as srgm
from srgm_widgets.io import MAX_BYTES
from srgm_widgets.panels.pages import PAGES
from srgm_widgets.panels.widgets.transfer import Upload

MINE = "FN,IF\n1,4\n2,9\n3,2\n4,14\n5,21\n"
# It continues MINE, so an update would take it too.
PRIVATE = MINE + "6,33\n7,66\n8,130\n"


@pytest.fixture(autouse=True)
def private(tmp_path, monkeypatch):
    monkeypatch.setenv("SRGM_SERVER_PATHS", "off")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "private.csv").write_text(PRIVATE)
    srgm.Analysis(tmp_path / "private.csv").save(tmp_path / "private.srgm")
    return tmp_path / "private.csv"


def type_in(control, text):
    control.input.set_state({"value": str(text)})


def send(upload, name, content, size=None):
    piece = {"name": str(name), "size": len(content) if size is None else size, "offset": 0}
    upload._handle_custom_msg(piece, [memoryview(content)])


def shown(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from shown(child)


@pytest.mark.parametrize(
    ("value", "is_on"),
    [(None, True), ("on", True), ("ON ", True), ("off", False), ("of", False), ("", False)],
)
def test_the_switch_decides_what_is_offered_and_what_the_hidden_controls_do(
    private, monkeypatch, value, is_on
):
    if value is None:
        monkeypatch.delenv("SRGM_SERVER_PATHS")
    else:
        monkeypatch.setenv("SRGM_SERVER_PATHS", value)
    loader, export = srgm.DataLoader(), srgm.ExportPanel()
    assert ("Open a path" in dict(loader.controls["source"].input.options)) == is_on
    assert (export.controls["save"] in shown(export)) == is_on
    for file in (private, private.with_suffix(".srgm")):
        type_in(loader.controls["path"], file)
        loader.controls["open"].click()
        assert loader.analysis.data.n == (8 if is_on else 30)
    type_in(export.controls["path"], "new")
    export.controls["save"].click()
    assert private.with_name("new.srgm").exists() == is_on
    assert all(("Upload and download" in panel.error) != is_on for panel in (loader, export))


def test_a_refusal_does_not_tell_whether_the_file_exists(private):
    loader, export, said = srgm.DataLoader(), srgm.ExportPanel(), set()
    for name in ("private.srgm", "missing.srgm"):
        for panel, button in ((loader, "open"), (export, "save")):
            type_in(panel.controls["path"], name)
            panel.controls[button].click()
            said.add(panel.error)
    assert len(said) == 1
    assert export.controls["save"].description == "Save"


@pytest.mark.parametrize("suffix", [".csv", ".srgm"])
def test_a_path_that_is_pasted_or_uploaded_is_only_text(private, suffix):
    path, loader = private.with_suffix(suffix), srgm.DataLoader()
    decide = srgm.DecidePanel(loader.analysis)
    send(loader.controls["upload"], "mine.csv", MINE.encode())
    for text in (str(path), path.name, json.dumps(str(path))):
        type_in(loader.controls["paste"], text)
        loader.controls["read"].click()
        assert loader.error
        for panel, control in ((loader, "upload"), (decide, "update")):
            for name, content in (("mine.csv", text.encode()), (text, text.encode()), (text, b"")):
                send(panel.controls[control], name, content)
                assert panel.error
    assert loader.analysis.data.n == 5


def test_a_path_in_an_uploaded_analysis_is_not_followed(private):
    path, loader = str(private), srgm.DataLoader()
    decide = srgm.DecidePanel(loader.analysis)
    sound = srgm.Analysis(srgm.read(MINE)).save("mine.srgm").read_text("utf-8")
    send(loader.controls["upload"], "mine.srgm", json.dumps(json.loads(sound) | {"data": path}).encode())
    assert "damaged" in loader.error
    document = json.loads(sound)
    document["settings"]["data"] = path
    document["data"] |= {"name": path, "source": path}
    document["data"]["reading"]["options"] = {"name": str(private.with_suffix(".srgm"))}
    for panel, control in ((loader, "upload"), (decide, "update")):
        send(loader.controls["upload"], "mine.srgm", json.dumps(document).encode())
        assert (loader.error, loader.analysis.data.name, loader.analysis.data.n) == ("", path, 5)
        type_in(loader.controls["unit"], "days")
        assert loader.analysis.data.n == 5
        send(panel.controls[control], "mine.csv", MINE.encode())
        assert loader.analysis.data.n == 5


@pytest.mark.slow
def test_no_text_box_of_any_page_takes_a_path(private):
    def files():
        return {file: file.read_bytes() for file in private.parent.iterdir()}

    before, dashboard, seen = files(), srgm.Dashboard(srgm.read(MINE)), set()
    dashboard.analysis.observe(lambda _: seen.add(dashboard.analysis.data.n), "revision")
    for dashboard.tab in PAGES:
        pass
    widgets = list(w.widgets.widget._instances.values())
    boxes = [box for box in widgets if isinstance(box, w.Text | w.Textarea)]
    assert dashboard.panel(srgm.ExportPanel).controls["path"].input in boxes
    for path in (private, private.with_suffix(".srgm")):
        for box in boxes:
            box.set_state({"value": str(path)})
        for button in widgets:
            if isinstance(button, w.Button) and button.description.startswith(("Open", "Read", "Save")):
                button.click()
                button.click()  # The second would replace the file.
    assert seen == {5}
    assert files() == before


def test_the_hosts_own_code_still_opens_a_path(private):
    assert srgm.Dashboard(private).analysis.data.n == 8


def test_the_page_cannot_lift_the_limit_on_uploads():
    files, failures = [], []
    upload = Upload(lambda *file: files.append(file), failures.append)
    upload.set_state({"max_bytes": 10 * MAX_BYTES})
    send(upload, "huge.csv", b"1", size=MAX_BYTES + 1)
    send(upload, "understated.csv", b"123", size=2)
    assert [failure.split()[0] for failure in failures] == ["huge.csv", "understated.csv"]
    assert files == []
