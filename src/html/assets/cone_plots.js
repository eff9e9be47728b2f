// Draws a loop's invariant twice: from the side, along its counter, and sliced at one level.

/**
 * @typedef {object} Choice What the reader has asked to see.
 * @property {number} up The variable on both vertical axes.
 * @property {number} across The slice's other variable; the same as `up` for no slice.
 * @property {Interval} iterations The levels of the loop's counter that are shown.
 * @property {number[]} levels Of every counter, at the slice.
 * @property {Assertion | undefined} assertion
 * @property {Mode[]} modes Those that are drawn.
 * @property {boolean} fitRanges Whether the axes span the refined ranges alone, however wide the cones are.
 */

/**
 * What an axis must span: cones and runs at every level shown, and the limits that are not far from them.
 * @param {Loop} loop @param {Choice} choice @param {Stretch[]} runs @param {number} axis @returns {Interval}
 */
function span(loop, choice, runs, axis) {
  const [first, last] = choice.iterations;
  const { low, high } = loop.axes[axis];
  const proved = [low ?? NaN, high ?? NaN];
  if (choice.fitRanges && low !== null && high !== null) return padded([low, high], 0.15);
  const values = runs.flatMap((run) => valuesOn(run, axis));
  for (let part = 0; part <= 8; part++) {
    values.push(
      ...conesInterval(loop.cones, axis, [first + ((last - first) * part) / 8, ...choice.levels.slice(1)]),
    );
  }
  if (!loop.cones.some((cone) => cone.axes.includes(axis))) values.push(...proved);
  const near = padded(hull(values), 0.6);
  const side = {
    x: OWN_COUNTER,
    y: axis,
    xRange: padded(choice.iterations, 0),
    yRange: near,
    levels: choice.levels,
  };
  const safe = hull((region(choice.assertion?.constraints ?? [], side) ?? []).map(([, v]) => v));
  const limits = [...proved, ...safe.map((v) => near[0] + v * (near[1] - near[0]))];
  // A boundary that grows with the counter, as the cone does, is in view already.
  const growing = choice.assertion?.constraints.some(({ linear }) =>
    linear.terms.some(([term]) => term === OWN_COUNTER),
  );
  const wanted = (growing ? proved : limits).filter((limit) => limit >= near[0] && limit <= near[1]);
  return padded(hull([...values, ...wanted]), 0.08);
}

/** From the side, a cone starts at its base and ends with its loop, not at the plot's edges.
 * @param {Point[]} cone @param {Loop} loop @param {Choice} choice @param {View} view @returns {Point[]} */
function withinTurns(cone, loop, choice, { xRange: [left, right] }) {
  const [start, end] = [choice.iterations[0], loop.axes[OWN_COUNTER].high ?? right].map(
    (level) => (level - left) / (right - left),
  );
  return cut(cut(cone, [-1, 0, start - CUT_SLACK]), [1, 0, end < 1 ? -end - CUT_SLACK : -2]);
}

/** What both plots have: the cones, the modes, the failing states and the proved ranges.
 * @param {Plot} plot @param {Loop} loop @param {Choice} choice */
function drawRegions(plot, loop, choice) {
  const { view } = plot;
  const safe = region(choice.assertion?.constraints ?? [], view);
  if (safe) plot.hatchOutside(safe);
  const cone = invariantRegion(loop, view);
  if (cone) plot.fill("cone", view.x === OWN_COUNTER ? withinTurns(cone, loop, choice, view) : cone);
  drawModes(plot, loop, choice);
  for (const axis of [view.x, view.y].filter((variable) => variable !== OWN_COUNTER)) {
    plot.rule("range", axis, loop.axes[axis].low);
    plot.rule("range", axis, loop.axes[axis].high);
  }
}

/** Each run's path up to level `last`, and its state at the slice.
 * @param {Plot} plot @param {Stretch[]} runs @param {number} last @param {number} level */
function drawRuns(plot, runs, last, level) {
  /** @param {Stretch} run @param {(iteration: number) => boolean} wanted */
  const points = (run, wanted) =>
    pointsIn(
      { ...run, visits: run.visits.filter((visit) => wanted(run.values[OWN_COUNTER][visit])) },
      plot.view,
    );
  for (const run of runs) {
    const path = points(run, (iteration) => iteration <= last);
    if (path.length > 0) plot.line(run.extreme ? "worst" : "run", path);
  }
  for (const run of runs)
    for (const point of points(run, (iteration) => iteration === level)) plot.mark(run.extreme, point);
}

/** @param {Loop} loop @param {Choice} choice @returns {{plots: SVGElement[], meanings: [string, string][]}} */
function conePlots(loop, choice) {
  const { up, across, iterations, levels, assertion } = choice;
  const [counter, upName, acrossName] = [OWN_COUNTER, up, across].map((axis) => loop.axes[axis].name);
  const level = levels[OWN_COUNTER];
  const runs = worthShowing(stretches(loop, levels, iterations[1]), up);
  const view = {
    x: OWN_COUNTER,
    y: up,
    xRange: padded(iterations, 0.025),
    yRange: span(loop, choice, runs, up),
    levels,
  };

  const side = new Plot(loop, view, across === up ? 930 : 480, `${upName} against ${counter}`);
  drawRegions(side, loop, choice);
  side.rule("level", OWN_COUNTER, level);
  drawRuns(side, runs, iterations[1], level);
  const plots = [side.element];

  if (across !== up) {
    const plane = { ...view, x: across, xRange: span(loop, choice, runs, across) };
    const slice = new Plot(
      loop,
      plane,
      PLOT_HEIGHT,
      `${upName} against ${acrossName} where ${counter} = ${level}`,
    );
    drawRegions(slice, loop, choice);
    drawRuns(slice, runs, level, level);
    slice.element.classList.add("slice");
    plots.push(slice.element);
  }
  const shared = loop.cones.some((cone) => cone.axes.includes(up) && cone.axes.includes(across));
  return {
    plots,
    meanings: [
      ["cone", shared || across === up ? "invariant" : "invariant (no cone holds both variables)"],
      ...modeMeanings(choice.modes),
      ["range", "refined range"],
      ["run", "sample runs"],
      ["worst", `worst run: ${runs.find((run) => run.extreme)?.label}`],
      ["failing", `line ${assertion?.line} fails, if reached`],
    ],
  };
}
