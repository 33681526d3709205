// The data that output/report and study/report.cpp write into the page.

/**
 * @typedef {Object} Common
 * @property {string} version
 * @property {string} problem
 * @property {string} scenario the text of scenario.toml
 * @property {Object<string, string>} settings its seed, and its network and schedule keys
 */

/**
 * A run of summary.json. Each kind of problem adds facts of its own.
 * @typedef {Object} Verdict
 * @property {string} name
 * @property {string} status
 * @property {string} reason
 * @property {?string} [expect]
 * @property {number} rounds
 * @property {number} time_s
 * @property {?number} objective
 * @property {?number} rmse
 * @property {?number} [gap]
 * @property {{sent: number, dropped: number}} messages
 * @property {string[]} remarks
 * @property {?{second_order: string, duals_settled: ?boolean}} [certificate]
 * @property {string} [coordinator_help] release 0.1 wrote none
 */

/**
 * @typedef {Object} Series
 * @property {string} name
 * @property {number} rows in convergence.csv, of which `columns` may hold only some
 * @property {Object<string, Array<?number>>} columns
 */

/**
 * One method's rows. Each of `extras` has an extra column as `value`, in the rounds that have one.
 * That of `gap` also has `bytes` and `gradient_evaluations`.
 * There are fewer than `extra_count` if the page has no room.
 * @typedef {Series & {extras: Array<Series & {position: number}>, extra_count: number}} Curve
 */

/**
 * @typedef {{file: string, columns: string[], column_count: number, total: number,
 *   rows: string[][]}} Table
 */

/** @typedef {{at_s: number, until_s: ?number, what: string}} RunEvent */

/**
 * @typedef {Common & {kind: "run", runs: Verdict[], curves: Curve[],
 *   panels: {kind: string, data: *}[], tables: Table[], table_count: number,
 *   events: RunEvent[], event_count: number, tolerances: Object<string, ?number>}} RunData
 */

/** @typedef {[?number, ?number, ?number]} Spread low, middle and high; null is infinite */
/** @typedef {{key: string, values: string[]}} Key the first is the method */

/**
 * One setting of a sweep.
 * @typedef {Object} Cell
 * @property {number[]} at the position of its value of each key
 * @property {number} runs
 * @property {string} others how the runs that did not converge ended
 * @property {number} diverged
 * @property {number} saddles of the runs that converged, those at a saddle or a maximum
 * @property {Object<string, ?Spread>} figures
 * @property {Object<string, number>} [fewer_runs] the runs behind a share, if some had no value
 * @property {{round: number[]} & Object<string, Spread[]>} bands empty in a very large sweep
 */

/**
 * @typedef {Common & {kind: "sweep", seeds: number, planned: number, done: number,
 *   setting_count: number, keys: Key[], cells: Cell[], extra_columns: string[],
 *   is_indicator: boolean[], extra_count: number}} SweepData
 */

/** @typedef {"circle" | "rect" | "triangle" | "rectRot" | "star"} Marker */
/** @typedef {{color: string, dash: number[], marker: Marker}} Pen */

/**
 * One method of a run.
 * @typedef {{verdict: Verdict, curve: ?Curve, pen: Pen, shown: boolean}} Method
 */
