"""Unsaved changes outlive their kernel and their tab. Each `Kernel` stands for a new one."""

import json
import os
import shutil
import sys
import time
from html import unescape
from pathlib import Path
from uuid import uuid4

import pytest

import srgm_widgets as srgm
from srgm_widgets.jupyter import drafts, extension

from .test_document import load_by_path, load_by_upload, model_in

renames_a_folder_in_use = pytest.mark.skipif(sys.platform == "win32", reason="Windows does not allow it.")


class Kernel:
    """Takes the requests that the page would send."""

    def __init__(self, file=None, tab_id=None, was_dirty=False, open_sessions=()):
        self.id, self.tab = tab_id or str(uuid4()), None
        self.draft = drafts.file_of(self.id)
        remembered = {"tab_id": self.id, "file": file, "options": {}, "was_dirty": was_dirty}
        self.opened = self.ask("dashboard", open_sessions=open_sessions, **remembered)
        self.dashboard = self.tab.document.dashboard
        self.analysis = self.dashboard.analysis

    def ask(self, action, **args):
        extension._tab = self.tab
        try:
            return extension.carry_out(action, **args)
        finally:
            self.tab, extension._tab = extension._tab, None

    def change(self, model="weibull"):
        self.analysis.model = model
        assert self.ask("status")["dirty"]
        return self

    def save(self, file):
        return self.ask("save", file=file, overwrite=False)["outcome"]

    @property
    def told(self):
        assert self.tab.notices in self.dashboard.children
        return unescape(" ".join(notice.children[0].value for notice in self.tab.notices.children))

    def press(self, label):
        self.buttons[label].click()

    @property
    def buttons(self):
        return {
            button.description: button
            for notice in self.tab.notices.children
            for button in notice.children[1:]
        }


def edit(draft, **fields):
    draft.write_text(json.dumps(json.loads(draft.read_text()) | fields))


def test_a_new_kernel_has_the_changes_and_the_page_even_without_the_data_file(log):
    first = Kernel(log.name)
    first.dashboard.tab = "export"
    first.change()
    log.unlink()
    second = Kernel(log.name, first.id, was_dirty=True)
    assert (second.analysis.model, second.analysis.data.n, second.dashboard.tab) == ("weibull", 8, "export")
    assert (second.ask("undo")["dirty"], second.analysis.data.n, second.told) == (True, 8, "")


def test_an_untouched_tab_reads_its_file_again(week):
    first = Kernel(week.name)
    srgm.Analysis("ntds", "pareto").save(week)
    second = Kernel(week.name, first.id)
    assert (second.analysis.model, second.opened["dirty"]) == ("pareto", False)


def test_a_change_on_disk_is_still_noticed_by_a_new_kernel(week):
    first = Kernel(week.name).change()
    srgm.Analysis("ntds", "pareto").save(week)
    assert Kernel(week.name, first.id).save(week.name) == "changed"


def test_the_draft_knows_a_newer_name_than_the_page(week):
    first = Kernel(week.name).change()
    assert first.save("later.srgm") == "saved"
    assert Kernel(week.name, first.id).opened["file"] == "later.srgm"


def test_a_draft_of_release_0_2_0_is_taken_up_and_offered(week):
    first = Kernel(week.name).change()
    stored = json.loads(first.draft.read_text())
    keys = ("file", "page", "on_disk", "baseline", "unsaved")
    first.draft.write_text(json.dumps({key: stored[key] for key in keys}))
    assert "unsaved changes to week.srgm" in Kernel(week.name).told
    second = Kernel(week.name, first.id)
    assert (second.told, second.save(week.name), model_in(week)) == ("", "saved", "weibull")


def test_only_old_drafts_are_cleared_away():
    old, recent = Kernel().draft, Kernel().draft
    aside = drafts.set_aside(Kernel().draft)
    for file, days in ((old, 91), (recent, 89), (aside, 91)):
        os.utime(file, (time.time() - days * 86400,) * 2)
    Kernel()
    assert (old.exists(), recent.exists(), aside.exists()) == (False, True, True)


def test_a_tab_works_with_a_warning_where_no_draft_can_be_kept(week, tmp_path):
    (tmp_path / "data").touch()
    kernel = Kernel(week.name).change()
    assert "will be lost if the kernel stops" in kernel.ask("status")["warning"]
    assert (kernel.told, kernel.save(week.name)) == ("", "saved")


@pytest.mark.parametrize("name", ["week.srgm", "rig.csv", None])
def test_another_tab_is_offered_the_changes_and_takes_them_over(week, log, name):
    first = Kernel(name).change()
    second = Kernel(name)
    assert f"left unsaved {f'changes to {name}' if name else 'work'} on " in second.told
    assert (second.opened["dirty"], second.analysis.model == "weibull") == (False, False)
    second.press("Restore")
    assert (second.analysis.model, second.told, first.draft.exists()) == ("weibull", "", False)
    assert Kernel(name, second.id).analysis.model == "weibull"
    assert "restored or discarded elsewhere" in Kernel(name, first.id, was_dirty=True).told


def test_changes_are_offered_by_whatever_way_the_file_is_reached_and_for_no_other_file(week, log, work):
    Kernel(week.name).change()
    shutil.copy(week, "copy.srgm")
    assert [Kernel(other).told for other in ("copy.srgm", log.name, None)] == ["", "", ""]
    os.chdir(work.parent)
    assert "week.srgm" in Kernel("work/week.srgm").told
    week.rename("Zoë <b>.srgm")
    assert "changes to Zoë &lt;b&gt;.srgm" in Kernel("Zoë <b>.srgm").tab.notices.children[0].children[0].value


def test_work_with_no_file_is_not_offered_while_its_tab_is_open():
    assert Kernel(open_sessions=[f"srgm-{Kernel().change().id}-1"]).told == ""


def test_restored_changes_can_be_undone_and_do_not_overwrite_a_newer_file_unasked(week):
    Kernel(week.name).change()
    srgm.Analysis("ntds", "pareto").save(week)
    second = Kernel(week.name).change("gamma")
    second.press("Restore")
    second.press("Restore anyway")
    assert (second.analysis.model, second.told, second.save(week.name)) == ("weibull", "", "changed")
    second.ask("undo")
    assert second.analysis.model == "gamma"


@pytest.mark.parametrize(
    ("at_stake", "warning"), [("edits", "replaces the unsaved changes in this tab"), ("file", "newer data")]
)
def test_restoring_asks_first_if_it_would_replace_edits_or_a_newer_file(week, at_stake, warning):
    first = Kernel(week.name).change()
    if at_stake == "file":
        srgm.Analysis("ntds", "gamma").save(week)
    second = Kernel(week.name).change("gamma") if at_stake == "edits" else Kernel(week.name)
    second.press("Restore")
    assert (warning in second.told, second.analysis.model) == (True, "gamma")
    second.press("Cancel")
    assert (second.analysis.model, first.draft.exists()) == ("gamma", True)
    assert list(second.buttons) == ["Restore", "Discard", "Not now"]


def test_undoing_a_restore_takes_back_neither_a_save_nor_a_rename(week):
    Kernel(week.name).change()
    second = Kernel(week.name)
    second.press("Restore")
    second.save(week.name)
    second.ask("renamed", file=week.rename("later.srgm").name)
    status = second.ask("undo")
    assert (status["file"], status["dirty"], second.save("later.srgm")) == ("later.srgm", True, "saved")


def test_a_tab_that_comes_back_with_its_changes_says_that_the_file_is_newer(week):
    first = Kernel(week.name).change()
    srgm.Analysis("ntds", "pareto").save(week)
    assert "week.srgm has been saved by something else" in Kernel(week.name, first.id).told


def test_no_other_tab_removes_the_draft_of_a_tab_that_is_open(week):
    first = Kernel(week.name).change()
    second = Kernel(week.name, open_sessions=[f"srgm-{first.id}-1"])
    assert ("still open" in second.told, list(second.buttons)) == (True, ["Restore", "Not now"])
    second.press("Restore")
    assert second.analysis.model == "weibull"
    assert Kernel(week.name, first.id, was_dirty=True).analysis.model == "weibull"


def test_the_offers_and_the_draft_follow_an_analysis_that_is_loaded(week):
    other = srgm.Analysis("xie").save("other.srgm")
    Kernel(week.name).change(), Kernel(other.name).change("pareto")
    third = Kernel(week.name)
    load_by_path(third.tab.document, other)
    assert third.ask("status")["file"] == other.name
    assert ("other.srgm" in third.told, "week.srgm" in third.told) == (True, False)
    assert Kernel(week.name, third.id).analysis.data.name == "xie"
    load_by_upload(third.tab.document, week)
    third.ask("status")
    again = Kernel(other.name, third.id)
    assert (again.opened["file"], again.analysis.data.name) == (None, "ntds")


def test_the_hand_out_tick_outlives_the_kernel(week):
    first = Kernel(week.name)
    first.analysis.until = 100
    first.dashboard.panel(srgm.ExportPanel).controls["handout"].value = True
    first.dashboard.tab = "data"
    first.ask("status")
    second = Kernel(week.name, first.id)
    assert second.dashboard.tab == "data"
    assert second.dashboard.panel(srgm.ExportPanel).controls["handout"].value


@renames_a_folder_in_use
def test_a_new_kernel_keeps_to_the_titles_folder_if_a_copy_has_taken_its_place(week, work):
    first = Kernel(week.name)
    work.rename(work.with_name("old"))
    first.change()
    shutil.copytree(work.with_name("old"), work)
    os.chdir(work)
    second = Kernel(week.name, first.id)
    assert (second.opened["file"], second.save(week.name), model_in(week)) == (week.name, "saved", "weibull")


def test_an_offer_waits_until_it_is_discarded_and_the_next_follows(week):
    older, newer = Kernel(week.name).change("pareto"), Kernel(week.name).change()
    os.utime(older.draft, (time.time() - 60,) * 2)
    undecided = Kernel(week.name)
    undecided.press("Not now")
    undecided.ask("discard")
    assert (undecided.told, undecided.draft.exists()) == ("", False)
    last = Kernel(week.name)
    last.press("Discard")
    assert (older.draft.exists(), newer.draft.exists()) == (True, False)
    last.press("Restore")
    assert last.analysis.model == "pareto"
    newer.ask("status")  # Its tab was still open after all.
    assert newer.draft.exists()


def test_changes_that_were_saved_meanwhile_are_not_restored(week):
    first = Kernel(week.name).change()
    second = Kernel(week.name)
    first.save(week.name)
    second.press("Restore")
    assert "saved or discarded those changes" in second.told
    assert Kernel(week.name).told == ""


def test_the_other_draft_stays_if_this_tab_cannot_keep_its_own(week, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    first = Kernel(week.name).change()
    second = Kernel(week.name)
    monkeypatch.setattr(drafts, "write", full)
    second.press("Restore")
    assert (second.analysis.model, first.draft.exists()) == ("weibull", True)


DAMAGE = {
    "cut short": lambda draft: draft.write_bytes(draft.read_bytes()[:-200]),
    "unknown key": lambda draft: edit(draft, colour="red"),
    "wrong type": lambda draft: edit(draft, page=[]),
    "damaged analysis": lambda draft: edit(draft, unsaved='{"format": "srgm-analysis", "version": 3}'),
    "newer analysis": lambda draft: edit(draft, unsaved='{"format": "srgm-analysis", "version": 99}'),
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("is_same_tab", [True, False])
def test_a_damaged_draft_is_reported_and_kept_aside_and_the_saved_file_opens(week, damage, is_same_tab):
    first = Kernel(week.name).change()
    DAMAGE[damage](first.draft)
    content = first.draft.read_bytes()
    second = Kernel(week.name, first.id if is_same_tab else None, was_dirty=is_same_tab)
    if "analysis" in damage and not is_same_tab:
        second.press("Restore")
    (aside,) = first.draft.parent.glob("*.damaged")
    assert "could not be brought back" in second.told
    assert (str(aside) in second.told, aside.read_bytes()) == (True, content)
    assert (second.analysis.data.name, second.analysis.model) == ("ntds", "goel-okumoto")
    assert not second.ask("status")["dirty"]
    assert Kernel(week.name, second.id).told == ""


@pytest.mark.parametrize("content", [b"", b"[]", b"\xff", b"[" * 100_000], ids=len)
def test_a_draft_with_nothing_left_of_it_troubles_only_its_own_tab(week, content):
    first = Kernel(week.name)
    first.draft.write_bytes(content)
    assert Kernel(week.name).told == ""
    assert "could not be brought back" in Kernel(week.name, first.id).told


@renames_a_folder_in_use
@pytest.mark.parametrize("is_changed", [True, False])
def test_a_new_kernel_finds_the_file_in_a_folder_that_was_renamed(week, work, is_changed):
    first = Kernel(week.name)
    work.rename(work.with_name("new"))
    first.change() if is_changed else first.ask("status")
    os.chdir(work.parent)
    second = Kernel("work/week.srgm", first.id)
    assert (second.opened["file"], second.analysis.data.name) == ("new/week.srgm", "ntds")
    assert (second.change().save("new/week.srgm"), model_in("new/week.srgm")) == ("saved", "weibull")
    assert list(Path().glob("*.srgm")) == []


@renames_a_folder_in_use
def test_a_folder_is_not_followed_into_the_trash_and_its_analysis_can_be_saved_elsewhere(week, work):
    first = Kernel(week.name)
    work.rename(work.with_name(".Trash"))
    assert first.ask("stranded")["dirty"]
    os.chdir(work.parent)
    second = Kernel("work/week.srgm", first.id)
    assert (second.save(second.opened["file"]), second.opened["suggestion"]) == ("gone", "week.srgm")
    assert (second.save("week.srgm"), srgm.Analysis.load("week.srgm").data.name) == ("saved", "ntds")


def test_the_example_never_passes_for_a_file_that_is_gone_or_damaged(week):
    first = Kernel(week.name)
    week.write_text("{")
    assert Kernel(week.name, first.id).dashboard.tab == "data"
    week.unlink()
    with pytest.raises(FileNotFoundError, match=r"week\.srgm has been moved, renamed or deleted"):
        Kernel(week.name, first.id)
