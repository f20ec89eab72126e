import { Notification } from "@jupyterlab/apputils";
import { PathExt } from "@jupyterlab/coreutils";
import { IRenderMimeRegistry } from "@jupyterlab/rendermime";
import { ServiceManager, Session } from "@jupyterlab/services";
import { JSONObject, PromiseDelegate, UUID } from "@lumino/coreutils";
import { Signal } from "@lumino/signaling";
import { Panel, Widget } from "@lumino/widgets";

import { dashboardIcon } from "./icons";
import {
  ask,
  isGone,
  keepInOrder,
  KernelLost,
  newSessionPath,
  onWidgetUse,
  openSessions,
  pythonKernels,
  reasonFor,
  sessionsOf,
  startSession,
  whenLost,
} from "./kernel";
import { DASHBOARD } from "./names";
import { failureNotice, notice } from "./notice";
import { isSavedAnalysis, mayClose, mayRestartBusy, Saveable, Status } from "./saving";
import { connectWidgetManager, createRenderer, viewOf } from "./widget-manager";

/** The kernel runs in `folder`, and `file` is relative to it. */
export type Place = { folder: string; file: string | null };

/** All that Lab's layout must remember. The kernel keeps the rest in a draft, under `id`. */
export type TabState = Place & { id: string; options: JSONObject; dirty?: boolean };

export function newTabState(place: Place, options: JSONObject = {}): TabState {
  return { id: UUID.uuid4(), ...place, options };
}

export function placeOf(path: string): Place {
  return { folder: PathExt.dirname(path), file: PathExt.basename(path) };
}

const DIRTY = "jp-mod-dirty";
const UNRECORDED = "Your last change may not have been recorded.";
/** How many milliseconds closing and restarting wait for a busy kernel. */
const PATIENCE = 2000;
/** How many milliseconds a box is given to send its text. */
const HANDOVER = 200;

/** A dashboard with a kernel of its own. Lab's document manager does not know it, so cannot save over data. */
export class DashboardTab extends Panel implements Saveable {
  readonly stateChanged = new Signal<this, void>(this);
  private status: Status | null = null;
  private session: Session.ISessionConnection | null = null;
  /** The session, once its kernel has the dashboard. Null while the tab shows a failure. */
  private opened: Promise<Session.ISessionConnection> | null = null;
  private kernelName?: string;
  private onShown: (() => void) | null = null;
  private isClosing = false;
  /** A widget has been used since the kernel last gave its status. */
  private isInUse = false;
  /** The box that has been typed in, and has not yet handed its text to the kernel. */
  private typedIn: EventTarget | null = null;
  private isTypingUnrecorded = false;

  constructor(
    readonly state: TabState,
    private services: ServiceManager.IManager,
    private rendermime: IRenderMimeRegistry,
  ) {
    super();
    this.id = `srgm-${state.id}`;
    this.addClass("srgm-tab");
    this.showTitle();
    this.title.icon = dashboardIcon;
    this.title.closable = true;
    this.node.tabIndex = -1;
    this.node.style.cssText =
      "overflow: auto; outline: none; padding: 8px 12px; background: var(--jp-layout-color0)";
    this.node.addEventListener("input", (event) => this.noteTyping(event), true);
    for (const type of ["change", "focusout"]) {
      this.node.addEventListener(type, (event) => this.endTyping(event), true);
    }
  }

  get path(): string | null {
    return this.state.file && PathExt.join(this.state.folder, this.state.file);
  }

  get mayHaveChanges(): boolean {
    return !!this.state.dirty || this.isTypingUnrecorded || (this.isInUse && !!this.opened);
  }

  /** Whether something has happened on the page since the draft was last brought up to date. */
  private get isBehind(): boolean {
    return this.isInUse || this.isTypingUnrecorded;
  }

  get sessionId(): string | undefined {
    return this.session?.id;
  }

  /** Show the dashboard of a kernel that outlived the page, or else start one. */
  connect(): void {
    const model = sessionsOf(this.services, this.state.id).at(-1);
    if (model) void this.run(async () => this.services.sessions.connectTo({ model }));
    else this.start();
  }

  /** Show the dashboard of a new kernel. */
  start(kernelName = this.kernelName): void {
    void this.run(async () => {
      if (await isGone(this.services, this.state.folder)) this.setState({ folder: "", file: this.path });
      const path = newSessionPath(this.state.folder, this.state.id);
      return startSession(this.services, path, this.title.caption, kernelName);
    });
  }

  /** Our folder may have gone behind Lab's back, even to the trash. A new kernel finds out where the file is. */
  async prepareToSave(): Promise<void> {
    this.commitTyping();
    if (!this.opened || !(await isGone(this.services, this.state.folder))) return;
    const { warning } = await this.request("stranded");
    if (!warning) this.start(); // Otherwise this kernel has the only copy of the changes.
  }

  async restart(): Promise<void> {
    if ((await this.catchUp()) || (await mayRestartBusy())) this.start();
  }

  /** Interrupt what the kernel is doing, and stop any long work that goes on beside it. */
  async interrupt(): Promise<void> {
    if (!this.opened) return;
    await this.session?.kernel?.interrupt();
    await this.request("stop");
  }

  /** Call an action on the document, with a new kernel if the last has stopped. */
  async request<T>(action: string, args: JSONObject = {}): Promise<T & Status> {
    if (!this.opened) this.start();
    const answer = await ask<T & Status>(await this.opened!, action, args);
    this.showStatus(answer);
    return answer;
  }

  /** A text box hands over its value only when it is left. */
  commitTyping(): void {
    const box = document.activeElement;
    if (!(box instanceof HTMLElement) || !this.node.contains(box) || !box.matches(":read-write")) return;
    box.blur();
    box.focus();
  }

  /** Something was renamed or moved in Lab: perhaps our file, or a folder above it or above the kernel. */
  async follow(from: string, to: string): Promise<void> {
    const moved = (path: string) => (`${path}/`.startsWith(`${from}/`) ? to + path.slice(from.length) : path);
    const folder = moved(this.state.folder);
    const path = this.path && moved(this.path);
    if (folder === this.state.folder && path === this.path) return;
    if (path && isSavedAnalysis(path) !== isSavedAnalysis(this.path!)) return;
    const file = path && PathExt.relative(`/${folder}`, `/${path}`);
    this.setState({ folder, file });
    await briefly(this.request("renamed", { file }));
  }

  protected onActivateRequest(): void {
    this.node.focus({ preventScroll: true });
  }

  protected onAfterShow(): void {
    this.onShown?.();
  }

  protected onCloseRequest(): void {
    if (this.isClosing) return;
    this.isClosing = true;
    void this.closeIfAgreed().finally(() => (this.isClosing = false));
  }

  private noteTyping({ target }: Event): void {
    if (!(target instanceof Element) || !target.matches(".srgm :read-write:not([type=search])")) return;
    this.typedIn = target;
    this.isTypingUnrecorded = true;
    this.showTitle();
  }

  /** The text may be what it was before, and then no widget's message would bring a new status. */
  private endTyping({ target }: Event): void {
    if (target !== this.typedIn) return;
    this.typedIn = null;
    setTimeout(() => this.askForStatus(), HANDOVER);
  }

  private askForStatus(): void {
    if (this.opened && !this.isDisposed) void briefly(this.request("status"));
  }

  private async closeIfAgreed(): Promise<void> {
    const isKnown = !this.status || (await this.catchUp());
    if ((this.state.dirty || !isKnown) && !(await mayClose(this))) return;
    const { opened } = this;
    this.dispose();
    if (opened) await briefly(opened.then((session) => ask(session, "discard")));
    await this.stopKernels();
  }

  /** Bring the mark and the draft up to date. False if the kernel is too busy to answer. */
  private async catchUp(): Promise<boolean> {
    this.commitTyping();
    return !this.opened || briefly(this.request("status"));
  }

  private async run(connect: () => Promise<Session.ISessionConnection>): Promise<void> {
    const opened = new PromiseDelegate<Session.ISessionConnection>();
    const isOvertaken = () => this.isDisposed || this.opened !== opened.promise;
    opened.promise.catch(() => {}); // The tab shows the reason, whether or not a request is waiting.
    this.opened = opened.promise;
    this.onShown = null;
    this.display(notice("Starting the dashboard…"));
    this.session?.dispose();
    let hasWorked = false;
    try {
      const session = await connect();
      if (isOvertaken()) return await session.shutdown();
      this.session = session;
      this.kernelName = session.kernel?.name;
      const lost = whenLost(session);
      const draw = await Promise.race([this.open(session), lost]).finally(() => this.stopKernels(session));
      opened.resolve(session);
      hasWorked = true;
      await Promise.race([draw(), lost]);
      await lost;
    } catch (error) {
      opened.reject(error);
      if (isOvertaken()) return;
      // A kernel that dies while it opens the dashboard would do so again and again.
      if (hasWorked && error instanceof KernelLost && error.restarted) {
        if (this.isBehind) Notification.warning(`The kernel restarted. ${UNRECORDED}`, { autoClose: false });
        return this.start();
      }
      const reason = [reasonFor(error), ...this.newsOfChanges()].join(" ");
      this.opened = this.onShown = null;
      const failure = failureNotice(reason, pythonKernels(this.services), (name) => this.start(name));
      this.displayAboveDimmed(failure);
    }
  }

  /** With no kernel the draft cannot be checked, so this says only what the kernel last confirmed. */
  private newsOfChanges(): string[] {
    const news = [];
    if (this.status?.dirty && this.status.warning)
      news.push("Your unsaved changes could not be copied to a draft.");
    else if (this.state.dirty) news.push("The next kernel will look for the draft of your unsaved changes.");
    if (this.isBehind) news.push(UNRECORDED);
    return news;
  }

  /** Have the kernel open the document. The result draws it. */
  private async open(session: Session.ISessionConnection): Promise<() => Promise<void>> {
    await ask(session, "prepare");
    keepInOrder(session);
    const manager = await connectWidgetManager(session, this.rendermime);
    const { id, file, options, dirty } = this.state;
    const answer = await ask<Status & { modelId: string }>(session, "dashboard", {
      tab_id: id,
      file,
      options,
      was_dirty: !!dirty,
      open_sessions: await openSessions(this.services),
    });
    this.showStatus(answer);
    onWidgetUse(
      session,
      () => (this.isInUse = true),
      () => this.askForStatus(),
    );
    return async () => {
      // bqplot cannot lay out a figure that has no size.
      if (!this.isVisible) await new Promise<void>((resolve) => (this.onShown = resolve));
      const renderer = createRenderer(manager);
      this.display(renderer);
      await renderer.renderModel(viewOf(answer.modelId));
    };
  }

  private showStatus(status: Status): void {
    if (this.isDisposed) return;
    if (status.warning && !this.status?.warning) Notification.warning(status.warning, { autoClose: false });
    this.status = status;
    this.isInUse = false;
    this.isTypingUnrecorded = !!this.typedIn;
    this.showTitle();
    if (status.file === this.state.file && status.dirty === !!this.state.dirty) return;
    this.setState({ file: status.file, dirty: status.dirty });
  }

  private setState(changes: Partial<TabState>): void {
    Object.assign(this.state, changes);
    this.showTitle();
    this.stateChanged.emit();
  }

  private showTitle(): void {
    this.title.label = this.path ? PathExt.basename(this.path) : DASHBOARD;
    this.title.caption = this.path ? `${DASHBOARD}: ${this.path}` : DASHBOARD;
    const others = this.title.className.split(" ").filter((name) => name !== DIRTY);
    this.title.className = [...others, ...(this.state.dirty || this.isTypingUnrecorded ? [DIRTY] : [])].join(
      " ",
    );
  }

  /** The old dashboard stays in sight, so that what was being typed can still be copied. */
  private displayAboveDimmed(content: Widget): void {
    const dashboard = this.widgets.find((widget) => !widget.hasClass("srgm-notice"));
    if (!dashboard) return this.display(content);
    dashboard.node.style.cssText = "opacity: 0.3; filter: grayscale(1)";
    this.insertWidget(0, content);
    this.node.scrollTop = 0;
  }

  private display(content: Widget): void {
    this.typedIn = null;
    [...this.widgets].forEach((old) => old.dispose());
    this.addWidget(content);
  }

  /** An old kernel goes after the new one is up: by then Jupyter is no longer busy restarting it. */
  private async stopKernels(except?: Session.ISessionConnection): Promise<void> {
    if (except && except !== this.session) return;
    const old = sessionsOf(this.services, this.state.id).filter(({ id }) => id !== except?.id);
    await Promise.allSettled(old.map(({ id }) => this.services.sessions.shutdown(id)));
  }
}

/** Whether the work ended, well or badly, after a short wait. */
function briefly(work: Promise<unknown>): Promise<boolean> {
  const ended = work.catch(console.warn).then(() => true);
  return Promise.race([ended, new Promise<boolean>((resolve) => setTimeout(resolve, PATIENCE, false))]);
}
