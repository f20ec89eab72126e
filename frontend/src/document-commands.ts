import { JupyterFrontEnd } from "@jupyterlab/application";
import { ICommandPalette, WidgetTracker } from "@jupyterlab/apputils";
import { IMainMenu } from "@jupyterlab/mainmenu";
import { Menu, Widget } from "@lumino/widgets";

import { DashboardTab } from "./dashboard-tab";
import { CATEGORY, INTERRUPT, REDO, RESTART, SAVE, SAVE_AS, UNDO } from "./names";
import { save } from "./saving";

/** A class of the page's body while a dashboard is the current tab, wherever the focus is. */
const CURRENT = "srgm-current";
const OUTSIDE_TEXT_BOXES = [".srgm-tab:not(:has(:read-write:focus))", `body.${CURRENT}:not(:focus-within)`];

/** The first three serve only Jupyter's own documents, and the last would repeat "Restart Kernel". */
const REPLACED = [
  "docmanager:save",
  "docmanager:save-as",
  "filemenu:close-and-cleanup",
  "kernelmenu:restart-and-clear",
];
const STYLE = REPLACED.map((id) => `.${CURRENT} .lm-Menu-item[data-command="${id}"] { display: none }`).join(
  "",
);

/** Save, undo, interrupt and restart, on the menus and keys that they have for any other document. */
export function addDocumentCommands(
  app: JupyterFrontEnd,
  tracker: WidgetTracker<DashboardTab>,
  menu: IMainMenu | null,
  palette: ICommandPalette | null,
): void {
  const { commands, shell } = app;
  const isEnabled = (widget: Widget | null) => widget instanceof DashboardTab;
  const isCurrent = () => isEnabled(shell.currentWidget);

  function add(id: string, label: string, action: (tab: DashboardTab) => Promise<unknown>): void {
    commands.addCommand(id, {
      label,
      isEnabled: isCurrent,
      isVisible: isCurrent,
      execute: () => shell.currentWidget instanceof DashboardTab && action(shell.currentWidget),
    });
  }

  function bind(command: string, key: string, selectors: string[]): void {
    selectors.forEach((selector) => commands.addKeyBinding({ command, keys: [key], selector }));
  }

  add(SAVE, "Save Analysis", (tab) => save(tab));
  add(SAVE_AS, "Save Analysis As…", (tab) => save(tab, true));
  add(UNDO, "Undo", (tab) => tab.request("undo"));
  add(REDO, "Redo", (tab) => tab.request("redo"));
  add(INTERRUPT, "Interrupt Kernel", (tab) => tab.interrupt());
  add(RESTART, "Restart Kernel", (tab) => tab.restart());

  bind(SAVE, "Accel S", [`body.${CURRENT}`]);
  bind(SAVE_AS, "Accel Shift S", [`body.${CURRENT}`]);
  bind(UNDO, "Accel Z", OUTSIDE_TEXT_BOXES);
  bind(REDO, "Accel Shift Z", OUTSIDE_TEXT_BOXES);
  bind(REDO, "Ctrl Y", OUTSIDE_TEXT_BOXES);
  shell.currentChanged?.connect(() => document.body.classList.toggle(CURRENT, isCurrent()));
  // The text boxes of ipywidgets keep keys from Lab, and the browser would offer to save the page.
  const passOn = (event: KeyboardEvent) => {
    const isSave = (event.ctrlKey || event.metaKey) && /^s$/i.test(event.key);
    if (isSave && isCurrent()) commands.processKeydownEvent(event);
  };
  document.addEventListener("keydown", passOn, true);

  commands.commandExecuted.connect((_, { id }) => {
    if (id === "docmanager:save-all") tracker.filter((tab) => tab.mayHaveChanges).forEach((tab) => save(tab));
  });
  [SAVE, SAVE_AS].forEach((command) => palette?.addItem({ command, category: CATEGORY }));

  if (!menu) return;
  menu.editMenu.undoers.undo.add({ id: UNDO, isEnabled });
  menu.editMenu.undoers.redo.add({ id: REDO, isEnabled });
  menu.kernelMenu.kernelUsers.interruptKernel.add({ id: INTERRUPT, isEnabled });
  menu.kernelMenu.kernelUsers.restartKernel.add({ id: RESTART, isEnabled });
  void app.restored.then(() => {
    const file = menu.fileMenu as unknown as Menu;
    const index = file.items.findIndex(({ command }) => command === "docmanager:save");
    [SAVE_AS, SAVE].forEach((command) => file.insertItem(index < 0 ? file.items.length : index, { command }));
    document.head.append(Object.assign(document.createElement("style"), { textContent: STYLE }));
  });
}
