import { ILayoutRestorer, JupyterFrontEnd, JupyterFrontEndPlugin } from "@jupyterlab/application";
import { ICommandPalette, WidgetTracker } from "@jupyterlab/apputils";
import { PathExt } from "@jupyterlab/coreutils";
import { IDefaultFileBrowser } from "@jupyterlab/filebrowser";
import { ILauncher } from "@jupyterlab/launcher";
import { IMainMenu } from "@jupyterlab/mainmenu";
import { IRenderMimeRegistry } from "@jupyterlab/rendermime";
import { JSONObject, UUID } from "@lumino/coreutils";

import { DashboardTab, TabState } from "./dashboard-tab";
import { addDocumentCommands } from "./document-commands";
import { dashboardIcon } from "./icons";
import { CATEGORY, DASHBOARD, OPEN_DASHBOARD, RESTORE_DASHBOARD } from "./names";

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
    tab.connect();
    return tab;
  }

  app.commands.addCommand(OPEN_DASHBOARD, {
    label: (args) => (args.isPalette ? `Open the ${DASHBOARD}` : DASHBOARD),
    caption: "Forecast failures from a test log, with no code",
    icon: (args) => (args.isPalette ? undefined : dashboardIcon),
    execute: (args) => {
      const { path, options = {}, cwd = browser?.model.path ?? "" } = args as OpenArgs;
      const local = services.contents.localPath(path ?? cwd);
      const [folder, file] = path ? [PathExt.dirname(local), PathExt.basename(local)] : [local, null];
      const tab =
        tracker.find((open) => open.path === local) ?? addTab({ id: UUID.uuid4(), folder, file, options });
      app.shell.activateById(tab.id);
      return tab;
    },
  });

  app.commands.addCommand(RESTORE_DASHBOARD, { execute: (args) => addTab({ ...(args as TabState) }) });
  addDocumentCommands(app, tracker, menu, palette);

  services.contents.fileChanged.connect((_, { type, oldValue, newValue }) => {
    if (type !== "rename" || !newValue?.path) return;
    void tracker.find((tab) => tab.path === oldValue?.path)?.follow(newValue.path);
  });

  void restorer?.restore(tracker, {
    command: RESTORE_DASHBOARD,
    args: (tab) => ({ ...tab.state }),
    name: (tab) => tab.state.id,
    when: services.ready,
  });
  launcher?.add({ command: OPEN_DASHBOARD, category: CATEGORY, categoryRank: 10, rank: 0 });
  palette?.addItem({ command: OPEN_DASHBOARD, category: CATEGORY, args: { isPalette: true } });
}
