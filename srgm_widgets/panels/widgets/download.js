// Asks the kernel for the file on each click, so that a download is never out of date.
function render({ model, el }) {
  let waitingFor = null;
  const button = Object.assign(document.createElement("button"), {
    className: "jupyter-button widget-button",
    textContent: model.get("description"),
    onclick: () => {
      waitingFor = Math.random();
      button.textContent = "Preparing…";
      model.send({ request: waitingFor });
    },
  });

  function receive({ request, name }, buffers) {
    if (request !== waitingFor) return;
    button.textContent = model.get("description");
    if (!name) return;
    const href = URL.createObjectURL(new Blob(buffers, { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  model.on("msg:custom", receive);
  el.append(button);
  return () => model.off("msg:custom", receive);
}

export default { render };
