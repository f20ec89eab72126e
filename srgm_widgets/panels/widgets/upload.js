// Sends a file in pieces. One large message would break Jupyter's websocket, and tell nobody.
const PIECE = 2_000_000;

function render({ model, el }) {
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true });
  const button = Object.assign(document.createElement("button"), {
    className: "jupyter-button widget-button mod-primary",
    textContent: "Choose a file",
    onclick: () => input.click(),
  });
  const hint = document.createElement("span");
  hint.textContent = model.get("hint");

  async function send(file) {
    const { name, size } = file;
    if (size > model.get("max_bytes")) {
      model.send({ name, size, offset: 0 });
      return;
    }
    try {
      const bytes = await file.arrayBuffer();
      for (let offset = 0; offset === 0 || offset < size; offset += PIECE) {
        model.send({ name, size, offset }, undefined, [bytes.slice(offset, offset + PIECE)]);
      }
    } catch {
      model.send({ name, size, offset: 0 });
    }
  }

  input.onchange = async () => {
    if (input.files.length) await send(input.files[0]);
    input.value = ""; // Choosing the same file again must count as a change.
  };
  el.ondragover = (event) => event.preventDefault();
  el.ondrop = (event) => {
    event.preventDefault();
    event.stopPropagation();
    if (event.dataTransfer.files.length) send(event.dataTransfer.files[0]);
  };
  el.classList.add("srgm-drop");
  el.append(input, button, hint);
}

export default { render };
