// Builds the page from its data.

/** @param {RunData} data @param {boolean} withCharts */
function showRun(data, withCharts) {
  const methods = methodsOf(data);
  const charted = methods.filter((method) => withCharts && method.curve);
  showHeader(data, "run", settingsInUse(data.settings));
  showVerdicts(methods);
  if (charted.some(gapSeries)) showGap(data, charted.filter(gapSeries));
  if (charted.length > 0) new CurveCharts(data, charted);
  showPanels(data, { methods, tables: data.tables, withCharts });
  const drawn = withCharts && data.panels.length > 0;
  showDetails(data, [
    ...data.tables
      .filter((result) => result.total > 0)
      .map((result) => resultTable(result, result.file === "solution.csv" && !drawn)),
    data.tables.length < data.table_count &&
      note(`These are ${data.tables.length} of the folder's ${whole(data.table_count)} tables.`),
    data.runs.length > 0 && factTable(data.runs),
  ]);
}

/* exported showPage */
/** page.html calls this once the panels have loaded. */
function showPage() {
  /** @type {RunData | SweepData | StressData} */
  const data = JSON.parse(document.getElementById("data").textContent);
  const withCharts = prepareCharts();
  if (data.kind === "sweep") showSweep(data, withCharts);
  else if (data.kind === "stress") showStress(data, withCharts);
  else showRun(data, withCharts);
  if (!withCharts) {
    document
      .getElementById("verdicts")
      .append(
        element(
          "p.alert",
          {},
          "There are no charts, since adlm was built without Chart.js. " +
            "Install libjs-chart.js and build again.",
        ),
      );
  }
}
