// A chart's values as the sentences beside it write them.
const DAY = 86_400_000;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

// Returns a number to so many significant digits, or more if its whole part has more. Extremes get a power of 10.
function numberText(value, digits) {
  const size = Math.abs(value);
  if (size >= INFINITY) return value > 0 ? "∞" : "−∞";
  if (size && (size < 1e-6 || size >= 1e12)) {
    const [lead, power] = value.toExponential(digits - 1).split("e");
    const raised = [...String(Number(power))].map((sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign] ?? "⁻").join("");
    return `${Number(lead)} × 10${raised}`.replace("-", "−");
  }
  const kept = Math.max(digits, Math.floor(Math.log10(size)) + 1);
  return (value + 0).toLocaleString("en-US", { maximumSignificantDigits: kept }).replace("-", "−");
}

// Returns a date, with the time of day if the axis spans under ten days, and with seconds if under an hour.
function dateText({ calendar, span }, value) {
  const length = (span[1] - span[0]) * calendar.unit;
  const timed = length < 10 * DAY;
  // A period that runs up to midnight ends on the day before.
  let milliseconds = Math.round(calendar.start + value * calendar.unit);
  if (!timed && value > 0) milliseconds -= 1;
  const date = new Date(milliseconds);
  if (Number.isNaN(date.getTime())) return "–";
  const day = `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}`;
  if (!timed) return day;
  const pattern = length < DAY / 24 ? "hh:mm:ss" : "hh:mm";
  return `${day}, ${date.toISOString().split("T")[1].slice(0, pattern.length)}`;
}

function valueText(axis, value) {
  if (axis.calendar) return dateText(axis, value);
  if (axis.style === "percent") {
    // Rounding must not turn a probability into a certainty.
    if (value > 0.999 && value < 1) return "> 99.9%";
    return value > 0 && value < 0.001 ? "< 0.1%" : `${numberText(100 * value, 3)}%`;
  }
  // A narrow axis far from 0 needs more digits to tell its places apart.
  const [low, high] = axis.span;
  const more = axis.style === "log" ? 0 : Math.floor(Math.log10(Math.abs(high) / (high - low)));
  return numberText(value, 3 + Math.max(more, 0));
}

const placeText = (axis, value) => (axis.calendar ? "" : `${axis.label}: `) + valueText(axis, value);

function rangeText(axis, low, high) {
  return low === undefined ? "" : [...new Set([valueText(axis, low), valueText(axis, high)])].join(" to ");
}
