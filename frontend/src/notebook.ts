import { JupyterFrontEnd } from "@jupyterlab/application";
import { NotebookActions, NotebookPanel } from "@jupyterlab/notebook";

import { pageAddress } from "./notebook-app";

/** `run` is granted by Python, and only to a quick start whose code is as it was shipped. */
export type NotebookRequest = { path: string; run: boolean };

const TO_RUN = "srgm-notebook-to-run";

export async function openNotebook(app: JupyterFrontEnd, { path, run }: NotebookRequest): Promise<void> {
  const panel = await app.commands.execute("docmanager:open", { path, factory: "Notebook" });
  if (run && panel instanceof NotebookPanel) await runCells(panel);
}

/** For Notebook 7. The grant is in the page's storage and not its address, so no link can run a notebook. */
export function openNotebookOn(page: Window, { path, run }: NotebookRequest): void {
  if (run) page.sessionStorage.setItem(TO_RUN, path);
  page.location.replace(pageAddress("notebooks", path));
}

/** The other half of `openNotebookOn`. */
export async function runIfGranted(app: JupyterFrontEnd): Promise<void> {
  const path = sessionStorage.getItem(TO_RUN);
  sessionStorage.removeItem(TO_RUN);
  await app.restored;
  const panel = app.shell.currentWidget;
  if (panel instanceof NotebookPanel && panel.context.path === path) await runCells(panel);
}

async function runCells(panel: NotebookPanel): Promise<void> {
  await Promise.all([panel.revealed, panel.sessionContext.ready]);
  // Unlike runAll, this leaves the reader at the top.
  await NotebookActions.runCells(panel.content, panel.content.widgets, panel.sessionContext);
}
