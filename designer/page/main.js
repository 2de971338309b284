/** @file The frame round the four steps. */

import { ask } from "./api.js";
import * as download from "./cut/download.js";
import { startSheets } from "./cut/results.js";
import * as cut from "./cut/step.js";
import { button, byId, dot, iconButton, make, segments } from "./dom.js";
import { fieldFor } from "./fields.js";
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

function startSteps() {
  byId("steps").append(
    ...TITLES.map((title, step) =>
      watch(
        make(
          "button",
          { onclick: () => goTo(step) },
          make("b", { ariaHidden: "true" }, String(step + 1)),
          make("span", {}, title),
        ),
        (element) => {
          element.ariaCurrent = place.step === step ? "step" : null;
        },
      ),
    ),
  );
  const back = button("Back", () => goTo(place.step - 1), "quiet");
  const next = button("", () => goTo(place.step + 1), "primary");
  byId("onward").append(back, next);
  let shown = -1;
  watch(byId("panel"), (panel) => {
    if (shown === place.step) return;
    shown = place.step;
    panel.replaceChildren(...STEPS[shown].panel());
    panel.scrollTop = 0;
    back.style.visibility = shown ? "" : "hidden";
    next.hidden = shown === STEPS.length - 1;
    next.textContent = `Next: ${TITLES[shown + 1]}`;
  });
}

/** @param {boolean} isBack */
function undo(isBack) {
  cancelSearch();
  document.activeElement?.dispatchEvent(new Event("revert"));
  if (isBack) travel(state.past, state.future);
  else travel(state.future, state.past);
}

function startTools() {
  const buttons = [true, false].map((isBack) =>
    watch(
      iconButton(isBack ? "undo" : "redo", isBack ? "Undo" : "Redo", () => undo(isBack), "quiet"),
      (element) => {
        element.disabled = !(isBack ? state.past : state.future).length;
      },
    ),
  );
  const setUnit = (/** @type {string} */ unit) =>
    change((design) => Object.assign(design, { inInches: unit === "in" }));
  byId("tools").append(
    ...buttons,
    segments(
      "Units",
      { mm: "mm", in: "inches" },
      () => (state.design.inInches ? "in" : "mm"),
      setUnit,
    ),
  );
  addEventListener("keydown", (event) => {
    const key = event.key.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || (key !== "z" && key !== "y")) return;
    event.preventDefault();
    undo(key === "z" && !event.shiftKey);
  });
}

function facts() {
  if (!state.floor) return [];
  const { whole, cut: trimmed, slivers, fragile } = state.floor.counts;
  /** @param {number | string} value @param {string} words @param {...Node} before */
  const fact = (value, words, ...before) =>
    make("span", {}, ...before, make("b", {}, value.toLocaleString("en")), ` ${words}`);
  const [area, areaUnit] = state.floor.area.split(" ");
  return [
    fact(Number(Number(area).toFixed(2)), areaUnit.replace("2", "²")),
    fact(whole, "whole"),
    fact(trimmed, "cut"),
    fact(slivers, slivers === 1 ? "sliver" : "slivers", ...(slivers ? [dot(SLIVER)] : [])),
    ...(fragile ? [fact(fragile, "fragile", dot(FRAGILE))] : []),
  ];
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
  // For a fault whose field is on another step, or that has none.
  watch(byId("banner"), (line) => {
    line.textContent =
      [...state.faults.values()].find((fault) => !fieldFor(fault.fields))?.message ?? "";
  });
}

function startDropping() {
  const isFile = (/** @type {DragEvent} */ event) =>
    Boolean(event.dataTransfer?.types.includes("Files"));
  addEventListener("dragover", (event) => {
    if (isFile(event)) event.preventDefault();
    byId("drop").hidden = !isFile(event);
  });
  addEventListener("dragleave", () => Object.assign(byId("drop"), { hidden: true }));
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
startSteps();
startTools();
startSheets();
startStage(() => STEPS[place.step].scene());
startStatus();
startDropping();
if (!isRestored && state.start.file) open(state.start.file);
state.families = (await ask("families")).families;
show();
