// The file's first rows. All its menus are one stop for Tab, and Left and Right move between them.
// It uses elements.js.

// Long text is cut short by the style, and shown whole under the pointer.
const text = (content) => element("span", { title: content, textContent: content });

function render({ model, el }) {
  const caption = element("summary");
  const scroller = element("div", { tabIndex: -1 });
  el.append(element("details", { className: "srgm-preview tex2jax_ignore mathjax_ignore", open: true }, caption, scroller));
  let menus = [];

  function stopAt(menu) {
    for (const other of menus) other.tabIndex = other === menu ? 0 : -1;
  }

  function roleMenu([name, role], roles) {
    const menu = element("select", { name }, ...roles.map(([value, label]) => new Option(label, value)));
    menu.value = role;
    menu.setAttribute("aria-label", `Role of ${name}`);
    menu.onchange = () => model.send({ name, role: menu.value });
    menu.onfocus = () => stopAt(menu);
    menu.onkeydown = (event) => {
      const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
      if (!step) return;
      event.preventDefault();
      menus[menus.indexOf(menu) + step]?.focus();
    };
    return menu;
  }

  function draw() {
    const { caption: words = "", above = [], place, menu: roles, columns = [], rows = [] } = model.get("table");
    const focused = menus.find((menu) => menu === document.activeElement)?.name;
    const style = (column) => ({ className: columns[column]?.[1] ? "srgm-in-use" : "" });
    menus = columns.map((column) => roleMenu(column, roles));
    const titles = columns.map(([name], column) => element("th", style(column), menus[column], text(name)));
    const table = element("table");
    for (const line of above) {
      const wide = element("td", { colSpan: rows[0].length - 1 }, element("i", {}, text(line)));
      table.append(element("tr", {}, element("td"), wide));
    }
    if (titles.length) table.append(element("tr", {}, element("th", {}, place), ...titles));
    for (const cells of rows) {
      // The first cell is the row's number, so the file's columns begin at the second.
      table.append(element("tr", {}, ...cells.map((cell, at) => element("td", style(at - 1), text(cell)))));
    }
    caption.textContent = words;
    scroller.replaceChildren(table);
    scroller.tabIndex = menus.length ? -1 : 0;
    stopAt(menus[0]);
    menus.find((menu) => menu.name === focused)?.focus();
  }

  model.on("change:table", draw);
  model.on("msg:custom", draw);
  draw();
}

export default { render };
