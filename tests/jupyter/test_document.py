"""Saving a tab's analysis. tests/browser/ has the dialogs."""

import os
import shutil
import sys

import pytest

import srgm_widgets as srgm
from srgm_widgets.jupyter.document import Document


def changed(file):
    document = Document(file.name, {})
    assert not document.is_dirty
    document.dashboard.analysis.model = "weibull"
    assert document.is_dirty
    return document


def model_in(file):
    return srgm.Analysis.load(file).model


def test_a_data_file_is_never_written_to(log):
    before, document = log.read_bytes(), changed(log)
    assert (document.has_home, document.suggestion) == (False, "rig.srgm")
    with pytest.raises(ValueError, match=r"must end in \.srgm"):
        document.save(log.name, overwrite=True)
    assert document.save("rig.srgm", overwrite=False) == "saved"
    assert (document.file, document.has_home, document.is_dirty) == ("rig.srgm", True, False)
    assert (model_in("rig.srgm"), log.read_bytes()) == ("weibull", before)


def test_the_readers_options_apply_only_to_a_data_file(log, week):
    assert Document(log.name, {"end": "300"}).dashboard.analysis.data.end == 300
    assert Document(week.name, {"end": "300"}).dashboard.analysis.data == srgm.datasets.load("ntds")


@pytest.mark.parametrize(("name", "question"), [("week.srgm", "changed"), ("other.srgm", "exists")])
def test_nothing_is_overwritten_unasked(week, name, question):
    document = changed(week)
    srgm.Analysis("ntds", "pareto").save(name)
    assert (document.save(name, overwrite=False), model_in(name)) == (question, "pareto")
    assert (document.save(name, overwrite=True), model_in(name)) == ("saved", "weibull")


def test_a_file_that_was_moved_away_is_not_made_again_unasked(week):
    document = changed(week)
    week.rename("moved.srgm")
    assert (document.save(week.name, overwrite=False), week.exists()) == ("gone", False)
    assert (document.save(week.name, overwrite=True), model_in(week)) == ("saved", "weibull")


def test_a_damaged_file_is_never_overwritten(week):
    week.write_text('{"format": "srgm-ana')
    document = Document(week.name, {})
    assert "week.srgm is damaged" in document.dashboard.panel(srgm.DataLoader).error
    assert document.suggestion != week.name
    with pytest.raises(ValueError, match="is left as it is"):
        document.save(week.name, overwrite=True)
    assert document.save("other.srgm", overwrite=False) == "saved"
    assert week.read_text() == '{"format": "srgm-ana'


def test_a_failed_save_says_why_and_the_changes_stay_unsaved(week, monkeypatch):
    document = changed(week)
    with pytest.raises(OSError, match=r"Cannot write missing/a\.srgm: No such file or directory\."):
        document.save("missing/a.srgm", overwrite=False)
    monkeypatch.setattr(os, "access", lambda *_: False)
    with pytest.raises(ValueError, match=r"week\.srgm is read-only"):
        document.save(week.name, overwrite=True)
    assert (document.file, document.is_dirty) == (week.name, True)


def export_to(document, name=""):
    export = document.dashboard.panel(srgm.ExportPanel)
    export.controls["path"].value = name
    export.controls["save"].click()
    return export


@pytest.mark.parametrize(
    ("typed", "file"), [("", "week.srgm"), ("week", "week.srgm"), ("later", "later.srgm")]
)
def test_saving_on_the_export_page_is_saving_the_tab(week, typed, file):
    document = changed(week)
    export_to(document, typed)
    assert (document.file, document.is_dirty, model_in(file)) == (file, False, "weibull")
    document.dashboard.analysis.model = "pareto"
    assert (document.save(file, overwrite=False), model_in(file)) == ("saved", "pareto")


def test_a_hand_out_never_becomes_the_tabs_file_nor_counts_as_saving_it(week):
    document = Document(week.name, {})
    document.dashboard.analysis.until = 100
    document.save(week.name, overwrite=False)
    document.dashboard.panel(srgm.ExportPanel).controls["handout"].value = True
    export_to(document)
    assert (document.file, document.is_dirty) == (week.name, False)
    assert [srgm.Analysis.load(name).data.end for name in ("ntds.srgm", week)] == [100, 849]
    export = export_to(document, week.name)
    assert srgm.Analysis.load(week).data.end == 849
    export.controls["replace"].click()
    assert (srgm.Analysis.load(week).data.end, document.is_dirty) == (100, True)


@pytest.fixture
def other(work):
    return srgm.Analysis("xie", "gamma").save(work / "other.srgm")


def load_by_path(document, name):
    loader = document.dashboard.panel(srgm.DataLoader)
    loader.controls["path"].input.value = str(name)
    return loader


def load_by_upload(document, file):
    loader, content = document.dashboard.panel(srgm.DataLoader), file.read_bytes()
    piece = {"name": file.name, "size": len(content), "offset": 0}
    loader.controls["upload"]._handle_custom_msg(piece, [memoryview(content)])
    return loader


def test_loading_another_analysis_makes_it_that_ones_tab_for_good(week, other):
    document, before = Document(week.name, {}), week.read_bytes()
    load_by_path(document, other.name)
    assert (document.file, document.is_dirty) == (other.name, False)
    document.dashboard.analysis.model = "pareto"
    assert document.save(week.name, overwrite=False) == "exists"
    assert document.save(document.file, overwrite=False) == "saved"
    assert (week.read_bytes(), model_in(other)) == (before, "pareto")
    for _ in range(3):
        document.dashboard.analysis.undo()
    assert (document.file, document.is_dirty, document.dashboard.analysis.model) == (
        other.name,
        True,
        "gamma",
    )
    assert document.dashboard.controls["undo"].disabled


def test_the_tabs_own_file_can_be_opened_again_to_take_a_newer_version(week):
    document = changed(week)
    srgm.Analysis("ntds", "pareto").save(week)
    question = load_by_path(document, week.name)._opener.question
    assert list(question.buttons) == ["Open without saving", "Cancel"]
    question.buttons["Open without saving"].click()
    assert (document.dashboard.analysis.model, document.is_dirty) == ("pareto", False)


def test_a_path_that_failed_asks_nothing_and_is_not_opened_by_a_later_option(week):
    document = changed(week)
    loader = load_by_path(document, "later.srgm")
    assert ("Cannot open later.srgm" in loader.error, loader._opener.question.text) == (True, "")
    srgm.Analysis("xie").save("later.srgm")
    loader.controls["unit"].value = "weeks"
    assert (document.file, document.dashboard.analysis.model) == (week.name, "weibull")


def test_the_export_page_follows_save_as(week):
    document = changed(week)
    srgm.Analysis("ntds", "pareto").save(week)
    export = export_to(document)
    assert "has changed on disk" in export._question.text
    document.save("new.srgm", overwrite=False)
    assert (export._question.text, export.controls["path"].input.placeholder) == ("", "new.srgm")


def test_an_uploaded_analysis_has_no_file_and_is_unsaved(week, other):
    document = Document(week.name, {})
    load_by_upload(document, other)
    assert (document.file, document.has_home, document.is_dirty) == (None, False, True)
    assert document.save(week.name, overwrite=False) == "exists"


@pytest.mark.parametrize("load", [load_by_path, load_by_upload])
@pytest.mark.parametrize(
    ("answer", "on_show", "in_the_first_file"),
    [
        ("Cancel", "weibull", "goel-okumoto"),
        ("Open without saving", "gamma", "goel-okumoto"),
        ("Save and open", "gamma", "weibull"),
    ],
)
def test_loading_asks_about_unsaved_changes(week, other, load, answer, on_show, in_the_first_file):
    document = changed(week)
    question = load(document, other)._opener.question
    assert "other.srgm will take the place of this analysis" in question.text
    assert document.dashboard.analysis.model == "weibull"
    question.buttons[answer].click()
    assert (document.dashboard.analysis.model, model_in(week), question.text) == (
        on_show,
        in_the_first_file,
        "",
    )


def test_nothing_is_opened_if_saving_first_is_refused(week, other):
    document = changed(week)
    srgm.Analysis("ntds", "pareto").save(week)
    loader = load_by_path(document, other.name)
    loader._opener.question.buttons["Save and open"].click()
    assert "week.srgm has changed on disk" in loader.error
    assert (document.dashboard.analysis.model, model_in(week)) == ("weibull", "pareto")


def test_an_analysis_that_cannot_be_loaded_leaves_the_tab_with_its_file(week, other):
    document = Document(week.name, {})
    other.write_text("{")
    assert "damaged" in load_by_path(document, other.name).error
    assert (document.file, document.has_home, document.is_dirty) == (week.name, True, False)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows renames no folder that is in use.")
@pytest.mark.parametrize("is_noticed_between", [True, False])
def test_a_save_goes_to_the_folder_that_the_title_names_and_not_to_its_archive(
    week, work, is_noticed_between
):
    document, archive = changed(week), work.with_name("old")
    work.rename(archive)
    if is_noticed_between:
        document.draft()
    shutil.copytree(archive, work)
    assert document.save(week.name, overwrite=False) == "saved"
    assert (model_in(week), model_in(archive / week.name)) == ("weibull", "goel-okumoto")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows deletes no folder that is in use.")
def test_a_folder_that_is_deleted_and_made_again_is_found_again(week, work):
    document, content = changed(week), week.read_bytes()
    shutil.rmtree(work)
    assert document.draft().path == str(week)
    work.mkdir()
    week.write_bytes(content)
    assert document.draft().path == str(week)
    assert (document.save(week.name, overwrite=False), model_in(week)) == ("saved", "weibull")
