// Starts the page: the choice of file, loop, picture and theme, and the keys. Without it, all text shows.

/** Puts the pictures into a loop's panel, in place of their data, the first time that it is shown.
 * @param {HTMLElement} panel */
function addPictures(panel) {
  const data = panel.querySelector("script");
  if (!data) return;
  /** @type {Loop} */
  const loop = JSON.parse(data.text);
  const views = [
    { title: "The invariant", element: coneView(loop) },
    { title: "How it was found", element: stepView(loop) },
  ].flatMap(({ title, element }) => (element ? [{ title, element }] : []));
  const tabs = views.map(({ title }, index) => button(title, () => show(index)));

  /** @param {number} chosen */
  function show(chosen) {
    press(tabs, chosen);
    views.forEach(({ element }, index) => (element.hidden = index !== chosen));
  }

  show(0);
  if (tabs.length > 1) panel.querySelector("h2")?.after(html("div", { class: "tabs" }, ...tabs));
  data.replaceWith(...views.map(({ element }) => element));
}

/** @param {HTMLElement} file @param {number} chosen */
function showLoop(file, chosen) {
  const choosers = [...file.querySelectorAll("button")].filter((element) => element.dataset.loop);
  press(
    choosers,
    choosers.findIndex((element) => element.dataset.loop === String(chosen)),
  );
  [...file.querySelectorAll("section")]
    .filter((panel) => panel.matches(".loop"))
    .forEach((panel, index) => {
      panel.hidden = index !== chosen;
      if (index === chosen) addPictures(panel);
    });
}

/** Shows the file that the address names, or the first. */
function showFile() {
  const files = [...document.querySelectorAll("article")];
  const chosen = files.find((file) => `#${file.id}` === location.hash) ?? files[0];
  for (const file of files) file.hidden = file !== chosen;
  document
    .querySelectorAll("nav a")
    .forEach((link, index) => link.setAttribute("aria-current", String(files[index] === chosen)));
  if (!chosen || chosen.querySelector(".choose-loop[aria-pressed]")) return;
  showLoop(chosen, Number(chosen.dataset.firstLoop));
  // The program may start with pages of constants.
  const listing = chosen.querySelector(".listing");
  const note = chosen.querySelector(".listing .error, .choose-loop[aria-pressed=true]");
  if (!listing || !note) return;
  const depth = note.getBoundingClientRect().bottom - listing.getBoundingClientRect().top;
  if (depth > listing.clientHeight) listing.scrollTop = depth - listing.clientHeight / 2;
}

function switchTheme() {
  const { dataset } = document.documentElement;
  const dark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = dark ? "light" : "dark";
}

/** Left and right work the picture in view, unless the focus is on something that uses them.
 * @param {KeyboardEvent} event */
function useArrows(event) {
  const forward = event.key === "ArrowRight";
  if ((!forward && event.key !== "ArrowLeft") || event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.target instanceof Element && event.target.matches("input, select, .listing, .long, pre")) return;
  const view = document.querySelector(
    "article:not([hidden]) .loop:not([hidden]) > :is(.cone-view, .step-view):not([hidden])",
  );
  if (!view) return;
  event.preventDefault();
  const level = view.querySelector("input");
  if (level) {
    level.stepUp(forward ? 1 : -1);
    level.dispatchEvent(new Event("input"));
  } else {
    view.querySelectorAll("button")[forward ? 1 : 0].click();
  }
}

document.addEventListener("DOMContentLoaded", () => {
  const theme = button("Light / dark", switchTheme);
  theme.id = "theme";
  document.body.prepend(theme);
  for (const file of document.querySelectorAll("article")) {
    for (const chooser of file.querySelectorAll("button")) {
      chooser.addEventListener("click", () => showLoop(file, Number(chooser.dataset.loop)));
    }
  }
  document.addEventListener("keydown", useArrows);
  window.addEventListener("hashchange", showFile);
  showFile();
});
