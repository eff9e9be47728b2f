// Draws a loop's modes, a few at a time. Each has its own colour, dash and number.

/** As many as pictures.css has styles for. */
const MODES_AT_ONCE = 6;

/** The sets of modes that can be drawn together. @param {Loop} loop @returns {Mode[][]} */
function modeGroups(loop) {
  /** @type {Mode[][]} */
  const groups = [];
  for (const mode of loop.modes) {
    const last = groups.at(-1);
    if (last && last[0].split === mode.split && last.length < MODES_AT_ONCE) last.push(mode);
    else groups.push([mode]);
  }
  return groups;
}

/** @param {Mode[]} group @returns {string} */
function groupTitle(group) {
  return group[0].condition + (group.length > 1 ? `, and ${group.length - 1} more` : "");
}

/**
 * Where the mode's ranges and cones hold, and the loop's own too.
 * @param {Loop} loop @param {Mode} mode @param {View} view
 * @returns {?Point[]} Null if the mode says nothing of the variables in view.
 */
function modeRegion(loop, mode, view) {
  const variables = [view.x, view.y].filter((axis) => axis >= loop.counters);
  /** @param {Cone} cone */
  const isInView = (cone) => variables.some((axis) => cone.axes.includes(axis));
  const ranges = mode.ranges.filter(({ axis }) => variables.includes(axis));
  if (ranges.length === 0 && !mode.cones.some(isInView)) return null;
  return region(
    [
      ...variables.flatMap((axis) => rangeConstraints(axis, loop.axes[axis])),
      ...ranges.flatMap((range) => rangeConstraints(range.axis, range)),
      ...[...mode.cones, ...loop.cones].filter(isInView).map((cone) => projection(cone, variables)),
    ],
    view,
  );
}

/** Numbers a region just inside its top edge. Each number has its own place across, so none hides another.
 * @param {Plot} plot @param {Point[]} polygon @param {number} index @param {number} count */
function numberRegion(plot, polygon, index, count) {
  const [left, right] = hull(polygon.map(([u]) => Math.min(Math.max(u, 0), 1)));
  const across = left + ((right - left) * (index + 1)) / (count + 1);
  const [, top] = hull(cut(cut(polygon, [1, 0, -across - 0.01]), [-1, 0, across - 0.01]).map(([, v]) => v));
  if (!Number.isFinite(top)) return;
  const [x, y] = plot.scaled([across, Math.min(top, 1)]);
  plot.area.append(svg("text", { class: `mode-number mode-${index}`, x, y: y + 20 }, String(index + 1)));
}

/** @param {Plot} plot @param {Loop} loop @param {Choice} choice */
function drawModes(plot, loop, choice) {
  const { view } = plot;
  choice.modes.forEach((mode, index) => {
    const whole = modeRegion(loop, mode, view);
    if (!whole) return;
    const polygon = view.x === OWN_COUNTER ? withinTurns(whole, loop, choice, view) : whole;
    plot.fill(`mode-${index}`, polygon);
    numberRegion(plot, polygon, index, choice.modes.length);
  });
}

/** For the legend. @param {Mode[]} group @returns {[string, string][]} */
function modeMeanings(group) {
  return group.map((mode, index) => [`mode-${index}`, `${index + 1}: when ${mode.condition}`]);
}
