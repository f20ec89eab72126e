// A table of bugs with a search box, headings that sort, and a waiver on each row.
// Every text is set as text, and never as markup. It uses elements.js.
const FIELDS = ["key", "title", "severity", "status", "component", "planned", "age", "link", "rank", "isOpen"];
const COLUMNS = [
  { field: "key", title: "Bug" },
  { field: "title", title: "Title" },
  { field: "severity", title: "Severity", sortBy: "rank" },
  { field: "status", title: "Status" },
  { field: "component", title: "Component" },
  { field: "planned", title: "Planned for" },
  { field: "age", title: "Age (days)" },
];
const ROWS_AT_ONCE = 50;
const inNaturalOrder = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" }).compare;

function button(label, onclick, name = label) {
  return element("button", { type: "button", textContent: label, ariaLabel: name, onclick });
}

// Returns a row from the kernel as an object. Its `words` are what the search looks in.
function bugOf(row) {
  const bug = Object.fromEntries(FIELDS.map((field, place) => [field, row[place]]));
  return { ...bug, words: row.slice(0, FIELDS.indexOf("age")).join("\n").toLowerCase() };
}

function keyCell({ key, link }) {
  if (!/^https?:\/\//i.test(link)) return key;
  return element("a", { href: link, target: "_blank", rel: "noopener noreferrer" }, key);
}

// Make a group of buttons and links one stop for Tab. The arrows move within it, Up and Down by rows.
function oneTabStop(group) {
  const controls = () => [...group.querySelectorAll("a, button")].filter((node) => !node.closest("form"));
  function mark() {
    const all = controls();
    const stop = all.includes(document.activeElement) ? document.activeElement : all[0];
    for (const node of all) node.tabIndex = node === stop ? 0 : -1;
  }
  group.addEventListener("focusin", mark);
  group.addEventListener("keydown", (event) => {
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (!step || !controls().includes(event.target)) return;
    const isAlike = (node) => node.tagName === event.target.tagName;
    const isVertical = event.key === "ArrowUp" || event.key === "ArrowDown";
    const line = controls().filter((node) => node.offsetParent && (!isVertical || isAlike(node)));
    line[line.indexOf(event.target) + step]?.focus();
    event.preventDefault();
    event.stopPropagation();
  });
  new MutationObserver(mark).observe(group, { childList: true });
}

function render({ model, el }) {
  const send = (action, ...given) => model.send({ action, arguments: given });
  const lists = element("div", { className: "srgm-bug-lists", role: "group", ariaLabel: "Lists of bugs" });
  const search = element("input", { type: "search", placeholder: "Search", ariaLabel: "Search the bugs" });
  const head = element("thead");
  const body = element("tbody");
  const scroller = element("div", { className: "srgm-bug-rows" }, element("table", {}, head, body));
  const footer = element("footer", { role: "status" });
  const reason = element("input", { required: true, pattern: ".*\\S.*", placeholder: "Why it may ship" });
  const name = element("input", { required: true, pattern: ".*\\S.*", placeholder: "Who says so" });
  const form = element(
    "form",
    {},
    element("label", {}, "Reason", reason),
    element("label", {}, "Waived by", name),
    element("button", {}, "Save the waiver"),
    button("Cancel", () => showForm(null)),
  );
  let bugs = [];
  let columns = COLUMNS;
  let sorting = null;
  let mostShown = ROWS_AT_ONCE;
  let waiving = null;

  // Drawing replaces the buttons, so the focus is handed to the one that takes their place.
  function keepingFocus(draw, id = document.activeElement?.dataset?.bugFocus) {
    const typing = form.contains(document.activeElement) && document.activeElement;
    draw();
    const successor = [...el.querySelectorAll("[data-bug-focus]")].find((node) => node.dataset.bugFocus === id);
    (successor || typing || null)?.focus({ preventScroll: true });
  }

  function focusable(node, id) {
    node.dataset.bugFocus = id;
    return node;
  }

  // Opens the waiver's form below the bug with this key. Null closes it.
  function showForm(key) {
    const asked = waiving;
    waiving = key;
    name.value ||= model.get("signer");
    keepingFocus(drawRows, `row ${asked}`);
    if (key === null) return;
    reason.focus({ preventScroll: true });
    reason.select();
    form.scrollIntoView({ block: "nearest" });
  }

  function waiverOf({ key }) {
    const waivers = model.get("waivers");
    const [words, holds] = Object.hasOwn(waivers, key) ? waivers[key] : [];
    return { words, holds };
  }

  function actionsOf(bug) {
    const { words, holds } = waiverOf(bug);
    const actions = [];
    if (bug.isOpen && !holds && model.get("signer") !== null) {
      actions.push(button(words ? "Waive again" : "Waive", () => showForm(bug.key), `Waive ${bug.key}`));
    }
    if (words) {
      // The second click of a double click must not undo a waiver that has just appeared under the pointer.
      const takeBack = (event) => {
        if (event.detail < 2) send("unwaive", bug.key);
      };
      actions.push(button("Take back", takeBack, `Take back the waiver of ${bug.key}`));
    }
    if (actions.length) focusable(actions[0], `row ${bug.key}`);
    return actions;
  }

  // Returns a bug's row, and a second row if it has a waiver or the form is open on it.
  function rowsOf(bug) {
    const cells = columns.map(({ field }) =>
      element("td", { className: `srgm-bug-${field}` }, field === "key" ? keyCell(bug) : String(bug[field])),
    );
    const { words, holds } = waiverOf(bug);
    let state = "";
    if (words) state = holds ? "srgm-waived" : "srgm-lapsed";
    const row = element("tr", { className: state }, ...cells, element("td", {}, ...actionsOf(bug)));
    const below = bug.key === waiving ? form : words;
    if (!below) return [row];
    const wide = element("td", { colSpan: columns.length }, below);
    return [row, element("tr", { className: `srgm-bug-note ${state}` }, element("td"), wide)];
  }

  // Returns the bugs that hold every word in the search box, in the chosen order.
  function matching() {
    const sought = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const found = bugs.filter((bug) => {
      const words = bug.words + (waiverOf(bug).words ?? "").toLowerCase();
      return sought.every((word) => words.includes(word));
    });
    if (!sorting) return found;
    const field = sorting.column.sortBy ?? sorting.column.field;
    const compare = typeof bugs[0]?.[field] === "number" ? (a, b) => a - b : inNaturalOrder;
    return found.sort((a, b) => sorting.sign * compare(a[field], b[field]));
  }

  function drawRows() {
    const found = matching();
    const shown = found.slice(0, mostShown);
    const { scrollTop } = scroller;
    body.replaceChildren(...shown.flatMap(rowsOf));
    scroller.scrollTop = scrollTop;
    const showMore = () => {
      mostShown *= 4;
      keepingFocus(drawRows);
    };
    const [some, all] = [shown.length, found.length].map((count) => count.toLocaleString("en"));
    if (!found.length) footer.replaceChildren("No bug in this list matches.");
    else if (some === all) footer.replaceChildren(search.value ? `${all} found.` : "");
    else footer.replaceChildren(`The first ${some} of ${all}. `, focusable(button("Show more", showMore), "more"));
  }

  function drawHead() {
    const headings = columns.map((column) => {
      const sign = sorting?.column === column ? sorting.sign : 0;
      const sort = () => {
        sorting = { column, sign: sign === 1 ? -1 : 1 };
        scroller.scrollTop = 0;
        keepingFocus(() => {
          drawHead();
          drawRows();
        });
      };
      const ariaSort = { 1: "ascending", 0: "none", [-1]: "descending" }[sign];
      const label = focusable(button(column.title, sort, `Sort by ${column.title}`), `sort ${column.field}`);
      return element("th", { className: `srgm-bug-${column.field}`, scope: "col", ariaSort }, label);
    });
    head.replaceChildren(element("tr", {}, ...headings, element("th", { ariaLabel: "Waiver" })));
  }

  function drawLists() {
    const choices = model.get("lists").map(([label, size]) => {
      const choice = button(`${label} (${size.toLocaleString("en")})`, () => send("pick", label));
      choice.ariaPressed = label === model.get("chosen");
      return focusable(choice, `list ${label}`);
    });
    lists.replaceChildren(...choices);
  }

  function takeBugs() {
    bugs = model.get("bugs").map(bugOf);
    columns = COLUMNS.filter(({ field }) => bugs.some((bug) => bug[field] !== ""));
    mostShown = ROWS_AT_ONCE;
    drawHead();
    drawRows();
  }

  search.oninput = () => {
    scroller.scrollTop = 0;
    drawRows();
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    send("waive", waiving, reason.value, name.value);
    showForm(null);
  };
  form.onkeydown = (event) => {
    if (event.key === "Escape") showForm(null);
  };
  model.on("change:lists change:chosen", () => keepingFocus(drawLists));
  model.on("change:bugs", () => keepingFocus(takeBugs));
  model.on("change:waivers change:signer", () => keepingFocus(drawRows));
  // The kernel sends a message when a concern's bugs are to be brought into sight.
  model.on("msg:custom", () => {
    search.value = "";
    drawRows();
    el.scrollIntoView({ block: "nearest" });
  });

  [lists, head, body].forEach(oneTabStop);
  el.classList.add("srgm-bugs", "tex2jax_ignore", "mathjax_ignore");
  el.append(element("header", {}, lists, search), scroller, footer);
  drawLists();
  takeBugs();
}

export default { render };
