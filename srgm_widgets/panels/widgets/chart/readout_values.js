// What a chart's series are worth at a place on its x axis. A share is a place from 0 to 1 along an axis.
const KEY_STEPS = 40; // Presses of an arrow key that cross a continuous chart.
const INFINITY = 1e308; // The kernel sends this in place of infinity, which JSON lacks.

const placed = (axis, value) => (axis.style === "log" ? Math.log10(value) : value);
const unplaced = (axis, place) => (axis.style === "log" ? 10 ** place : place);
const shareOf = (axis, value) => (placed(axis, value) - axis.span[0]) / (axis.span[1] - axis.span[0]);
const inView = (axis, value) => value !== null && Math.abs(shareOf(axis, value) - 0.5) <= 0.5 + 1e-9;
const valueAt = (axis, share) => unplaced(axis, axis.span[0] + share * (axis.span[1] - axis.span[0]));

// Returns the value a `part` of the way along a drawn line, which on a log axis is straight in the logarithm.
function between(axis, from, to, part) {
  if (part <= 0 || part >= 1) return part <= 0 ? from : to;
  if (Math.max(Math.abs(from), Math.abs(to)) >= INFINITY) return Math.abs(from) >= INFINITY ? from : to;
  if (axis.style === "log" && from > 0 && to > 0) return from * (to / from) ** part;
  return from + part * (to - from);
}

// Returns the values of one series at a place on the x axis: one for each time that it passes there.
function crossings(chart, { form, x, y, upper }, at) {
  const sides = upper ? [y, upper] : [y];
  const slack = 1e-9;
  const share = shareOf(chart.x, at);
  const offsets = x.map((value) => (value === null ? NaN : shareOf(chart.x, value) - share));
  if (form === "level") return y;
  if (form === "totals") {
    const last = offsets.findLastIndex((offset) => offset <= slack);
    return last < 0 || offsets.at(-1) < -slack ? [] : [y[last]];
  }
  return offsets.flatMap((offset, i) => {
    if (y[i] === null) return [];
    if (Math.abs(offset) <= slack) return sides.map((side) => side[i]);
    const next = offsets[i + 1];
    const joinsNext = form !== "spots" && y[i + 1] !== null;
    // If the next point is at the place itself, it is counted in its own turn.
    const passesBetween = offset * next < 0 && Math.abs(next) > slack;
    if (!joinsNext || !passesBetween) return [];
    return sides.map((side) => between(chart.y, side[i], side[i + 1], offset / (offset - next)));
  });
}

// A series that passes several times, as a band or a contour does, gives its lowest and highest values.
function readingsAt(chart, at) {
  return chart.series.flatMap((series) => {
    if (series.form === "moment") return series.x[0] === at ? [{ series }] : [];
    const values = crossings(chart, series, at).filter((value) => value !== null);
    return values.length ? [{ series, low: Math.min(...values), high: Math.max(...values) }] : [];
  });
}

// The places that are worth landing on exactly: points, bars, marked moments, and the latest total.
function landmarks(chart) {
  function placesIn({ form, x }) {
    if (chart.x.style === "whole" || form === "spots" || form === "moment") return x;
    return form === "totals" ? x.slice(-1) : [];
  }
  return chart.series.flatMap(placesIn).filter((value) => inView(chart.x, value));
}

// A box is read at the point that it holds, and there is nothing between one draw or count and the next.
function isContinuous(chart) {
  const has = (wanted) => chart.series.some(({ form }) => form === wanted);
  return (has("curve") || has("totals")) && !has("boxes") && chart.x.style !== "whole";
}

// Returns the place to read for a pointer: the nearest landmark if it is within reach, or if nothing lies between.
function snapped(chart, share, reach) {
  const away = (value) => Math.abs(shareOf(chart.x, value) - share);
  const [nearest] = landmarks(chart).sort((one, other) => away(one) - away(other));
  return nearest !== undefined && (away(nearest) <= reach || !isContinuous(chart)) ? nearest : valueAt(chart.x, share);
}

// Returns the places that the arrow keys stop at, in order.
function keyStops(chart) {
  const even = Array.from({ length: KEY_STEPS + 1 }, (_, step) => valueAt(chart.x, step / KEY_STEPS));
  const stops = new Set([...landmarks(chart), ...(isContinuous(chart) ? even : [])]);
  return [...stops].filter((at) => readingsAt(chart, at).length).sort((one, other) => one - other);
}
