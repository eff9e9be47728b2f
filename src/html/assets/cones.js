// A cone's projections onto one or two variables, as intervals and as constraints.

/** @param {...[number, Form]} parts Factors and forms. @returns {Form} */
function combination(...parts) {
  return {
    terms: parts.flatMap(([factor, form]) =>
      form.terms.map(([axis, coefficient]) => /** @type {[number, number]} */ ([axis, factor * coefficient])),
    ),
    constant: parts.reduce((sum, [factor, form]) => sum + factor * form.constant, 0),
  };
}

/** `start` plus `rate` for each step of each counter. @param {Cone} cone @param {number} start
 * @param {(counter: Counter) => number} rate @returns {Form} */
function alongCounters(cone, start, rate) {
  const moving = cone.counters.filter((counter) => counter.extrapolated);
  return {
    terms: moving.map((counter) => [counter.axis, rate(counter)]),
    constant: moving.reduce((sum, counter) => sum - rate(counter) * counter.baseLevel, start),
  };
}

/** @param {Cone} cone @returns {Form} */
function radiusOf(cone) {
  return alongCounters(cone, cone.radius, (counter) => counter.slope);
}

/** @param {Cone} cone @param {number} place In the cone's own axes. @returns {Form} */
function centreOf(cone, place) {
  return alongCounters(cone, cone.centre[place], (counter) => counter.drift[place]);
}

/**
 * The cone's projection onto those of one or two variables that it holds.
 * @param {Cone} cone @param {number[]} variables @returns {Constraint}
 */
function projection(cone, variables) {
  const places = variables.map((axis) => cone.axes.indexOf(axis)).filter((place) => place >= 0);
  const widths = places.map((place) => Math.sqrt(cone.spread[place][place]));
  const rows = places.map((place, i) =>
    combination(
      [1 / widths[i], { terms: [[cone.axes[place], 1]], constant: 0 }],
      [-1 / widths[i], centreOf(cone, place)],
    ),
  );
  if (rows.length === 2) {
    const correlation = cone.spread[places[0]][places[1]] / widths[0] / widths[1];
    const thickness = Math.sqrt(Math.max(1 - correlation ** 2, 1e-12));
    rows[1] = combination([1 / thickness, rows[1]], [-correlation / thickness, rows[0]]);
  }
  return { linear: combination([-1, radiusOf(cone)]), rows, weight: 1 };
}

/** @param {number} axis @param {{low: ?number, high: ?number}} range @returns {Constraint[]} */
function rangeConstraints(axis, { low, high }) {
  /** @type {(sign: number, end: ?number) => Constraint[]} */
  const side = (sign, end) =>
    end === null ? [] : [{ linear: { terms: [[axis, sign]], constant: -sign * end }, rows: [], weight: 0 }];
  return [...side(-1, low), ...side(1, high)];
}

/**
 * Where the loop's cones all hold. A variable that is in none of them is held by its range.
 * @param {Loop} loop @param {View} view @returns {?Point[]} Null if nothing bounds the view.
 */
function invariantRegion(loop, view) {
  const variables = [view.x, view.y].filter((axis) => axis >= loop.counters);
  const cones = loop.cones.filter((cone) => variables.some((axis) => cone.axes.includes(axis)));
  const others = variables.filter((axis) => !cones.some((cone) => cone.axes.includes(axis)));
  return region(
    [
      ...cones.map((cone) => projection(cone, variables)),
      ...others.flatMap((axis) => rangeConstraints(axis, loop.axes[axis])),
    ],
    view,
  );
}

/**
 * The range that the cones leave to a variable when the counters are at `levels`.
 * @param {Cone[]} cones @param {number} axis @param {number[]} levels @returns {Interval}
 */
function conesInterval(cones, axis, levels) {
  /** @param {Form} form */
  const value = (form) =>
    form.terms.reduce((sum, [counter, rate]) => sum + rate * levels[counter], form.constant);
  let [low, high] = [-Infinity, Infinity];
  for (const cone of cones) {
    const place = cone.axes.indexOf(axis);
    if (place < 0) continue;
    const reach = value(radiusOf(cone)) * Math.sqrt(cone.spread[place][place]);
    low = Math.max(low, value(centreOf(cone, place)) - reach);
    high = Math.min(high, value(centreOf(cone, place)) + reach);
  }
  return [low, high];
}

/** Axes as a menu's options. @param {Loop} loop @param {number[]} axes @returns {[number, string][]} */
function named(loop, axes) {
  return axes.map((axis) => [axis, loop.axes[axis].name]);
}
