"""What counts as unsaved in Voila. tests/browser/test_app.py has the browser's question."""

import srgm_widgets as srgm
from srgm_widgets.panels.widgets.leave_guard import LeaveGuard


def guards(dashboard):
    return [child for child in dashboard.children if isinstance(child, LeaveGuard)]


def test_a_notebook_has_no_guard_since_its_kernel_outlives_the_page():
    assert guards(srgm.Dashboard()) == []


def test_changes_are_unsaved_until_the_whole_analysis_is_downloaded_or_saved(monkeypatch, tmp_path):
    monkeypatch.setenv("VOILA_KERNEL_ID", "1")
    dashboard = srgm.Dashboard(srgm.Analysis("ntds").save(tmp_path / "week.srgm"))
    (guard,), controls = guards(dashboard), dashboard.panel(srgm.ExportPanel).controls

    def is_unsaved_after(download):
        controls[download]._handle_custom_msg({"request": 1}, [])
        return guard.unsaved

    assert not guard.unsaved
    dashboard.analysis.until = 100
    controls["handout"].value = True
    assert is_unsaved_after("data")
    assert is_unsaved_after("analysis")
    controls["handout"].value = False
    assert not is_unsaved_after("analysis")
    dashboard.analysis.until = None
    for folder, unsaved in ((tmp_path / "missing", True), (tmp_path, False)):
        controls["path"].value = str(folder / "new.srgm")
        controls["save"].click()
        assert guard.unsaved == unsaved


def test_opening_another_analysis_asks_while_there_are_unsaved_changes(monkeypatch, tmp_path):
    monkeypatch.setenv("VOILA_KERNEL_ID", "1")
    dashboard = srgm.Dashboard()
    dashboard.analysis.notes = "mine"
    loader = dashboard.panel(srgm.DataLoader)
    loader.controls["path"].value = str(srgm.Analysis("ntds").save(tmp_path / "week.srgm"))
    assert dashboard.analysis.notes == "mine"
    loader._opener.question.buttons["Open without saving"].click()
    assert dashboard.analysis.data.name == "ntds"
