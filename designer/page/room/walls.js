/** @file The room's walls and corners, and the letters that name them. */

/** @import { Point, Ring, Side } from "../types.js" */
import { state } from "../store.js";

const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
/** In a room with many sides, a side of up to this many millimetres is a step in a curve. */
const LONGEST_STEP = 60;

/** Returns a corner's letter. After Z comes A′. @param {number} number It counts from 0. */
export function letter(number) {
  const plain = ALPHABET[number % ALPHABET.length];
  return number < ALPHABET.length ? plain : `${plain}′`;
}

/** @param {Point} from @param {Point} to */
export const distance = (from, to) => Math.hypot(to[0] - from[0], to[1] - from[1]);

/** Returns 1 if the corners run counter-clockwise, and -1 if clockwise. @param {Ring} corners */
function windingOf(corners) {
  let twiceTheArea = 0;
  for (const [index, [x, y]] of corners.entries()) {
    const [nextX, nextY] = corners[(index + 1) % corners.length];
    twiceTheArea += x * nextY - y * nextX;
  }
  return Math.sign(twiceTheArea);
}

/** @param {Ring} corners @returns {Side[]} */
export function sidesOf(corners) {
  const winding = windingOf(corners);
  return corners.map(([x, y], index) => {
    const next = (index + 1) % corners.length;
    const dx = corners[next][0] - x;
    const dy = corners[next][1] - y;
    const length = Math.hypot(dx, dy);
    // This direction is on the screen, where y runs down.
    const outward = [dy, dx].map((part) => (winding * part) / (length || 1));
    return { index, next, length, middle: [x + dx / 2, y + dy / 2], outward };
  });
}

/** Returns the straight walls, and the indices of the corners at their ends. */
export function walls() {
  const sides = sidesOf(state.design.room.corners);
  const hasFewSides = sides.length <= ALPHABET.length;
  // Each wall may need two letters of its own, and there are two alphabets of them.
  const straight = sides
    .filter((side) => hasFewSides || side.length > LONGEST_STEP)
    .slice(0, ALPHABET.length);
  const ends = new Set(straight.flatMap((side) => [side.index, side.next]));
  const corners = [...ends].sort((a, b) => a - b);
  const name = (/** @type {number} */ index) => letter(corners.indexOf(index));
  return {
    corners,
    sides: straight.map((side) => ({ ...side, name: `${name(side.index)}–${name(side.next)}` })),
  };
}
