import { PathExt } from "@jupyterlab/coreutils";
import { KernelMessage, ServiceManager, Session } from "@jupyterlab/services";
import { JSONObject } from "@lumino/coreutils";

/** The only code that is ever sent. What varies, such as a file's name, travels in the message's metadata. */
const CODE = "from srgm_widgets._extension import answer; answer()";

/** The installed Python kernels, the default first. */
export function pythonKernels(services: ServiceManager.IManager): { name: string; label: string }[] {
  const specs = services.kernelspecs.specs;
  return Object.values(specs?.kernelspecs ?? {})
    .flatMap((spec) => (spec?.language === "python" ? [{ name: spec.name, label: spec.display_name }] : []))
    .sort((a, b) => Number(b.name === specs?.default) - Number(a.name === specs?.default));
}

/** A session's path names no file. It sets the kernel's folder, and finds the kernel after a reload. */
export function sessionPath(folder: string, id: string): string {
  return PathExt.join(folder, `srgm-${id}`);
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

/** Rejects once the kernel has lost its state, however that came about. */
export function whenLost(session: Session.ISessionConnection): Promise<never> {
  return new Promise((_, reject) => {
    const lose = () => reject(new Error("The kernel has stopped, and what was not saved is lost."));
    session.disposed.connect(lose);
    session.iopubMessage.connect((_, message) => {
      if (message.header.msg_type === "shutdown_reply") lose();
    });
    session.statusChanged.connect((_, status) => {
      if (["restarting", "autorestarting", "dead"].includes(status)) lose();
    });
  });
}

/** Call one of the actions of srgm_widgets/_extension.py. */
export async function ask<T>(session: Session.ISessionConnection, action: string, args: JSONObject = {}) {
  if (!session.kernel) throw new Error("The kernel did not start.");
  const future = session.kernel.requestExecute({ code: CODE, store_history: false }, true, {
    srgm: { action, args },
  });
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
      "Install srgm_widgets in that kernel's environment.",
  );
}

export function reasonFor(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
