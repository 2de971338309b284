/** @file The third step's panel. */

import { button, make, section, segments } from "../dom.js";
import { errorLine, moreFields, optionField, setOption } from "../fields.js";
import { FIELDS as OF_THE_PATTERN } from "../pattern/step.js";
import { option, state } from "../store.js";
import { searchEdge } from "../work.js";
import { finishedScene, progress, results } from "./results.js";

const MAIN = ["sheet", "spares", "pack", "price"];
const WORDS = /** @type {Record<string, string>} */ ({ waterjet: "Water jet" });

export const scene = () => finishedScene;

export function panel() {
  const { fields } = state.start;
  const machines = fields.find((field) => field.name === "machine")?.choices ?? [];
  const choices = Object.fromEntries(
    machines.map((name) => [name, WORDS[name] ?? name[0].toUpperCase() + name.slice(1)]),
  );
  // Whatever has no other place comes here, so that every option is on the page.
  const placed = [...MAIN, ...OF_THE_PATTERN, "machine", "expansion"];
  const rest = fields.filter((field) => !field.isForReading && !placed.includes(field.name));
  return [
    section(
      "Machine and stock",
      segments(
        "Machine",
        choices,
        () => String(option("machine")),
        (name) => setOption("machine", name),
      ),
      errorLine("machine"),
      make("div", "pairs", ...MAIN.map((name) => optionField(name))),
    ),
    section(
      "What it takes",
      results(true),
      progress(),
      button("Find a nearby edge that saves sheets", () => searchEdge(Number(option("edge")))),
    ),
    moreFields(
      "More about cutting and laying",
      rest.map((field) => field.name),
    ),
  ];
}
