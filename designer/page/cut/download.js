/** @file The last step's panel. */

import { button, make, remade, section } from "../dom.js";
import { place, state, watch } from "../store.js";
import { isCurrent } from "../work.js";
import { finishedScene, jobWarnings, progress, results } from "./results.js";

export const scene = () => finishedScene;

/** Returns the download, if it is finished and is for the design as it now is. */
const ready = () => (isCurrent() ? state.job?.download : undefined);

function files() {
  const list = make("dl");
  for (const [name, purpose] of Object.entries(ready()?.files ?? {})) {
    list.append(make("dt", {}, name), make("dd", {}, purpose));
  }
  return [list];
}

function command() {
  const text = ready()?.command;
  if (!text) return [];
  const copy = button("Copy the command", async () => {
    try {
      await navigator.clipboard.writeText(text);
      copy.textContent = "Copied";
    } catch {
      copy.textContent = "Select it above, and copy that";
    }
  });
  return [make("pre", { id: "command", tabIndex: 0 }, text), copy];
}

/** Returns a sentence for each way in which the files may not be what the user expects. */
function cautions() {
  const found = [];
  for (const [name, { message }] of Object.entries(place.refused)) {
    const field = state.start.fields.find((each) => each.name === name);
    const where = field ? `in ${field.label}` : "for the room";
    found.push(`What you typed ${where} was not taken: ${message}`);
  }
  const { photo, length } = state.design.source;
  if (photo && length === null && place.way === "photo") {
    found.push("The photo is not used yet, since no wall has a length.");
  }
  if (state.design.isExample) found.push("This is still the example's room.");
  return found;
}

export function panel() {
  const link = watch(
    make("a", { className: "button primary large", download: "floor.zip" }, "Download the job"),
    (element) => {
      element.ariaDisabled = String(!ready());
      if (ready()) element.href = `download/${state.job?.key}`;
      else element.removeAttribute("href");
    },
  );
  return [
    section(
      "Your files",
      results({ withBill: false }),
      jobWarnings(),
      remade("stack", cautions, () => cautions().map((text) => make("p", "warning", text))),
      link,
      progress(() => Boolean(ready())),
      make(
        "p",
        "note",
        "Check the room against the first page of plan.pdf before you cut. To go on with this design later, drop its floor.json on this page.",
      ),
      remade("stack", ready, files),
    ),
    section(
      "The same from a terminal",
      make("p", "note", "Run this in the unzipped folder."),
      remade("stack", ready, command),
    ),
  ];
}
