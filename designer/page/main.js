/** @file The frame round the four steps. */

import { ask } from "./api.js";
import * as download from "./cut/download.js";
import { startSheets } from "./cut/results.js";
import * as cut from "./cut/step.js";
import { button, byId, dot, iconButton, make, segments } from "./dom.js";
import { fieldFor } from "./fields.js";
import { rounded, unit } from "./lengths.js";
import { controlFor } from "./options.js";
import * as pattern from "./pattern/step.js";
import { NO_SOURCE, open, updatePlan } from "./room/sources.js";
import * as room from "./room/step.js";
import { FRAGILE, SLIVER } from "./stage/painting.js";
import { startStage } from "./stage/stage.js";
import { afterChange, change, place, restore, show, state, travel, watch } from "./store.js";
import { cancelSearch, update } from "./work.js";

const STEPS = [room, pattern, cut, download];
const TITLES = ["Room", "Pattern", "Cut", "Download"];

/** @param {number} step */
function goTo(step) {
  place.step = step;
  state.faults.delete("source");
  update();
  show();
}

/** @param {string} title @param {number} step */
function stepButton(title, step) {
  const number = make("b", { ariaHidden: "true" }, String(step + 1));
  const element = make("button", { onclick: () => goTo(step) }, number, make("span", {}, title));
  return watch(element, () => {
    element.ariaCurrent = place.step === step ? "step" : null;
  });
}

function startSteps() {
  byId("steps").append(...TITLES.map(stepButton));
  const back = button("Back", () => goTo(place.step - 1), "quiet");
  const next = button("", () => goTo(place.step + 1), "primary");
  byId("onward").append(back, next);
  let shown = -1;
  watch(byId("panel"), (panel) => {
    if (shown === place.step) return;
    shown = place.step;
    panel.replaceChildren(...STEPS[shown].panel());
    panel.scrollTop = 0;
    back.style.visibility = shown === 0 ? "hidden" : "";
    next.hidden = shown === STEPS.length - 1;
    next.textContent = `Next: ${TITLES[shown + 1]}`;
  });
}

/** @param {string[]} from @param {string[]} to */
function revert(from, to) {
  cancelSearch();
  document.activeElement?.dispatchEvent(new Event("revert"));
  travel(from, to);
}

const undo = () => revert(state.past, state.future);
const redo = () => revert(state.future, state.past);

/** @param {string} chosen */
function setUnit(chosen) {
  change((design) => {
    design.inInches = chosen === "in";
  });
}

function startTools() {
  const undoButton = watch(iconButton("undo", "Undo", undo, "quiet"), (element) => {
    element.disabled = state.past.length === 0;
  });
  const redoButton = watch(iconButton("redo", "Redo", redo, "quiet"), (element) => {
    element.disabled = state.future.length === 0;
  });
  const units = segments("Units", { mm: "mm", in: "inches" }, unit, setUnit);
  byId("tools").append(undoButton, redoButton, controlFor("measures", units));
  addEventListener("keydown", (event) => {
    const key = event.key.toLowerCase();
    const hasModifier = event.ctrlKey || event.metaKey;
    if (!hasModifier || (key !== "z" && key !== "y")) return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) redo();
    else undo();
  });
}

/** @param {number} value @param {string} words @param {string} [colour] It is shown as a dot. */
function fact(value, words, colour) {
  const element = make("span", {}, make("b", {}, value.toLocaleString("en")), ` ${words}`);
  if (colour && value > 0) element.prepend(dot(colour));
  return element;
}

function facts() {
  if (!state.floor) return [];
  const { counts } = state.floor;
  const [area, areaUnit] = state.floor.area.split(" ");
  const shown = [
    fact(rounded(Number(area), 2), areaUnit.replace("2", "²")),
    fact(counts.whole, "whole"),
    fact(counts.cut, "cut"),
    fact(counts.slivers, counts.slivers === 1 ? "sliver" : "slivers", SLIVER),
  ];
  if (counts.fragile) shown.push(fact(counts.fragile, "fragile", FRAGILE));
  return shown;
}

function startStatus() {
  /** @type {unknown} */
  let shown;
  watch(byId("facts"), (line) => {
    if (shown !== state.floor) line.replaceChildren(...facts());
    shown = state.floor;
  });
  watch(byId("hint"), (line) => {
    line.textContent = STEPS[place.step].scene().hint;
  });
  for (const event of ["focus", "blur"]) byId("canvas").addEventListener(event, show);
  // The banner shows a fault whose field is on another step, or that has no field.
  watch(byId("banner"), (line) => {
    const fault = [...state.faults.values()].find(({ fields }) => !fieldFor(fields));
    line.textContent = fault?.message ?? "";
  });
}

function startDropping() {
  const isFile = (/** @type {DragEvent} */ event) =>
    Boolean(event.dataTransfer?.types.includes("Files"));
  addEventListener("dragover", (event) => {
    if (isFile(event)) event.preventDefault();
    byId("drop").hidden = !isFile(event);
  });
  addEventListener("dragleave", () => {
    byId("drop").hidden = true;
  });
  addEventListener("drop", (event) => {
    byId("drop").hidden = true;
    if (!event.dataTransfer?.files[0]) return;
    event.preventDefault();
    open(event.dataTransfer.files[0]);
  });
}

state.start = await ask("start");
const isRestored = restore();
if (!isRestored) {
  const blank = { inInches: false, isExample: true, isPlaced: false, source: NO_SOURCE };
  Object.assign(state.design, structuredClone({ ...blank, ...state.start.example }));
}
afterChange.push(update, updatePlan);
update();
updatePlan();
startTools(); // It places an option by hand, which the steps must know of.
startSteps();
startSheets();
startStage(() => STEPS[place.step].scene());
startStatus();
startDropping();
if (!isRestored && state.start.file) open(state.start.file);
state.families = (await ask("families")).families;
show();
