/** @file The second step's panel. */

import { button, make, section } from "../dom.js";
import { errorLine } from "../fields.js";
import { moreFields, option, optionField, withRoles } from "../options.js";
import { endGesture, state, watch } from "../store.js";
import { search } from "../work.js";
import { materialsSection } from "./colours.js";
import { familyButtons } from "./families.js";
import { patternScene, turnTo } from "./scene.js";

/** The roles of the options that belong on this step. */
export const ROLES = ["family", "patch", "shape", "placement", "colour", "marks"];

export const scene = () => patternScene;

function rotationSlider() {
  const slider = make("input", {
    type: "range",
    min: "-180",
    max: "180",
    step: "1",
    ariaLabel: "Turn the pattern",
    onchange: endGesture,
  });
  slider.oninput = () => turnTo(Number(slider.value));
  return watch(slider, () => {
    slider.value = String(option("rotation"));
  });
}

function searchField() {
  const start = button("", () => search());
  watch(start, () => {
    start.textContent = state.isSearching ? "Searching…" : "Avoid slivers";
  });
  return make("div", "field", make("span", "note", "Or let the search place it"), start);
}

export function panel() {
  const sizes = make("div", "pairs", optionField("edge"), optionField("grout"));
  const turning = make("div", "pairs", optionField("rotation"), searchField());
  return [
    section("Family", familyButtons(), errorLine("tiling"), sizes),
    materialsSection(),
    section("Place", turning, rotationSlider()),
    moreFields("More about the tiles", withRoles(ROLES)),
  ];
}
