// A small button that unfolds the formats. The kernel makes the file on each click, so it is never out of date.
const ICON = `<svg viewBox="0 0 16 16" width="14" height="14" aria-hidden="true">
  <path d="M8 2v8M4.5 6.5 8 10l3.5-3.5M3 13.5h10" fill="none" stroke="currentColor" stroke-width="1.5"/></svg>`;

function render({ model, el }) {
  const waiting = new Set();
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const opener = make("button", { innerHTML: ICON, title: "Download", onclick: () => unfold(formats.hidden) });
  const formats = make("div", { className: "srgm-formats" });
  const note = make("span", { className: "srgm-menu-note", role: "status" });

  function unfold(open) {
    formats.hidden = !open;
    opener.ariaExpanded = String(open);
    if (!waiting.size) note.textContent = "";
  }

  function ask(kind) {
    const request = Math.random();
    waiting.add(request);
    note.textContent = "Preparing…";
    opener.focus();
    unfold(false);
    model.send({ request, kind });
  }

  function receive({ request, name }, buffers) {
    if (!waiting.delete(request)) return;
    note.textContent = name ? "" : "The file could not be made.";
    if (!name) return;
    const href = URL.createObjectURL(new Blob(buffers, { type: "application/octet-stream" }));
    make("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  for (const kind of ["png", "svg", "csv"]) {
    formats.append(make("button", { textContent: kind.toUpperCase(), onclick: () => ask(kind) }));
  }
  // Safari gives a clicked button no focus, and the menu would fold before the click arrived.
  formats.onmousedown = (event) => event.preventDefault();
  el.addEventListener("focusout", ({ relatedTarget }) => el.contains(relatedTarget) || unfold(false));
  el.onkeydown = ({ key }) => {
    if (key !== "Escape") return;
    opener.focus();
    unfold(false);
  };
  // Otherwise the notebook takes Enter and Escape for itself.
  el.dataset.lmSuppressShortcuts = "true";

  const rename = () => opener.setAttribute("aria-label", `Download chart: ${model.get("title")}`);
  model.on("change:title", rename);
  model.on("msg:custom", receive);
  rename();
  unfold(false);
  el.append(opener, formats, note);
  return () => model.off("msg:custom", receive);
}

export default { render };
