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
  addEventListener("beforeunload", ask);
  return () => removeEventListener("beforeunload", ask);
}

export default { initialize };
