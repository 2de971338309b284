/** @file What the nesting found: its progress, the figures, the bill and the sheets. */

/** @import { Cut, Floor, Ring, Scene, Sheet } from "../types.js" */
import { byId, capitalised, dot, make, remade } from "../dom.js";
import { noteLine } from "../notes.js";
import { paint, paintFloor, pathOf } from "../stage/painting.js";
import { View } from "../stage/view.js";
import { place, STEP, state, watch } from "../store.js";
import { isCurrent } from "../work.js";

/** The headings of the bill's table, and the item that each one counts. */
const COLUMNS = {
  Whole: "whole tiles",
  Cut: "cut pieces",
  Spare: "spare tiles",
  Sheets: "sheets",
  Packs: "packs",
};
const ITEMS_UNDER_THE_TABLE = ["adhesive", "grout", "cut length"];
/** In pixels. */
const SHEET_WIDTH = 360;

const isNested = () => isCurrent() && Boolean(state.job?.key);

/** @param {Cut} cut @param {string} item @param {string} [material] */
function total(cut, item, material) {
  const rows = cut.bill.filter(
    (row) => row.item === item && (!material || row.material === material),
  );
  return rows.reduce((sum, row) => sum + row.quantity, 0);
}

/** @param {Cut} cut */
const materialsOf = (cut) => Object.keys(cut.colours).filter((name) => total(cut, "sheets", name));

/** @param {Cut} cut @param {string} material */
const nameOf = (cut, material) => [dot(cut.colours[material]), material];

/** @param {string} value @param {string} words */
const headline = (value, words) => make("p", {}, make("b", {}, value), words);

/** @param {Cut} cut */
function cost(cut) {
  if (!cut.bill.some((row) => row.item === "price")) return headline("–", "no price yet");
  return headline(total(cut, "price").toLocaleString("en", { maximumFractionDigits: 2 }), "cost");
}

/** @param {Cut} cut */
function figures(cut) {
  const sheets = headline(total(cut, "sheets").toLocaleString("en"), "sheets");
  const used = headline(`${Math.round(total(cut, "yield"))}%`, "yield");
  return make("div", "figures", sheets, used, cost(cut));
}

/** @param {Cut} cut @param {string} material */
function billRow(cut, material) {
  const counts = Object.values(COLUMNS).map((item) => total(cut, item, material));
  const cells = counts.map((count) => make("td", {}, String(count)));
  return make("tr", {}, make("td", {}, ...nameOf(cut, material)), ...cells);
}

/** @param {Cut} cut */
function bill(cut) {
  const headings = ["Material", ...Object.keys(COLUMNS)];
  const head = make("tr", {}, ...headings.map((word) => make("th", { scope: "col" }, word)));
  const rows = materialsOf(cut).map((material) => billRow(cut, material));
  const others = cut.bill
    .filter((row) => ITEMS_UNDER_THE_TABLE.includes(row.item))
    .map(({ item, quantity, unit }) => {
      const [bareUnit] = unit.split(" at "); // The rest gives the rate that was assumed.
      return `${capitalised(item)} ${quantity} ${bareUnit}`;
    });
  return [make("table", {}, head, ...rows), make("p", "note", others.join(" · "))];
}

/** Returns the warnings that the nesting found, and then all those of the finished record. */
export function jobWarnings() {
  const notes = () => state.job?.download?.notes ?? state.job?.cut?.notes ?? [];
  return remade("stack", notes, () => notes().map(noteLine));
}

/** @param {() => boolean} isDone */
export function progress(isDone = isNested) {
  const words = make("span");
  const bar = make("progress", { max: 1, ariaLabel: "Progress" });
  return watch(make("div", "note", words, bar), (element) => {
    element.hidden = isDone() || state.faults.has("job") || state.faults.has("floor");
    words.textContent = `${state.job?.task ?? "Laying out"}…`;
    bar.value = state.job?.done ?? 0;
  });
}

/** @param {{ withBill: boolean }} how */
export function results({ withBill }) {
  function children() {
    const cut = state.job?.cut;
    if (!cut) return [];
    return withBill ? [figures(cut), ...bill(cut)] : [figures(cut)];
  }
  const element = remade("stack", () => state.job?.cut?.bill, children);
  return watch(element, () => element.classList.toggle("stale", !isNested()));
}

/**
 * Returns a canvas that shows these points, and a pen that draws on it in their units.
 * @param {Ring} extent @param {{ width: number, height: number, margin: number }} pixels
 */
function canvasFor(extent, { width, height, margin }) {
  const canvas = make("canvas");
  const view = new View();
  view.fit(extent, width, height, margin);
  return { canvas, pen: view.penFor(canvas, width, height) };
}

/** @param {Floor} floor */
function floorPicture(floor) {
  const { canvas, pen } = canvasFor(floor.room[0], { width: 600, height: 420, margin: 10 });
  paintFloor(pen, floor);
  return make("figure", { ariaLabel: "The floor" }, canvas);
}

/** @param {Cut} cut @param {Sheet} sheet */
function sheetPicture(cut, { material, copies, rings }) {
  const [width, height] = cut.size;
  const pixels = { width: SHEET_WIDTH, height: (SHEET_WIDTH * height) / width, margin: 0 };
  const { canvas, pen } = canvasFor([[0, 0], cut.size], pixels);
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, width, height);
  paint(pen, pathOf(rings), { fill: cut.colours[material], stroke: "#1f2a2c99", width: 0.8 });
  const name = make("span", {}, ...nameOf(cut, material));
  return make("figure", {}, canvas, make("figcaption", {}, name, `× ${copies}`));
}

function pictures() {
  if (!state.floor) return [];
  const shown = [floorPicture(state.floor)];
  const cut = state.job?.cut;
  if (!cut) return shown;
  let notShown = total(cut, "sheets");
  for (const sheet of cut.sheets) {
    shown.push(sheetPicture(cut, sheet));
    notShown -= sheet.copies;
  }
  if (notShown) shown.push(make("figure", "note", `and ${notShown} more`));
  return shown;
}

/** On the third step the sheets take the stage's place. */
export function startSheets() {
  /** @type {{ floor?: Floor | null, key?: string }} */
  let shown = {};
  watch(byId("sheets"), (element) => {
    const isCutting = place.step === STEP.cut;
    element.hidden = !isCutting;
    byId("stage").hidden = isCutting;
    if (!isCutting) return;
    element.classList.toggle("stale", Boolean(state.job?.cut) && !isNested());
    const now = { floor: state.floor, key: state.job?.key };
    if (now.floor !== shown.floor || now.key !== shown.key) element.replaceChildren(...pictures());
    shown = now;
  });
}

/** @type {Scene} */
export const finishedScene = {
  hint: "",
  cursor: "default",
  extent: () => state.floor?.room[0] ?? [],
  draw(pen) {
    if (state.floor) paintFloor(pen, state.floor);
  },
  handles: () => [],
};
