"""The dashboard in a tab of its own, in real JupyterLab."""

import json
import shutil
import sys

import pytest
from playwright.sync_api import expect

import srgm_widgets as srgm
from srgm_widgets.course.tutorials import QUICK_START, originals

from .harness import (
    answer_dialog,
    eventually,
    number_control,
    press,
    set_theme,
    type_number,
    upload,
    wait_for,
    wait_until_started,
)

LOG = "FN,IF\n1,4\n2,9\n3,2\n4,14\n5,21\n6,33\n7,66\n8,130\n"
HEADLINE = "8 failures in 279"


@pytest.fixture
def page(lab_page):
    return lab_page


def header(page):
    return page.locator(".srgm-header:visible")


def answer(page):
    return page.locator(".srgm-main .srgm-answer:visible")


def click_card(page, name):
    page.locator(".jp-LauncherCard:visible", has_text=name).click()


def listed(page, name):
    return page.locator(".jp-DirListing-item").filter(has=page.get_by_text(name, exact=True))


def browse(page, folder):
    page.evaluate("path => jupyterapp.commands.execute('filebrowser:go-to-path', {path})", folder.name)
    page.evaluate("jupyterapp.shell.activateById('filebrowser')")


def open_by_right_click(page, name):
    listed(page, name).click(button="right")
    page.get_by_role("menuitem", name="Open in Reliability Dashboard").click()


def close_tab(page):
    page.locator("#jp-main-dock-panel .lm-TabBar-tab.lm-mod-current .lm-TabBar-tabCloseIcon").click()


def wait_until(page, condition):
    # Playwright delivers the page's events only while it is being called.
    wait_for(condition, pause=lambda seconds: page.wait_for_timeout(1000 * seconds))


def reload_once_saved(page, lab, is_saved):
    """Lab saves its layout a moment after a change."""
    workspace = page.url.split("/workspaces/")[1].split("/")[0].split("?")[0]
    address = f"{lab.url}/lab/api/workspaces/{workspace}"
    wait_until(page, lambda: is_saved(page.request.get(address).json()["data"]))
    page.reload()
    wait_until_started(page)


def has_tab(workspace):
    return "srgm-dashboard:" in json.dumps(workspace.get("layout-restorer:data"))


def assert_uploads_and_downloads(page, tmp_path):
    (tmp_path / "rig.csv").write_text(LOG)
    press(page, "Data")
    upload(page, tmp_path / "rig.csv")
    expect(header(page)).to_contain_text(f"rig.csv: {HEADLINE}")
    press(page, "Export")
    for button in ("Download the report", "Download the analysis", "Download the data"):
        with page.expect_download() as download:
            press(page, button)
        download.value.save_as(tmp_path / download.value.suggested_filename)
    assert HEADLINE in (tmp_path / "rig-report.html").read_text("utf-8")
    assert srgm.Analysis.load(tmp_path / "rig.srgm").data.n == srgm.read(tmp_path / "rig-data.csv").n == 8


def test_a_tab_from_the_palette_to_its_closing(page, lab):
    the_palette_opens_a_tab_that_scrolls_and_follows_the_theme(page, lab)
    a_reload_keeps_the_settings_even_behind_another_tab_and_closing_stops_the_kernel(page, lab)


def the_palette_opens_a_tab_that_scrolls_and_follows_the_theme(page, lab):
    page.keyboard.press("ControlOrMeta+Shift+C")
    page.locator(".lm-CommandPalette-input").fill("reliability dash")
    page.locator(".lm-CommandPalette-item", has_text="Open the Reliability Dashboard").click()
    expect(header(page)).to_contain_text("30 failures")
    expect(answer(page)).to_be_visible()
    assert [session["type"] for session in lab.api("sessions")] == ["srgm"]
    tab = page.locator(".srgm-tab")
    page.set_viewport_size({"width": 900, "height": 420})
    header(page).hover()

    def scrolls_to_the_end():  # The page grows while its charts arrive.
        page.mouse.wheel(0, 5000)
        expect(page.locator(".srgm-main .srgm-method")).to_be_in_viewport(timeout=1000)

    eventually(scrolls_to_the_end)
    expect(header(page)).not_to_be_in_viewport()
    assert tab.evaluate("tab => tab.scrollWidth <= tab.clientWidth")
    for theme, colour in (("Dark", "rgb(17, 17, 17)"), ("Light", "rgb(255, 255, 255)")):
        set_theme(page, theme)
        expect(tab).to_have_css("background-color", colour)
    page.set_viewport_size({"width": 1400, "height": 1000})
    assert page.refused == []


def a_reload_keeps_the_settings_even_behind_another_tab_and_closing_stops_the_kernel(page, lab):
    press(page, "More failures")
    type_number(page, "At most this many", 7)
    expect(answer(page)).to_contain_text("at most 7 more")
    sentence, (kernel,) = answer(page).inner_text(), lab.api("kernels")
    page.evaluate("jupyterapp.commands.execute('settingeditor:open').then(() => {})")
    reload_once_saved(page, lab, lambda saved: has_tab(saved) and "setting-editor" in str(saved.keys()))
    expect(page.locator(".srgm-tab")).to_be_attached()
    page.locator("#jp-main-dock-panel .lm-TabBar-tab", has_text="Reliability Dashboard").click()
    expect(page.locator(".srgm-main .bqplot path.line").first).to_be_attached()
    expect(answer(page)).to_have_text(sentence)
    expect(number_control(page, "At most this many").locator("input")).to_have_value("7")
    type_number(page, "At most this many", 9)
    expect(answer(page)).to_contain_text("at most 9 more")
    assert [running["id"] for running in lab.api("kernels")] == [kernel["id"]]
    close_tab(page)
    answer_dialog(page, "Discard")
    wait_until(page, lambda: not lab.api("kernels"))
    assert page.errors == []


def test_a_right_click_opens_a_data_file_and_never_writes_to_it(page, lab, folder):
    name = "Zoë 7 #1 100% '+open('ran','w').name+'\"$x{y}\".csv"
    if sys.platform == "win32":
        name = name.replace('"', "")  # Windows forbids it in a file's name.
    file = folder / name
    file.write_text(LOG)
    modified = file.stat().st_mtime_ns
    browse(page, folder)
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    open_by_right_click(page, name)
    expect(header(page)).to_contain_text(f"{name}: {HEADLINE}")
    header(page).get_by_text(HEADLINE).click()
    page.keyboard.press("ControlOrMeta+S")
    answer_dialog(page, "Cancel")
    page.evaluate("jupyterapp.commands.execute('docmanager:save-all')")
    close_tab(page)
    wait_until(page, lambda: not lab.api("kernels"))
    assert (file.read_text(), file.stat().st_mtime_ns) == (LOG, modified)
    assert list(folder.iterdir()) == [file]
    requests = [frame for frame in sent if b'"srgm":' in frame]
    assert requests
    assert all(b'"code":"from srgm_widgets.jupyter.extension import answer; answer()"' in r for r in requests)
    assert page.errors == []


def test_the_right_click_entry_is_offered_by_the_kind_of_file(page, folder):
    offered = {"old.XLS": 1, "calc.ods": 1, "photo.png": 0}
    for name in offered:
        (folder / name).touch()
    browse(page, folder)
    for name, count in offered.items():
        listed(page, name).click(button="right")
        expect(page.get_by_role("menuitem", name="Rename")).to_be_visible()
        expect(page.get_by_role("menuitem", name="Open in Reliability Dashboard")).to_have_count(count)
        page.keyboard.press("Escape")


def test_a_file_that_cannot_be_read_opens_with_the_reason_and_takes_an_upload(page, folder, tmp_path):
    (folder / "bad.csv").write_text("FN,IF\n1,4\n2,oops\n3,5\n")
    with pytest.raises(srgm.DataError) as refusal:
        srgm.read(folder / "bad.csv")
    browse(page, folder)
    open_by_right_click(page, "bad.csv")
    expect(page.locator(".srgm-error:visible")).to_contain_text(str(refusal.value))
    assert_uploads_and_downloads(page, tmp_path)
    assert page.errors == page.refused == []


def test_a_double_click_opens_a_saved_analysis_as_it_was(page, lab, folder):
    analysis = srgm.Analysis("ntds", "delayed-s-shaped", question="count", at_most=2)
    analysis.set_prior("alpha", srgm.Gamma(20, 0.5))
    file = analysis.save(folder / "week 3.srgm")
    modified = file.stat().st_mtime_ns
    browse(page, folder)
    listed(page, file.name).dblclick()
    press(page, "Predict")
    expect(answer(page)).to_have_text(srgm.PredictionPanel(analysis).answer)
    listed(page, file.name).dblclick()
    expect(answer(page)).to_be_visible()
    expect(page.locator("#jp-main-dock-panel .lm-TabBar-tab", has_text=file.name)).to_have_count(1)
    assert len(lab.api("kernels")) == 1
    assert file.stat().st_mtime_ns == modified
    assert page.errors == []


def test_closing_a_tab_that_is_still_starting_stops_its_kernel(page, lab):
    with page.expect_response(lambda response: response.request.method == "DELETE"):
        page.evaluate("""async () => {
            const tab = await jupyterapp.commands.execute('srgm:open-dashboard');
            tab.close();
        }""")
    assert lab.api("kernels") == []


@pytest.fixture
def bare_kernel(page, lab):
    """The default kernel lacks the package, and another has it."""
    for name, first in (("python3", "import sys; sys.modules['srgm_widgets'] = None"), ("full", "pass")):
        argv = [sys.executable, "-c", f"{first}; import ipykernel.kernelapp as app; app.main()"]
        spec = {"argv": [*argv, "-f", "{connection_file}"], "display_name": name, "language": "python"}
        (lab.data / "kernels" / name).mkdir(parents=True)
        (lab.data / "kernels" / name / "kernel.json").write_text(json.dumps(spec))
    page.evaluate("jupyterapp.serviceManager.kernelspecs.refreshSpecs()")
    yield
    shutil.rmtree(lab.data / "kernels")
    page.evaluate("jupyterapp.serviceManager.kernelspecs.refreshSpecs()")


@pytest.mark.usefixtures("bare_kernel")
def test_a_kernel_without_the_package_says_so_and_offers_the_others(page, lab):
    click_card(page, "Reliability Tutorials")
    expect(page.locator(".jp-Dialog")).to_contain_text("Install srgm_widgets")
    answer_dialog(page, "Close")
    click_card(page, "Reliability Dashboard")
    tab = page.locator(".srgm-tab")
    expect(tab.get_by_role("alert")).to_contain_text('The kernel "python3" lacks a package')
    tab.get_by_label("Kernel").select_option("full")
    tab.get_by_role("button", name="Try again").click()
    expect(header(page)).to_contain_text("30 failures")
    wait_until(page, lambda: [kernel["name"] for kernel in lab.api("kernels")] == ["full"])


def test_the_tutorials_card_overwrites_nothing_and_opens_the_first_live(page, lab, folder):
    mine = folder / "srgm-tutorials" / originals()[-1].name
    mine.parent.mkdir()
    mine.write_text("my notes")
    browse(page, folder)
    click_card(page, "Reliability Tutorials")
    expect(page.locator(".jp-Notebook .srgm-header")).to_contain_text("30 failures")
    expect(page.locator(".jp-Notebook h1").first).to_be_in_viewport()
    assert mine.read_text() == "my notes"
    assert {file.name for file in mine.parent.iterdir()} >= {file.name for file in originals()}
    assert [session["name"] for session in lab.api("sessions")] == [QUICK_START]
    # Awaited last: the notice may have gone again by the time that the command ends.
    page.evaluate("void (window.opening = jupyterapp.commands.execute('srgm:open-tutorials'))")
    expect(page.get_by_text("The tutorials are already in this folder")).to_be_visible()
    page.evaluate("opening")
    assert not (mine.parent / "srgm-tutorials").exists()
