/** @file The pattern on the stage: drag it, turn it, and click its tiles. */

/** @import { Point, Scene } from "../types.js" */
import { icon } from "../dom.js";
import { setOption } from "../fields.js";
import {
  enterPattern,
  FRAGILE,
  paint,
  paintFloor,
  pathOf,
  placed,
  ringOf,
  SLIVER,
} from "../stage/painting.js";
import { ARROWS, hasKeyboard, view } from "../stage/stage.js";
import { change, state } from "../store.js";

const REACH = 90; // pixels, from the centre to the handle that turns it

const centre = () => /** @type {Point} */ (state.design.options.centre);
const angle = () => (Number(state.design.options.rotation) * Math.PI) / 180;
const tenths = (/** @type {number} */ value) => Math.round(value * 10) / 10;

/** The centre, in edges, of the tile that the keyboard is on. */
let cursor = [0, 0];

/** @param {Point} to */
function moveTo(to) {
  setOption("centre", to.map(tenths), "move");
}

/** @param {number} degrees */
export function turnTo(degrees) {
  setOption("rotation", tenths(((((degrees + 180) % 360) + 360) % 360) - 180), "turn");
}

/** @param {Point} point In edges. @param {Point} [way] Only among those that lie this way. */
function nearestTile([x, y], way) {
  let [best, least] = /** @type {[number[] | undefined, number]} */ ([undefined, Infinity]);
  for (const tile of state.floor?.tiles ?? []) {
    const [dx, dy] = [tile[5] - x, tile[6] - y];
    const distance = Math.hypot(dx, dy);
    const ahead = way ? dx * way[0] + dy * way[1] : distance;
    if (2 * distance - ahead < least && (!way || ahead > 0.01 + distance / 2))
      [best, least] = [tile, 2 * distance - ahead];
  }
  return best;
}

/** Gives it the next colour. @param {number[] | undefined} tile */
function recolour(tile) {
  if (!tile) return;
  cursor = tile.slice(5);
  change((design) => {
    const own = design.picks.find(([x, y]) => Math.hypot(x - tile[5], y - tile[6]) < 0.02);
    const now = own?.[2] ?? design.colours.indexOf(state.floor?.colours[tile[1]] ?? "");
    design.picks = [
      ...design.picks.filter((pick) => pick !== own),
      [...cursor, (now + 1) % design.colours.length],
    ];
  });
}

/** @type {Scene} */
export const patternScene = {
  get hint() {
    return hasKeyboard()
      ? "Arrows choose a tile, and Enter changes it. Shift and arrows move the pattern; [ and ] turn it."
      : "Drag to move the pattern. Click a tile to change its material.";
  },
  cursor: "grab",
  extent: () => state.floor?.room[0] ?? [],
  draw(pen) {
    const { floor, design } = state;
    if (!floor) return;
    paintFloor(pen, floor, state.faults.has("floor") ? floor.values : design.options);
    paint(pen, pathOf(floor.fragile), FRAGILE, FRAGILE, 3);
    paint(pen, pathOf(floor.slivers), SLIVER, SLIVER, 4);
    enterPattern(pen, design.options);
    const arm = pathOf(
      [
        [
          [0, 0],
          [0, REACH / view.scale],
        ],
      ],
      false,
    );
    arm.moveTo(3 / view.scale, 0);
    arm.arc(0, 0, 3 / view.scale, 0, 7);
    paint(pen, arm, "", "#fff", 4);
    paint(pen, arm, "", "#1f2a2c", 1.5);
    const tile = hasKeyboard() && nearestTile(cursor);
    if (tile) paint(pen, pathOf([ringOf(floor, tile)]), "", "#1565ff", 3);
  },
  handles: () => [
    {
      id: "turn",
      kind: "turn icon",
      label: "Turn the pattern",
      content: () => icon("turn"),
      at: placed([0, REACH / view.scale], angle(), centre()),
      move: ([x, y]) => turnTo((Math.atan2(centre()[0] - x, y - centre()[1]) * 180) / Math.PI),
    },
  ],
  drag() {
    const start = centre();
    return (from, to) => moveTo(start.map((value, axis) => value + to[axis] - from[axis]));
  },
  click(point) {
    const { floor } = state;
    const [x, y] = placed([point[0] - centre()[0], point[1] - centre()[1]], -angle());
    const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (
      new OffscreenCanvas(1, 1).getContext("2d")
    );
    if (!floor || !pen.isPointInPath(pathOf(floor.room), point[0], point[1], "evenodd")) return;
    recolour(floor.tiles.find((tile) => pen.isPointInPath(pathOf([ringOf(floor, tile)]), x, y)));
  },
  key(event) {
    const way = ARROWS[event.key];
    const turn = { "[": 1, "]": -1 }[event.key];
    const here = nearestTile(cursor);
    if (way && event.shiftKey) moveTo(centre().map((value, axis) => value + 5 * way[axis]));
    else if (way)
      cursor = nearestTile(here?.slice(5) ?? cursor, placed(way, -angle()))?.slice(5) ?? cursor;
    else if (turn) turnTo(Number(state.design.options.rotation) + turn);
    else if (event.key === "Enter" || event.key === " ") recolour(here);
    else return false;
    return true;
  },
};
