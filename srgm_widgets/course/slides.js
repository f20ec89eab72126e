// In Lab 4.7, jupyterlab-deck's own keys do not reach it, and Lab's would fold a slide or open its notes.
// So while it presents, these keys press its arrows. A clicker sends PageDown and PageUp.
window.srgmTurnSlide ??= (event) => {
  const forward = ["ArrowRight", "ArrowDown", "PageDown", " "];
  const back = ["ArrowLeft", "ArrowUp", "PageUp"];
  const direction = forward.includes(event.key) ? "forward" : back.includes(event.key) ? "back" : null;
  const arrow = document.querySelector(`.jp-Deck-Remote .jp-deck-mod-direction-${direction}`);
  if (!arrow || document.body.dataset.jpDeckMode !== "presenting") return;

  const isInControl = event.target.closest("input, select, textarea, .cm-editor, .noUi-handle, .jp-Dialog");
  if (isInControl && !event.key.startsWith("Page")) return;

  event.preventDefault();
  event.stopImmediatePropagation();
  arrow.closest("button").click();
};
window.addEventListener("keydown", window.srgmTurnSlide, true);
