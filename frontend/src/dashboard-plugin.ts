import { ILayoutRestorer, JupyterFrontEnd, JupyterFrontEndPlugin } from "@jupyterlab/application";
import { ICommandPalette, showErrorMessage, WidgetTracker } from "@jupyterlab/apputils";
import { IDefaultFileBrowser } from "@jupyterlab/filebrowser";
import { ILauncher } from "@jupyterlab/launcher";
import { IMainMenu } from "@jupyterlab/mainmenu";
import { IRenderMimeRegistry } from "@jupyterlab/rendermime";
import { JSONObject } from "@lumino/coreutils";

import { DashboardTab, newTabState, Place, placeOf, TabState } from "./dashboard-tab";
import { addDocumentCommands } from "./document-commands";
import { dashboardIcon } from "./icons";
import { reasonFor } from "./kernel";
import { CATEGORY, DASHBOARD, INTERRUPT, OPEN_DASHBOARD, RESTART, RESTORE_DASHBOARD } from "./names";
import { dashboardAddress, fillPage, inNotebookApp, openPage, stateOfPage } from "./notebook-app";

/** `options` are those of srgm.read. The launcher gives `cwd`. */
type OpenArgs = { path?: string; options?: JSONObject; cwd?: string };

export const dashboardPlugin: JupyterFrontEndPlugin<void> = {
  id: "srgm-widgets:dashboard",
  description: "Opens the dashboard in a tab, and restores it after a reload.",
  autoStart: true,
  requires: [IRenderMimeRegistry],
  optional: [ILayoutRestorer, IDefaultFileBrowser, ILauncher, ICommandPalette, IMainMenu],
  activate,
};

function activate(
  app: JupyterFrontEnd,
  rendermime: IRenderMimeRegistry,
  restorer: ILayoutRestorer | null,
  browser: IDefaultFileBrowser | null,
  launcher: ILauncher | null,
  palette: ICommandPalette | null,
  menu: IMainMenu | null,
): void {
  const services = app.serviceManager;
  const tracker = new WidgetTracker<DashboardTab>({ namespace: "srgm-dashboard" });

  function addTab(state: TabState): DashboardTab {
    const tab = new DashboardTab(state, services, rendermime);
    void tracker.add(tab);
    tab.stateChanged.connect(() => {
      void tracker.save(tab);
      if (!tab.state.dirty) void browser?.model.refresh();
    });
    app.shell.add(tab, "main");
    // In Notebook 7, the kernel from before a reload is on its way out.
    if (inNotebookApp) tab.start();
    else tab.connect();
    return tab;
  }

  app.commands.addCommand(OPEN_DASHBOARD, {
    label: (args) => (args.isPalette ? `Open the ${DASHBOARD}` : DASHBOARD),
    caption: "Forecast failures from a test log, with no code",
    icon: (args) => (args.isPalette ? undefined : dashboardIcon),
    execute: (args) => {
      const { path, options = {}, cwd = browser?.model.path ?? "" } = args as OpenArgs;
      const local = services.contents.localPath(path ?? cwd);
      const place = path ? placeOf(local) : { folder: local, file: null };
      if (inNotebookApp) return openDashboardPage(place);
      const tab = tracker.find((open) => open.path === local) ?? addTab(newTabState(place, options));
      app.shell.activateById(tab.id);
      return tab;
    },
  });

  app.commands.addCommand(RESTORE_DASHBOARD, { execute: (args) => addTab({ ...(args as TabState) }) });
  addDocumentCommands(app, tracker, menu, palette);

  services.contents.fileChanged.connect((_, { type, oldValue, newValue }) => {
    const [from, to] = [oldValue?.path, newValue?.path];
    if (type === "rename" && from && to) tracker.forEach((tab) => void tab.follow(from, to));
  });
  window.addEventListener("beforeunload", (event) => {
    if (tracker.find((tab) => tab.mayHaveChanges)) event.preventDefault();
    tracker.forEach((tab) => tab.commitTyping());
  });

  void restorer?.restore(tracker, {
    command: RESTORE_DASHBOARD,
    args: (tab) => ({ ...tab.state }),
    name: (tab) => tab.state.id,
    when: services.ready,
  });
  launcher?.add({ command: OPEN_DASHBOARD, category: CATEGORY, categoryRank: 10, rank: 0 });
  palette?.addItem({ command: OPEN_DASHBOARD, category: CATEGORY, args: { isPalette: true } });

  if (!inNotebookApp) return;
  // Notebook 7 has no launcher, and a dashboard's page has no Kernel menu.
  menu?.fileMenu.newMenu.addItem({ command: OPEN_DASHBOARD, rank: 100 });
  [INTERRUPT, RESTART].forEach((command) => palette?.addItem({ command, category: CATEGORY }));
  const state = stateOfPage();
  if (!state) return;
  // By then the other extensions have registered their widgets.
  void Promise.all([app.started, services.ready]).then(() => {
    const tab = addTab(state);
    fillPage(app, tab);
    tab.activate();
  });
}

function openDashboardPage(place: Place): void {
  try {
    openPage(dashboardAddress(place));
  } catch (error) {
    void showErrorMessage("The dashboard could not be opened", reasonFor(error));
  }
}
