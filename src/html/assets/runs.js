// The parts of the sample runs that belong in a picture.

/** @typedef {{extreme: boolean, label: string, visits: number[], values: number[][]}} Stretch */

/**
 * The unbroken stretches of the runs during which the other counters are at `levels` and the loop's own is
 * at most `last`. A run that does not record those counters has none.
 * @param {Loop} loop @param {number[]} levels @param {number} last @returns {Stretch[]}
 */
function stretches(loop, levels, last) {
  return loop.runs.flatMap((run) => {
    /** @type {Stretch[]} */
    const found = [];
    const iterations = run.values[OWN_COUNTER];
    let previous = -2;
    iterations.forEach((iteration, visit) => {
      const atLevels = levels.every(
        (level, axis) => axis === OWN_COUNTER || run.values[axis][visit] === level,
      );
      if (!atLevels || iteration > last) return;
      if (previous !== visit - 1 || iteration <= iterations[previous]) found.push({ ...run, visits: [] });
      found[found.length - 1].visits.push(visit);
      previous = visit;
    });
    return found;
  });
}

/** @param {Stretch} stretch @param {number} axis @returns {number[]} */
function valuesOn(stretch, axis) {
  return stretch.visits.map((visit) => stretch.values[axis][visit]);
}

/**
 * The random runs, then the extreme run that takes the variable farthest from zero, upwards if it is a
 * near thing. An extreme run that a random one outdoes in the same iterations is no worst case, and is left out.
 * @param {Stretch[]} all @param {number} axis @returns {Stretch[]}
 */
function worthShowing(all, axis) {
  /** @param {Stretch} stretch @param {number} last */
  const reach = (stretch, last = Infinity) => {
    const iterations = valuesOn(stretch, OWN_COUNTER);
    const [low, high] = hull(valuesOn(stretch, axis).filter((_, i) => iterations[i] <= last));
    return Math.max(high, -0.99 * low);
  };
  const random = all.filter((stretch) => !stretch.extreme);
  const [worst] = all.filter((stretch) => stretch.extreme).sort((a, b) => reach(b) - reach(a));
  const outdone =
    !worst || random.some((run) => reach(run, valuesOn(worst, OWN_COUNTER).at(-1)) > reach(worst));
  return outdone ? random : [...random, worst];
}

/** @param {Stretch} stretch @param {View} view @returns {Point[]} */
function pointsIn(stretch, view) {
  return stretch.visits
    .map((visit) => /** @type {Point} */ ([stretch.values[view.x][visit], stretch.values[view.y][visit]]))
    .filter((point) => point.every(Number.isFinite));
}

/**
 * The levels of a counter that are worth showing: those that the runs visit, or a few from the base.
 * @param {Loop} loop @param {number} axis @returns {Interval}
 */
function counterRange(loop, axis) {
  const bases = loop.cones.flatMap((cone) => cone.counters.filter((counter) => counter.axis === axis));
  const [low, high] = hull([
    ...bases.map((counter) => counter.baseLevel),
    ...loop.runs.flatMap((run) => run.values[axis]),
  ]);
  const first = low <= high ? low : (loop.axes[axis].low ?? 0);
  return [
    first,
    high > first ? high : Math.max(first, Math.min(first + 20, loop.axes[axis].high ?? Infinity)),
  ];
}
