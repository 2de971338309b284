/** @file The second step's panel. */

/** @import { Family } from "../types.js" */
import { button, iconButton, make, remade, section } from "../dom.js";
import { errorLine, moreFields, optionField, setOption } from "../fields.js";
import { paint, pathOf } from "../stage/painting.js";
import { View } from "../stage/view.js";
import { change, endGesture, option, state, watch } from "../store.js";
import { search, searchSoon } from "../work.js";
import { patternScene, turnTo } from "./scene.js";

const MORE = [
  "centre",
  "seed",
  "start",
  "directions",
  "ratio",
  "notched",
  "notch",
  "marks",
  "tip_radius",
  "smallest",
  "thickness",
];
export const FIELDS = ["edge", "grout", "colour", "colour_seed", "rotation", ...MORE];
export const scene = () => patternScene;

const MOST_COLOURS = 12;
const PICTURED = ["#e8e1d2", "#2f5d62", "#c9764f", "#9db4ab"];
const WORDS = {
  kind: "Shape of tile",
  orientation: "Direction",
  supertile: "Clusters",
  contrast: "No neighbours alike",
  metatile: "Metatiles of hats",
  odd: "Odd hats or spectres",
};

/** @param {string} name Or the definition of one's own. @param {number} kinds */
export function chooseFamily(name, kinds) {
  if (name === option("tiling")) return;
  change((design) => {
    // These belong to one family.
    for (const own of ["edge", "directions", "ratio", "start", "seed", "marks", "notched", "notch"])
      delete design.options[own];
    Object.assign(design, { picks: [], isPlaced: false });
    design.options.tiling = name;
    if (["metatile", "odd"].includes(String(design.options.colour))) design.options.colour = "kind";
    if (design.options.colour === "kind" && kinds === 1) design.options.colour = "orientation";
  });
  searchSoon();
}

/** @param {Family} family */
function picture(family) {
  const [canvas, view] = [make("canvas"), new View()];
  view.fit(
    [
      [-1, -1],
      [1, 1],
    ],
    120,
    120,
    0,
  );
  const pen = view.penFor(canvas, 120, 120);
  for (const [k, tile] of family.tiles.entries())
    paint(pen, pathOf([tile]), PICTURED[family.groups[k] % PICTURED.length], "#7d786e", 0.9);
  const element = make(
    "button",
    { type: "button", onclick: () => chooseFamily(family.name, family.kinds) },
    canvas,
    family.title,
  );
  return watch(element, () => {
    element.ariaPressed = String(option("tiling") === family.name);
  });
}

/** @param {string[]} colours */
function setColours(colours) {
  change((design) => {
    design.colours = colours;
    design.shares = colours.map((_, k) => design.shares[k] ?? 1);
    design.picks = design.picks.filter((pick) => pick[2] < colours.length);
  });
}

/** One that is not in use. */
function newColour() {
  const offered = [...PICTURED, ...Object.values(state.start.palettes).flat()];
  return offered.find((colour) => !state.design.colours.includes(colour)) ?? "#000000";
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
    title: "Its share",
    onblur: endGesture,
  });
  colour.oninput = () =>
    change((design) => design.colours.splice(index, 1, colour.value), `colour ${index}`);
  // The server says what is wrong with anything that is no number.
  share.oninput = () =>
    change((design) => design.shares.splice(index, 1, share.value), `share ${index}`);
  return watch(make("div", "swatch", colour, share), () => {
    colour.value = state.design.colours[index] ?? "#000000";
    share.hidden = option("colour") !== "random";
    if (document.activeElement !== share) share.value = String(state.design.shares[index]);
  });
}

function swatches() {
  const { colours } = state.design;
  return [
    ...colours.map((_, index) => swatch(index)),
    ...(colours.length < MOST_COLOURS
      ? [
          iconButton("plus", "Add a colour", () =>
            setColours([...state.design.colours, newColour()]),
          ),
        ]
      : []),
    ...(colours.length > 1
      ? [
          iconButton("minus", "Remove the last colour", () =>
            setColours(state.design.colours.slice(0, -1)),
          ),
        ]
      : []),
  ];
}

function presets() {
  return Object.entries(state.start.palettes).map(([name, colours]) => {
    const stripes = colours.map((colour) => {
      const stripe = make("i");
      stripe.style.background = colour;
      return stripe;
    });
    const label = `The ${name} colours`;
    return make(
      "button",
      {
        className: "preset",
        ariaLabel: label,
        title: label,
        onclick: () => setColours([...colours]),
      },
      ...stripes,
    );
  });
}

function colourField() {
  const field = optionField("colour", WORDS);
  field.addEventListener("change", () => {
    // Keeping neighbours apart may take four.
    while (option("colour") === "contrast" && state.design.colours.length < 4)
      setColours([...state.design.colours, newColour()]);
  });
  return field;
}

export function panel() {
  const shuffle = watch(
    button("Shuffle", () => setOption("colour_seed", Number(option("colour_seed")) + 1)),
    (element) => {
      element.hidden = !["random", "contrast"].includes(String(option("colour")));
    },
  );
  const reset = watch(
    button("", () => change((design) => design.picks.splice(0)), "quiet"),
    (element) => {
      const count = state.design.picks.length;
      element.hidden = !count;
      element.textContent = `Reset ${count} picked ${count === 1 ? "tile" : "tiles"}`;
    },
  );
  const slider = make("input", {
    type: "range",
    min: "-180",
    max: "180",
    step: "1",
    ariaLabel: "Turn the pattern",
    onchange: endGesture,
  });
  slider.oninput = () => turnTo(Number(slider.value));
  watch(slider, () => {
    slider.value = String(option("rotation"));
  });
  const avoid = watch(
    button("", () => search()),
    (element) => {
      element.textContent = state.isSearching ? "Searching…" : "Avoid slivers";
    },
  );
  const turning = make(
    "div",
    "pairs",
    optionField("rotation"),
    make("div", "field", make("span", "note", "Or let the search place it"), avoid),
  );
  return [
    section(
      "Family",
      remade(
        "families",
        () => state.families.length,
        () => state.families.map(picture),
      ),
      errorLine("tiling"),
      make("div", "pairs", optionField("edge"), optionField("grout")),
    ),
    section(
      "Materials",
      colourField(),
      remade("swatches", () => state.design.colours.length, swatches),
      errorLine("palette"),
      errorLine("shares"),
      make("div", "row", ...presets(), shuffle, reset),
    ),
    section("Place", turning, slider),
    moreFields("More about the tiles", MORE),
  ];
}
