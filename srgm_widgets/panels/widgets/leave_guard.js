// Voila stops its kernel as soon as the browser asks about leaving, so a visitor who stayed would have a
// dead page. Its listener comes before ours and cannot be removed, so what it does is put off instead.
function keepKernelUntilLeft(kernel) {
  const send = navigator.sendBeacon.bind(navigator);
  let shutdown = null;
  navigator.sendBeacon = (...beacon) => {
    if (!String(beacon[0]).includes("voila/api/shutdown/")) return send(...beacon);
    shutdown = beacon;
    return true;
  };
  kernel.dispose = () => {};
  addEventListener("pagehide", () => shutdown && send(...shutdown));
}

function initialize({ model }) {
  keepKernelUntilLeft(model.widget_manager.kernel);
  const ask = (event) => model.get("unsaved") && event.preventDefault();
  // A box hands its text to the kernel only when it is left.
  const noteTyping = ({ target }) => {
    if (!target.matches(".srgm :read-write:not([type=search])")) return;
    model.set("unsaved", true);
    model.save_changes();
  };
  addEventListener("beforeunload", ask);
  addEventListener("input", noteTyping, true);
  return () => {
    removeEventListener("beforeunload", ask);
    removeEventListener("input", noteTyping, true);
  };
}

export default { initialize };
