import { JupyterFrontEnd, JupyterFrontEndPlugin } from "@jupyterlab/application";
import { PageConfig } from "@jupyterlab/coreutils";
import { IStateDB } from "@jupyterlab/statedb";
import { JSONObject } from "@lumino/coreutils";

import { OPEN_DASHBOARD } from "./names";
import { NotebookRequest, openNotebook, runIfGranted } from "./notebook";
import { inNotebookApp } from "./notebook-app";

/** It comes from the server and not from the address, so that no link can make a notebook run. */
type Startup = { id: string; notebook?: NotebookRequest; dashboard?: JSONObject };

const LAST_DONE = "srgm-startup:id";

async function openOnce(app: JupyterFrontEnd, workspace: IStateDB, startup: Startup): Promise<void> {
  await app.restored;
  if ((await workspace.fetch(LAST_DONE)) === startup.id) return;
  await workspace.save(LAST_DONE, startup.id);
  if (startup.notebook) await openNotebook(app, startup.notebook);
  else await app.commands.execute(OPEN_DASHBOARD, startup.dashboard);
}

export const startupPlugin: JupyterFrontEndPlugin<void> = {
  id: "srgm-widgets:startup",
  description: "Opens what `srgm lab` was asked to open, but not again after a reload.",
  autoStart: true,
  requires: [IStateDB],
  activate: (app: JupyterFrontEnd, workspace: IStateDB) => {
    const startup = PageConfig.getOption("srgmStartup");
    // Notebook 7 gets the same configuration but keeps no workspace, so each of its pages would open another.
    if (inNotebookApp) void runIfGranted(app);
    else if (startup) void openOnce(app, workspace, JSON.parse(startup));
  },
};
