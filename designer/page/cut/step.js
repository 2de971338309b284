/** @file The third step's panel. */

import { button, capitalised, make, section, segments } from "../dom.js";
import { errorLine } from "../fields.js";
import { controlFor, fieldNamed, moreFields, option, optionField, setOption } from "../options.js";
import { ROLES as PATTERN_ROLES } from "../pattern/step.js";
import { ROLES as ROOM_ROLES } from "../room/step.js";
import { state } from "../store.js";
import { searchEdge } from "../work.js";
import { finishedScene, jobWarnings, progress, results } from "./results.js";

/** @type {Record<string, string>} */
const MACHINE_WORDS = { waterjet: "Water jet" };

export const scene = () => finishedScene;

function machines() {
  /** @type {Record<string, string>} */
  const choices = {};
  for (const name of fieldNamed("machine").choices) {
    choices[name] = MACHINE_WORDS[name] ?? capitalised(name);
  }
  const get = () => String(option("machine"));
  const row = segments("Machine", choices, get, (name) => setOption("machine", name));
  return controlFor("machine", row);
}

function edgeSearch() {
  const start = () => searchEdge(Number(option("edge")));
  return controlFor("edge_range", button("Find a nearby edge that saves sheets", start));
}

/** This step takes every role that the earlier ones do not, so that no option is left out. */
function ownFields() {
  const taken = [...ROOM_ROLES, ...PATTERN_ROLES];
  return state.start.fields.filter((field) => !taken.includes(field.role));
}

export function panel() {
  const stock = make(
    "div",
    "pairs",
    optionField("sheet"),
    optionField("spares"),
    optionField("pack"),
    optionField("price"),
  );
  return [
    section("Machine and stock", machines(), errorLine("machine"), stock),
    section("What it takes", results({ withBill: true }), jobWarnings(), progress(), edgeSearch()),
    moreFields("More about cutting and laying", ownFields()),
  ];
}
