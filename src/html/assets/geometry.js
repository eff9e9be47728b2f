// Convex regions of a view, as polygons. Cones, their slices and assertions are all second-order cone
// constraints, so one cutting-plane method draws them all, and always from outside.

/** @typedef {[number, number, number]} Affine a*u + b*v + c, where (u, v) runs over the view's unit square. */

const MOST_CUTS = 400;
const CUT_PRECISION = 5e-4;
/** Each cut leaves this much more, so that a point or a segment does not vanish in rounding. */
const CUT_SLACK = 1e-6;

/** @param {Form} form @param {View} view @returns {?Affine} Null if it reads a variable outside the view. */
function inView(form, view) {
  /** @type {Affine} */
  const result = [0, 0, form.constant];
  for (const [axis, coefficient] of form.terms) {
    if (axis === view.x || axis === view.y) {
      const [low, high] = axis === view.x ? view.xRange : view.yRange;
      result[axis === view.x ? 0 : 1] += coefficient * (high - low);
      result[2] += coefficient * low;
    } else if (axis < view.levels.length) {
      result[2] += coefficient * view.levels[axis];
    } else {
      return null;
    }
  }
  return result;
}

/** @param {Affine} affine @param {Point} point @returns {number} */
function valueAt([a, b, c], [u, v]) {
  return a * u + b * v + c;
}

/** The part of a convex polygon where `affine` is at most 0. @param {Point[]} polygon @param {Affine} affine */
function cut(polygon, affine) {
  /** @type {Point[]} */
  const kept = [];
  polygon.forEach((from, index) => {
    const to = polygon[(index + 1) % polygon.length];
    const [before, after] = [valueAt(affine, from), valueAt(affine, to)];
    if (before <= 0) kept.push(from);
    if (before <= 0 !== after <= 0) {
      const share = before / (before - after);
      kept.push([from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])]);
    }
  });
  return kept;
}

/**
 * A tangent that parts `point` from the set linear + weight * |rows| <= 0, or null if it is near enough.
 * @param {Affine} linear @param {Affine[]} rows @param {number} weight @param {Point} point
 * @returns {?Affine}
 */
function separator(linear, rows, weight, point) {
  const values = rows.map((row) => valueAt(row, point));
  const norm = Math.hypot(...values);
  const [a, b, c] = linear.map((own, k) =>
    rows.reduce((sum, row, i) => sum + (norm > 0 ? (weight * values[i] * row[k]) / norm : 0), own),
  );
  const excess = valueAt([a, b, c], point);
  const steepness = Math.hypot(a, b);
  // Near in the view's units and in the constraint's own: the second matters at the tips of a thin ellipse.
  const near = Math.max(CUT_PRECISION * Math.min(steepness, weight * norm), 2 * CUT_SLACK * steepness);
  return excess > near ? [a, b, c - CUT_SLACK * steepness] : null;
}

/**
 * Where the constraints hold, in the view's unit square and a little beyond. A row that reads a variable
 * outside the view is left out, which only enlarges the region; so is a constraint that then says nothing.
 * @param {Constraint[]} constraints @param {View} view
 * @returns {?Point[]} Null if no constraint says anything here.
 */
function region(constraints, view) {
  /** @type {Point[]} */
  let polygon = [
    [-0.1, -0.1],
    [1.1, -0.1],
    [1.1, 1.1],
    [-0.1, 1.1],
  ];
  let constrained = false;
  for (const constraint of constraints) {
    const linear = inView(constraint.linear, view);
    const rows = constraint.rows.map((row) => inView(row, view)).filter((row) => row !== null);
    if (!linear || (constraint.rows.length > 0 && rows.length === 0)) continue;
    if ([linear, ...rows].every(([a, b]) => a === 0 && b === 0)) continue;
    constrained = true;
    for (let cuts = 0; cuts < MOST_CUTS; cuts++) {
      /** @param {Point} point */
      const separate = (point) => separator(linear, rows, constraint.weight, point);
      const outside = polygon.find(separate);
      const tangent = outside && separate(outside);
      if (!tangent) break;
      polygon = cut(polygon, tangent);
    }
  }
  return constrained ? polygon : null;
}

/** The least interval round the finite values; reversed if there are none. @param {number[]} values */
function hull(values) {
  /** @type {Interval} */
  const interval = [Infinity, -Infinity];
  for (const value of values.filter(Number.isFinite)) {
    interval[0] = Math.min(interval[0], value);
    interval[1] = Math.max(interval[1], value);
  }
  return interval;
}

/** Grown at each end by a share of its width, and never empty. @param {Interval} interval @param {number} share */
function padded([low, high], share) {
  if (low > high) return /** @type {Interval} */ ([-1, 1]);
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin = high - low > 1e-12 * size ? share * (high - low) : size / 2 || 1;
  return /** @type {Interval} */ ([low - margin, high + margin]);
}
