"""Save on the Export page."""

import pytest

import srgm_widgets as srgm


def pressed_save(source, name):
    panel = srgm.ExportPanel(source)
    panel.controls["path"].value = str(name)
    panel.controls["save"].click()
    return panel


def name_in(file):
    return srgm.Analysis.load(file).data.name


@pytest.fixture
def theirs(tmp_path):
    return srgm.Analysis("ntds").save(tmp_path / "theirs.srgm")


def test_a_second_click_on_save_replaces_nothing_and_replace_is_another_button(theirs):
    panel = pressed_save("xie", theirs.with_suffix(""))
    panel.controls["save"].click()
    assert (name_in(theirs), panel.controls["save"].description) == ("ntds", "Save")
    assert "theirs.srgm exists already" in panel._question.text
    panel.controls["replace"].click()
    assert (name_in(theirs), panel._question.text) == ("xie", "")


@pytest.mark.parametrize("then", ["cancel", "another name", "a change"])
def test_replace_does_nothing_once_its_question_has_gone(theirs, then):
    panel = pressed_save("xie", theirs)
    other = srgm.Analysis("ntds").save(theirs.with_name("other.srgm"))
    if then == "cancel":
        panel._question.buttons["Cancel"].click()
    elif then == "another name":
        panel.controls["path"].value = str(other)
    else:
        panel.analysis.notes = "later"
    panel.controls["replace"].click()
    assert (name_in(theirs), name_in(other)) == ("ntds", "ntds")


def test_a_file_that_cannot_be_read_is_never_replaced(tmp_path):
    file = tmp_path / "mine.srgm"
    file.write_text("precious")
    panel = pressed_save("xie", file)
    assert "mine.srgm cannot be read as a saved analysis" in panel.error
    for name in ("save", "replace"):
        panel.controls[name].click()
    assert file.read_text() == "precious"


def test_its_own_file_is_replaced_unasked_only_while_that_is_unchanged(theirs):
    analysis = srgm.Analysis.load(theirs)
    for notes in ("first", "second"):
        analysis.notes = notes
        pressed_save(analysis, theirs)
        assert srgm.Analysis.load(theirs).notes == notes
    srgm.Analysis("xie").save(theirs)  # This overwrites, as it always has.
    assert "has changed on disk" in pressed_save(analysis, theirs)._question.text
    assert name_in(theirs) == "xie"


def test_in_a_notebook_loading_can_be_undone_and_so_asks_nothing(theirs):
    dashboard = srgm.Dashboard()
    dashboard.analysis.notes = "mine"
    controls = dashboard.panel(srgm.DataLoader).controls
    controls["path"].value = str(theirs)
    controls["open"].click()  # The box is left for the button, and that must be one step.
    assert dashboard.analysis.data.name == "ntds"
    dashboard.analysis.undo()
    assert dashboard.analysis.notes == "mine"
    assert "exists already" in pressed_save(dashboard.analysis, theirs)._question.text
