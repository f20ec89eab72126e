import { JupyterFrontEnd, JupyterFrontEndPlugin } from "@jupyterlab/application";
import { ABCWidgetFactory, DocumentRegistry, DocumentWidget } from "@jupyterlab/docregistry";
import { IFileBrowserFactory } from "@jupyterlab/filebrowser";
import { Widget } from "@lumino/widgets";

import { placeOf } from "./dashboard-tab";
import { dashboardIcon } from "./icons";
import { DASHBOARD, OPEN_DASHBOARD, OPEN_SELECTED } from "./names";
import { dashboardAddress, inNotebookApp } from "./notebook-app";

const READABLE = /\.(csv|tsv|tab|txt|dat|data|log|json|jsonl|xlsx|xlsm|xls|ods|srgm)$/i;
const SAVED_ANALYSIS = "srgm-analysis";

/** A double-click can only open a document. This one hands its path on and closes, so it is never saved. */
class HandOverFactory extends ABCWidgetFactory<DocumentWidget> {
  constructor(private open: (path: string) => unknown) {
    const fileTypes = [SAVED_ANALYSIS];
    super({ name: DASHBOARD, modelName: "base64", fileTypes, defaultFor: fileTypes, readOnly: true });
  }

  protected createNewWidget(context: DocumentRegistry.Context): DocumentWidget {
    const document = new DocumentWidget({ context, content: new Widget() });
    void document.revealed.then(() => {
      if (document.isDisposed) return; // Notebook 7 has passed the document on to a new page.
      this.open(context.path);
      document.dispose();
    });
    return document;
  }
}

export const filesPlugin: JupyterFrontEndPlugin<void> = {
  id: "srgm-widgets:files",
  description: "Opens data files on a right-click, and saved analyses on a double-click.",
  autoStart: true,
  requires: [IFileBrowserFactory],
  activate: (app: JupyterFrontEnd, browsers: IFileBrowserFactory) => {
    const open = (path: string) => app.commands.execute(OPEN_DASHBOARD, { path });
    const takeOverPage = (path: string) => location.replace(dashboardAddress(placeOf(path)));
    const selected = () =>
      [...(browsers.tracker.currentWidget?.selectedItems() ?? [])].filter(
        (item) => item.type !== "directory" && READABLE.test(item.name),
      );

    app.commands.addCommand(OPEN_SELECTED, {
      label: `Open in ${DASHBOARD}`,
      icon: dashboardIcon,
      isVisible: () => selected().length > 0,
      execute: () => Promise.all(selected().map((item) => open(item.path))),
    });
    app.contextMenu.addItem({
      command: OPEN_SELECTED,
      selector: '.jp-DirListing-item[data-isdir="false"]',
      rank: 1.5,
    });

    app.docRegistry.addFileType({
      name: SAVED_ANALYSIS,
      displayName: "Reliability analysis",
      extensions: [".srgm"],
      mimeTypes: ["application/json"],
      icon: dashboardIcon,
    });
    app.docRegistry.addWidgetFactory(new HandOverFactory(inNotebookApp ? takeOverPage : open));
  },
};
