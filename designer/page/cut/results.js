/** @file What the nesting found: its progress, the figures, the bill and the sheets. */

/** @import { Cut, Scene } from "../types.js" */
import { byId, dot, make, remade } from "../dom.js";
import { paint, paintFloor, pathOf } from "../stage/painting.js";
import { View } from "../stage/view.js";
import { place, state, watch } from "../store.js";
import { isCurrent } from "../work.js";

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

/** @param {Cut} cut */
function figures(cut) {
  const isPriced = cut.bill.some((row) => row.item === "price");
  const shown = {
    sheets: total(cut, "sheets").toLocaleString("en"),
    yield: `${Math.round(total(cut, "yield"))}%`,
    [isPriced ? "cost" : "no price yet"]: isPriced
      ? total(cut, "price").toLocaleString("en", { maximumFractionDigits: 2 })
      : "–",
  };
  return make(
    "div",
    "figures",
    ...Object.entries(shown).map(([word, value]) => make("p", {}, make("b", {}, value), word)),
  );
}

/** @param {Cut} cut */
function bill(cut) {
  const columns = {
    Whole: "whole tiles",
    Cut: "cut pieces",
    Spare: "spare tiles",
    Sheets: "sheets",
    Packs: "packs",
  };
  const rows = materialsOf(cut).map((name) =>
    make(
      "tr",
      {},
      make("td", {}, ...nameOf(cut, name)),
      ...Object.values(columns).map((item) => make("td", {}, String(total(cut, item, name)))),
    ),
  );
  const head = make(
    "tr",
    {},
    ...["Material", ...Object.keys(columns)].map((word) => make("th", { scope: "col" }, word)),
  );
  const others = cut.bill.filter((row) => ["adhesive", "grout", "cut length"].includes(row.item));
  const words = others.map(
    (row) =>
      `${row.item[0].toUpperCase()}${row.item.slice(1)} ${row.quantity} ${row.unit.split(" at ")[0]}`,
  );
  return [
    make("table", {}, head, ...rows),
    make("p", "note", words.join(" · ")),
    ...cut.warnings.map((text) => make("p", "warning", text)),
  ];
}

/** @param {() => boolean} isDone */
export function progress(isDone = isNested) {
  const [words, bar] = [make("span"), make("progress", { max: 1, ariaLabel: "Progress" })];
  return watch(make("div", "note", words, bar), (element) => {
    element.hidden = isDone() || state.faults.has("job") || state.faults.has("floor");
    words.textContent = `${state.job?.task ?? "Laying out"}…`;
    bar.value = state.job?.done ?? 0;
  });
}

/** @param {boolean} withBill */
export function results(withBill) {
  const children = () =>
    state.job?.cut ? [figures(state.job.cut), ...(withBill ? bill(state.job.cut) : [])] : [];
  return watch(
    remade("stack", () => state.job?.cut?.bill, children),
    (element) => element.classList.toggle("stale", !isNested()),
  );
}

/**
 * @param {import("../types.js").Ring} extent @param {number} width @param {number} height
 * @param {number} margin @param {(pen: CanvasRenderingContext2D) => void} draw
 */
function picture(extent, width, height, margin, draw) {
  const [canvas, view] = [make("canvas"), new View()];
  view.fit(extent, width, height, margin);
  draw(view.penFor(canvas, width, height));
  return canvas;
}

function sheetPictures() {
  const { floor, job } = state;
  const cut = job?.cut;
  if (!floor) return [];
  const pictures = [
    make(
      "figure",
      { ariaLabel: "The floor" },
      picture(floor.room[0], 600, 420, 10, (pen) => paintFloor(pen, floor)),
    ),
  ];
  if (!cut) return pictures;
  const [width, height] = cut.size;
  for (const { material, copies, rings } of cut.sheets) {
    const canvas = picture([[0, 0], cut.size], 360, (360 * height) / width, 0, (pen) => {
      pen.fillStyle = "#fff";
      pen.fillRect(0, 0, width, height);
      paint(pen, pathOf(rings), cut.colours[material], "#1f2a2c99", 0.8);
    });
    pictures.push(
      make(
        "figure",
        {},
        canvas,
        make("figcaption", {}, make("span", {}, ...nameOf(cut, material)), `× ${copies}`),
      ),
    );
  }
  const rest = total(cut, "sheets") - cut.sheets.reduce((sum, sheet) => sum + sheet.copies, 0);
  return rest ? [...pictures, make("figure", "note", `and ${rest} more`)] : pictures;
}

/** On the third step the sheets take the stage's place. */
export function startSheets() {
  /** @type {unknown[]} */
  let shown = [];
  watch(byId("sheets"), (element) => {
    element.hidden = place.step !== 2;
    byId("stage").hidden = place.step === 2;
    const now = [state.floor, state.job?.key];
    if (element.hidden) return;
    element.classList.toggle("stale", Boolean(state.job?.cut) && !isNested());
    if (now.some((value, k) => value !== shown[k])) element.replaceChildren(...sheetPictures());
    shown = now;
  });
}

/** @type {Scene} */
export const finishedScene = {
  hint: "",
  cursor: "default",
  extent: () => state.floor?.room[0] ?? [],
  draw: (pen) => state.floor && paintFloor(pen, state.floor),
  handles: () => [],
};
