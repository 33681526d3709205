// The page of a sweep.

const quartiles = "median and quartiles";
const interval = "share and its 95% interval";

/** @type {Figure[]} */
const sweepFigures = [
  { name: "converged", title: "Converged", subtitle: interval, format: percent },
  { name: "rounds", title: "Rounds", subtitle: quartiles, format: whole },
  { name: "time_s", title: "Time (s)", subtitle: quartiles, format: (value) => figure(value, 3) },
  {
    name: "sent",
    title: "Packets",
    subtitle: quartiles,
    format: (value) => compact(Math.round(value)),
  },
  {
    name: "rmse",
    title: "RMSE",
    subtitle: quartiles,
    format: (value) => figure(value, 3),
    log: true,
  },
  {
    name: "objective",
    title: "Objective",
    subtitle: quartiles,
    format: (value) => figure(value, 3),
    log: true,
  },
  {
    name: "consensus",
    title: "Consensus",
    subtitle: quartiles,
    format: (value) => figure(value, 2),
    log: true,
  },
  {
    name: "stationarity",
    title: "Gradient",
    subtitle: quartiles,
    format: (value) => figure(value, 2),
    log: true,
  },
];

/**
 * The keys that tell the settings apart. The method does not if it only follows a varied algorithm.
 * @param {SweepData} data
 * @returns {number[]} positions in `data.keys`, with the method last
 */
function freeKeys({ keys, cells }) {
  const varied = keys.map((_, k) => k).filter((k) => k > 0 && keys[k].values.length > 1);
  // Numbers first, since they make the better horizontal axis.
  const isWords = (k) => !keys[k].values.map(quantity).every(Number.isFinite);
  varied.sort((a, b) => Number(isWords(a)) - Number(isWords(b)));
  const needsMethod = new Set(cells.map((cell) => cell.at.slice(1).join())).size < cells.length;
  return needsMethod || varied.length === 0 ? [...varied, 0] : varied;
}

/** The controls that choose a Slice. */
class Slicer {
  /**
   * @param {SweepData} data
   * @param {string} name
   * @param {Object<string, number>} roles for each key that ranges, the label of its control and
   *   the position among the free keys of the one to start with
   * @param {(slice: Slice) => void} draw
   */
  constructor(data, name, roles, draw) {
    this.data = data;
    this.name = name;
    this.draw = draw;
    this.free = freeKeys(data);
    this.labels = Object.keys(roles).slice(0, this.free.length);
    this.ranging = this.labels.map((label) => this.free.at(roles[label]));
    // The fixed keys start where most runs converge, since a plane of zeros shows nothing.
    const share = (cell) => cell.figures.converged[1];
    this.fixed = [
      ...data.cells.reduce((best, cell) => (share(cell) > share(best) ? cell : best)).at,
    ];
    this.controls = element("div.controls");
  }

  /** @param {number} role 0 for across, 1 for the second @param {number} key */
  range(role, key) {
    if (this.ranging[1 - role] === key) this.ranging.reverse();
    this.ranging[role] = key;
    this.refresh();
  }

  refresh() {
    const { keys } = this.data;
    const names = this.free.map((k) => keys[k].key);
    // Where every key ranges, the last role has no choice left.
    const roles = this.labels.slice(0, this.free.length - 1);
    this.controls.replaceChildren(
      ...roles.map((label, role) =>
        choice(`${this.name}-${role}`, label, names, this.free.indexOf(this.ranging[role]), (i) =>
          this.range(role, this.free[i]),
        ),
      ),
      ...this.free
        .filter((k) => !this.ranging.includes(k))
        .map((k) =>
          choice(
            `${this.name}-at-${k}`,
            `At ${keys[k].key}`,
            keys[k].values,
            this.fixed[k],
            (i) => {
              this.fixed[k] = i;
              this.redraw();
            },
          ),
        ),
    );
    this.redraw();
  }

  redraw() {
    const { keys, cells } = this.data;
    const [across, second] = this.ranging;
    const inPlane = (cell) =>
      this.free.every((k) => this.ranging.includes(k) || cell.at[k] === this.fixed[k]);
    const plane = new Map(
      cells.filter(inPlane).map((cell) => [`${cell.at[across]},${cell.at[second] ?? 0}`, cell]),
    );
    this.draw({
      across: keys[across],
      second: keys[second] ?? { key: "", values: [""] },
      where: this.free
        .filter((k) => !this.ranging.includes(k))
        .map((k) => `${keys[k].key} ${keys[k].values[this.fixed[k]]}`)
        .join(", "),
      cell: (i, j) => plane.get(`${i},${j}`),
    });
  }
}

/** @param {SweepData} data @param {Figure[]} figures */
function showSettings(data, figures) {
  const shown = [
    ...figures.filter(({ isIndicator }) => isIndicator),
    ...figures.filter(({ name }) => ["rounds", "time_s", "sent", "rmse"].includes(name)),
    ...figures.filter(({ isGap }) => isGap),
  ];
  const spreadCell = (kind, cell) => {
    const spread = cell.figures[kind.name];
    const [middle, range] = spread ? spreadText(kind, spread) : ["–", ""];
    const runs = cell.fewer_runs?.[kind.name];
    const detail = range.replace(" to ", "–") + (runs ? ` of ${whole(runs)}` : "");
    return [element("b", {}, middle), element("small", {}, detail)];
  };
  const bar = ([low, middle, high]) =>
    element(
      "span.bar",
      {},
      element("i", { style: `width: ${100 * middle}%` }),
      element("u", { style: `left: ${100 * low}%; right: ${100 - 100 * high}%` }),
    );
  const anySaddle = data.cells.some((cell) => cell.saddles > 0);
  const rows = data.cells
    .slice(0, 500)
    .map((cell) => [
      ...cell.at.map((value, k) => data.keys[k].values[value]),
      whole(cell.runs),
      [bar(cell.figures.converged), ...spreadCell(figures[0], cell)],
      ...(anySaddle ? [whole(cell.saddles)] : []),
      cell.others,
      ...shown.map((kind) => spreadCell(kind, cell)),
    ]);
  const header = [
    ...data.keys.map(({ key }) => key),
    "Runs",
    "Converged",
    ...(anySaddle ? ["Saddle or maximum"] : []),
    "Not converged",
    ...shown.map(({ title }) => title),
  ];
  section(
    "verdicts",
    "Verdicts",
    data.done < data.planned &&
      element(
        "p.alert",
        {},
        `Unfinished: ${whole(data.done)} of ${counted(data.planned, "run")} have ended. ` +
          "The same command resumes the sweep.",
      ),
    element(
      "div.card.settings",
      {},
      table(header, rows, () => false),
    ),
    note(
      "A share comes with its 95% interval, and each median with its quartiles. Every run counts, " +
        "at the round where it ended: one that diverged early has few rounds, " +
        "and one that ran out has the whole budget.",
    ),
    rows.length < data.setting_count &&
      note(
        `The table has ${whole(rows.length)} of ${counted(data.setting_count, "setting")}, ` +
          `and the charts ${whole(data.cells.length)}. sweep_summary.csv has them all.`,
      ),
  );
}

/**
 * A saved chart must say which plane it shows.
 * @param {Figure} shown
 * @param {Slice} slice
 * @returns {Caption}
 */
function captionOf({ title, subtitle }, { where }) {
  return { title, subtitle, where };
}

/** @param {Pen} pen @returns {HTMLElement} */
function markedSwatch({ color, dash, marker }) {
  return swatch((context) => {
    stroke(
      context,
      [
        [0, 7],
        [30, 7],
      ],
      color,
      2,
      dash,
    );
    context.setLineDash([]);
    context.fillStyle = color;
    Chart.helpers.drawPoint(context, { pointStyle: marker, radius: 4, borderWidth: 1 }, 15, 7);
  });
}

/** @param {Key} key @returns {HTMLElement[]} */
function legendOf({ key, values }) {
  return [
    element("span.label", {}, key),
    ...values.filter(Boolean).map((value, j) => element("span", {}, markedSwatch(penOf(j)), value)),
  ];
}

/**
 * A section with a chart of lines for each figure.
 * @typedef {Object} LinePart
 * @property {string} name
 * @property {string} title
 * @property {string} prefix of its charts' names
 * @property {Object<string, number>} roles as a Slicer takes them
 * @property {"across" | "second"} lines the key of a slice that has a line for each value
 * @property {(shown: Figure, slice: Slice) => Object} drawing
 */

/** @type {LinePart} */
const endings = {
  name: "bands",
  title: "How the runs ended",
  prefix: "",
  roles: { Across: 0, Lines: -1 },
  lines: "second",
  drawing: bandDrawing,
};

/** @type {LinePart} */
const courses = {
  name: "course",
  title: "Round by round",
  prefix: "course-",
  roles: { Lines: -1 },
  lines: "across",
  drawing: courseDrawing,
};

/** @param {SweepData} data @param {LinePart} part @param {Figure[]} figures @param {string} remark */
function showLines(data, part, figures, remark) {
  const legend = element("div.legend");
  const grid = element("div.grid");
  const slicer = new Slicer(data, part.name, part.roles, (slice) => {
    legend.replaceChildren(...legendOf(slice[part.lines]));
    figures.forEach((shown, i) =>
      panels[i].show(captionOf(shown, slice), part.drawing(shown, slice)),
    );
  });
  const toolbar = element("div.toolbar.sticky", {}, slicer.controls, legend);
  section(part.name, part.title, toolbar, grid, note(remark));
  const panels = figures.map((shown) => new Panel(grid, part.prefix + shown.name));
  slicer.refresh();
}

/** @param {SweepData} data @param {Figure[]} figures */
function showHeatMap(data, figures) {
  let shown = figures[0];
  const slicer = new Slicer(data, "heat", { Across: 0, Down: 1 }, (slice) =>
    panel.show(captionOf(shown, slice), heatDrawing(shown, slice)),
  );
  const menu = choice(
    "heat-figure",
    "Colour",
    figures.map(({ title }) => title),
    0,
    (i) => {
      shown = figures[i];
      slicer.redraw();
    },
  );
  const panel = new Panel(
    section("heat", "Heat map", element("div.toolbar", {}, menu, slicer.controls)),
    "heat",
  );
  slicer.refresh();
}

/** @param {SweepData} data @param {boolean} withCharts */
function showSweep(data, withCharts) {
  const varied = data.keys.slice(1);
  const fixed = Object.entries(data.settings).filter(
    ([name]) => name !== "seed" && !varied.some(({ key }) => key === name),
  );
  const problem = data.planned > 1 ? `${data.problem} (in the first run)` : data.problem;
  showHeader({ ...data, problem }, "sweep", [
    counted(data.planned, "run"),
    counted(data.seeds, "seed"),
    ...varied.map(({ key, values }) => `${key}: ${counted(values.length, "value")}`),
    ...settingsInUse(Object.fromEntries(fixed)),
  ]);
  const extras = data.extra_columns.map((column, i) => ({
    name: `extra-${i}`,
    title: knownExtras.get(column)?.title ?? column,
    isGap: column === "gap",
    isIndicator: data.is_indicator[i],
    subtitle: data.is_indicator[i] ? interval : quartiles,
    format: data.is_indicator[i] ? fraction : (value) => figure(value, 3),
    log: true,
  }));
  const [converged, ...standard] = sweepFigures.map((shown) =>
    shown.name === "stationarity" && data.extra_columns.includes("disagreement")
      ? { ...shown, title: stationarityAsShare.title }
      : shown,
  );
  const gap = extras.filter(({ isGap }) => isGap);
  const leading = extras.filter(({ isGap, isIndicator }) => isGap || isIndicator);
  const trailing = extras.filter((extra) => !leading.includes(extra));
  const figures = [converged, ...leading, ...standard, ...trailing].filter(
    ({ name }, i) => i === 0 || data.cells.some((cell) => cell.figures[name]),
  );
  showSettings(data, figures);
  if (withCharts && data.cells.length > 0) {
    if (gap.length > 0 && data.cells.some(({ bands }) => bands.gap?.some(([low]) => low !== null)))
      showGapCourses(data, gap[0]);
    const crosses = "✕ marks a setting where half or more of the runs diverged.";
    showLines(data, endings, figures, data.cells.some(mostlyDiverged) ? crosses : "");
    if (extras.length < data.extra_count) {
      document
        .getElementById(endings.name)
        .append(note("sweep_summary.csv has more columns than this page has room for."));
    }
    if (freeKeys(data).length > 1) showHeatMap(data, figures);
    const banded = figures.filter(({ name }) => data.cells.some((cell) => cell.bands[name]));
    if (banded.length > 0) {
      showLines(data, courses, banded.reverse(), "A run that has ended keeps its last value.");
    }
  }
  showDetails(data, []);
}
