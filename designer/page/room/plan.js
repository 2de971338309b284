/** @file A plan on the stage, in which the user clicks a room. */

/** @import { Scene } from "../types.js" */
import { ACCENT, linesOf, paint, pathOf } from "../stage/painting.js";
import { view } from "../stage/stage.js";
import { boundsOf } from "../stage/view.js";
import { state } from "../store.js";
import { chooseRoom } from "./sources.js";

const ROOM_TINT = "#dfecea";
const rooms = () => state.plan?.rooms ?? [];
const lines = () => state.plan?.lines ?? [];

/** Writes each room's name or number in it, where that fits. @param {CanvasRenderingContext2D} pen */
function writeNames(pen) {
  pen.resetTransform();
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "600 13px system-ui, sans-serif";
  pen.textAlign = "center";
  pen.fillStyle = ACCENT;
  pen.strokeStyle = ROOM_TINT;
  pen.lineWidth = 4;
  for (const { number, name, ring } of rooms()) {
    const [left, bottom, right, top] = boundsOf(ring);
    const [x, y] = view.toPixels([(left + right) / 2, (bottom + top) / 2]);
    const text = name || String(number);
    if (pen.measureText(text).width > (right - left) * view.scale) continue;
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  }
}

/** @type {Scene} */
export const planScene = {
  hint: "Click in your room. Scroll to zoom, and drag to move.",
  cursor: "pointer",
  extent: () => (rooms().length ? rooms().flatMap((room) => room.ring) : lines().flat()),
  draw(pen) {
    for (const room of rooms())
      paint(pen, pathOf([room.ring]), { fill: ROOM_TINT, stroke: ACCENT });
    paint(pen, linesOf(lines()), { stroke: "#4a5557", width: 0.8 });
    writeNames(pen);
  },
  handles: () => [],
  click: (point) => chooseRoom({ point }),
};
