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


def test_the_export_page_can_save_the_tabs_own_file(week):
    document = changed(week)
    export = document.dashboard.panel(srgm.ExportPanel)
    export.controls["path"].value = week.name
    export.controls["save"].click()
    export.controls["save"].click()
    document.notice_export()
    assert not document.is_dirty
    document.dashboard.analysis.model = "pareto"
    assert (document.save(week.name, overwrite=False), model_in(week)) == ("saved", "pareto")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows deletes no folder that is in use.")
def test_a_folder_that_is_deleted_and_made_again_is_found_again(week, work):
    document, content = changed(week), week.read_bytes()
    shutil.rmtree(work)
    assert document.draft().path == str(week)
    work.mkdir()
    week.write_bytes(content)
    assert document.draft().path == str(week)
    assert (document.save(week.name, overwrite=False), model_in(week)) == ("saved", "weibull")
