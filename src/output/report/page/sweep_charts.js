// The charts of a sweep: medians with their bands, against a key or the round, and a heat map.

/**
 * @typedef {Caption & {name: string, format: (value: number) => string, log?: boolean,
 *   isGap?: boolean, isIndicator?: boolean}} Figure
 */

/**
 * A plane through the settings: two keys range, and the others are fixed.
 * @typedef {Object} Slice
 * @property {Key} across
 * @property {Key} second
 * @property {string} where the values of the fixed keys
 * @property {(i: number, j: number) => (Cell | undefined)} cell by its value of each
 */

/**
 * Where a key's values lie along an axis: by size if they all have one, and otherwise in turn.
 * @param {Key} key
 * @returns {{places: number[], numeric: boolean, scale: Object}}
 */
function axisOf({ key, values }) {
  const sizes = values.map(quantity);
  const numeric =
    key !== "method" &&
    sizes.every(Number.isFinite) &&
    new Set(sizes).size === sizes.length &&
    sizes.length > 1;
  const places = numeric ? sizes : values.map((_, i) => i);
  const [low, high] = extent(places);
  const margin = numeric ? 0.04 * (high - low) : 0.5;
  const stretch = (high / low) ** 0.04;
  const scale =
    numeric && low > 0 && high / low >= 30
      ? logScale(key, low / stretch, high * stretch)
      : linearScale(key, low - margin, high + margin);
  const ticks = [...places].sort((a, b) => a - b);
  const ticked = tickedScale(scale, ticks, (place) => shortened(values[places.indexOf(place)]));
  // A number can be guessed from its neighbours, and a word cannot.
  if (!numeric) Object.assign(ticked.ticks, { maxRotation: 60, autoSkip: values.length > 12 });
  return { places, numeric, scale: ticked };
}

/** @param {string} text @returns {string} */
function shortened(text) {
  return text.length > 22 ? `${text.slice(0, 21)}…` : text;
}

/**
 * Shades each line's band, or where points stand alone gives each a whisker.
 * @type {Object}
 */
const spreadMarks = {
  id: "spread",
  beforeDatasetsDraw: (chart) =>
    withinPlot(chart, (context) => {
      const { x, y } = chart.scales;
      const pixel = (point, end) => [x.getPixelForValue(point.x), y.getPixelForValue(point[end])];
      for (const { data, showLine, borderColor } of chart.data.datasets) {
        // A band that leaves by the top would cover the whole chart.
        const points = data.filter((point) => point.high !== null && point.high <= y.max);
        if (showLine && points.length > 1) {
          context.beginPath();
          [
            ...points.map((point) => pixel(point, "low")),
            ...points.map((point) => pixel(point, "high")).reverse(),
          ].forEach(([left, top]) => context.lineTo(left, top));
          Object.assign(context, { fillStyle: `${borderColor}22` }).fill();
        } else {
          points.forEach((point) =>
            stroke(context, [pixel(point, "low"), pixel(point, "high")], `${borderColor}77`, 4),
          );
        }
      }
    }),
};

/**
 * @param {Figure} shown
 * @param {Spread} spread
 * @returns {string[]} the middle, and the range about it
 */
function spreadText({ format }, spread) {
  const [low, middle, high] = spread.map((value) => (value === null ? "∞" : format(value)));
  return [middle, low === high ? "" : `${low} to ${high}`];
}

/**
 * The vertical scale. What diverged runs do to a median or a quartile may leave by the top, so
 * that it does not flatten the other lines.
 * @param {Figure} shown
 * @param {Object[]} points
 * @returns {Object}
 */
function figureScale(shown, points) {
  if (shown.name === "converged")
    return tickedScale(linearScale("", -0.04, 1.04), [0, 0.25, 0.5, 0.75, 1], percent);
  const valuesOf = (all) =>
    points.flatMap(({ spread, cell }) =>
      spread.filter(
        (value, i) => value !== null && (all || cell.diverged <= ((cell.runs - 1) * (3 - i)) / 4),
      ),
    );
  const sound = valuesOf(!shown.log || shown.isIndicator);
  const values = sound.length > 0 ? sound : valuesOf(true);
  if (shown.isGap || shown.isIndicator) return gapScale(values);
  const [low, high] = extent(values);
  if (!shown.log) return linearScale("", 0, high > 0 ? 1.06 * high : 1, compact);
  const clipped = points.some(({ y }) => y > high);
  if (low > 0 && high >= low)
    return magnitudeScale(low, clipped ? Math.max(1.5 * high, 2.6 * low) : high);
  return linearScale("", undefined, clipped ? high + 0.1 * Math.abs(high) : undefined);
}

/**
 * @param {number} x
 * @param {Spread} spread
 * @param {Cell} cell
 * @param {string} value names x
 * @returns {Object}
 */
function spreadPoint(x, spread, cell, value) {
  return { x, y: spread[1], low: spread[0], high: spread[2], spread, cell, value };
}

/**
 * @param {Figure} shown
 * @param {Object[]} datasets
 * @param {Object} across a scale
 * @param {Object[]} [scaled] the lines that set the vertical scale
 * @returns {Object} a drawing for a Panel
 */
function spreadDrawing(shown, datasets, across, scaled = datasets) {
  const up = figureScale(
    shown,
    scaled.flatMap((dataset) => dataset.data),
  );
  if (shown.isGap || shown.isIndicator) {
    for (const point of datasets.flatMap(({ data }) => data)) {
      point.gap = point.spread[1];
      [point.low, point.y, point.high] = point.spread.map((gap) =>
        gap === null ? null : Math.max(gap, up.min),
      );
    }
  }
  const away = datasets
    .filter(({ data }) => data.some(({ high }) => high > up.max))
    .map(({ label }) => label);
  const tooltip = {
    title: ([{ dataset, raw }]) =>
      [dataset.label, `${across.title.text} ${raw.value}`].filter(Boolean).join(", "),
    label: ({ raw }) => [...spreadText(shown, raw.spread), raw.cell.others].filter(Boolean),
  };
  const notes =
    away.length > 0 ? [`Blow-ups are off the chart${away[0] && `: ${away.join(", ")}`}.`] : [];
  if (shown.isGap) notes.push(...gapNotes(datasets));
  if (shown.isIndicator && datasets.some(({ data }) => data.some(({ spread }) => spread[1] === 0)))
    notes.push("A share of 0 is drawn on the bottom edge.");
  return { datasets, scales: { x: across, y: up }, tooltip, plugins: [spreadMarks], notes };
}

/** @param {Figure} shown @param {Slice} slice @returns {Object} a drawing for a Panel */
function bandDrawing(shown, { across, second, cell }) {
  const { places, numeric, scale } = axisOf(across);
  const count = second.values.length;
  const datasets = second.values.map((label, j) => {
    const aside = numeric ? 0 : (j - (count - 1) / 2) * Math.min(0.14, 0.7 / count);
    const points = places
      .flatMap((place, i) => {
        const spread = cell(i, j)?.figures[shown.name];
        return spread ? [spreadPoint(place + aside, spread, cell(i, j), across.values[i])] : [];
      })
      .sort((a, b) => a.x - b.x);
    const pointStyle = points.map((point) =>
      mostlyDiverged(point.cell) ? "crossRot" : penOf(j).marker,
    );
    const pointRadius = points.map((point) => (mostlyDiverged(point.cell) ? 7 : numeric ? 3.5 : 5));
    return {
      ...lineOf(label, penOf(j), points),
      showLine: numeric,
      pointStyle,
      pointRadius,
      pointBorderWidth: 2,
    };
  });
  return spreadDrawing(shown, datasets, scale);
}

/** @param {Cell} cell @returns {boolean} */
function mostlyDiverged(cell) {
  return 2 * cell.diverged >= cell.runs;
}

/**
 * A line for each value across, against the round.
 * @param {Figure} shown
 * @param {Slice} slice
 * @returns {Object[]}
 */
function courseLines(shown, { across, cell }) {
  return across.values.map((label, i) => {
    const { bands } = cell(i, 0) ?? { bands: { round: [] } };
    return lineOf(
      label,
      penOf(i),
      bands.round.map((round, at) =>
        spreadPoint(round, bands[shown.isGap ? "gap" : shown.name][at], cell(i, 0), whole(round)),
      ),
    );
  });
}

/** @param {Object[]} datasets @returns {Object} */
function roundScale(datasets) {
  const last = Math.max(2, ...datasets.map(({ data }) => data.at(-1)?.x ?? 0));
  return logScale("round", 1, last, compact);
}

/** @param {Figure} shown @param {Slice} slice @returns {Object} a drawing for a Panel */
function courseDrawing(shown, slice) {
  const datasets = courseLines(shown, slice);
  return spreadDrawing(shown, datasets, roundScale(datasets));
}

/**
 * One hue from light to dark, which survives grey print and any colour blindness.
 * @param {number} level 0 to 1
 * @returns {string}
 */
function heatColor(level) {
  return `hsl(${200 + 14 * level}, ${62 + 18 * level}%, ${95 - 70 * level ** 1.25}%)`;
}

/** @param {Figure} shown @param {Slice} slice @returns {Object} a drawing for a Panel */
function heatDrawing(shown, { across, second, cell }) {
  const points = across.values.flatMap((_, x) =>
    second.values.flatMap((__, y) => {
      const spread = cell(x, y)?.figures[shown.name];
      return spread ? [{ x, y, spread }] : [];
    }),
  );
  const [low, high] =
    shown.name === "converged"
      ? [0, 1]
      : extent(points.map(({ spread }) => spread[1]).filter((value) => value !== null));
  const logWarp = shown.isGap ? (gap) => Math.log(Math.max(gap, leastGap)) : Math.log;
  const warp = shown.isGap || (low > 0 && high / low > 30) ? logWarp : (value) => value;
  const levelOf = (value) =>
    value === null ? 1 : (warp(value) - warp(low)) / (warp(high) - warp(low)) || 0;
  const scale = ({ key, values }) => ({
    ...tickedScale(
      linearScale(key, -0.5, values.length - 0.5),
      values.map((_, i) => i),
      (i) => shortened(values[i]),
    ),
    grid: { display: false, drawBorder: false },
  });
  const tiles = {
    id: "tiles",
    beforeDatasetsDraw: (chart) =>
      withinPlot(chart, (context) => {
        const width = chart.chartArea.width / across.values.length;
        const height = chart.chartArea.height / second.values.length;
        Object.assign(context, { textAlign: "center", textBaseline: "middle" });
        for (const point of points) {
          const [x, y] = [
            chart.scales.x.getPixelForValue(point.x),
            chart.scales.y.getPixelForValue(point.y),
          ];
          const level = levelOf(point.spread[1]);
          const [middle, range] = spreadText(shown, point.spread);
          const gap = Math.min(1, width / 20, height / 20);
          context.fillStyle = heatColor(level);
          context.fillRect(
            x - width / 2 + gap,
            y - height / 2 + gap,
            width - 2 * gap,
            height - 2 * gap,
          );
          context.fillStyle = level > 0.66 ? "#fff" : ink;
          context.font = `11px ${Chart.defaults.font.family}`;
          const both = range && height > 38 && context.measureText(range).width < width - 8;
          if (both) context.fillText(range, x, y + 9);
          context.font = `600 13px ${Chart.defaults.font.family}`;
          if (height > 15 && context.measureText(middle).width < width - 4)
            context.fillText(middle, x, both ? y - 7 : y);
        }
      }),
  };
  return {
    datasets: [{ data: points, pointRadius: 0, pointHoverRadius: 0 }],
    scales: { x: scale(across), y: { ...scale(second), reverse: true } },
    tooltip: {
      title: ([{ raw }]) =>
        `${across.key} ${across.values[raw.x]}, ${second.key} ${second.values[raw.y]}`,
      label: ({ raw }) => spreadText(shown, raw.spread).filter(Boolean),
    },
    plugins: [tiles],
    notes:
      high > low
        ? [`From ${shown.format(low)}, the lightest, to ${shown.format(high)}, the darkest.`]
        : [],
  };
}
