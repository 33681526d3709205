// Compares the page of a stress test with its result files. It runs with the report's probe.js.
/* global files, check, csvRows, chartNamed */
/* exported probeMore */
function probeMore() {
  const [margin] = csvRows("margins.csv");
  const runs = csvRows("stress.csv").filter((row) => row.stage === "margin");
  const { data } = chartNamed("margin-0-0").data.datasets[0];
  check(
    data.some(({ x }) => x === Number(margin.fails_from)),
    "the edge is drawn",
  );
  for (const { y, point } of data) {
    const rows = runs.filter((row) => row[margin.key] === point.text);
    const passed = rows.filter((row) => row.failed === "false");
    check(y === passed.length / rows.length, `the share at ${point.text}`);
  }
  const { failures } = JSON.parse(files["stress.json"]);
  const cards = [...document.querySelectorAll(".failure")];
  check(cards.length > 0 && cards.length === failures.length, "every failure is listed");
  cards.forEach((card, i) => {
    check(card.textContent.includes(failures[i].sentence), "a failure has its sentence");
    check(card.querySelector("pre").textContent.includes("[[method]]"), "and its scenario");
  });
}
