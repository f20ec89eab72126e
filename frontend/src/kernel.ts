import { PathExt } from "@jupyterlab/coreutils";
import { KernelMessage, ServiceManager, Session, SessionAPI } from "@jupyterlab/services";
import { JSONObject, UUID } from "@lumino/coreutils";

/** The only code that is ever sent. What varies, such as a file's name, travels in the message's metadata. */
const CODE = "from srgm_widgets.jupyter.extension import answer; answer()";

/** The installed Python kernels, the default first. */
export function pythonKernels(services: ServiceManager.IManager): { name: string; label: string }[] {
  const specs = services.kernelspecs.specs;
  return Object.values(specs?.kernelspecs ?? {})
    .flatMap((spec) => (spec?.language === "python" ? [{ name: spec.name, label: spec.display_name }] : []))
    .sort((a, b) => Number(b.name === specs?.default) - Number(a.name === specs?.default));
}

/** A session's path names no file. It sets the kernel's folder, and finds the kernel after a reload. */
export function newSessionPath(folder: string, owner: string): string {
  return PathExt.join(folder, `srgm-${owner}-${UUID.uuid4()}`);
}

export function sessionsOf(services: ServiceManager.IManager, owner: string): Session.IModel[] {
  return [...services.sessions.running()].filter(({ path }) => path.includes(`srgm-${owner}-`));
}

/** The paths of the sessions that some page is showing. Lab's own list does not keep up with that. */
export async function openSessions(services: ServiceManager.IManager): Promise<string[]> {
  const running = await SessionAPI.listRunning(services.serverSettings);
  return running.filter(({ kernel }) => kernel?.connections).map(({ path }) => path);
}

/** Jupyter starts a kernel whose folder is gone in the nearest parent, and does not say so. */
export function isGone(services: ServiceManager.IManager, folder: string): Promise<boolean> {
  return services.contents.get(folder, { content: false }).then(
    () => false,
    (error) => error.response?.status === 404,
  );
}

export async function startSession(
  services: ServiceManager.IManager,
  path: string,
  title: string,
  kernelName?: string,
): Promise<Session.ISessionConnection> {
  await services.ready;
  const name = kernelName ?? pythonKernels(services)[0]?.name;
  if (!name) throw new Error("Jupyter has no Python kernel. Install ipykernel.");
  return services.sessions.startNew({ path, name: title, type: "srgm", kernel: { name } });
}

export class KernelLost extends Error {
  /** `restarted` is false if the kernel was shut down, which someone must have meant. */
  constructor(readonly restarted: boolean) {
    super("The kernel has stopped.");
  }
}

/** Rejects once the kernel has lost its state, however that came about. */
export function whenLost(session: Session.ISessionConnection): Promise<never> {
  return new Promise((_, reject) => {
    const lose = (restarted: boolean) => reject(new KernelLost(restarted));
    session.disposed.connect(() => lose(false));
    session.iopubMessage.connect((_, { header, content }) => {
      if (header.msg_type === "shutdown_reply") lose("restart" in content && content.restart === true);
    });
    session.statusChanged.connect((_, status) => {
      if (["restarting", "autorestarting", "dead"].includes(status)) lose(status !== "dead");
    });
  });
}

/** Lab sends the widgets' messages to another thread, where a save could overtake the change before it. */
export function keepInOrder(session: Session.ISessionConnection): void {
  Object.assign(session.kernel ?? {}, { commsOverSubshells: "disabled" });
}

/** Calls `begun` as the kernel takes a widget's message, and `ended` when no more have come for a moment. */
export function onWidgetUse(session: Session.ISessionConnection, begun: () => void, ended: () => void): void {
  let timer: number | undefined;
  session.iopubMessage.connect((_, message) => {
    if (!KernelMessage.isStatusMsg(message)) return;
    if ((message.parent_header as KernelMessage.IHeader).msg_type !== "comm_msg") return;
    clearTimeout(timer);
    if (message.content.execution_state === "idle") timer = setTimeout(ended, 200);
    else begun();
  });
  session.disposed.connect(() => clearTimeout(timer));
}

/** Call one of the actions of srgm_widgets/jupyter/extension.py. */
export async function ask<T>(session: Session.ISessionConnection, action: string, args: JSONObject = {}) {
  if (!session.kernel) throw new Error("The kernel did not start.");
  const request = { code: CODE, store_history: false, stop_on_error: false };
  const future = session.kernel.requestExecute(request, true, { srgm: { action, args } });
  let answer: unknown;
  future.onIOPub = (message) => {
    if (KernelMessage.isDisplayDataMsg(message)) answer = message.content.data["application/json"];
  };
  const { content } = await future.done;
  if (content.status === "ok") return answer as T;
  if (content.status !== "error") throw new Error("The kernel was interrupted.");
  if (content.ename !== "ModuleNotFoundError") throw new Error(content.evalue || content.ename);
  throw new Error(
    `The kernel "${session.kernel.name}" lacks a package (${content.evalue}). ` +
      "Install srgm_widgets in that kernel's environment, in the version that Jupyter's has.",
  );
}

export function reasonFor(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
