// The page of a stress test: its margins, and the failures that its search found.

/**
 * @typedef {{value: number, text: string, runs: number, failed: number, share: number,
 *   share_low: number, share_high: number, holds: boolean}} MarginPoint
 */

/**
 * @typedef {{method: string, key: string, unit: string, logarithmic: boolean, holds_from: ?number,
 *   holds_up_to: ?number, fails_from: ?number, remarks: string, points: MarginPoint[]}} Margin
 */

/**
 * @typedef {{file: string, method: string, cause: string, status: string, sentence: string,
 *   reason: string, plans: number, scenario: string}} Failure
 */

/**
 * @typedef {Common & {kind: "stress", finished: boolean, runs: number, summary: string[],
 *   unexpected: string[], margins: Margin[], failures: Failure[], failure_count: number,
 *   stress: {methods: string[], margins: string[], seeds: number[], share: number, plans: number,
 *   within: string[], seed: number, worse: number}}} StressData
 */

/** @param {MarginPoint} point @returns {string[]} the count, and its interval */
function passedText({ runs, failed, share_low: low, share_high: high }) {
  return [`${whole(runs - failed)} of ${whole(runs)}`, `${percent(low)} to ${percent(high)}`];
}

/** @param {Margin} margin @returns {Object} */
function marginScale({ key, unit, logarithmic, points }) {
  const [low, high] = extent(points.map(({ value }) => value));
  const label = (value) => {
    if (unit === "share") return `${figure(100 * value)}%`;
    return unit === "s" ? duration(value) : `${compact(value)}${unit && ` ${unit}`}`;
  };
  const stretch = (high / low) ** 0.02;
  if (logarithmic) return logScale(key, low / stretch, high * stretch, label);
  return linearScale(key, low - 0.02 * (high - low), high + 0.02 * (high - low), label);
}

/** @param {StressData} data @param {Margin} margin @returns {Object} a drawing for a Panel */
function marginDrawing({ stress }, margin) {
  const pen = penOf(stress.methods.indexOf(margin.method));
  const points = margin.points.map((point) => ({
    x: point.value,
    y: point.share,
    low: point.share_low,
    high: point.share_high,
    point,
  }));
  const line = {
    ...lineOf(margin.method, { ...pen, dash: [], marker: "circle" }, points),
    pointRadius: 3.5,
    pointBackgroundColor: margin.points.map(({ holds }) => (holds ? pen.color : "#fff")),
  };
  const threshold = {
    id: "threshold",
    beforeDatasetsDraw: (chart) =>
      withinPlot(chart, (context) => {
        const y = chart.scales.y.getPixelForValue(stress.share);
        const ends = [chart.chartArea.left, chart.chartArea.right].map((x) => [x, y]);
        stroke(context, ends, faint, 1, [2, 3]);
      }),
  };
  return {
    datasets: [line],
    scales: {
      x: marginScale(margin),
      y: tickedScale(linearScale("", -0.04, 1.04), [0, 0.25, 0.5, 0.75, 1], percent),
    },
    tooltip: {
      title: ([{ dataset, raw }]) => `${dataset.label}, ${raw.point.text}`,
      label: ({ raw }) => passedText(raw.point),
    },
    plugins: [spreadMarks, threshold],
  };
}

/** @param {Margin} margin @returns {Array<Content | Content[]>} */
function marginRow({ method, points, holds_from: from, holds_up_to: to, fails_from: failing }) {
  const at = (value) => points.find((point) => point.value === value);
  const edge = (point, lead = "") => {
    if (!point) return ["–", ""];
    const [count, interval] = passedText(point);
    return [element("b", {}, lead + point.text), [count, element("small", {}, interval)]];
  };
  const runs = points.reduce((sum, point) => sum + point.runs, 0);
  return [
    method,
    ...edge(at(to), from === null ? "" : `${at(from).text} to `),
    ...edge(at(failing)),
    whole(runs),
  ];
}

/** @param {StressData} data @param {Margin[]} margins along one key @param {boolean} withCharts */
function showMargin(data, margins, withCharts) {
  const { key } = margins[0];
  const name = `margin-${data.margins.indexOf(margins[0])}`;
  const header = ["Method", "Holds to", "Seeds that pass", "Fails from", "Seeds that pass", "Runs"];
  const part = section(
    name,
    `Margin of ${key}`,
    element(
      "div.card.settings",
      {},
      table(header, margins.map(marginRow), () => false),
    ),
    ...margins.map(({ remarks }) => remarks && element("p.alert", {}, remarks)),
  );
  part.classList.add("margin");
  if (!withCharts) return;
  const grid = element("div.grid");
  part.append(grid);
  // One chart for each method, since their intervals would hide each other.
  for (const [i, margin] of margins.entries()) {
    const caption = { title: margin.method, subtitle: "Seeds that pass, with the 95% interval" };
    new Panel(grid, `${name}-${i}`).show(caption, marginDrawing(data, margin));
  }
  part.append(
    note(
      `A value holds if ${figure(100 * data.stress.share)}% of the seeds pass, the dotted line. ` +
        "Hollow points do not hold. Values far from the edge get fewer seeds.",
    ),
  );
}

/** @param {Failure} failure @param {number} index @returns {HTMLElement} */
function failureCard({ file, method, cause, status, sentence, reason, plans, scenario }, index) {
  const worse = status === "converged";
  return element(
    "div.card.failure",
    {},
    element(
      "h3",
      {},
      `${index + 1}. ${method}: ${cause}`,
      element(worse ? "span.badge.open" : "span.badge.bad", {}, worse ? "worse objective" : status),
      element("span.label", {}, counted(plans, "plan")),
    ),
    element("p", {}, sentence),
    !worse && note(capitalized(reason)),
    element(
      "details",
      {},
      element("summary", {}, element("code", {}, `adlm run ${file}`)),
      element("pre", {}, scenario),
    ),
  );
}

/** @param {StressData} data @param {boolean} withCharts */
function showStress(data, withCharts) {
  const { margins, seeds, plans, within, seed, worse } = data.stress;
  const keys = [...new Set(data.margins.map(({ key }) => key))];
  const fixed = Object.entries(data.settings).filter(
    ([name]) => name !== "seed" && !keys.includes(name),
  );
  showHeader(data, "stress", [
    ...(data.runs > 0 ? [counted(data.runs, "run")] : []),
    ...(margins.length > 0 ? [counted(seeds.length, "seed")] : []),
    ...(plans > 0 ? [`${counted(plans, "plan")} from seed ${seed}`, ...within] : []),
    ...settingsInUse(Object.fromEntries(fixed)),
  ]);
  section(
    "verdicts",
    "In short",
    !data.finished &&
      element("p.alert", {}, "This stress test is unfinished. Its command resumes it."),
    data.summary.length > 0 &&
      element(
        "div.card.findings",
        {},
        data.summary.map((sentence) => element("p", {}, sentence)),
      ),
    data.unexpected.length > 0 &&
      element("p.alert", {}, `The scenario expects ${data.unexpected.join(", ")} to converge.`),
    note(
      "A run fails if it does not converge within the budget, or ends more than " +
        `${figure(100 * worse)}% above the objective of the same method and seed with no faults.`,
    ),
  );
  for (const key of keys) {
    showMargin(
      data,
      data.margins.filter((margin) => margin.key === key),
      withCharts,
    );
  }
  if (data.failures.length > 0) {
    section(
      "failures",
      "Failures, shrunk and grouped by cause",
      ...data.failures.map(failureCard),
      data.failures.length < data.failure_count &&
        note(`These are ${data.failures.length} of the ${whole(data.failure_count)} in failures/.`),
    );
  }
  showDetails(data, []);
}
