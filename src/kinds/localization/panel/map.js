// The map, and the slider that replays a run on it.

const doubtColor = "#d55e00";
const estimateColor = "#0072b2";
const errorColor = "#8b95a5";
const trackColors = [estimateColor, "#009e73", "#cc79a7", "#56b4e9", "#7a5195", "#8c6d31"];

/** @param {MapNode} node @returns {string} */
function nodeName(node) {
  return node.time ? `${node.id} at ${node.time}` : node.id;
}

/** @param {Replay} replay @returns {string[]} */
function axisNames(replay) {
  return replay.origin ? ["east", "north", "height"] : ["x", "y", "z"];
}

/**
 * The positions in `nodes` of the points of each track.
 * @param {Replay} replay
 * @returns {Map<string, number[]>}
 */
function tracksOf({ nodes }) {
  const tracks = new Map();
  nodes.forEach(({ id, time, last }, i) => {
    if (!time || last) return;
    if (!tracks.has(id)) tracks.set(id, []);
    tracks.get(id).push(i);
  });
  return tracks;
}

/** @param {Object} look of a dataset @returns {HTMLElement} */
function markerSwatch(look) {
  return swatch((context) => {
    Object.assign(context, {
      fillStyle: look.backgroundColor,
      strokeStyle: look.borderColor,
      lineWidth: 1.2,
    });
    Chart.helpers.drawPoint(
      context,
      {
        pointStyle: look.pointStyle,
        radius: look.borderColor === "#fff" ? 7 : 4.5,
        borderWidth: 1,
      },
      15,
      7,
    );
  });
}

class MapView {
  /** @param {MappedMethod[]} methods those that have frames @param {Table[]} tables */
  constructor(methods, tables) {
    this.outliers = tables.find((table) => table.file === "outliers.csv");
    this.axes = [0, 1];
    this.slider = element("input", {
      type: "range",
      id: "replay",
      min: 0,
      ariaLabel: "Round",
      oninput: () => {
        this.pause();
        this.showFrame();
      },
    });
    this.button = element(
      "button.play",
      { type: "button", onclick: () => (this.timer ? this.pause() : this.play()) },
      "Play",
    );
    this.readout = element("div", { id: "readout" });
    this.key = element("ul.key");
    this.worst = element("div.worst");

    const chosen = Math.max(
      0,
      methods.findIndex((method) => method.verdict.status === "converged"),
    );
    const planes = [
      [0, 1],
      [0, 2],
      [1, 2],
    ];
    const views = planes.map((plane) =>
      plane.map((axis) => axisNames(methods[0].replay)[axis]).join("–"),
    );
    const layout = element("div.map");
    section("map", "Map", layout);
    this.panel = new Panel(layout, "map");
    layout.append(
      element(
        "div.card.side",
        {},
        methods.length > 1 &&
          choice(
            "map-method",
            "Method",
            methods.map((method) => method.verdict.name),
            chosen,
            (i) => this.choose(methods[i]),
          ),
        methods[0].replay.dimension === 3 &&
          choice("plane", "View", views, 0, (i) => {
            this.axes = planes[i];
            this.draw();
          }),
        element("div.player", {}, this.button, this.slider),
        this.readout,
        this.key,
        this.worst,
      ),
    );
    this.choose(methods[chosen]);
  }

  /** @param {MappedMethod} method */
  choose(method) {
    this.pause();
    this.method = method;
    this.tracks = tracksOf(method.replay);
    const ids = [...this.tracks.keys()];
    this.colors = new Map(ids.map((id, i) => [id, trackColors[i % trackColors.length]]));
    this.slider.max = String(method.replay.frames.length - 1);
    this.slider.value = this.slider.max;
    this.draw();
  }

  play() {
    if (this.slider.value === this.slider.max) this.slider.value = "0";
    this.button.textContent = "Pause";
    this.showFrame();
    this.timer = setInterval(() => {
      this.slider.stepUp();
      this.showFrame();
      if (this.slider.value === this.slider.max) this.pause();
    }, 120);
  }

  pause() {
    clearInterval(this.timer);
    this.timer = null;
    this.button.textContent = "Play";
  }

  /**
   * The same through the replay, and deaf to estimates that have run away.
   * @returns {number[][]}
   */
  ranges() {
    const { nodes, frames } = this.method.replay;
    const known = nodes.map((node) => node.truth).filter(Boolean);
    const ends = [...frames.at(-1).points, ...nodes.map((node) => node.last)].filter(Boolean);
    const rangesOf = (points) =>
      this.axes.map((axis) => extent(points.map((point) => point[axis])));
    const fixed = rangesOf(known);
    const size = Math.max(...fixed.map(([low, high]) => high - low));
    const reach = known.length < nodes.length / 2 ? 100 * size : size;
    const isNear = (point) =>
      this.axes.every(
        (axis, i) => point[axis] > fixed[i][0] - reach && point[axis] < fixed[i][1] + reach,
      );
    return rangesOf([...known, ...(size > 0 ? ends.filter(isNear) : ends)]);
  }

  /**
   * The positions in `nodes` of the ends of each outlying range.
   * @returns {number[][]}
   */
  outlyingPairs() {
    if (!this.outliers) return [];
    const { nodes, name } = this.method.replay;
    const ends = ["from", "to"].map((column) => this.outliers.columns.indexOf(column));
    const time = this.outliers.columns.indexOf("time");
    const find = (row, column) =>
      nodes.findIndex((node) => node.id === row[column] && (!node.time || node.time === row[time]));
    return this.outliers.rows
      .filter((row) => row[0] === name)
      .map((row) => ends.map((column) => find(row, column)))
      .filter((pair) => !pair.includes(-1));
  }

  /**
   * The lines under the markers: each track, each error, and each outlying range.
   * @returns {Object} a plugin
   */
  lines() {
    const pairs = this.outlyingPairs();
    return {
      id: "lines",
      beforeDatasetsDraw: (chart) =>
        withinPlot(chart, (context) => {
          // Chart.js would cap each far coordinate by itself, and so turn the line.
          const pixels = (point) =>
            [chart.scales.x, chart.scales.y].map((scale, i) => {
              const [start, end] = [scale.min, scale.max].map((value) =>
                scale.getPixelForValue(value),
              );
              return (
                start +
                ((end - start) * (point[this.axes[i]] - scale.min)) / (scale.max - scale.min)
              );
            });
          const join = (from, to, color, width, dash) => {
            if (!from || !to) return;
            const [start, end] = [pixels(from), pixels(to)];
            // A canvas draws nothing of a line whose end is very far away.
            const share = Math.min(1, 5000 / Math.hypot(end[0] - start[0], end[1] - start[1]));
            const cut = start.map((at, i) => at + share * (end[i] - at));
            stroke(context, [start, cut], color, width, dash);
          };
          const points = this.points();
          for (const [id, track] of this.tracks)
            track
              .slice(1)
              .forEach((i, k) => join(points[track[k]], points[i], this.colors.get(id), 1.4));
          pairs.forEach(([from, to]) => join(points[from], points[to], doubtColor, 1, [4, 3]));
          this.method.replay.nodes.forEach((node, i) =>
            join(node.truth, points[i], errorColor, 1.2),
          );
        }),
    };
  }

  /**
   * Where each node is in the chosen frame.
   * @returns {Array<?number[]>}
   */
  points() {
    const { nodes, frames } = this.method.replay;
    const { points } = frames[this.slider.valueAsNumber];
    return nodes.map(
      (node, i) => points[i] ?? (this.slider.value === this.slider.max && node.last) ?? null,
    );
  }

  draw() {
    const { verdict, replay } = this.method;
    const radius = replay.nodes.length > 400 ? 2.2 : replay.nodes.length > 80 ? 3.2 : 4.5;
    const look = (label, pointStyle, borderColor, backgroundColor, size) => ({
      label,
      pointStyle,
      borderColor,
      backgroundColor,
      pointRadius: size,
      pointHoverRadius: size + 2,
      data: [],
    });
    const datasets = [
      look("Anchor", "triangle", "#fff", ink, radius + 4),
      look("Doubtful estimate", "rectRot", "#fff", doubtColor, radius + 2.5),
      look("Estimate", "circle", estimateColor, estimateColor, radius - 0.7),
      look("True position", "circle", faint, "transparent", radius + 1.5),
    ];
    const colorOf = ({ raw }) => this.colors.get(raw?.node.id) ?? estimateColor;
    if (this.tracks.size > 0)
      Object.assign(datasets[2], { pointBorderColor: colorOf, pointBackgroundColor: colorOf });
    const sampled = counted(replay.sensors, this.tracks.size > 0 ? "position" : "sensor");
    const origin = replay.origin?.map((degrees) => figure(degrees, 10));
    const drawn = replay.nodes.filter((node) => !node.anchor).length;
    const tooltip = {
      title: ([{ raw }]) => nodeName(raw.node),
      label: ({ raw: { node, point, error }, dataset }) =>
        [
          `${dataset.label}: ${point.map((value) => figure(value, 7)).join(", ")}`,
          error && `error ${figure(error, 3)}`,
          node.std_error && `standard error ${figure(node.std_error, 3)}`,
          node.flags && `flags: ${node.flags}`,
        ].filter(Boolean),
    };
    this.panel.show(
      { title: verdict.name, subtitle: "estimated positions" },
      {
        datasets,
        scales: equalScales(
          this.ranges(),
          this.axes.map((axis) => axisNames(replay)[axis]),
        ),
        tooltip,
        plugins: [this.lines(), this.labels()],
        notes: [
          drawn < replay.sensors && `A sample: ${whole(drawn)} of ${sampled}.`,
          origin && `In metres from latitude ${origin[0]}, longitude ${origin[1]}.`,
          this.tracks.size > 0 && "A track is named at its first position.",
        ].filter(Boolean),
      },
    );
    this.showFrame();
    const entry = (sample, text) => element("li", {}, sample, text);
    const line = (color, width, dash) =>
      swatch((context) =>
        stroke(
          context,
          [
            [3, 7],
            [27, 7],
          ],
          color,
          width,
          dash,
        ),
      );
    const used = this.panel.chart.data.datasets.filter((dataset) => dataset.data.length > 0);
    this.key.replaceChildren(
      ...[
        ...used.map((dataset) => entry(markerSwatch(dataset), dataset.label)),
        ...(this.tracks.size <= trackColors.length ? [...this.colors] : []).map(([id, color]) =>
          entry(line(color, 1.4), `Track of ${id}`),
        ),
        datasets[3].data.length > 0 && entry(line(errorColor, 1.2), "Error"),
        this.outlyingPairs().length > 0 && entry(line(doubtColor, 1, [4, 3]), "Outlying range"),
      ].filter(Boolean),
    );
  }

  /**
   * Names the nodes, where they are few enough for that to help.
   * @returns {Object} a plugin
   */
  labels() {
    const { nodes } = this.method.replay;
    const nameable = (node) => !node.time || node === nodes[this.tracks.get(node.id)?.[0]];
    const few = nodes.filter(nameable).length <= 40;
    return {
      id: "labels",
      afterDatasetsDraw: (chart) =>
        withinPlot(chart, (context) => {
          const [anchors, doubtful, others] = chart.data.datasets.map((dataset) =>
            dataset.data.filter(({ node }) => nameable(node)),
          );
          context.fillStyle = faint;
          const named = few
            ? [...anchors, ...doubtful, ...others]
            : doubtful.length <= 12
              ? doubtful
              : [];
          for (const { x, y, node } of named) {
            const [left, width] = [
              chart.scales.x.getPixelForValue(x),
              context.measureText(node.id).width,
            ];
            const fits = left + 8 + width < chart.chartArea.right;
            context.fillText(
              node.id,
              fits ? left + 8 : left - 8 - width,
              chart.scales.y.getPixelForValue(y) - 6,
            );
          }
        }),
    };
  }

  /**
   * The sensors to look at first: the doubtful ones, and then the furthest from the truth.
   * @param {Object[]} marks
   */
  listWorst(marks) {
    const doubt = ({ node }) => (node.flags ? 1 : 0);
    const rows = marks
      .filter(({ node, error }) => node.flags || error !== undefined)
      .sort((a, b) => doubt(b) - doubt(a) || (b.error ?? 0) - (a.error ?? 0))
      .slice(0, 8)
      .map(({ node, error }) => [nodeName(node), figure(error, 3), node.flags]);
    const filled = [
      true,
      marks.some(({ error }) => error !== undefined),
      marks.some(({ node }) => node.flags),
    ];
    const kept = (cells) => cells.filter((_, i) => filled[i]);
    this.worst.replaceChildren(
      rows.length > 0 ? table(kept(["sensor", "error", "flags"]), rows.map(kept), () => false) : "",
    );
  }

  showFrame() {
    const { nodes, frames, doubtful } = this.method.replay;
    const { chart } = this.panel;
    const frame = frames[this.slider.valueAsNumber];
    const groups = [[], [], [], []];
    const mark = (node, point, error) => ({
      x: point[this.axes[0]],
      y: point[this.axes[1]],
      node,
      point,
      error,
    });
    this.points().forEach((point, i) => {
      const node = nodes[i];
      if (!point) return;
      const judged = !node.anchor && node.truth;
      const error = judged
        ? Math.hypot(...point.map((value, axis) => value - node.truth[axis]))
        : undefined;
      groups[node.anchor ? 0 : node.flags ? 1 : 2].push(mark(node, point, error));
      if (judged) groups[3].push(mark(node, node.truth));
    });
    groups.forEach((group, i) => {
      chart.data.datasets[i].data = group;
    });
    chart.update();

    const { x, y } = chart.scales;
    const sensors = [...groups[1], ...groups[2]];
    const away = sensors.filter(
      (at) => at.x < x.min || at.x > x.max || at.y < y.min || at.y > y.max,
    );
    const errors = sensors
      .map(({ error }) => error)
      .filter((error) => error !== undefined)
      .sort((a, b) => a - b);
    this.listWorst(sensors);
    const half = (errors.length - 1) / 2;
    this.slider.ariaValueText = `round ${frame.round}`;
    this.panel.caption.subtitle = `estimated positions in round ${whole(frame.round)}`;
    this.panel.heading.lastChild.textContent = this.panel.caption.subtitle;
    this.readout.replaceChildren(
      definitions(
        [
          ["round", whole(frame.round)],
          ["simulated", duration(frame.time_s)],
          errors.length > 0 && [
            "median error",
            figure((errors[Math.floor(half)] + errors[Math.ceil(half)]) / 2, 3),
          ],
          doubtful > 0 && ["doubtful", whole(doubtful)],
          away.length > 0 && ["off the map", whole(away.length)],
        ].filter(Boolean),
        "figures",
      ),
    );
  }
}

addPanel((/** @type {Replay[]} */ replays, { methods, tables, withCharts }) => {
  const mapped = methods
    .map(({ verdict }) => ({ verdict, replay: named(replays, verdict.name) }))
    .filter(({ replay }) => replay);
  if (withCharts && mapped.length > 0) new MapView(mapped, tables);
});
