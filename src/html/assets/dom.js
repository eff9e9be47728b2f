// Builds elements and controls. Text always goes in as text nodes, never as markup.

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} T
 * @param {T} element @param {Attributes} attributes @param {(Node | string)[]} children
 * @returns {T}
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Attributes} attributes @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/** @param {string} tag @param {Attributes} attributes @param {...(Node | string)} children @returns {SVGElement} */
function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} text @param {() => void} action @returns {HTMLButtonElement} */
function button(text, action) {
  const element = html("button", { type: "button" }, text);
  element.addEventListener("click", action);
  return element;
}

/**
 * A labelled drop-down list, hidden when it offers no choice.
 * @param {string} label @param {[number, string][]} options @param {number} chosen
 * @param {(value: number) => void} changed
 * @returns {HTMLLabelElement}
 */
function menu(label, options, chosen, changed) {
  const select = html(
    "select",
    { name: label },
    ...options.map(([value, text]) => html("option", { value }, text)),
  );
  select.value = String(chosen);
  select.addEventListener("change", () => changed(Number(select.value)));
  const element = html("label", {}, label, select);
  element.hidden = options.length < 2;
  return element;
}

/**
 * @param {string} name @param {Interval} range @param {number} value @param {(value: number) => void} changed
 * @returns {HTMLLabelElement}
 */
function slider(name, [min, max], value, changed) {
  const input = html("input", { type: "range", min, max, value, "aria-label": name });
  const shown = html("code", {}, `${name} = ${value}`);
  input.addEventListener("input", () => {
    shown.textContent = `${name} = ${input.value}`;
    changed(Number(input.value));
  });
  return html("label", { class: "slider" }, shown, input);
}

/** Marks one of a set of buttons as pressed. @param {Element[]} buttons @param {number} chosen */
function press(buttons, chosen) {
  buttons.forEach((element, index) => element.setAttribute("aria-pressed", String(index === chosen)));
}
