// The checks of the map, which output/report/probe.js calls.
/* global check, chartNamed, csvRows, press */
/* exported probeMore */
function probeMore() {
  const rows = csvRows("frames.csv");
  const method = document.querySelector("#map figcaption b").textContent;
  const rounds = [...new Set(rows.filter((row) => row.method === method).map((row) => row.round))];
  const slider = document.getElementById("replay");
  const up = "z" in rows[0] ? "z" : "y";
  if (up === "z") press("plane", 1);
  for (const index of [0, 3, rounds.length - 1]) {
    slider.value = index;
    slider.dispatchEvent(new Event("input"));
    const marks = chartNamed("map")
      .data.datasets.slice(0, 3)
      .flatMap((dataset) => dataset.data);
    const allowed = index === rounds.length - 1 ? 0 : 1e-3;
    for (const row of rows.filter((one) => one.method === method && one.round === rounds[index])) {
      const mark = marks.find(({ node }) => node.id === row.id && node.time === (row.time || undefined));
      check(
        Math.hypot(mark.x - row.x, mark.y - row[up]) <= allowed,
        `${row.id} in round ${row.round}`,
      );
    }
    check(document.querySelector("#readout dd").textContent === rounds[index], "the round shown");
  }
  const { x, y } = chartNamed("map").scales;
  check(
    Math.abs((x.max - x.min) / x.width / ((y.max - y.min) / y.height) - 1) < 0.02,
    "equal scales",
  );
  const flagged = csvRows("solution.csv").filter((row) => row.method === method && row.flags);
  check(
    String(chartNamed("map").data.datasets[1].data.map(({ node }) => node.id)) ===
      String(flagged.map((row) => row.id)),
    "the doubtful sensors",
  );
}
