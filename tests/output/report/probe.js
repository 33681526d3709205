// Runs inside a report, uses its controls as a reader would, and compares what it then shows with
// the result files. browser.hpp defines `files`, `errors` and any `probeMore`, and reads the outcome.
/* global files, errors, probeMore */
const failures = [];
let checks = 0;

function check(holds, what) {
  ++checks;
  if (!holds) failures.push(what);
}

function csvRows(file) {
  const [header, ...rows] = files[file]
    .trim()
    .split("\n")
    .map((line) =>
      [...`${line},`.matchAll(/("(?:[^"]|"")*"|[^,]*),/g)].map(([, cell]) =>
        cell.replace(/^"(.*)"$/, "$1").replaceAll('""', '"'),
      ),
    );
  return rows.map((cells) => Object.fromEntries(header.map((column, i) => [column, cells[i]])));
}

const chartNamed = (name) => Chart.getChart(`chart-${name}`);
const press = (name, index) => document.getElementsByName(name)[index].click();

function inkedPixels(chart) {
  const { data } = chart.ctx.getImageData(0, 0, chart.canvas.width, chart.canvas.height);
  return new Uint32Array(data.buffer).reduce((count, pixel) => count + (pixel !== 0), 0);
}

function probeCurves() {
  const rows = csvRows("convergence.csv");
  const methods = [...new Set(rows.map((row) => row.method))];
  const extras = Object.keys(rows[0]).slice(Object.keys(rows[0]).indexOf("skipped") + 1);
  ["round", "time_s", "sent"].forEach((axis, index) => {
    press("axis", index);
    for (const column of [
      "consensus",
      "stationarity",
      "dual_change",
      "objective",
      "rmse",
      "sent",
      ...extras,
    ]) {
      if (column === "gap" || !rows.some((row) => Number(row[column]))) continue;
      const chart = chartNamed(extras.includes(column) ? `extra-${extras.indexOf(column)}` : column);
      const log = chart.scales.y.type === "logarithmic";
      if (column === "stationarity") check(log, "the gradient is on a log axis");
      for (const method of methods) {
        const expected = rows
          .filter((row) => row.method === method && row[column] !== "")
          .map((row) => [Number(row[axis]), Number(row[column])]);
        const drawn = chart.data.datasets.find((dataset) => dataset.label === method)?.data;
        const noDuals = column === "dual_change" && expected.every(([, y]) => y === 0);
        if (expected.length === 0 || noDuals) {
          check(!drawn, `no line for ${column} of ${method}`);
          continue;
        }
        check(
          String(drawn.map(({ x, y }) => [x, y ?? 0])) === String(expected),
          `${column} of ${method} against ${axis}`,
        );
      }
      check(chart.scales.x.max === Math.max(...rows.map((row) => row[axis])), `the ${axis} axis`);
    }
  });
  press("spacing", 1);
  check(chartNamed("objective").scales.x.type === "logarithmic", "log spacing");
  for (const toggle of document.querySelectorAll(".legend input")) toggle.click();
  check(chartNamed("objective").data.datasets.length === 0, "the legend hides methods");
  document.querySelector("#convergence").previousSibling.querySelector(".legend input").click();
  check(chartNamed("objective").data.datasets.length === 1, "the legend shows them again");
}

function probeGap() {
  const rows = csvRows("convergence.csv");
  const hasGap = rows.some((row) => row.gap);
  check(Boolean(document.getElementById("gap")) === hasGap, "a section for a gap");
  if (!hasGap) return;
  check(document.querySelector(".panel canvas").id === "chart-gap-round", "the gap leads");
  for (const cost of ["round", "time_s", "bytes", "gradient_evaluations"]) {
    if (!rows.some((row) => row[cost] > 0)) continue;
    const { data, scales } = chartNamed(`gap-${cost}`);
    check(scales.x.type === "logarithmic" && scales.y.type === "logarithmic", "log axes");
    for (const method of new Set(rows.map((row) => row.method))) {
      const expected = rows
        .filter((row) => row.method === method && row[cost] > 0)
        .map((row) => [Number(row[cost]), row.gap > 0 ? Number(row.gap) : scales.y.min]);
      const drawn = data.datasets.find(({ label }) => label === method)?.data ?? [];
      check(
        String(drawn.map(({ x, y }) => [x, y])) === String(expected),
        `the gap of ${method} against ${cost}`,
      );
    }
  }
  press("gap-spacing", 0);
  check(chartNamed("gap-round").scales.x.type === "linear", "linear spacing of the gap");
}

function probeRun() {
  const verdicts = [...document.querySelectorAll(".verdict")];
  JSON.parse(files["summary.json"]).runs.forEach(({ name, status, remarks }, i) => {
    check(verdicts[i].querySelector("h3").textContent === name, `the name ${name}`);
    check(
      [status, ...remarks].every((text) =>
        verdicts[i].textContent.includes(text.replaceAll("`", "")),
      ),
      `the verdict of ${name}`,
    );
  });
  const cells = [...document.querySelectorAll("td")].map((cell) => cell.textContent);
  for (const row of csvRows("solution.csv"))
    check(cells.includes(row.id ?? row.variable), "a name in the solution");
  probeGap();
  probeCurves();
}

function probeSweep() {
  const rows = csvRows("sweep_summary.csv");
  const [, across, down] = Object.keys(rows[0]);
  const methods = [...new Set(rows.map((row) => row.method))];
  const header = Object.keys(csvRows("sweep.csv")[0]);
  const extras = header.slice(header.indexOf("remarks") + 1);
  const isClamped = (name) => name === "gap" || `${name}_share` in rows[0];
  const columns = (name) =>
    name === "converged"
      ? ["share_low", "share", "share_high"]
      : `${name}_share` in rows[0]
        ? [`${name}_share_low`, `${name}_share`, `${name}_share_high`]
        : [`${name}_q1`, `${name}_median`, `${name}_q3`];
  [...new Set(rows.map((row) => row[down]))].forEach((value, index) => {
    press("bands-at-2", index);
    for (const name of ["converged", "rounds", "time_s", "sent", "rmse", ...extras]) {
      for (const row of rows.filter((one) => one[down] === value && one[`${name}_median`] !== "")) {
        const point = chartNamed(extras.includes(name) ? `extra-${extras.indexOf(name)}` : name)
          .data.datasets.find((dataset) => dataset.label === row.method)
          .data.find((one) => one.value === row[across]);
        check(
          String(isClamped(name) ? point.spread : [point.low, point.y, point.high]) ===
            String(columns(name).map((column) => Number(row[column]))),
          `${name} of ${row.method} at ${row[across]}, ${value}`,
        );
      }
    }
  });
  press("course-at-1", 0);
  press("course-at-2", 0);
  const end = chartNamed("course-objective").data.datasets[0].data.at(-1);
  check(Math.abs(end.y / rows[0].objective_median - 1) < 1e-3, "a band ends at the last median");
  methods.forEach((method, index) => {
    press("heat-at-0", index);
    check(
      String(chartNamed("heat").data.datasets[0].data.map(({ spread }) => spread[1])) ===
        String(rows.filter((row) => row.method === method).map((row) => Number(row.share))),
      `the heat map of ${method}`,
    );
  });
}

function probeSaving() {
  const saved = [];
  HTMLAnchorElement.prototype.click = function () {
    saved.push(this.href);
  };
  const chart = Object.values(Chart.instances)[0];
  const { width } = chart;
  chart.canvas.closest(".panel").querySelector(".save").click();
  check(saved[0].startsWith("data:image/png") && saved[0].length > 10000, "a chart is saved");
  check(chart.width === width, "a saved chart keeps its size");
}

try {
  check(document.querySelector("section").id === "verdicts", "the page opens with the verdicts");
  check(
    Object.values(Chart.instances).every((chart) => inkedPixels(chart) > 1000),
    "every chart is drawn",
  );
  check(document.documentElement.scrollWidth <= window.innerWidth, "the page fits the window");
  probeSaving();
  if ("sweep_summary.csv" in files) probeSweep();
  else if (!("stress.json" in files)) probeRun();
  if (typeof probeMore === "function") probeMore();
  check(
    ![...document.querySelectorAll("b")].some((bold) => bold.textContent.startsWith("x")),
    "a name became markup",
  );
  check(performance.getEntriesByType("resource").length === 0, "the page asks for nothing else");
} catch (error) {
  failures.push(error.stack);
}
failures.push(...errors);
document.documentElement.replaceChildren(
  failures.length > 0 ? `FAILED: ${failures.join("; ")}` : `PASSED ${checks} checks`,
);
