import { PathExt } from "@jupyterlab/coreutils";
import { IRenderMimeRegistry } from "@jupyterlab/rendermime";
import { ServiceManager, Session } from "@jupyterlab/services";
import { JSONObject } from "@lumino/coreutils";
import { Panel, Widget } from "@lumino/widgets";

import { dashboardIcon } from "./icons";
import { ask, pythonKernels, reasonFor, sessionPath, startSession, whenLost } from "./kernel";
import { DASHBOARD } from "./names";
import { failureNotice, notice } from "./notice";
import { connectWidgetManager, createRenderer, viewOf } from "./widget-manager";

/** All that a reload must remember. The settings themselves stay in the kernel. */
export type TabState = { id: string; folder: string; file: string | null; options: JSONObject };

/** A dashboard with a kernel of its own. It is not a document, so Jupyter has nothing to save over. */
export class DashboardTab extends Panel {
  private session: Session.ISessionConnection | null = null;
  private onShown: (() => void) | null = null;

  constructor(
    readonly state: TabState,
    private services: ServiceManager.IManager,
    private rendermime: IRenderMimeRegistry,
  ) {
    super();
    this.id = `srgm-${state.id}`;
    this.addClass("srgm-tab");
    this.title.label = state.file ?? DASHBOARD;
    this.title.caption = state.file ? `${DASHBOARD}: ${PathExt.join(state.folder, state.file)}` : DASHBOARD;
    this.title.icon = dashboardIcon;
    this.title.closable = true;
    this.node.tabIndex = -1;
    this.node.style.cssText =
      "overflow: auto; outline: none; padding: 8px 12px; background: var(--jp-layout-color0)";
  }

  /** Show the dashboard of a kernel that outlived the page. */
  resume(model: Session.IModel): void {
    void this.run(async () => this.services.sessions.connectTo({ model }));
  }

  start(kernelName?: string): void {
    void this.run(async () => {
      await this.stopKernel();
      const path = sessionPath(this.state.folder, this.state.id);
      return startSession(this.services, path, this.title.caption, kernelName);
    });
  }

  protected onActivateRequest(): void {
    this.node.focus({ preventScroll: true });
  }

  protected onAfterShow(): void {
    this.onShown?.();
  }

  protected onCloseRequest(): void {
    this.dispose();
    void this.stopKernel();
  }

  private async run(connect: () => Promise<Session.ISessionConnection>): Promise<void> {
    this.display(notice("Starting the dashboard…"));
    try {
      const session = (this.session = await connect());
      if (this.isDisposed) return await this.stopKernel();
      const lost = whenLost(session);
      await Promise.race([this.render(session), lost]);
      await lost;
    } catch (error) {
      if (this.isDisposed) return;
      this.onShown = null;
      this.display(failureNotice(reasonFor(error), pythonKernels(this.services), (name) => this.start(name)));
    }
  }

  private async render(session: Session.ISessionConnection): Promise<void> {
    await ask(session, "prepare");
    const manager = await connectWidgetManager(session, this.rendermime);
    const { file, options } = this.state;
    const { modelId } = await ask<{ modelId: string }>(session, "dashboard", { file, options });
    // bqplot cannot lay out a figure that has no size.
    if (!this.isVisible) await new Promise<void>((resolve) => (this.onShown = resolve));
    const renderer = createRenderer(manager);
    this.display(renderer);
    await renderer.renderModel(viewOf(modelId));
  }

  private display(content: Widget): void {
    [...this.widgets].forEach((old) => old.dispose());
    this.addWidget(content);
  }

  private async stopKernel(): Promise<void> {
    const session = this.session;
    this.session = null;
    if (session && !session.isDisposed) await session.shutdown();
  }
}
