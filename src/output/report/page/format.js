// Numbers as text. They ignore the reader's locale, so that they match the CSV files.

/** @param {number} power @returns {string} */
function superscript(power) {
  return [...String(power)].map((letter) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(letter)] ?? "⁻").join("");
}

/** @param {?number} [value] @param {number} [digits] @returns {string} */
function figure(value, digits = 4) {
  if (value === null || value === undefined) return "–";
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-3 && size < 10 ** Math.max(digits, 6))) {
    return String(Number(value.toPrecision(digits))).replace("-", "−");
  }
  const [mantissa, power] = value
    .toExponential(digits - 1)
    .split("e")
    .map(Number);
  return `${mantissa === 1 ? "" : `${mantissa}×`.replace("-", "−")}10${superscript(power)}`;
}

/** @param {number} value @returns {string} such as "12,500" */
function whole(value) {
  return Math.round(value).toLocaleString("en-US");
}

/** @param {number} value @returns {string} such as "12.5k" */
function compact(value) {
  const step = Math.min(Math.floor(Math.log10(Math.abs(value)) / 3), 4);
  return Math.abs(value) < 1e4 ? figure(value) : figure(value / 1e3 ** step, 3) + " kMGT"[step];
}

/** @param {number} seconds @returns {string} */
function duration(seconds) {
  if (seconds >= 7200) return `${figure(seconds / 3600, 3)} h`;
  return seconds >= 1 || seconds === 0 ? `${figure(seconds)} s` : `${figure(seconds * 1e3)} ms`;
}

/**
 * Never rounds some to none, or most to all.
 * @param {number} share
 * @returns {string}
 */
function percent(share) {
  if (share > 0 && share < 0.005) return "<1%";
  return share < 1 && share >= 0.995 ? ">99%" : `${Math.round(100 * share)}%`;
}

/**
 * For a share that may be tiny. Never rounds most to all.
 * @param {number} share
 * @returns {string}
 */
function fraction(share) {
  return figure(share < 1 ? Math.min(share, 0.999) : share, 3);
}

/** @param {string} text @returns {string} */
function capitalized(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {number} count @param {string} noun @returns {string} */
function counted(count, noun) {
  return `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * The size of a scenario value such as "20%" or "5ms".
 * @param {string} text
 * @returns {number} NaN for a word
 */
function quantity(text) {
  const units = new Map(
    Object.entries({
      "": 1,
      "%": 0.01,
      ns: 1e-9,
      us: 1e-6,
      µs: 1e-6,
      ms: 1e-3,
      s: 1,
      min: 60,
      h: 3600,
      bit: 1,
      kbit: 1e3,
      mbit: 1e6,
      gbit: 1e9,
    }),
  );
  const [, number, unit] = /^"?([-+]?[\d.]+(?:e[-+]?\d+)?) *(.*?)"?$/i.exec(text) ?? [];
  return Number(number) * (units.get(unit?.toLowerCase()) ?? NaN);
}
