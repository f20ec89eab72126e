import { Widget } from "@lumino/widgets";

function element<K extends "div" | "p" | "select" | "button">(tag: K, properties: Partial<HTMLElement>) {
  const node = document.createElement(tag);
  Object.assign(node, properties);
  return node;
}

/** A line of text in place of the dashboard. */
export function notice(text: string, role = "status"): Widget {
  const node = element("div", { className: "srgm-notice", role });
  node.style.cssText = "padding: 32px; max-width: 640px; font-size: 15px; color: var(--jp-ui-font-color1)";
  node.append(element("p", { textContent: text }));
  return new Widget({ node });
}

/** The reason, and a button to try again: with another kernel, if there is a choice. */
export function failureNotice(
  reason: string,
  kernels: { name: string; label: string }[],
  retry: (kernelName?: string) => void,
): Widget {
  const menu = element("select", { ariaLabel: "Kernel", hidden: kernels.length < 2 });
  menu.append(...kernels.map(({ name, label }) => new Option(label, name)));
  menu.style.cssText = "height: 32px; color: inherit; background: var(--jp-layout-color1)";
  const button = element("button", {
    className: "jp-mod-styled jp-mod-accept",
    textContent: "Try again",
    onclick: () => retry(menu.value || undefined),
  });
  button.style.margin = "16px 12px 0 0";
  const widget = notice(`The dashboard is not running. ${reason}`, "alert");
  widget.node.append(button, menu);
  return widget;
}
