/** @file The room on the stage, with a handle for each wall, corner and hole, and for the door. */

/** @import { Handle, Point, Ring, Room, Scene } from "../types.js" */
import { figure, INCH, rounded, unit } from "../lengths.js";
import { INK, paint, paintFloor, pathOf } from "../stage/painting.js";
import { view } from "../stage/stage.js";
import { change, state } from "../store.js";
import { searchSoon } from "../work.js";
import { distance, letter, sidesOf, walls } from "./walls.js";

const FAULTY = "#b3261e";
/** A dragged corner lines up with another that is within this many pixels. */
const SNAP_REACH = 7;
/** A click within this many pixels of a wall is on it. */
const WALL_REACH = 8;
/** A wall's length stands this many pixels outside it, across and down. */
const LABEL_OFFSET = [40, 30];

/** @param {(room: Room) => void} edit @param {string} gesture */
export function editRoom(edit, gesture = "") {
  change((design) => {
    edit(design.room);
    design.isExample = false;
  }, gesture);
  searchSoon();
}

/**
 * Returns the point in line with any of the others that is near, or else at a round figure.
 * @param {Point} point @param {Ring} others
 */
function snapped(point, others = []) {
  const step = state.design.inInches ? INCH / 8 : 5;
  return point.map((value, axis) => {
    const inLine = others.find((other) => Math.abs(other[axis] - value) * view.scale < SNAP_REACH);
    return inLine ? inLine[axis] : rounded(Math.round(value / step) * step, 3);
  });
}

/** @returns {Handle[]} */
function wallHandles() {
  return walls().sides.map(({ index, name, length, middle, outward }) => ({
    id: `wall ${index}`,
    kind: "length",
    label: `Wall ${name}, ${figure(length, true)} ${unit()}`,
    content: figure(length, true),
    at: middle,
    beside: outward.map((part, axis) => part * LABEL_OFFSET[axis]),
    press() {
      const field = document.getElementById(`field-wall-${index}`);
      if (field instanceof HTMLInputElement) field.select();
    },
  }));
}

/** @returns {Handle[]} */
function cornerHandles() {
  const points = state.design.room.corners;
  const lettered = walls().corners;
  return lettered.map((index, number) => {
    const id = `corner ${index}`;
    const others = lettered.filter((other) => other !== index).map((other) => points[other]);
    const remove = () => editRoom((room) => room.corners.splice(index, 1));
    return {
      id,
      kind: "corner",
      label: `Corner ${letter(number)}`,
      content: letter(number),
      at: points[index],
      move(to, isByKey) {
        editRoom((room) => {
          room.corners[index] = isByKey ? to : snapped(to, others);
        }, id);
      },
      remove: points.length > 3 ? remove : undefined,
    };
  });
}

/** @returns {Handle[]} */
function holeHandles() {
  return state.design.room.holes.map((hole, index) => ({
    id: `hole ${index}`,
    kind: "spot",
    label: `Hole ${index + 1}`,
    content: String(index + 1),
    at: hole.middle,
    move(to, isByKey) {
      editRoom((room) => {
        room.holes[index].middle = isByKey ? to : snapped(to);
      }, `hole ${index}`);
    },
    remove: () => editRoom((room) => room.holes.splice(index, 1)),
  }));
}

/** @returns {Handle[]} */
function doorHandles() {
  const { door } = state.design.room;
  // The floor has the door on its wall, but the last good floor is out of date after a fault.
  const at = door && state.faults.has("floor") ? door : state.floor?.door.point;
  if (!at) return [];
  /** @param {Point} to */
  function move(to) {
    editRoom((room) => {
      room.door = snapped(to);
    }, "door");
  }
  const content = door ? "Door" : "Door?";
  return [{ id: "door", kind: "door", label: "The door", content, at, move }];
}

/** Adds a corner to the wall that was clicked, if any was. @param {Point} point */
function addCorner(point) {
  const { corners } = state.design.room;
  for (const { index, next, length } of sidesOf(corners)) {
    const [x, y] = corners[index];
    const dx = corners[next][0] - x;
    const dy = corners[next][1] - y;
    const share = ((point[0] - x) * dx + (point[1] - y) * dy) / length ** 2;
    const foot = [Math.round(x + share * dx), Math.round(y + share * dy)];
    if (share > 0 && share < 1 && distance(point, foot) * view.scale < WALL_REACH) {
      editRoom((room) => room.corners.splice(index + 1, 0, foot));
      return;
    }
  }
}

/** @type {Scene} */
export const roomScene = {
  hint: "Drag a corner, a hole or the door. Click a wall to add a corner; Delete removes one.",
  cursor: "default",
  extent: () => state.design.room.corners,
  draw(pen) {
    if (state.floor) paintFloor(pen, state.floor);
    // The outline is ahead of the floor during a drag, and stays so if it makes no valid room.
    const stroke = state.faults.has("floor") ? FAULTY : INK;
    paint(pen, pathOf([state.design.room.corners]), { stroke, width: 1.5 });
  },
  handles: () => [...wallHandles(), ...cornerHandles(), ...holeHandles(), ...doorHandles()],
  click: addCorner,
};
