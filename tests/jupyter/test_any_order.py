"""In any order of edit, load, rename, save, restart and update, nothing is lost without a question.

Every edit writes a new text into the notes, so the notes tell whose work a tab or a file holds.
"""

import itertools
import json
import os
import random
import shutil
import sys
from pathlib import Path

import pytest

import srgm_widgets as srgm
from srgm_widgets.cli import main

from .test_document import export_to, load_by_path, load_by_upload
from .test_drafts import Kernel

NAMES = ["a.srgm", "b.srgm", "c.srgm"]
STEPS = 40


def write_log(path, failures):
    path.write_text("FN,IF\n" + "".join(f"{number},{number}\n" for number in range(1, failures + 1)))
    return path


class User:
    """Does one thing at a time, answers questions at random, and keeps a record of what ought to be true."""

    def __init__(self, work, rng):
        self.work, self.rng, self.counter = work, rng, itertools.count(6)
        self.log = work.parent / "log.csv"
        for name in NAMES[:2]:
            srgm.Analysis(write_log(self.log, 5), notes=name).save(name)
        self.files = self.files_on_disk()
        self.kernel, self.title = Kernel("a.srgm"), "a.srgm"
        self.notes, self.is_unsaved = "a.srgm", False
        self.known = self.files[work / "a.srgm"]
        """What the title's file held when this tab last opened or saved it."""

    def files_on_disk(self):
        return {file: file.read_bytes() for file in self.work.parent.rglob("*.srgm")}

    def some_file(self):
        return self.rng.choice(sorted(self.work.glob("*.srgm")))

    def free_name(self):
        return next((name for name in NAMES if not (self.work / name).exists() and name != self.title), None)

    def check(self):
        status = self.kernel.ask("status")
        assert self.files_on_disk() == self.files
        assert (status["file"], status["dirty"]) == (self.title, self.is_unsaved)
        assert self.kernel.analysis.notes == self.notes

    def edit(self):
        self.notes = self.kernel.analysis.notes = f"edit {next(self.counter)}"
        self.is_unsaved = True

    def load(self):
        file, load = self.some_file(), self.rng.choice([load_by_path, load_by_path, load_by_upload])
        self.kernel.dashboard.panel(srgm.DataLoader).controls["path"].show("")
        question = load(self.kernel.tab.document, file)._opener.question
        assert bool(question.text) == self.is_unsaved
        if question.text:
            answer = self.rng.choice(["Cancel", "Open without saving"])
            question.buttons[answer].click()
            if answer == "Cancel":
                return
        self.notes = json.loads(self.files[file])["settings"]["notes"]
        self.is_unsaved = load is load_by_upload
        self.title, self.known = (None, None) if self.is_unsaved else (file.name, self.files[file])

    def save(self):
        name = self.title if self.title and self.rng.random() < 0.6 else self.rng.choice(NAMES)
        file, agrees = self.work / name, self.rng.random() < 0.5
        is_safe = self.files.get(file) == (self.known if name == self.title else None)
        if self.rng.random() < 0.5:
            was_asked = self.kernel.save(name) != "saved"
            if was_asked and agrees:
                self.kernel.ask("save", file=name, overwrite=True)
        else:
            question = export_to(self.kernel.tab.document, name)._question
            was_asked = bool(question.text)
            if was_asked and agrees:
                (agreement,) = question.buttons.keys() - {"Cancel"}
                question.buttons[agreement].click()
        assert was_asked != is_safe
        if is_safe or agrees:
            self.known = self.files[file] = file.read_bytes()
            self.title, self.is_unsaved = name, False
            assert json.loads(self.known)["settings"]["notes"] == self.notes

    def rename(self):
        file, name = self.some_file(), self.free_name()
        if name is None:
            return
        self.files[file.rename(self.work / name)] = self.files.pop(file)
        is_in_jupyter = self.rng.random() < 0.5
        if is_in_jupyter and file.name == self.title:
            self.title = self.kernel.ask("renamed", file=name)["file"]

    def archive_the_folder(self):
        archive = self.work.rename(self.work.with_name(f"old-{next(self.counter)}"))
        shutil.copytree(archive, self.work)
        self.files |= {file: self.files[self.work / file.name] for file in archive.glob("*.srgm")}

    def restart(self):
        file = self.title and self.work / self.title
        if not self.is_unsaved and file not in self.files:
            return  # It would say that the file has gone.
        os.chdir(self.work)
        self.kernel = Kernel(self.title, self.kernel.id, was_dirty=self.is_unsaved)
        if not self.is_unsaved:
            self.known = self.files[file]
            self.notes = json.loads(self.known)["settings"]["notes"]

    def update(self):
        own = self.title and self.work / self.title
        file = own if own in self.files and self.rng.random() < 0.7 else self.some_file()
        before = json.loads(self.files[file])
        assert main(["update", str(file), str(write_log(self.log, next(self.counter)))]) == 0
        assert Path(f"{file}.bak").read_bytes() == self.files[file]
        self.files[file] = file.read_bytes()
        assert json.loads(self.files[file])["settings"]["notes"] == before["settings"]["notes"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows renames no folder that is in use.")
@pytest.mark.parametrize("seed", range(4))
def test_no_file_or_change_is_lost_without_a_question(work, seed):
    rng = random.Random(seed)
    user = User(work, rng)
    weights = {
        "edit": 3,
        "save": 4,
        "load": 3,
        "rename": 2,
        "update": 3,
        "restart": 2,
        "archive_the_folder": 1,
    }
    for step in rng.choices(list(weights), list(weights.values()), k=STEPS):
        print(step)  # A failure then shows the steps that led to it.
        getattr(user, step)()
        user.check()
