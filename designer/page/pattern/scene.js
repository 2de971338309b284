/** @file The pattern on the stage: drag it, turn it, and click its tiles. */

/** @import { Point, Scene } from "../types.js" */
import { icon } from "../dom.js";
import { setOption } from "../options.js";
import {
  centreOf,
  colourIndexOf,
  enterPattern,
  FRAGILE,
  INK,
  paint,
  paintFloor,
  pathOf,
  placed,
  ringOf,
  SLIVER,
} from "../stage/painting.js";
import { ARROWS, hasKeyboard, view } from "../stage/stage.js";
import { change, state } from "../store.js";

/** The handle that turns the pattern stands this many pixels from its centre. */
const REACH = 90;
/** The radius of the ring that marks the centre, in pixels. */
const HUB = 3;
/** Shift and an arrow key move the pattern this many millimetres. */
const KEY_STEP = 5;
/** A pick within this many edges of a tile's centre is that tile's. Picks are rounded. */
const SAME_TILE = 0.02;
/** A tile must lie this many edges ahead, so that an arrow never chooses the tile that it is on. */
const LEAST_AHEAD = 0.01;
/** @type {Record<string, number>} */
const DEGREES_BY_KEY = { "[": 1, "]": -1 };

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
  const fullTurns = Math.floor((degrees + 180) / 360);
  setOption("rotation", tenths(degrees - 360 * fullTurns), "turn");
}

/**
 * Returns the tile nearest to a point. With a direction, it takes only tiles within 60 degrees of
 * that direction, and prefers those that lie straight ahead.
 * @param {Point} point In edges. @param {Point} [way]
 */
function nearestTile([x, y], way) {
  let best;
  let leastCost = Infinity;
  for (const tile of state.floor?.tiles ?? []) {
    const [tileX, tileY] = centreOf(tile);
    const distance = Math.hypot(tileX - x, tileY - y);
    let cost = distance;
    if (way) {
      const ahead = (tileX - x) * way[0] + (tileY - y) * way[1];
      if (ahead <= LEAST_AHEAD + distance / 2) continue;
      cost += distance - ahead;
    }
    if (cost < leastCost) {
      best = tile;
      leastCost = cost;
    }
  }
  return best;
}

/** Moves the keyboard to the next tile. @param {Point} way This direction is on the screen. */
function moveCursor(way) {
  const here = nearestTile(cursor);
  const next = nearestTile(here ? centreOf(here) : cursor, placed(way, -angle()));
  if (next) cursor = centreOf(next);
}

/** Gives the tile the next colour. @param {number[] | undefined} tile */
function recolour(tile) {
  if (!tile) return;
  cursor = centreOf(tile);
  const [x, y] = cursor;
  const shownColour = state.floor?.colours[colourIndexOf(tile)] ?? "";
  change((design) => {
    const earlier = design.picks.find((pick) => Math.hypot(pick[0] - x, pick[1] - y) < SAME_TILE);
    const index = earlier ? earlier[2] : design.colours.indexOf(shownColour);
    design.picks = design.picks.filter((pick) => pick !== earlier);
    design.picks.push([x, y, (index + 1) % design.colours.length]);
  });
}

/** Draws the pattern's centre and the arm that turns it. @param {CanvasRenderingContext2D} pen */
function paintArm(pen) {
  const arm = new Path2D();
  arm.moveTo(0, 0);
  arm.lineTo(0, REACH / view.scale);
  arm.moveTo(HUB / view.scale, 0);
  arm.arc(0, 0, HUB / view.scale, 0, 2 * Math.PI);
  paint(pen, arm, { stroke: "#fff", width: 4 });
  paint(pen, arm, { stroke: INK, width: 1.5 });
}

/** Turns the pattern so that its arm points at this point. @param {Point} point */
function turnToward([x, y]) {
  const [centreX, centreY] = centre();
  turnTo((Math.atan2(centreX - x, y - centreY) * 180) / Math.PI);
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
    paint(pen, pathOf(floor.fragile), { fill: FRAGILE, stroke: FRAGILE, width: 3 });
    paint(pen, pathOf(floor.slivers), { fill: SLIVER, stroke: SLIVER, width: 4 });
    enterPattern(pen, design.options);
    paintArm(pen);
    const tile = hasKeyboard() ? nearestTile(cursor) : undefined;
    if (tile) paint(pen, pathOf([ringOf(floor, tile)]), { stroke: "#1565ff", width: 3 });
  },
  handles: () => [
    {
      id: "turn",
      kind: "turn icon",
      label: "Turn the pattern",
      content: () => icon("turn"),
      at: placed([0, REACH / view.scale], angle(), centre()),
      move: turnToward,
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
    const turn = DEGREES_BY_KEY[event.key];
    if (way && event.shiftKey) moveTo(centre().map((value, axis) => value + KEY_STEP * way[axis]));
    else if (way) moveCursor(way);
    else if (turn) turnTo(Number(state.design.options.rotation) + turn);
    else if (event.key === "Enter" || event.key === " ") recolour(nearestTile(cursor));
    else return false;
    return true;
  },
};
