/** @file Choosing the family of tiles. */

/** @import { Family, Field } from "../types.js" */
import { make, remade } from "../dom.js";
import { controlFor, option } from "../options.js";
import { paint, pathOf } from "../stage/painting.js";
import { View } from "../stage/view.js";
import { change, state, watch } from "../store.js";
import { searchSoon } from "../work.js";
import { USUAL_COLOURS } from "./colours.js";

/** In pixels. */
const PICTURE_SIDE = 120;

/** Returns whether a value that suits one family may be wrong for another. @param {Field} field */
function dependsOnFamily(field) {
  if (field.role === "shape") {
    // A length with one default for all families, such as the joint's width, suits them all.
    return field.unit !== "mm" || field.default === null;
  }
  return ["family", "patch", "marks"].includes(field.role);
}

/**
 * @param {string} tiling A family's name, or the definition of the user's own.
 * @param {number} kinds How many kinds of tile it has.
 */
export function chooseFamily(tiling, kinds) {
  if (tiling === option("tiling")) return;
  change((design) => {
    const { options } = design;
    for (const field of state.start.fields.filter(dependsOnFamily)) delete options[field.name];
    options.tiling = tiling;
    if (options.colour === "metatile" || options.colour === "odd") options.colour = "kind";
    if (options.colour === "kind" && kinds === 1) options.colour = "orientation";
    design.picks = [];
    design.isPlaced = false;
  });
  searchSoon();
}

/** @param {Family} family */
function picture(family) {
  const canvas = make("canvas");
  const view = new View();
  const lowerLeft = [-1, -1];
  const upperRight = [1, 1];
  view.fit([lowerLeft, upperRight], PICTURE_SIDE, PICTURE_SIDE, 0);
  const pen = view.penFor(canvas, PICTURE_SIDE, PICTURE_SIDE);
  for (const [index, tile] of family.tiles.entries()) {
    const fill = USUAL_COLOURS[family.groups[index] % USUAL_COLOURS.length];
    paint(pen, pathOf([tile]), { fill, stroke: "#7d786e", width: 0.9 });
  }
  return canvas;
}

/** @param {Family} family */
function familyButton(family) {
  const onclick = () => chooseFamily(family.name, family.kinds);
  const element = make("button", { type: "button", onclick }, picture(family), family.title);
  return watch(element, () => {
    element.ariaPressed = String(option("tiling") === family.name);
  });
}

export function familyButtons() {
  const count = () => state.families.length;
  const buttons = () => state.families.map(familyButton);
  return controlFor("tiling", remade("families", count, buttons));
}
