/** @file A photo on the stage, in which the user clicks the room's corners. */

/** @import { Ring, Scene } from "../types.js" */
import { ACCENT, linesOf, paint, pathOf } from "../stage/painting.js";
import { ARROWS, hasKeyboard, redraw, view } from "../stage/stage.js";
import { change, state } from "../store.js";
import { trace } from "./sources.js";
import { letter } from "./walls.js";

/** An arrow key moves the sights by this share of the photo, or with Shift by the longer one. */
const SHORT_STEP = 0.004;
const LONG_STEP = 0.04;
/** In pixels. */
const SIGHTS_ARM = 14;

const photo = new Image();
photo.onload = redraw;
/** Where the keyboard would click, as shares of the photo's sides. */
const sights = [0.5, 0.5];
const sighted = () => [sights[0] * photo.naturalWidth, (sights[1] - 1) * photo.naturalHeight];

/** @param {(points: Ring) => void} edit @param {string} gesture */
export function editPoints(edit, gesture = "") {
  change(({ source }) => edit(source.points), gesture);
  trace();
}

/** Draws the outline so far, and marks the measured wall. @param {CanvasRenderingContext2D} pen */
function paintOutline(pen) {
  const { points, wall } = state.design.source;
  if (points.length < 2) return;
  const measured = [points[wall % points.length], points[(wall + 1) % points.length]];
  paint(pen, pathOf([points]), { fill: "#2f5d6233", stroke: ACCENT, width: 2 });
  paint(pen, linesOf([measured]), { stroke: "#c9764f", width: 5 });
}

/** @param {CanvasRenderingContext2D} pen */
function paintSights(pen) {
  const [x, y] = sighted();
  const arm = SIGHTS_ARM / view.scale;
  const cross = new Path2D();
  cross.moveTo(x - arm, y);
  cross.lineTo(x + arm, y);
  cross.moveTo(x, y - arm);
  cross.lineTo(x, y + arm);
  paint(pen, cross, { stroke: "#e5233d", width: 2 });
}

/** @type {Scene} */
export const photoScene = {
  get hint() {
    const { points, length } = state.design.source;
    return points.length > 2 && length === null
      ? "When all the corners are clicked, give one wall's length."
      : "Click the room's corners in order. Scroll to zoom. By keyboard: arrows aim, and Enter clicks.";
  },
  cursor: "crosshair",
  extent() {
    const address = `photo/${state.design.source.photo?.key}`;
    if (!photo.src.endsWith(address)) photo.src = address;
    // A photo that has not loaded yet has no size.
    const farCorner = [photo.naturalWidth || 1, -photo.naturalHeight || 1];
    return [[0, 0], farCorner];
  },
  draw(pen) {
    // A picture's y runs down, and the stage's runs up.
    pen.scale(1, -1);
    if (photo.complete && photo.naturalWidth) pen.drawImage(photo, 0, 0);
    pen.scale(1, -1);
    paintOutline(pen);
    if (hasKeyboard()) paintSights(pen);
  },
  handles: () =>
    state.design.source.points.map((at, index) => ({
      id: `point ${index}`,
      kind: "corner",
      label: `Corner ${letter(index)}`,
      content: letter(index),
      at,
      move: (to) => editPoints((points) => points.splice(index, 1, to), `point ${index}`),
      remove: () => editPoints((points) => points.splice(index, 1)),
    })),
  click: (point) => editPoints((points) => points.push(point)),
  key(event) {
    if (event.key === "Enter") {
      editPoints((points) => points.push(sighted()));
      return true;
    }
    const way = ARROWS[event.key];
    if (!way) return false;
    const step = event.shiftKey ? LONG_STEP : SHORT_STEP;
    sights[0] += way[0] * step;
    sights[1] += way[1] * step;
    return true;
  },
};
