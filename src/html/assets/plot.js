// An SVG plot with named, ticked axes, and the legend for what was drawn on it.

const PLOT_MARGIN = { left: 82, right: 18, top: 12, bottom: 62 };
const PLOT_HEIGHT = 350;

/**
 * Round values in the range, with their labels.
 * @param {Interval} range @param {boolean} whole Only integers. @returns {[number, string][]}
 */
function ticks([low, high], whole) {
  const rough = Math.max((high - low) / 7.8, whole ? 1 : 0);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const size = Math.max(Math.abs(low), Math.abs(high));
  const digits = Math.min(Math.max(Math.floor(Math.log10(size)) - Math.floor(Math.log10(step)) + 1, 1), 17);
  /** @type {[number, string][]} */
  const found = [];
  for (let count = 0; count < 8 && (Math.ceil(low / step) + count) * step <= high; count++) {
    const value = Number(((Math.ceil(low / step) + count) * step).toPrecision(digits));
    const text = value !== 0 && (size >= 1e6 || size < 1e-3) ? value.toExponential() : String(value);
    found.push([value, text.replace("+", "").replaceAll("-", "−")]);
  }
  return found;
}

class Plot {
  static count = 0;

  /** @param {Loop} loop @param {View} view @param {number} width Of the drawing area. @param {string} description */
  constructor(loop, view, width, description) {
    const { left, right, top, bottom } = PLOT_MARGIN;
    this.view = view;
    this.width = width;
    this.hatch = `hatch-${Plot.count++}`;
    /** The drawing area, which clips what is added to it. */
    this.area = svg("svg", { width, height: PLOT_HEIGHT });
    this.element = svg(
      "svg",
      {
        class: "plot",
        role: "img",
        "aria-label": description,
        viewBox: `${-left} ${-top} ${left + width + right} ${top + PLOT_HEIGHT + bottom}`,
      },
      hatching(this.hatch),
      this.axes(loop),
      this.area,
    );
    this.element.style.flexGrow = String(left + width + right);
  }

  /** @param {Loop} loop @returns {SVGElement} */
  axes(loop) {
    const { view, width } = this;
    const group = svg("g", { class: "axes" });
    const across = ticks(view.xRange, view.x === OWN_COUNTER);
    const crowded = across.reduce((sum, [, text]) => sum + 11 * text.length + 12, 0) > width;
    across.forEach(([value, text], index) => {
      const [x] = this.at([value, 0]);
      group.append(svg("line", { x1: x, x2: x, y2: PLOT_HEIGHT + 6 }));
      if (!crowded || index % 2 === 0)
        group.append(svg("text", { class: "x-tick", x, y: PLOT_HEIGHT + 26 }, text));
    });
    for (const [value, text] of ticks(view.yRange, false)) {
      const [, y] = this.at([0, value]);
      const squeezed = text.length > 5 ? { textLength: 52, lengthAdjust: "spacingAndGlyphs" } : null;
      group.append(
        svg("line", { x1: -6, x2: width, y1: y, y2: y }),
        svg("text", { class: "y-tick", x: -9, y, ...squeezed }, text),
      );
    }
    group.append(
      svg("rect", { width, height: PLOT_HEIGHT }),
      svg("text", { class: "name", x: width / 2, y: PLOT_HEIGHT + 54 }, loop.axes[view.x].name),
      svg(
        "text",
        { class: "name", transform: `translate(-65 ${PLOT_HEIGHT / 2}) rotate(-90)` },
        loop.axes[view.y].name,
      ),
    );
    return group;
  }

  /** From the view's unit square to the drawing area. @param {Point} point @returns {Point} */
  scaled([u, v]) {
    return [u * this.width, (1 - v) * PLOT_HEIGHT];
  }

  /** From the program's values to the drawing area. @param {Point} point @returns {Point} */
  at([x, y]) {
    const [[left, right], [low, high]] = [this.view.xRange, this.view.yRange];
    return this.scaled([(x - left) / (right - left), (y - low) / (high - low)]);
  }

  /** @param {string} tag @param {Attributes} attributes */
  add(tag, attributes) {
    this.area.append(svg(tag, attributes));
  }

  /** @param {string} kind @param {Point[]} polygon As `region` gives it. */
  fill(kind, polygon) {
    this.add("path", { class: kind, d: this.outline(polygon) });
  }

  /** Hatches all but the polygon. @param {Point[]} polygon */
  hatchOutside(polygon) {
    const all = this.outline([
      [-1, -1],
      [2, -1],
      [2, 2],
      [-1, 2],
    ]);
    this.add("path", { class: "failing", d: all + this.outline(polygon), fill: `url(#${this.hatch})` });
  }

  /** @param {Point[]} polygon @returns {string} */
  outline(polygon) {
    return polygon.length === 0 ? "" : `M${polygon.map((point) => this.scaled(point).join(",")).join(" ")}Z`;
  }

  /** @param {string} kind @param {Point[]} points */
  line(kind, points) {
    this.add("polyline", { class: kind, points: points.map((point) => this.at(point).join(",")).join(" ") });
  }

  /** A line across the plot, if the value is in view. @param {string} kind @param {number} axis @param {?number} value */
  rule(kind, axis, value) {
    const { x, xRange, yRange } = this.view;
    const [low, high] = axis === x ? xRange : yRange;
    if (value === null || value < low || value > high) return;
    this.line(kind, axis === x ? yRange.map((y) => [value, y]) : xRange.map((across) => [across, value]));
  }

  /** A state of a run: a disc, or a diamond for the worst case. @param {boolean} extreme @param {Point} point */
  mark(extreme, point) {
    this.area.append(marker(extreme, this.at(point)));
  }
}

/** @param {string} id @returns {SVGElement} */
function hatching(id) {
  const tile = { id, width: 11, height: 11, patternUnits: "userSpaceOnUse", patternTransform: "rotate(-20)" };
  return svg("pattern", tile, svg("line", { class: "hatch", x1: 5, x2: 5, y2: 11 }));
}

/** @param {boolean} extreme @param {Point} point @returns {SVGElement} */
function marker(extreme, [x, y]) {
  const transform = `translate(${x} ${y})`;
  return extreme
    ? svg("path", { class: "state worst-state", d: "M0,-9 9,0 0,9 -9,0Z", transform })
    : svg("circle", { class: "state", r: 5, transform });
}

/**
 * The entries whose class occurs in `drawn`.
 * @param {Element} drawn @param {[string, string][]} entries Classes and their meanings.
 * @returns {HTMLLIElement[]}
 */
function legend(drawn, entries) {
  return entries
    .filter(([kind]) => drawn.querySelector(`.${kind}`))
    .map(([kind, meaning]) =>
      html("li", {}, svg("svg", { viewBox: "0 0 44 22", "aria-hidden": "true" }, ...swatch(kind)), meaning),
    );
}

/** @param {string} kind @returns {SVGElement[]} */
function swatch(kind) {
  const line = svg("path", { class: kind, d: "M0,11H44" });
  if (kind === "run" || kind === "worst") return [line, marker(kind === "worst", [22, 11])];
  if (kind === "range") return [line];
  const box = svg("path", { class: kind, d: "M2,2H42V20H2Z", fill: "none" });
  return kind === "failing"
    ? [svg("path", { class: "hatch", d: "M8,2l6,18M19,2l6,18M30,2l6,18" }), box]
    : [box];
}
