// The controls round the two plots of a loop's invariant.

/** @param {Loop} loop @returns {number[]} */
function variableAxes(loop) {
  return loop.axes.map((_, axis) => axis).slice(loop.counters);
}

/** The variables that an assertion reads. @param {Loop} loop @param {Assertion | undefined} assertion */
function assertedAxes(loop, assertion) {
  const forms = (assertion?.constraints ?? []).flatMap(({ linear, rows }) => [linear, ...rows]);
  return forms.flatMap(({ terms }) => terms.map(([axis]) => axis)).filter((axis) => axis >= loop.counters);
}

/** Two variables that show the assertion, and share a cone if they can.
 * @param {Loop} loop @param {Assertion | undefined} assertion @returns {{up: number, across: number}} */
function tellingAxes(loop, assertion) {
  const largestFirst = [...loop.cones].sort((a, b) => b.axes.length - a.axes.length);
  const asserted = assertedAxes(loop, assertion);
  const others = [...largestFirst.flatMap((cone) => cone.axes), ...variableAxes(loop)];
  const up = asserted[0] ?? others[0];
  const partners = largestFirst.filter((cone) => cone.axes.includes(up)).flatMap((cone) => cone.axes);
  return { up, across: [...asserted, ...partners, ...others].find((axis) => axis !== up) ?? up };
}

/**
 * Opens on the length of the worst-case run, sliced where that run peaks: the random runs only get duller.
 * @param {Loop} loop @param {Choice} choice Changed in place.
 */
function frameWorstCase(loop, choice) {
  const [first, last] = choice.iterations;
  const worst = worthShowing(stretches(loop, choice.levels, last), choice.up).find((run) => run.extreme);
  const iterations = worst ? valuesOn(worst, OWN_COUNTER) : [];
  const end = Math.min(last, Math.max(first + 10, iterations.at(-1) ?? first + 30));
  choice.iterations = [first, end];
  choice.levels[OWN_COUNTER] = Math.round(first + 0.8 * (end - first));
  const heights = (worst ? valuesOn(worst, choice.up) : [])
    .map(Math.abs)
    .filter((_, i) => iterations[i] <= choice.levels[OWN_COUNTER]);
  const peak = iterations[heights.lastIndexOf(Math.max(...heights))];
  if (peak > (first + end) / 2) choice.levels[OWN_COUNTER] = peak;
}

/** Whether some cone is so wide that its variable's range is hard to see. @param {Loop} loop @param {number[]} levels */
function dwarfsARange(loop, levels) {
  return loop.axes.some(({ low, high }, axis) => {
    const [bottom, top] = conesInterval(loop.cones, axis, levels);
    return low !== null && high !== null && Number.isFinite(top) && top - bottom > 4 * (high - low);
  });
}

/** @param {Loop} loop @returns {?HTMLElement} Null if there is nothing to draw. */
function coneView(loop) {
  const variables = named(loop, variableAxes(loop));
  if (variables.length === 0 || loop.cones.length + loop.modes.length + loop.runs.length === 0) return null;
  const ranges = loop.axes.slice(0, loop.counters).map((_, axis) => counterRange(loop, axis));
  const [first, last] = ranges[OWN_COUNTER];
  const assertion = loop.assertions.find(({ holds }) => !holds) ?? loop.assertions[0];
  const groups = modeGroups(loop);
  /** @type {Choice} */
  const choice = {
    ...tellingAxes(loop, assertion),
    iterations: [first, last],
    levels: ranges.map(([low]) => low),
    assertion,
    modes: groups[0] ?? [],
    fitRanges: false,
  };
  frameWorstCase(loop, choice);
  const opening = choice.iterations[1] - first;

  const controls = html("div", { class: "controls" });
  const sliders = html("div", { class: "controls" });
  const plots = html("div", { class: "plots" });
  const key = html("ul", { class: "legend" });

  function draw() {
    const drawn = conePlots(loop, choice);
    plots.replaceChildren(...drawn.plots);
    key.replaceChildren(...legend(plots, drawn.meanings));
  }

  /** @param {(value: number) => void} change @returns {(value: number) => void} */
  const drawing = (change) => (value) => {
    change(value);
    draw();
  };

  function layOutSliders() {
    sliders.replaceChildren(
      ...ranges.map((range, axis) => {
        const shown = axis === OWN_COUNTER ? choice.iterations : range;
        return slider(
          loop.axes[axis].name,
          shown,
          choice.levels[axis],
          drawing((level) => (choice.levels[axis] = level)),
        );
      }),
    );
  }

  /** @param {number} iterations */
  function zoom(iterations) {
    choice.iterations = [first, first + iterations];
    choice.levels[OWN_COUNTER] = Math.min(choice.levels[OWN_COUNTER], first + iterations);
    layOutSliders();
  }

  /** @param {number} index */
  function chooseAssertion(index) {
    choice.assertion = loop.assertions[index];
    if (!choice.assertion) return;
    Object.assign(choice, tellingAxes(loop, choice.assertion));
    controls.querySelectorAll("select")[0].value = String(choice.up);
    controls.querySelectorAll("select")[1].value = String(choice.across);
  }

  /** @type {[number, string][]} */
  const lengths = [...new Set([10, 30, 100, 300, opening, last - first])]
    .filter((iterations) => iterations <= last - first)
    .sort((a, b) => a - b)
    .map((iterations) => [iterations, String(iterations)]);
  /** @type {[number, string][]} */
  const assertions = loop.assertions.map(({ line, text }, index) => [index, `${line}: ${text}`]);
  controls.append(
    menu(
      "Up",
      variables,
      choice.up,
      drawing((axis) => (choice.up = axis)),
    ),
    menu(
      "Across",
      variables,
      choice.across,
      drawing((axis) => (choice.across = axis)),
    ),
    menu("Turns", lengths, opening, drawing(zoom)),
    menu(
      "Assertion",
      [...assertions, [-1, "none"]],
      loop.assertions.indexOf(assertion),
      drawing(chooseAssertion),
    ),
  );
  if (groups.length > 0) {
    /** @type {[number, string][]} */
    const titles = groups.map((group, index) => [index, groupTitle(group)]);
    controls.append(
      menu(
        "Modes",
        [...titles, [-1, "none"]],
        0,
        drawing((index) => (choice.modes = groups[index] ?? [])),
      ),
    );
  }
  if (dwarfsARange(loop, choice.levels)) {
    controls.append(
      menu(
        "Fit",
        [
          [0, "cone"],
          [1, "ranges"],
        ],
        0,
        drawing((fit) => (choice.fitRanges = fit === 1)),
      ),
    );
  }
  layOutSliders();
  draw();
  const view = html("div", { class: "cone-view" }, controls, plots, sliders, key);
  if (loop.leftOut > 0) {
    view.append(
      html(
        "p",
        { class: "aside" },
        `${variables.length} of ${variables.length + loop.leftOut} variables can be drawn.`,
      ),
    );
  }
  return view;
}
