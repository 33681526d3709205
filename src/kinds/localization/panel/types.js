// The data that maps.cpp writes into the page.

/**
 * @typedef {Object} MapNode
 * @property {string} id
 * @property {string} [time] of a point of a track. Those in the frames are in the order of time.
 * @property {boolean} [anchor]
 * @property {number[]} [truth]
 * @property {string} [flags]
 * @property {number} [std_error]
 * @property {number[]} [last] where it ended, if the frames leave it out
 */

/**
 * @typedef {Object} Replay
 * @property {string} name
 * @property {number} dimension
 * @property {number[]} [origin] the latitude and longitude from which points are east and north
 * @property {number} sensors in solution.csv, drawn or not
 * @property {number} doubtful of those
 * @property {MapNode[]} nodes
 * @property {{round: number, time_s: number, points: Array<?number[]>}[]} frames
 */

/** @typedef {{verdict: Verdict, replay: Replay}} MappedMethod */
