"""A weekly analysis of the manual's sample exports, as commit a84f31d saved it. It is never regenerated."""

import json
from pathlib import Path

import srgm_widgets as srgm

FILE = Path(__file__).parents[1] / "fixtures" / "version-4.srgm"


def test_it_keeps_its_waiver_its_acceptance_and_its_update():
    analysis = srgm.Analysis.load(FILE)
    waiver = analysis.waivers["SHOP-759"]
    assert (waiver.reason, waiver.by) == ("It has a workaround", "Release board")
    assert [concern.code for concern in analysis.verdict.concerns if concern.accepted] == ["unknown-severity"]
    (update,) = analysis.updates
    assert (update.status, update.failures, update.came) == ("no", 112, 5)
    assert analysis.verdict.status == "yes"


def test_saving_it_again_loses_no_entry(tmp_path):
    stored = json.loads(FILE.read_bytes())
    saved_again = json.loads(srgm.Analysis.load(FILE).save(tmp_path / "again.srgm").read_bytes())
    for entry in stored.keys() - {"version", "written_by"}:
        assert saved_again[entry] == stored[entry], entry
