/** Jupyter Notebook 7 shows one document on each page of the browser, so there a dashboard gets a page too. */

import { JupyterFrontEnd } from "@jupyterlab/application";
import { PageConfig, URLExt } from "@jupyterlab/coreutils";
import { ServerConnection } from "@jupyterlab/services";
import { Widget } from "@lumino/widgets";

import { DashboardTab, newTabState, Place, TabState } from "./dashboard-tab";

export const inNotebookApp = PageConfig.getOption("notebookPage") !== "";

const FOLDER = "srgm-folder";
const FILE = "srgm-file";

export function pageAddress(route: string, path = ""): string {
  return `${PageConfig.getBaseUrl()}${route}/${URLExt.encodeParts(path)}`;
}

/** An editor's page that names no document has the menus, and an empty main area. */
export function dashboardAddress({ folder, file }: Place): string {
  return `${pageAddress("edit")}?${new URLSearchParams({ [FOLDER]: folder, ...(file && { [FILE]: file }) })}`;
}

/** Browsers allow this only straight after a click or a key. */
export function openPage(address = ""): Window {
  const page = window.open(address);
  if (!page) throw new Error("The browser blocked the new page. Allow pop-ups for this site, and try again.");
  return page;
}

/** The dashboard that this page is for, if any. The browser keeps `history.state` over a reload. */
export function stateOfPage(): TabState | null {
  const query = new URLSearchParams(location.search);
  const folder = query.get(FOLDER);
  if (!inNotebookApp || folder === null || !location.pathname.endsWith("/edit/")) return null;
  return history.state?.srgm ?? newTabState({ folder, file: query.get(FILE) });
}

/** The page does what Lab's tab bar and layout would: it names the tab, remembers it, and ends its kernel. */
export function fillPage(app: JupyterFrontEnd, tab: DashboardTab): void {
  const heading = document.createElement("h1");
  heading.className = "srgm-page-title";
  heading.style.cssText = "margin: 0 10px; font-size: 18px; font-weight: normal; white-space: nowrap";
  heading.style.color = "var(--jp-ui-font-color0)";
  heading.style.alignSelf = "center";
  app.shell.add(new Widget({ node: heading }), "top", { rank: 1 });
  tab.node.style.height = "100%";

  const update = () => {
    document.title = heading.textContent = tab.title.label + (tab.state.dirty ? " ●" : "");
    history.replaceState({ srgm: tab.state }, "", dashboardAddress(tab.state));
  };
  tab.stateChanged.connect(update);
  update();

  // A page cannot tell a reload from a close. After a reload, a new kernel takes up the draft.
  window.addEventListener("pagehide", () => {
    if (!tab.sessionId) return;
    const settings = app.serviceManager.serverSettings;
    const url = URLExt.join(settings.baseUrl, "api/sessions", tab.sessionId);
    void ServerConnection.makeRequest(url, { method: "DELETE", keepalive: true }, settings);
  });
}
