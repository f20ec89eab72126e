// Follows the pointer or the arrow keys across a chart, with a thin line and the values there.
// It uses elements.js, readout_values.js and readout_words.js.
const SNAP_PIXELS = 8;

function readingRow(chart, { series, low, high }) {
  const key = element("i");
  key.style.background = series.colour;
  return element("div", {}, key, element("span", {}, `${series.name} `), element("b", {}, rangeText(chart.y, low, high)));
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
  const surface = element("div", { className: "srgm-surface" });
  const rule = element("div", { className: "srgm-rule" });
  const tip = element("div", { className: "srgm-tip tex2jax_ignore mathjax_ignore" });
  // The live region stays on the page: one that appears with its text is not announced.
  const status = element("div", {}, tip);
  let chart = null;
  let at = null;

  const numbers = () => (chart ??= JSON.parse(model.get("numbers") || "null"));
  const plot = () => el.parentElement.querySelector(".plotarea_background")?.getBoundingClientRect();

  // Shows the values at a place on the x axis. Null hides them.
  function show(place) {
    at = place;
    const area = at === null ? null : plot();
    const readings = area ? readingsAt(chart, at) : [];
    rule.hidden = tip.hidden = !readings.length;
    if (tip.hidden) return;
    const box = el.getBoundingClientRect();
    const left = area.left - box.left + shareOf(chart.x, at) * area.width;
    const top = area.top - box.top;
    tip.replaceChildren(element("div", {}, placeText(chart.x, at)), ...readings.map((one) => readingRow(chart, one)));
    const beside = left > box.width / 2 ? left - tip.offsetWidth - 10 : left + 10;
    Object.assign(rule.style, { left: `${left}px`, top: `${top}px`, height: `${area.height}px` });
    // The tip goes in the half of the plot where most of the values are not.
    const heights = readings.filter((one) => "low" in one).map(({ low }) => shareOf(chart.y, low));
    const valuesAreHigh = heights.filter((height) => height > 0.5).length > heights.length / 2;
    const drop = valuesAreHigh ? Math.max(area.height - tip.offsetHeight - 4, area.height / 2) : 0;
    tip.style.top = `${top + drop}px`;
    tip.style.left = `${Math.max(0, Math.min(beside, box.width - tip.offsetWidth))}px`;
  }

  surface.onpointermove = surface.onpointerdown = ({ clientX }) => {
    const area = plot();
    if (!numbers() || !area?.width) return;
    const share = (clientX - area.left) / area.width;
    const reach = SNAP_PIXELS / area.width;
    const isOutside = share < -reach || share > 1 + reach;
    status.ariaLive = "off";
    show(isOutside ? null : snapped(chart, Math.min(Math.max(share, 0), 1), reach));
  };
  // A finger leaves as soon as it lifts, which is when the values can be read.
  surface.onpointerleave = ({ pointerType }) => {
    if (pointerType !== "touch") show(null);
  };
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
