// The layout of a loop's data, as drawing.cpp writes it. A quantity is named by its place in `axes`.
// The scripts in this folder share one scope, and only page.js starts anything.

/** @typedef {{name: string, low: ?number, high: ?number}} Axis A quantity and its proved range. */

/** @typedef {{axis: number, baseLevel: number, extrapolated: boolean, slope: number, drift: number[]}} Counter */

/**
 * @typedef {object} Cone Already projected onto `axes`.
 * @property {number[]} axes
 * @property {number[][]} spread The inverse of its matrix.
 * @property {number[]} centre
 * @property {number} radius
 * @property {Counter[]} counters
 */

/**
 * @typedef {object} Mode What holds under a condition.
 * @property {string} condition
 * @property {number} split The same for modes whose conditions read the same variables.
 * @property {{axis: number, low: ?number, high: ?number}[]} ranges Those of the condition too.
 * @property {Cone[]} cones
 */

/** @typedef {{label: string, extreme: boolean, values: number[][]}} Run By axis, then by visit; may be empty. */

/** @typedef {{terms: [number, number][], constant: number}} Form Each term is an axis and its coefficient. */

/** @typedef {{linear: Form, rows: Form[], weight: number}} Constraint linear + weight * |rows| <= 0. */

/** @typedef {{line: string, text: string, holds: boolean, constraints: Constraint[]}} Assertion */

/**
 * @typedef {object} Step
 * @property {"base"|"added"|"image"|"helper"|"widened"|"stable"|"removed"|"gave-up"|"lyapunov"|"iterated"} kind
 * @property {number} pack
 * @property {string} sentence
 * @property {string} certified
 * @property {string} formula
 * @property {?Cone} cone
 */

/**
 * @typedef {object} Loop
 * @property {Axis[]} axes The loop's own counter, then other counters, then variables.
 * @property {number} counters How many axes are counters.
 * @property {number} leftOut How many variables have no axis.
 * @property {Cone[]} cones
 * @property {Mode[]} modes
 * @property {Run[]} runs
 * @property {Assertion[]} assertions
 * @property {Step[]} steps
 */

/** @typedef {[number, number]} Point */
/** @typedef {[number, number]} Interval */

/**
 * @typedef {object} View A rectangle in the plane of two axes.
 * @property {number} x
 * @property {number} y
 * @property {Interval} xRange
 * @property {Interval} yRange
 * @property {number[]} levels The value of each counter that is neither x nor y.
 */

/** The axis of the loop's own counter. */
const OWN_COUNTER = 0;
