import { JupyterFrontEnd } from "@jupyterlab/application";
import { NotebookActions, NotebookPanel } from "@jupyterlab/notebook";

/** `run` is granted by Python, and only to a quick start whose code is as it was shipped. */
export type NotebookRequest = { path: string; run: boolean };

export async function openNotebook(app: JupyterFrontEnd, { path, run }: NotebookRequest): Promise<void> {
  const panel = await app.commands.execute("docmanager:open", { path, factory: "Notebook" });
  if (!run || !(panel instanceof NotebookPanel)) return;
  await Promise.all([panel.revealed, panel.sessionContext.ready]);
  // Unlike runAll, this leaves the reader at the top.
  await NotebookActions.runCells(panel.content, panel.content.widgets, panel.sessionContext);
}
