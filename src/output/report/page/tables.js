// The end of the page: the first rows of the result tables, and the scenario.

/**
 * @param {string} title
 * @param {boolean} open
 * @param {...Content} children
 * @returns {HTMLElement}
 */
function folded(title, open, ...children) {
  return element("details.card", { open }, element("summary", {}, title), children);
}

/** @param {Table} result @param {boolean} open @returns {HTMLElement} */
function resultTable({ file, columns, column_count: width, total, rows }, open) {
  // An id may look like a number, and must not be rounded like one. Nor is a whole number.
  const names = ["method", "id", "time", "variable", "from", "to", "neighbour", "flags", "area"];
  const figures = columns.map(
    (column, i) => !names.includes(column) && rows.every((row) => Number.isFinite(Number(row[i]))),
  );
  const digitsOf = (column) => (["lat", "lon"].includes(column) ? 11 : 9);
  const cells = rows.map((row) =>
    row.map((text, i) => (figures[i] && /[.e]/.test(text) ? figure(Number(text), digitsOf(columns[i])) : text)),
  );
  const order = columns.includes("flags") ? ", flagged ones first" : "";
  return folded(
    `${capitalized(file.replace(/\.csv$/, "").replaceAll("_", " "))} (${counted(total, "row")})`,
    open,
    table(columns, cells, (i) => figures[i]),
    rows.length < total && note(`These are ${whole(rows.length)} of the rows of ${file}${order}.`),
    columns.length < width &&
      note(`These are the first ${columns.length} of the ${whole(width)} columns of ${file}.`),
  );
}

/**
 * Every other field of summary.json, with a column for each method.
 * @param {Verdict[]} runs
 * @returns {HTMLElement}
 */
function factTable(runs) {
  const facts = runs.map((run) => new Map(factsOf(run)));
  const names = [...new Set(facts.flatMap((fields) => [...fields.keys()]))];
  return folded(
    "All figures and checks",
    false,
    table(
      ["", ...runs.map((run) => run.name)],
      names.map((name) => [name, ...facts.map((fields) => fields.get(name) ?? "–")]),
      (i) => i > 0,
    ),
  );
}

/** @param {Common} data @param {Content[]} parts */
function showDetails(data, parts) {
  section(
    "details",
    "Details",
    ...parts,
    data.scenario && folded("Scenario", false, element("pre", {}, data.scenario)),
  );
  document
    .getElementById("page")
    .append(
      element(
        "footer",
        {},
        `Made by adlm ${data.version}. Times are simulated. ` +
          "The CSV files beside this page have every digit.",
      ),
    );
}
