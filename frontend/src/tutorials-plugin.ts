import { JupyterFrontEnd, JupyterFrontEndPlugin } from "@jupyterlab/application";
import { ICommandPalette, Notification, showErrorMessage } from "@jupyterlab/apputils";
import { PathExt } from "@jupyterlab/coreutils";
import { IDefaultFileBrowser } from "@jupyterlab/filebrowser";
import { ILauncher } from "@jupyterlab/launcher";
import { IMainMenu } from "@jupyterlab/mainmenu";
import { INotebookTracker } from "@jupyterlab/notebook";
import { ServiceManager } from "@jupyterlab/services";

import { tutorialsIcon } from "./icons";
import { ask, newSessionPath, reasonFor, startSession, whenLost } from "./kernel";
import { CATEGORY, OPEN_TUTORIALS } from "./names";
import { NotebookRequest, openNotebook, openNotebookOn } from "./notebook";
import { inNotebookApp, openPage } from "./notebook-app";

const TUTORIALS = "Reliability Tutorials";

/** The notebooks are in the Python package, so a short-lived kernel copies them. */
async function copyTutorials(services: ServiceManager.IManager, folder: string) {
  const session = await startSession(services, newSessionPath(folder, "tutorials"), TUTORIALS);
  try {
    const copying = ask<NotebookRequest & { report: string }>(session, "tutorials");
    return await Promise.race([copying, whenLost(session)]);
  } finally {
    if (!session.isDisposed) await session.shutdown();
  }
}

export const tutorialsPlugin: JupyterFrontEndPlugin<void> = {
  id: "srgm-widgets:tutorials",
  description: "Copies the tutorials into the current folder, and opens the first.",
  autoStart: true,
  requires: [IDefaultFileBrowser, INotebookTracker],
  optional: [ILauncher, ICommandPalette, IMainMenu],
  activate: (
    app: JupyterFrontEnd,
    browser: IDefaultFileBrowser,
    notebooks: INotebookTracker,
    launcher: ILauncher | null,
    palette: ICommandPalette | null,
    menu: IMainMenu | null,
  ) => {
    app.commands.addCommand(OPEN_TUTORIALS, {
      label: (args) => (args.isPalette ? `Open the ${TUTORIALS}` : TUTORIALS),
      caption: "Copy the tutorial notebooks here, overwriting nothing",
      icon: (args) => (args.isPalette ? undefined : tutorialsIcon),
      execute: async (args) => {
        const cwd = (args.cwd as string | undefined) ?? browser.model.path;
        let page: Window | undefined;
        try {
          if (inNotebookApp) {
            page = openPage(); // Once the copying is done, the browser would block it.
            page.document.body.textContent = "Copying the tutorials…";
          }
          const copied = await copyTutorials(app.serviceManager, app.serviceManager.contents.localPath(cwd));
          Notification.success(copied.report, { autoClose: 6000 });
          const path = PathExt.join(cwd, copied.path);
          // An open notebook may hold edits that the file does not.
          const isOpen = notebooks.find((panel) => panel.context.path === path);
          await browser.model.cd(`/${PathExt.dirname(path)}`);
          if (page) openNotebookOn(page, { path, run: copied.run });
          else await openNotebook(app, { path, run: copied.run && !isOpen });
        } catch (error) {
          page?.close();
          await showErrorMessage("The tutorials could not be opened", reasonFor(error));
        }
      },
    });
    launcher?.add({ command: OPEN_TUTORIALS, category: CATEGORY, categoryRank: 10, rank: 1 });
    if (inNotebookApp) menu?.fileMenu.newMenu.addItem({ command: OPEN_TUTORIALS, rank: 101 });
    palette?.addItem({ command: OPEN_TUTORIALS, category: CATEGORY, args: { isPalette: true } });
  },
};
