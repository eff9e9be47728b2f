// What browser_test.py asks of a page. It measures the drawn SVG and uses none of the page's own functions.

/** @param {string} selector @returns {Element[]} */
function visible(selector) {
  return [...document.querySelectorAll(selector)].filter((element) => element.getClientRects().length > 0);
}

/** @param {string} selector @returns {string[]} */
function texts(selector) {
  return visible(selector).map((element) => element.textContent ?? "");
}

/** Sets the visible menu or slider with this name. @param {string} name @param {number} place From 0 to 1. */
function set(name, place) {
  const [control] = visible(`select[name="${name}"], input[aria-label="${name}"]`);
  if (control instanceof HTMLSelectElement) {
    control.selectedIndex = Math.round(place * (control.length - 1));
    control.dispatchEvent(new Event("change"));
  } else if (control instanceof HTMLInputElement) {
    control.valueAsNumber = Number(control.min) + place * (Number(control.max) - Number(control.min));
    control.dispatchEvent(new Event("input"));
  }
}

/** The states that a plot draws. The slice's paths come from earlier slices, so only its marks count.
 * @param {Element} plot @returns {DOMPoint[]} */
function drawnStates(plot) {
  const marks = /** @type {SVGGraphicsElement[]} */ ([...plot.querySelectorAll(".state")]);
  const paths = plot.matches(".slice") ? [] : [...plot.querySelectorAll("polyline")];
  return [
    ...marks.map((mark) => new DOMPoint().matrixTransform(mark.transform.baseVal[0].matrix)),
    ...paths
      .filter((path) => path.matches(".run, .worst"))
      .flatMap((path) => [...path.points].map(({ x, y }) => new DOMPoint(x, y))),
  ];
}

/** Over the visible plots that draw a cone: how many states there are, and how many lie outside it. */
function containment() {
  const count = { states: 0, outside: 0 };
  for (const plot of visible(".plot")) {
    const cone = plot.querySelector(".cone");
    if (!(cone instanceof SVGGeometryElement)) continue;
    for (const state of drawnStates(plot)) {
      count.states++;
      if (!cone.isPointInFill(state)) count.outside++;
    }
  }
  return count;
}

/** The top and bottom of a shape in the slice, read off the vertical axis's ticks. @param {string} selector */
function heightsOf(selector) {
  const ticks = visible(".slice .y-tick").map((tick) => ({
    y: Number(tick.getAttribute("y")),
    value: Number(tick.textContent?.replace("−", "-")),
  }));
  const perUnit = (ticks[1].value - ticks[0].value) / (ticks[1].y - ticks[0].y);
  const box = /** @type {SVGGraphicsElement} */ (visible(`.slice ${selector}`)[0]).getBBox();
  return [box.y, box.y + box.height].map((y) => ticks[0].value + perUnit * (y - ticks[0].y));
}

/** How many of the slice's marks lie where the chosen assertion fails. */
function failingMarks() {
  const failing = /** @type {SVGGeometryElement} */ (visible(".slice .failing")[0]);
  return drawnStates(visible(".slice")[0]).filter((state) => failing.isPointInFill(state)).length;
}
