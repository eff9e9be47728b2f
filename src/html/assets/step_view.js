// Walks through the steps by which the engine found a loop's cones, one pack of variables at a time.

/** @param {Step[]} steps @returns {number[]} The variables that these steps can be drawn on. */
function stepAxes(steps) {
  return [...new Set(steps.flatMap(({ cone }) => cone?.axes ?? []))];
}

/** @param {Loop} loop @param {Step[]} steps @param {number} index @returns {string} */
function packName(loop, steps, index) {
  const names = stepAxes(steps).map((axis) => loop.axes[axis].name);
  if (names.length === 0) return `group ${index + 1}`;
  return names.slice(0, 3).join(", ") + (names.length > 3 ? ", …" : "");
}

/** @param {Step} step @returns {HTMLElement[]} */
function stepAccount(step) {
  const account = [html("p", {}, step.sentence)];
  if (step.formula) account.push(html("p", {}, html("code", {}, step.formula)));
  if (step.certified) {
    account.push(html("p", {}, html("span", { class: "badge proved" }, "✓ certified"), " ", step.certified));
  } else if (step.kind !== "gave-up") {
    account.push(html("p", { class: "aside" }, "Only proposed: nothing rests on it yet."));
  }
  return account;
}

/** @param {Loop} loop @returns {?HTMLElement} Null if the loop has no steps. */
function stepView(loop) {
  /** @type {Map<number, Step[]>} */
  const byPack = new Map();
  for (const step of loop.steps) byPack.set(step.pack, [...(byPack.get(step.pack) ?? []), step]);
  const packs = [...byPack.values()].sort((a, b) => stepAxes(b).length - stepAxes(a).length);
  if (packs.length === 0) return null;
  let [steps, index, axis] = [packs[0], 0, 0];

  const variableMenu = html("span");
  const plots = html("div", { class: "plots" });
  const key = html("ul", { class: "legend" });
  const account = html("div", { class: "account", "aria-live": "polite" });
  const [back, next] = [button("← Back", () => show(index - 1)), button("Next →", () => show(index + 1))];
  const list = html("div", { class: "step-list" });

  /** @param {number} wanted */
  function show(wanted) {
    index = Math.min(Math.max(wanted, 0), steps.length - 1);
    press([...list.children], index);
    // They stay enabled at the ends, since a disabled button would drop the keyboard's focus.
    back.setAttribute("aria-disabled", String(index === 0));
    next.setAttribute("aria-disabled", String(index === steps.length - 1));
    const title = `Step ${index + 1} of ${steps.length}: ${STEP_NAMES[steps[index].kind]}`;
    account.replaceChildren(html("h3", {}, title), ...stepAccount(steps[index]));
    plots.replaceChildren(...(stepAxes(steps).length > 0 ? [stepPlot(loop, steps, index, axis)] : []));
    key.replaceChildren(
      ...legend(
        plots,
        Object.entries(STEP_NAMES).map(([kind, name]) => [`step-${kind}`, name.toLowerCase()]),
      ),
    );
  }

  /** @param {number} pack */
  function choosePack(pack) {
    steps = packs[pack];
    [axis] = stepAxes(steps);
    variableMenu.replaceChildren(
      menu("Up", named(loop, stepAxes(steps)), axis, (chosen) => {
        axis = chosen;
        show(index);
      }),
    );
    list.replaceChildren(
      ...steps.map((step, i) => button(`${i + 1} ${STEP_NAMES[step.kind]}`, () => show(i))),
    );
    show(0);
  }

  choosePack(0);
  const packMenu = menu(
    "Variables",
    packs.map((pack, i) => [i, packName(loop, pack, i)]),
    0,
    choosePack,
  );
  return html(
    "div",
    { class: "step-view" },
    html("div", { class: "controls" }, back, next, packMenu, variableMenu),
    html("div", { class: "step-body" }, plots, account),
    key,
    list,
  );
}
