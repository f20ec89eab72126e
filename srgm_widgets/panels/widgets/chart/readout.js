// Follows the pointer or the arrow keys across a chart, with a thin line and the values there.
const SNAP_PIXELS = 8;

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function readingRow(chart, { series, low, high }) {
  const key = element("i", "");
  key.style.background = series.colour;
  return element("div", "", key, element("span", "", `${series.name} `), element("b", "", rangeText(chart.y, low, high)));
}

// To a screen reader, bqplot's figure is two nameless images and a jumble of ticks. It may arrive after `el`.
function standInForFigure(el) {
  const hide = () => el.parentElement?.querySelector(".bqplot")?.setAttribute("aria-hidden", "true");
  const siblings = new MutationObserver(hide);
  const placing = new ResizeObserver(() => {
    if (el.parentElement) siblings.observe(el.parentElement, { childList: true });
    hide();
  });
  placing.observe(el);
  return () => [siblings, placing].forEach((observer) => observer.disconnect());
}

function render({ model, el }) {
  const surface = element("div", "srgm-surface");
  const rule = element("div", "srgm-rule");
  const tip = element("div", "srgm-tip tex2jax_ignore mathjax_ignore");
  // The live region stays on the page: one that appears with its text is not announced.
  const status = element("div", "", tip);
  let chart = null;
  let at = null;

  const numbers = () => (chart ??= JSON.parse(model.get("numbers") || "null"));
  const plot = () => el.parentElement.querySelector(".plotarea_background")?.getBoundingClientRect();

  function show(place) {
    at = place;
    const area = at === null ? null : plot();
    const readings = area ? readingsAt(chart, at) : [];
    rule.hidden = tip.hidden = !readings.length;
    if (tip.hidden) return;
    const box = el.getBoundingClientRect();
    const [left, top] = [area.left - box.left + shareOf(chart.x, at) * area.width, area.top - box.top];
    tip.replaceChildren(element("div", "", placeText(chart.x, at)), ...readings.map((one) => readingRow(chart, one)));
    const beside = left > box.width / 2 ? left - tip.offsetWidth - 10 : left + 10;
    Object.assign(rule.style, { left: `${left}px`, top: `${top}px`, height: `${area.height}px` });
    // In whichever half the values are not.
    const heights = readings.filter((one) => "low" in one).map(({ low }) => shareOf(chart.y, low));
    const upper = heights.filter((height) => height > 0.5).length > heights.length / 2;
    tip.style.top = `${upper ? top + Math.max(area.height - tip.offsetHeight - 4, area.height / 2) : top}px`;
    tip.style.left = `${Math.max(0, Math.min(beside, box.width - tip.offsetWidth))}px`;
  }

  surface.onpointermove = surface.onpointerdown = ({ clientX }) => {
    const area = plot();
    if (!numbers() || !area?.width) return;
    const [share, reach] = [(clientX - area.left) / area.width, SNAP_PIXELS / area.width];
    status.ariaLive = "off";
    show(Math.abs(share - 0.5) > 0.5 + reach ? null : snapped(chart, Math.min(Math.max(share, 0), 1), reach));
  };
  // A finger leaves as soon as it lifts, which is when the values can be read.
  surface.onpointerleave = ({ pointerType }) => pointerType === "touch" || show(null);
  surface.onblur = () => show(null);
  surface.onkeydown = (event) => {
    if (!numbers() || event.altKey || event.ctrlKey || event.metaKey) return;
    const stops = keyStops(chart);
    const moves = {
      ArrowRight: stops.find((stop) => at === null || stop > at) ?? at,
      ArrowLeft: stops.findLast((stop) => at === null || stop < at) ?? at,
      Home: stops[0],
      End: stops.at(-1),
      Escape: null,
    };
    if (!(event.key in moves)) return;
    event.preventDefault();
    event.stopPropagation();
    status.ariaLive = "polite";
    show(moves[event.key] ?? null);
  };

  const rename = () => surface.setAttribute("aria-label", model.get("name"));
  model.on("change:name", rename);
  model.on("change:numbers", () => {
    chart = null;
    show(at !== null && numbers() && inView(chart.x, at) ? at : null);
  });
  surface.tabIndex = 0;
  surface.setAttribute("role", "img");
  surface.setAttribute("aria-description", "The left and right arrow keys read its values.");
  // Otherwise the notebook takes Home, End and Escape for itself.
  surface.dataset.lmSuppressShortcuts = "true";
  status.setAttribute("aria-atomic", "true");
  rename();
  show(null);
  el.append(surface, rule, status);
  return standInForFigure(el);
}

export default { render };
