/** @file The last step's panel. */

import { button, make, remade, section } from "../dom.js";
import { place, state, watch } from "../store.js";
import { isCurrent } from "../work.js";
import { finishedScene, progress, results } from "./results.js";

export const scene = () => finishedScene;

const ready = () => (isCurrent() ? state.job?.download : undefined);

function files() {
  const entries = Object.entries(ready()?.files ?? {});
  return [
    make(
      "dl",
      {},
      ...entries.flatMap(([name, what]) => [make("dt", {}, name), make("dd", {}, what)]),
    ),
  ];
}

function command() {
  const text = ready()?.command;
  if (!text) return [];
  const copy = button("Copy the command", async () => {
    copy.textContent = await navigator.clipboard.writeText(text).then(
      () => "Copied",
      () => "Select it above, and copy that",
    );
  });
  return [make("pre", { id: "command", tabIndex: 0 }, text), copy];
}

/** What the files will not have as the user may think. */
function cautions() {
  const refused = Object.entries(place.refused).map(([name, { message }]) => {
    const label = state.start.fields.find((field) => field.name === name)?.label;
    return `What you typed ${label ? `in ${label}` : "for the room"} was not taken: ${message}`;
  });
  const { photo, length } = state.design.source;
  if (photo && length === null && place.way === "photo")
    refused.push("The photo is not used yet, since no wall has a length.");
  return [...refused, ...(state.design.isExample ? ["This is still the example's room."] : [])];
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
      results(false),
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
