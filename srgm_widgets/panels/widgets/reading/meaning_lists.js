// The statuses and the severities. Each list is one stop for Tab, and the arrow keys move within it.
// It uses elements.js.

function render({ model, el }) {
  el.classList.add("srgm-meanings", "tex2jax_ignore", "mathjax_ignore");
  const send = (action, name = "") => model.send({ action, name });

  function button(text, label, action, name) {
    const node = element("button", { type: "button", title: label, onclick: () => send(action, name) }, text);
    node.setAttribute("aria-label", label);
    return node;
  }

  function row({ name, bugs, isUnclear }, ...controls) {
    const words = element("span", { title: name, textContent: name });
    const count = element("small", { textContent: bugs.toLocaleString("en") });
    const mark = isUnclear ? [element("b", { title: "Check this one", textContent: "?" })] : [];
    const node = element("li", { className: isUnclear ? "srgm-unclear" : "" }, words, ...mark, count, ...controls);
    node.dataset.name = name;
    return node;
  }

  function statusRow(status) {
    const { name, state } = status;
    const toggle = button(state, `${name} is closed`, state === "closed" ? "open" : "closed", name);
    toggle.title = `Count ${name} as ${state === "closed" ? "open" : "closed"}`;
    toggle.setAttribute("role", "switch");
    toggle.setAttribute("aria-checked", state === "closed");
    return row(status, toggle);
  }

  function severityRow(severity) {
    const { name, canBeRemoved } = severity;
    const moves = [
      button("⤒", `Make ${name} the most severe`, "first", name),
      button("↑", `Move ${name} up`, "up", name),
      button("↓", `Move ${name} down`, "down", name),
    ];
    if (canBeRemoved) moves.unshift(button("×", `Remove ${name}`, "remove", name));
    return row(severity, ...moves);
  }

  // Returns a titled list: its element, and a function that shows rows in it.
  function group(title, hint, ...below) {
    const list = element("ul");
    const heading = element("div", {}, element("strong", {}, title), " ", element("small", {}, hint));
    const node = element("div", {}, heading, list, ...below);
    node.setAttribute("role", "group");
    node.setAttribute("aria-label", title);
    const buttons = () => [...list.querySelectorAll("button")];
    const stopAt = (stop) => buttons().forEach((one) => (one.tabIndex = one === stop ? 0 : -1));
    // Buttons are counted from the end of their row, since only some rows begin with one that removes.
    const fromEnd = (one) => [...one.parentNode.children].reverse().indexOf(one);
    const buttonIn = (item, place) => (item ? [...item.querySelectorAll("button")].reverse()[place] : undefined);

    list.addEventListener("focusin", (event) => stopAt(event.target));
    list.dataset.lmSuppressShortcuts = "true"; // In a notebook, the arrows would move between cells.
    list.onkeydown = (event) => {
      const item = event.target.parentNode;
      const place = fromEnd(event.target);
      const targets = {
        ArrowUp: buttonIn(item.previousSibling, place),
        ArrowDown: buttonIn(item.nextSibling, place),
        ArrowLeft: buttonIn(item, place + 1),
        ArrowRight: buttonIn(item, place - 1),
      };
      if (!(event.key in targets)) return;
      event.preventDefault();
      event.stopPropagation();
      targets[event.key]?.focus();
    };

    function show(rows) {
      const focused = list.contains(document.activeElement) && document.activeElement;
      const [name, place] = focused ? [focused.parentNode.dataset.name, fromEnd(focused)] : [];
      const scrolled = list.scrollTop;
      list.replaceChildren(...rows);
      list.scrollTop = scrolled;
      node.hidden = !rows.length;
      stopAt(buttons()[0]);
      // The focus follows its status or severity, so that a key can be pressed again.
      if (!focused) return;
      const sameRow = rows.find((item) => item.dataset.name === name);
      const successor = buttonIn(sameRow, place) ?? buttons()[0];
      successor?.focus();
    }
    return { node, show };
  }

  const another = element("input", { type: "text", placeholder: "Add one that no bug has yet" });
  another.setAttribute("aria-label", "Add a severity");
  another.dataset.lmSuppressShortcuts = "true";
  another.onkeydown = (event) => {
    if (event.key !== "Enter" || !another.value.trim()) return;
    send("first", another.value);
    another.value = "";
  };
  const confirm = button("Use this order", "Use this order", "confirm");
  const statuses = group("Statuses", "click to change");
  const severities = group("Severities", "most severe first", element("footer", {}, another, confirm));
  el.append(statuses.node, severities.node);

  function draw() {
    const lists = { statuses: [], severities: [], ...model.get("lists") };
    statuses.show(lists.statuses.map(statusRow));
    severities.show(lists.severities.map(severityRow));
    confirm.hidden = !lists.severities.some((severity) => severity.isUnclear);
  }
  model.on("change:lists", draw);
  draw();
}

export default { render };
