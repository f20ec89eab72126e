import { Dialog, InputDialog, showDialog, showErrorMessage } from "@jupyterlab/apputils";
import { PathExt } from "@jupyterlab/coreutils";
import { JSONObject } from "@lumino/coreutils";

import { reasonFor } from "./kernel";

/** What the kernel says of its document in each answer. `file` is relative to the tab's folder. */
export type Status = {
  file: string | null;
  hasHome: boolean;
  dirty: boolean;
  suggestion: string;
  warning: string | null;
};

export interface Saveable {
  readonly title: { label: string };
  readonly state: { folder: string };
  prepareToSave(): Promise<void>;
  request<T>(action: string, args?: JSONObject): Promise<T & Status>;
}

const SUFFIX = ".srgm";
const inProgress = new WeakMap<Saveable, Promise<boolean>>();

/** What the kernel wants agreed before it saves: the title, what is said of the file, and the button. */
const QUESTIONS = {
  exists: ["The file exists", "exists already. Overwriting loses what is in it.", "Overwrite"],
  changed: [
    "The file has changed",
    "has changed on disk since this tab opened or saved it. Overwriting loses those changes.",
    "Overwrite",
  ],
  gone: [
    "The file has gone",
    "has been moved, renamed or deleted since this tab opened or saved it.",
    "Save it here again",
  ],
};

export function isSavedAnalysis(name: string): boolean {
  return name.toLowerCase().endsWith(SUFFIX);
}

/** Resolves to whether the analysis was saved. If not, the user has cancelled or has been told why. */
export function save(tab: Saveable, rename = false): Promise<boolean> {
  const saving =
    inProgress.get(tab) ??
    trySaving(tab, rename)
      .catch((error) => showErrorMessage("The analysis was not saved", reasonFor(error)).then(() => false))
      .finally(() => inProgress.delete(tab));
  inProgress.set(tab, saving);
  return saving;
}

export async function mayClose(tab: Saveable): Promise<boolean> {
  const { button } = await showDialog({
    title: "Save your work",
    body: `Save the changes in "${tab.title.label}" before closing?`,
    buttons: [
      Dialog.cancelButton(),
      Dialog.warnButton({ label: "Discard", actions: ["discard"] }),
      Dialog.okButton({ label: "Save" }),
    ],
  });
  return button.accept && (button.actions.includes("discard") || save(tab));
}

export async function mayRestartBusy(): Promise<boolean> {
  const { button } = await showDialog({
    title: "The kernel is busy",
    body: "If it is restarted now, the change that it is working on is lost. The tab then looks for the draft of earlier changes.",
    buttons: [Dialog.cancelButton(), Dialog.warnButton({ label: "Restart" })],
  });
  return button.accept;
}

/** One dialog follows another in the same place, so the second click of a double click must not answer it. */
async function askOnce(options: Partial<Dialog.IOptions<unknown>>): Promise<Dialog.IResult<unknown>> {
  const ignoreRepeat = (event: MouseEvent) => event.detail > 1 && event.stopImmediatePropagation();
  window.addEventListener("click", ignoreRepeat, true);
  return showDialog(options).finally(() => window.removeEventListener("click", ignoreRepeat, true));
}

async function trySaving(tab: Saveable, rename: boolean): Promise<boolean> {
  await tab.prepareToSave();
  const status = await tab.request("status");
  const file =
    status.hasHome && !rename ? status.file : await askForName(tab.state.folder, status.suggestion);
  if (!file) return false;
  type Answer = { outcome: "saved" | keyof typeof QUESTIONS };
  const { outcome } = await tab.request<Answer>("save", { file, overwrite: false });
  if (outcome === "saved") return true;
  const [title, news, label] = QUESTIONS[outcome];
  const { button } = await askOnce({
    title,
    body: `"${file}" ${news}`,
    buttons: [
      Dialog.cancelButton(),
      Dialog.warnButton({ label, actions: ["overwrite"] }),
      Dialog.okButton({ label: "Choose another name" }),
    ],
  });
  if (!button.accept) return false;
  if (!button.actions.includes("overwrite")) return trySaving(tab, true);
  await tab.request("save", { file, overwrite: true });
  return true;
}

async function askForName(folder: string, suggestion: string): Promise<string | null> {
  const { value } = await InputDialog.getText({
    title: "Save the analysis as",
    label: folder ? `Name, in the folder ${folder}` : "Name",
    text: suggestion,
    selectionRange: suggestion.length - SUFFIX.length,
    required: true,
    okLabel: "Save",
  });
  const name = value?.trim().replaceAll("\\", "/");
  if (!name) return null;
  if (/^([/~]|[a-z]:\/)/i.test(name) || PathExt.join(folder, name).split("/")[0] === "..") {
    throw new Error("Give a name inside the folders that Jupyter shows, such as reports/week-3.srgm.");
  }
  if (/(^|\/)(\.[^/]*)?$/.test(name)) throw new Error("Give the file a name that does not start with a dot.");
  return PathExt.normalize(isSavedAnalysis(name) ? name : name + SUFFIX);
}
