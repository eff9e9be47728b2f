// Draws one step of the fixpoint over the steps that led to it, as the paper's figure of the widening does.

/** @type {Record<Step["kind"], string>} */
const STEP_NAMES = {
  base: "Base",
  added: "Counter added",
  image: "Image",
  helper: "Helper cone",
  widened: "Widened cone",
  stable: "Stable",
  removed: "Counter removed",
  "gave-up": "Gave up",
  lyapunov: "Lyapunov shape",
  iterated: "Iterated shape",
};

/**
 * The earlier steps that stay in the picture of each kind of step.
 * @type {Record<Step["kind"], Step["kind"][]>}
 */
const STEP_CONTEXT = {
  base: [],
  added: [],
  image: ["widened", "added"],
  helper: ["added", "image"],
  widened: ["added", "image", "helper"],
  stable: ["added", "image"],
  removed: ["stable"],
  "gave-up": [],
  lyapunov: [],
  iterated: [],
};

/** @param {Cone} cone @returns {Counter | undefined} */
function ownCounter(cone) {
  return cone.counters.find((counter) => counter.axis === OWN_COUNTER);
}

/**
 * The levels of the loop's counter that a step's cone covers, among `iterations`.
 * @param {Step} step @param {Cone} cone @param {Interval} iterations @returns {Interval}
 */
function stepLevels(step, cone, [first, last]) {
  const counter = ownCounter(cone);
  if (counter) return [counter.baseLevel, counter.extrapolated ? last : counter.baseLevel];
  return [first, step.kind === "removed" ? last : first];
}

/** @param {Loop} loop @param {Step} step @param {number} axis @param {Interval} iterations
 * @returns {{level: number, low: number, high: number}[]} The cone's two ends; none if it lacks the variable. */
function stepEnds(loop, step, axis, iterations) {
  const { cone } = step;
  if (!cone?.axes.includes(axis)) return [];
  const levels = loop.axes.slice(0, loop.counters).map(() => 0);
  for (const counter of cone.counters) levels[counter.axis] = counter.baseLevel;
  return stepLevels(step, cone, iterations).map((level) => {
    const [low, high] = conesInterval([cone], axis, [level, ...levels.slice(1)]);
    return { level, low, high };
  });
}

/** A cone from the side. Heights are true; a slice is a narrow ellipse, for depth, if it has more variables.
 * @param {Plot} plot @param {Loop} loop @param {Step} step @param {Interval} iterations @param {boolean} current */
function drawStep(plot, loop, step, iterations, current) {
  const ends = stepEnds(loop, step, plot.view.y, iterations).map(({ level, low, high }) => {
    const [[x, bottom], [, top]] = [plot.at([level, low]), plot.at([level, high])];
    const half = Math.max((bottom - top) / 2, 3);
    return {
      x,
      middle: (top + bottom) / 2,
      half,
      depth: (step.cone?.axes.length ?? 0) > 1 ? Math.max(half / 5, 3) : 1,
    };
  });
  if (ends.length === 0) return;
  const [start, end] = ends;
  const kind = `step-${step.kind}${current ? " current" : ""}`;
  if (end.x > start.x) {
    const d =
      `M${start.x},${start.middle - start.half} L${end.x},${end.middle - end.half}` +
      `A${end.depth},${end.half} 0 0 0 ${end.x},${end.middle + end.half} L${start.x},${start.middle + start.half}` +
      `A${start.depth},${start.half} 0 0 1 ${start.x},${start.middle - start.half}Z`;
    plot.add("path", { class: kind, d });
  }
  plot.add("ellipse", { class: kind, cx: end.x, cy: end.middle, rx: end.depth, ry: end.half });
}

/**
 * The frame is the same for all of a pack's steps, so that nothing jumps, until the counter is removed.
 * @param {Loop} loop @param {Step[]} steps @param {number} index @param {number} axis @returns {SVGElement}
 */
function stepPlot(loop, steps, index, axis) {
  const [low, high] = hull(steps.map(({ cone }) => (cone && ownCounter(cone)?.baseLevel) ?? NaN));
  /** @type {Interval} */
  const iterations = low <= high ? [low, Math.max(high + 1, low + 3)] : [0, 3];
  if (steps[index].kind === "removed") iterations[1] = loop.axes[OWN_COUNTER].high ?? iterations[1];
  const ends = steps.map((step) => stepEnds(loop, step, axis, iterations).flatMap((end) => [end.low, end.high]));
  // Removing a counter with a large bound leaves a set that would dwarf the other steps.
  const framed = ends.filter((_, i) => steps[i].kind !== "removed" || steps[index].kind === "removed");
  const view = {
    x: OWN_COUNTER,
    y: axis,
    xRange: padded(iterations, 0.12),
    yRange: padded(hull(framed.flat()), 0.08),
    levels: [],
  };
  const step = steps[index];
  const plot = new Plot(
    loop,
    view,
    480,
    `${STEP_NAMES[step.kind]}: ${loop.axes[axis].name} against ${loop.axes[OWN_COUNTER].name}`,
  );
  // An inner loop starts again from a new base each time that the outer loop's cone changes.
  const start = steps
    .slice(0, index + 1)
    .map(({ kind }) => kind)
    .lastIndexOf("base");
  const earlier = steps.slice(Math.max(start, 0), index).reverse();
  drawStep(plot, loop, step, iterations, true);
  for (const kind of STEP_CONTEXT[step.kind]) {
    const context = earlier.find((other) => other.kind === kind);
    if (context) drawStep(plot, loop, context, iterations, false);
  }
  return plot.element;
}
