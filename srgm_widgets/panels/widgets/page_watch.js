// How many milliseconds a connection may be down before the page says so.
const PATIENCE = 2000;
const IN_VOILA = !!document.querySelector("#rendered_cells");
const REMEDY = IN_VOILA ? "reload the page" : "run the notebook's cells again";
const STOPPED = `The kernel has stopped, so these answers no longer follow the inputs. To start afresh, ${REMEDY}.`;
const UNREACHABLE = `The kernel cannot be reached, so these answers may be out of date. If it does not come back, ${REMEDY}.`;

// Once a question is answered, the next may take its place before the second click of a double click.
function ignoreRepeat(event) {
  const isRepeat = event.type === "click" ? event.detail > 1 : event.repeat && event.key === "Enter";
  if (!isRepeat || !event.target.closest?.(".srgm-remedy")) return;
  event.preventDefault();
  event.stopImmediatePropagation();
}

// Our lists and charts keep their keys from Jupyter, but saving must work from anywhere.
function letSaveThrough(event) {
  const keeper = event.target.closest?.(".srgm [data-lm-suppress-shortcuts]");
  if (!keeper || !(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "s") return;
  delete keeper.dataset.lmSuppressShortcuts;
  setTimeout(() => (keeper.dataset.lmSuppressShortcuts = "true"));
}

if (!window.srgmWatchesInput) {
  window.srgmWatchesInput = true;
  for (const type of ["click", "keydown"]) addEventListener(type, ignoreRepeat, true);
  addEventListener("keydown", letSaveThrough, true);
}

// The style sheet dims whatever stands beside a sentence in this widget.
function render({ model, el }) {
  const kernel = model.widget_manager.kernel;
  if (!kernel) return;
  let hasStopped = false;
  let timer;

  function say(text) {
    if (hasStopped) return;
    const sentence = Object.assign(document.createElement("p"), { className: "srgm-gone", role: "alert", textContent: text });
    el.replaceChildren(...(text ? [sentence] : []));
  }

  function stop() {
    say(STOPPED);
    hasStopped = true;
  }

  function onConnection(_, status) {
    if (status !== "connected") timer ??= setTimeout(() => say(UNREACHABLE), PATIENCE);
    // It may be another kernel by now, so only an answer from this widget counts.
    else if (timer) model.send("Are you there?");
  }

  function onAnswer() {
    clearTimeout(timer);
    timer = undefined;
    say("");
  }

  const listeners = [
    [kernel.statusChanged, (_, status) => ["restarting", "autorestarting", "dead"].includes(status) && stop()],
    [kernel.iopubMessage, (_, { header }) => header.msg_type === "shutdown_reply" && stop()],
    [kernel.disposed, stop],
    [kernel.connectionStatusChanged, onConnection],
  ];
  for (const [signal, listener] of listeners) signal.connect(listener);
  model.on("msg:custom", onAnswer);
  return () => {
    for (const [signal, listener] of listeners) signal.disconnect(listener);
    clearTimeout(timer);
  };
}

export default { render };
