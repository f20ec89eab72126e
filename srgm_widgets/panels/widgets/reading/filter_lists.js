// A list of values for each column. Each is one stop for Tab: its search box, from which the arrows move.
// It uses elements.js.
const MOST_SHOWN = 300;
// A choice is [label, values, rows, isGroup, isKept], as the kernel sends it.
const ALL = ["All", [], null, true, false];
let listsMade = 0;

// Scrolls a box to one of its rows, as soon as the box has a size.
function scrollWhenLaidOut(box, row) {
  const watcher = new ResizeObserver(() => {
    if (!box.clientHeight) return;
    if (row.offsetTop > box.clientHeight / 2) box.scrollTop = row.offsetTop - row.offsetHeight;
    watcher.disconnect();
  });
  watcher.observe(box);
}

// Returns one column's list: its element, and a function that shows the kernel's description of it.
function valueList(send) {
  const id = `srgm-list-${Date.now()}-${listsMade++}`;
  const title = element("label", { className: "srgm-filter-name", htmlFor: id });
  const search = withAttributes(element("input", { id, type: "search", placeholder: "Search", autocomplete: "off" }), {
    role: "combobox",
    "aria-controls": `${id}-values`,
    "aria-expanded": "true",
    "aria-autocomplete": "list",
  });
  search.title = "Up and Down move. Enter ticks a value, and Shift+Enter leaves it out.";
  const box = element("div", { id: `${id}-values`, tabIndex: -1 });
  withAttributes(box, { role: "listbox", "aria-multiselectable": "true" });
  const node = element("div", { className: "srgm-filter tex2jax_ignore mathjax_ignore" });
  node.append(title, search, box);
  let list;
  let shown; // The choices that match the search.
  let active = 0; // The place among them that Enter would tick.

  const pick = ([, values], leaveOut) => send({ name: list.name, values, leave_out: leaveOut });

  function option(choice, place) {
    const [label, values, rows, isGroup, isKept] = choice;
    const isOmitted = values.length > 0 && list.omitted.includes(label);
    const ticked = values.length ? isKept : !list.isFiltered;
    const row = element("div", { id: `${id}-${place}`, title: label });
    withAttributes(row, { role: "option", "aria-selected": ticked });
    row.classList.toggle("srgm-group", isGroup);
    row.classList.toggle("srgm-none", rows === 0);
    row.classList.toggle("srgm-omitted", isOmitted);
    if (isOmitted) row.setAttribute("aria-description", "left out");
    const drop = element("b", { title: `${isOmitted ? "Bring back" : "Leave out"} ${label}` });
    drop.setAttribute("aria-hidden", "true");
    row.append(element("span", { textContent: label }), " ");
    if (values.length) row.append(drop, element("small", { textContent: rows.toLocaleString("en") }));
    row.onmousedown = (event) => event.preventDefault(); // The focus is to stay in the search box.
    row.onclick = (event) => {
      search.focus({ preventScroll: true });
      move(place);
      pick(choice, event.target === drop);
    };
    return row;
  }

  function move(place, reveal = false) {
    active = Math.max(0, Math.min(place, shown.length - 1));
    [...box.children].forEach((row, index) => row.classList.toggle("srgm-active", index === active));
    search.setAttribute("aria-activedescendant", shown.length ? `${id}-${active}` : "");
    if (reveal) box.children[active]?.scrollIntoView({ block: "nearest" });
  }

  function draw() {
    const sought = search.value.trim().toLowerCase();
    const matches = list.choices.filter(([label]) => label.toLowerCase().includes(sought));
    // Labels that begin with the search come first.
    const rank = ([label]) => (label.toLowerCase().startsWith(sought) ? 0 : 1);
    const offered = sought ? matches.sort((a, b) => rank(a) - rank(b)) : [ALL, ...matches];
    shown = offered.slice(0, MOST_SHOWN);
    const more = offered.length - shown.length;
    const scrolled = box.scrollTop;
    box.replaceChildren(...shown.map(option));
    if (more) box.append(element("i", {}, `${more.toLocaleString("en")} more: search to find them`));
    else if (!matches.length) box.append(element("i", {}, "No such value"));
    box.scrollTop = scrolled;
    move(active);
  }

  search.oninput = () => {
    active = box.scrollTop = 0;
    draw();
  };
  search.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: 6, PageUp: -6 }[event.key];
    const picks = event.key === "Enter" || (event.key === " " && !search.value);
    if (!step && !picks) return;
    event.preventDefault();
    event.stopPropagation();
    if (step) move(active + step, true);
    else if (shown.length) pick(shown[active], event.shiftKey);
  };
  search.dataset.lmSuppressShortcuts = "true"; // In a notebook, Shift+Enter would run the cell.

  function show(next) {
    const isNew = !list;
    list = next;
    title.textContent = list.title;
    title.title = `Column ${list.name}`;
    box.setAttribute("aria-label", list.title);
    node.classList.toggle("srgm-filtered", list.isFiltered);
    draw();
    // A filter that came with the analysis may lie far down its list.
    if (isNew && list.isFiltered) {
      const first = box.querySelector("[aria-selected=true], .srgm-omitted");
      if (first) scrollWhenLaidOut(box, first);
    }
  }
  return { node, show };
}

function render({ model, el }) {
  const send = (message) => model.send(message);
  let lists = new Map();
  function update() {
    // A list that stays is kept, with its search, its place and the focus.
    const next = new Map(model.get("lists").map(({ name }) => [name, lists.get(name) ?? valueList(send)]));
    for (const [name, { node }] of lists) if (!next.has(name)) node.remove();
    model.get("lists").forEach((list, place) => {
      const { node, show } = next.get(list.name);
      if (el.children[place] !== node) el.insertBefore(node, el.children[place] ?? null);
      show(list);
    });
    lists = next;
  }
  el.classList.add("srgm-filters");
  model.on("change:lists", update);
  update();
}

export default { render };
