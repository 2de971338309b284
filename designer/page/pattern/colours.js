/** @file Choosing the colours. Each colour is a material. */

import { button, iconButton, make, remade, section } from "../dom.js";
import { errorLine } from "../fields.js";
import { controlFor, option, optionField, setOption } from "../options.js";
import { change, endGesture, state, watch } from "../store.js";

export const USUAL_COLOURS = ["#e8e1d2", "#2f5d62", "#c9764f", "#9db4ab"];
const MOST_COLOURS = 12;
/** Keeping all neighbours apart may take this many colours. */
const COLOURS_FOR_CONTRAST = 4;
const COLOURING_WORDS = {
  kind: "Shape of tile",
  orientation: "Direction",
  supertile: "Clusters",
  contrast: "No neighbours alike",
  metatile: "Metatiles of hats",
  odd: "Odd hats or spectres",
};

/** @param {string[]} colours */
function setColours(colours) {
  change((design) => {
    design.colours = colours;
    design.shares = colours.map((_, index) => design.shares[index] ?? 1);
    design.picks = design.picks.filter(([, , colourIndex]) => colourIndex < colours.length);
  });
}

/** Adds a colour that is not in use yet. */
function addColour() {
  const { colours } = state.design;
  const offered = [...USUAL_COLOURS, ...Object.values(state.start.palettes).flat()];
  const unused = offered.find((colour) => !colours.includes(colour));
  setColours([...colours, unused ?? "#000000"]);
}

function removeColour() {
  setColours(state.design.colours.slice(0, -1));
}

/** @param {number} index */
function swatch(index) {
  const colour = make("input", {
    type: "color",
    ariaLabel: `Colour ${index + 1}`,
    onchange: endGesture,
  });
  const share = make("input", {
    type: "text",
    inputMode: "decimal",
    ariaLabel: `Share of colour ${index + 1}`,
    title: "This colour's share of the tiles",
    onblur: endGesture,
  });
  colour.oninput = () =>
    change((design) => design.colours.splice(index, 1, colour.value), `colour ${index}`);
  // The server says what is wrong with a share that is not a number.
  share.oninput = () =>
    change((design) => design.shares.splice(index, 1, share.value), `share ${index}`);
  const element = make("div", "swatch", controlFor("palette", colour), controlFor("shares", share));
  return watch(element, () => {
    colour.value = state.design.colours[index] ?? "#000000";
    share.hidden = option("colour") !== "random";
    if (document.activeElement !== share) share.value = String(state.design.shares[index]);
  });
}

function swatches() {
  const { colours } = state.design;
  /** @type {HTMLElement[]} */
  const shown = colours.map((_, index) => swatch(index));
  if (colours.length < MOST_COLOURS) shown.push(iconButton("plus", "Add a colour", addColour));
  if (colours.length > 1) shown.push(iconButton("minus", "Remove the last colour", removeColour));
  return shown;
}

/** @param {string} name @param {string[]} colours */
function preset(name, colours) {
  const element = button("", () => setColours([...colours]), "preset");
  element.title = `The ${name} colours`;
  element.ariaLabel = element.title;
  for (const colour of colours) {
    const stripe = make("i");
    stripe.style.background = colour;
    element.append(stripe);
  }
  return element;
}

function colouringField() {
  const field = optionField("colour", COLOURING_WORDS);
  field.addEventListener("change", () => {
    if (option("colour") !== "contrast") return;
    while (state.design.colours.length < COLOURS_FOR_CONTRAST) addColour();
  });
  return field;
}

function shuffleButton() {
  const shuffle = () => setOption("colour_seed", Number(option("colour_seed")) + 1);
  return watch(controlFor("colour_seed", button("Shuffle", shuffle)), (element) => {
    element.hidden = option("colour") !== "random" && option("colour") !== "contrast";
  });
}

function resetButton() {
  function reset() {
    change((design) => {
      design.picks = [];
    });
  }
  return watch(controlFor("pick", button("", reset, "quiet")), (element) => {
    const count = state.design.picks.length;
    element.hidden = count === 0;
    element.textContent = `Reset ${count} picked ${count === 1 ? "tile" : "tiles"}`;
  });
}

export function materialsSection() {
  const palettes = Object.entries(state.start.palettes);
  const presets = palettes.map(([name, colours]) => preset(name, colours));
  return section(
    "Materials",
    colouringField(),
    remade("swatches", () => state.design.colours.length, swatches),
    errorLine("palette"),
    errorLine("shares"),
    make("div", "row", ...presets, shuffleButton(), resetButton()),
  );
}
