"""A private Jupyter server on loopback, and a Chromium that can reach nothing else."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
import warnings
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, urlsplit
from urllib.request import ProxyHandler, Request, build_opener

import nbformat
from playwright.sync_api import expect, sync_playwright

from . import guard
from .executable import find_chromium

CHROMIUM = find_chromium()
expect.set_options(timeout=60_000)

KERNEL = "jupyterapp.shell.currentWidget?.sessionContext?.session?.kernel"

_QUIET = {
    "@jupyterlab/apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "@jupyterlab/docmanager-extension/plugin": {"autosave": False},
}
# Jupyter lists a kernel an instant before it has set this, and a poll in that instant gets an error 500.
_SERVER_CONFIG = """
from datetime import UTC, datetime
from jupyter_server.services.kernels.kernelmanager import ServerKernelManager
ServerKernelManager.last_activity.make_dynamic_default = lambda: datetime.now(UTC)
"""
_OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    # Every other name or address fails. Playwright's routes could do this too, but they turn the cache off.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
]
# A test's page is too short-lived to repay optimising compilers, or frequent garbage collection.
_SHORT_LIVED = "--js-flags=--no-opt --no-maglev --min-semi-space-size=64 --initial-old-space-size=512"
# A notebook keeps its session in a context. A dashboard's own tab keeps it directly.
_STILL = """async (box, {lull, patience}) => {
  const tab = jupyterapp.shell.currentWidget;
  const began = performance.now(), {kernel} = (tab.sessionContext ?? tab).session;
  let changed = began;
  const note = () => { changed = performance.now(); };
  const watcher = new MutationObserver(note);
  watcher.observe(box, {subtree: true, childList: true, attributes: true, characterData: true});
  while (performance.now() - changed < lull) {
    if (performance.now() - began > patience) throw new Error("The widgets never came to rest.");
    await new Promise((go) => setTimeout(go, 50));
    if (kernel.status !== "idle") note();
  }
  watcher.disconnect();
}"""

_TIDY_UP = """async () => {
  const {commands, serviceManager, shell} = jupyterapp;
  [...shell.widgets("main")].forEach((widget) => widget.dispose());
  await serviceManager.sessions.shutdownAll();
  await commands.execute("filebrowser:go-to-path", {path: "/", dontShowBrowser: true});
  shell.collapseLeft();
  shell.presentationMode = false;
}"""
# A new launcher takes the focus a moment after it shows, and would take it from a test's first key.
_LAUNCHER_HAS_THE_KEYS = """() => {
  const [launcher] = jupyterapp.shell.widgets("main");
  return launcher.node.contains(document.activeElement) || launcher.activate();
}"""


@dataclass
class Server:
    root: Path
    url: str
    token: str

    def api(self, path, method="GET"):
        request = Request(
            f"{self.url}/api/{path}", method=method, headers={"Authorization": f"token {self.token}"}
        )
        with build_opener(ProxyHandler({})).open(request, timeout=30) as response:
            return json.loads(response.read() or "null")

    def stop_kernels(self):
        for kernel in self.api("kernels"):
            self.api(f"kernels/{kernel['id']}", "DELETE")

    @property
    def data(self):
        return self.root.parent / "jupyter_data_dir"

    def clear(self):
        """One test's unsaved changes must not be offered to the next."""
        self.stop_kernels()
        shutil.rmtree(self.data / "srgm-drafts", ignore_errors=True)

    @contextmanager
    def configured(self, page_config):
        """Jupyter reads this file for each page that it serves, but forgets no key."""
        file = self.root.parent / "jupyter_config_dir/labconfig/page_config.json"
        file.parent.mkdir(exist_ok=True)
        file.write_text(json.dumps(page_config))
        try:
            yield
        finally:
            file.write_text(json.dumps(dict.fromkeys(page_config, "")))


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def private_environment(home):
    """Jupyter's settings and state go under `home`, and kernels start from this interpreter."""
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    environment = os.environ | {name: str(home / name.lower()) for name in folders}
    environment["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), environment["PATH"]])
    environment["JUPYTER_PREFER_ENV_PATH"] = "0"  # So that a test's kernel can take the place of the default.
    for plugin, values in _QUIET.items():
        file = home / "jupyter_config_dir/lab/user-settings" / f"{plugin}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(values))
    (home / "jupyter_config_dir/jupyter_server_config.py").write_text(_SERVER_CONFIG)
    return environment


def wait_for(find, describe=lambda: "The condition never came true.", pause=time.sleep):
    """The first true value that `find` returns."""
    for _ in range(1200):
        if found := find():
            return found
        pause(0.1)
    raise AssertionError(describe())


def eventually(check):
    """Like Playwright's `expect`, for a function that asserts: the last failure is raised."""
    deadline = time.monotonic() + 60
    while time.monotonic() < deadline:
        with suppress(AssertionError):
            return check()
        time.sleep(0.1)
    return check()


@contextmanager
def guarded(command, log, patience=10, **options):
    """Run a command, and leave none of its processes behind. The guard that is yielded ends if it does."""
    with log.open("w") as output:
        # In a session of its own, so that a Ctrl+C cannot end the guard before it has cleared up.
        process = subprocess.Popen(
            [sys.executable, guard.__file__, str(patience), *command],
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            start_new_session=True,
            **options,
        )
    try:
        yield process
    finally:
        process.stdin.close()
        if process.wait(patience + 60) == guard.HUNG:
            warnings.warn(f"The server did not stop when asked, and was killed. See {log}", stacklevel=1)


@contextmanager
def jupyter_lab(folder, command=(sys.executable, "-m", "jupyterlab")):
    root, log, token = folder / "work", folder / "server.log", secrets.token_hex(16)
    root.mkdir(parents=True, exist_ok=True)
    options = [
        *("--no-browser", "--allow-root", "--expose-app-in-browser", "--ip=127.0.0.1"),
        *(f"--port={free_port()}", "--LabApp.extension_manager=readonly"),
        "--JupyterNotebookApp.expose_app_in_browser=True",
        # The search for language servers runs Node, and nothing here uses one.
        "--LanguageServerManager.autodetect=False",
    ]
    environment = private_environment(folder) | {"JUPYTER_TOKEN": token}

    def answering():
        assert process.poll() is None, log.read_text()
        # Another worker may have taken the port meanwhile, so Jupyter says where it listens.
        for file in Path(environment["JUPYTER_RUNTIME_DIR"]).glob("jpserver-*.json"):
            with suppress(OSError, json.JSONDecodeError):
                server = Server(root, f"http://127.0.0.1:{json.loads(file.read_text())['port']}", token)
                server.api("status")
                return server
        return None

    with guarded([*command, *options], log, cwd=root, env=environment) as process:
        yield wait_for(answering, log.read_text)


@contextmanager
def chromium():
    with (
        sync_playwright() as playwright,
        closing(playwright.chromium.launch(executable_path=CHROMIUM, args=_OFFLINE)) as browser,
    ):
        yield browser


@contextmanager
def caching_chromium(profile):
    """One context for many pages, which keeps Lab's compiled scripts. Take its pages from `clean_page`."""
    with sync_playwright() as playwright:
        context = playwright.chromium.launch_persistent_context(
            profile, executable_path=CHROMIUM, args=[*_OFFLINE, _SHORT_LIVED]
        )
        with closing(context):
            yield context


@contextmanager
def clean_page(context):
    """A page that leaves nothing in the context but its cache."""
    close_pages(context)
    page, origins = _watched(context.new_page()), set()
    page.on("framenavigated", lambda frame: origins.add(urlsplit(frame.url)[:2]))
    try:
        yield page
    finally:
        close_pages(context)  # With the pages that this one opened.
        context.clear_cookies()
        tools = context.new_cdp_session(context.pages[0])
        for scheme, host in origins:
            if scheme == "http":
                stored = {"origin": f"http://{host}", "storageTypes": "local_storage,indexeddb"}
                tools.send("Storage.clearDataForOrigin", stored)
        tools.detach()


def close_pages(context, keep=None):
    for opened in context.pages[1:]:  # The browser would end with its first.
        if opened is not keep:
            opened.close()


def page_of_lab(context, server):
    page = _watched(context.new_page())
    open_lab(page, server)
    return page


def is_usable(page):
    return (
        not page.is_closed()
        and "/lab/workspaces/" in page.url
        and not page.locator(".jp-Dialog, .lm-Menu").count()
    )


def tidy_up(page, server):
    """Make the page as `page_of_lab` gave it."""
    page.evaluate(_TIDY_UP)
    expect(page.locator(".jp-Launcher")).to_be_visible()
    page.wait_for_function(_LAUNCHER_HAS_THE_KEYS)
    server.clear()


def with_clean_record(page):
    page.errors.clear()
    page.refused.clear()
    return page


def new_page(browser, width=1400, height=1000):
    """A page in a context of its own."""
    return _watched(browser.new_context().new_page(), width, height)


def _watched(page, width=1400, height=1000):
    """The page records its `errors`, and the addresses outside this machine that it was `refused`."""
    page.set_viewport_size({"width": width, "height": height})
    page.set_default_timeout(60_000)
    page.errors, page.refused = [], []
    page.on("console", lambda message: message.type == "error" and page.errors.append(message.text))
    page.on("pageerror", lambda error: page.errors.append(str(error)))

    def is_outside(url):
        return urlsplit(url).scheme in ("http", "https") and urlsplit(url).hostname != "127.0.0.1"

    page.on("request", lambda request: is_outside(request.url) and page.refused.append(request.url))
    return page


def another_page(page, address):
    opened = _watched(page.context.new_page())
    opened.goto(address)
    return opened


def page_opened_by(page, action):
    with page.expect_popup() as popup:
        action()
    return _watched(popup.value)


def open_lab(page, server, path=""):
    """In a workspace of its own, with the side bar closed."""
    page.goto(
        f"{server.url}/lab/workspaces/{secrets.token_hex(4)}{path and '/tree/' + quote(path)}?token={server.token}"
    )
    wait_until_started(page)
    page.evaluate("jupyterapp.shell.collapseLeft()")


def open_path(page, path):
    """As a double-click does."""
    page.evaluate("path => jupyterapp.commands.execute('docmanager:open', {path}).then(() => {})", path)


def wait_until_started(page):
    """Lab opens its first tab well after `restored`, and that closes any palette and takes the keys."""
    page.wait_for_function("window.jupyterapp !== undefined")
    page.evaluate("jupyterapp.restored.then(() => {})")
    page.wait_for_selector("#jupyterlab-splash", state="detached")
    page.wait_for_function("!!jupyterapp.shell.currentWidget")


def open_notebook(page, server, name):
    """A new one, with one empty cell."""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell()])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, server.root / name)
    if page.url.startswith(server.url):
        open_path(page, name)
    else:
        open_lab(page, server, name)
    page.wait_for_function(f"{KERNEL}?.status === 'idle'")


def open_scratch_notebook(page, server):
    if current_tab(page).inner_text() != "scratch.ipynb":
        tidy_up(page, server)
        open_notebook(page, server, "scratch.ipynb")
    page.evaluate("jupyterapp.commands.execute('notebook:clear-all-cell-outputs')")
    expect(page.locator(".srgm")).to_have_count(0)


def show(page, code):
    """Run the code in the notebook's cell."""
    page.evaluate(
        "code => jupyterapp.shell.currentWidget.model.cells.get(0).sharedModel.setSource(code)", code
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")


def run_in_notebook(page, code):
    """Beside the cell, whose output stays."""
    status = page.evaluate(
        f"code => {KERNEL}.requestExecute({{code}}).done.then(r => r.content.status)", code
    )
    assert status == "ok"


def wait_until_still(page):
    """Until the notebook's kernel is idle, and the widgets have stopped changing."""
    # bqplot lays a figure out 300 ms after it is resized, so a shorter lull proves nothing.
    wait_for_a_lull(page.locator(".srgm").first, lull=400, patience=60_000)


def wait_for_a_lull(box, *, lull, patience):
    """Wait until the kernel and the box have both been quiet for `lull` ms. Give up after `patience` ms."""
    box.evaluate(_STILL, {"lull": lull, "patience": patience})


def set_theme(page, name):
    page.evaluate(
        "theme => jupyterapp.commands.execute('apputils:change-theme', {theme})", f"JupyterLab {name}"
    )
    expect(page.locator("body")).to_have_attribute("data-jp-theme-name", f"JupyterLab {name}")
    page.wait_for_selector("#jupyterlab-splash", state="detached")


def number_control(page, label):
    return page.locator(".srgm-number:visible", has_text=label).first


def drag(page, label, *shares):
    """Drag a slider through the given shares of its length."""
    control = number_control(page, label)
    control.locator(".noUi-handle").hover()  # First, since it scrolls, and waits for the slider to lie still.
    track = control.locator(".noUi-base").bounding_box()
    page.mouse.down()
    for share in shares:
        page.mouse.move(track["x"] + share * track["width"], track["y"], steps=8)
    page.mouse.up()


def type_number(page, label, value):
    box = number_control(page, label).locator("input")
    box.fill(str(value))
    box.press("Enter")


def press(page, name):
    page.locator(".srgm button:visible").filter(has_text=name).first.click()


def upload(page, path):
    with page.expect_file_chooser() as chooser:
        press(page, "Choose a file")
    chooser.value.set_files(path)


def count_clicks(page):
    """From now on, in the page's `clicks`."""
    page.evaluate("""() => {
        window.clicks = 0;
        addEventListener("click", window.countClick ??= (event) => { clicks += event.isTrusted; }, true);
    }""")


def would_ask_before_leaving(page):
    return page.evaluate("!dispatchEvent(new Event('beforeunload', {cancelable: true}))")


def current_tab(page):
    """The label of Lab's current tab."""
    return page.locator("#jp-main-dock-panel .lm-TabBar-tab.jp-mod-current")


def expect_unsaved(page, unsaved=True):
    expect(current_tab(page).and_(page.locator(".jp-mod-dirty"))).to_have_count(int(unsaved))


def choose_from_menu(page, menu, item):
    page.locator(".lm-MenuBar-itemLabel").get_by_text(menu, exact=True).click()
    page.locator(".lm-Menu-itemLabel:visible").get_by_text(item, exact=True).click()


def answer_dialog(page, button, text=None):
    """Press a button of Lab's dialog, after typing `text` into its box."""
    dialog = page.wait_for_selector(".jp-Dialog")
    if text is not None:
        page.locator(".jp-Dialog input").fill(text)
    page.locator(".jp-Dialog-button").get_by_text(button, exact=True).click()
    dialog.wait_for_element_state("hidden")


def save_tab(page, name=None):
    """Ctrl+S in a dashboard tab. Give `name`, with its .srgm, if the tab has no saved analysis yet."""
    if name is None:
        expect_unsaved(page)  # Or the absence of the mark would prove nothing.
    page.keyboard.press("ControlOrMeta+S")
    if name is not None:
        answer_dialog(page, "Save", name)
        expect(current_tab(page)).to_have_text(Path(name).name)
    expect_unsaved(page, False)


def restart_tab_kernel(page):
    """Kernel > Restart in a dashboard tab, until the dashboard is back."""
    old = page.wait_for_selector(".srgm-tab .srgm-header")
    choose_from_menu(page, "Kernel", "Restart Kernel")
    # On a slow machine, the kernel may still be busy with the last change.
    asked = page.locator(".jp-Dialog-button").get_by_text("Restart", exact=True)
    wait_for(lambda: asked.count() or not old.is_visible())
    if asked.count():
        asked.click()
    old.wait_for_element_state("hidden")
    expect(page.locator(".srgm-tab .srgm-header:visible")).to_be_visible()
