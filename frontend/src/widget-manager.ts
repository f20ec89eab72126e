import { registerWidgetManager, WidgetManager, WidgetRenderer } from "@jupyter-widgets/jupyterlab-manager";
import { IRenderMimeRegistry, MimeModel } from "@jupyterlab/rendermime";
import { Session } from "@jupyterlab/services";

const WIDGET_VIEW = "application/vnd.jupyter.widget-view+json";

/**
 * Resolves once the manager knows the widgets that the kernel already has.
 *
 * Only a registered manager hears of bqplot and anywidget, and ipywidgets registers managers only for
 * notebooks. So it is given a stand-in with the few parts of a notebook's context that it reads.
 */
export function connectWidgetManager(
  session: Session.ISessionConnection,
  rendermime: IRenderMimeRegistry,
): Promise<WidgetManager> {
  const { kernelChanged, statusChanged, connectionStatusChanged } = session;
  const context = {
    sessionContext: {
      ready: Promise.resolve(),
      session,
      kernelChanged,
      statusChanged,
      connectionStatusChanged,
    },
    saveState: { connect: () => true },
    model: { getMetadata: () => undefined },
  };
  return new Promise((resolve) => {
    const receiver = {
      set manager(manager: WidgetManager) {
        manager.restored.connect(() => resolve(manager));
      },
    };
    const registration = registerWidgetManager(
      context as unknown as WidgetManager["context"],
      rendermime.clone(),
      [receiver as unknown as WidgetRenderer].values(),
    );
    session.disposed.connect(() => registration.dispose());
  });
}

export function createRenderer(manager: WidgetManager): WidgetRenderer {
  return manager.rendermime.createRenderer(WIDGET_VIEW) as WidgetRenderer;
}

export function viewOf(modelId: string): MimeModel {
  return new MimeModel({ trusted: true, data: { [WIDGET_VIEW]: { model_id: modelId } } });
}
