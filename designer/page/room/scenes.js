/** @file The room, the plan and the photo on the stage. */

/** @import { Handle, Point, Ring, Scene } from "../types.js" */
import { figure, unit } from "../fields.js";
import { ACCENT, INK, paint, paintFloor, pathOf } from "../stage/painting.js";
import { ARROWS, hasKeyboard, redraw, view } from "../stage/stage.js";
import { boundsOf } from "../stage/view.js";
import { change, state } from "../store.js";
import { searchSoon } from "../work.js";
import { chooseRoom, trace } from "./sources.js";

const SHORTEST = 60; // Walls shorter than this are steps in a curve.
const MOST_WALLS = 52;

/** @param {number} number From 0. */
export const letter = (number) =>
  String.fromCharCode(65 + (number % 26)) + (number < 26 ? "" : "′");

/** @param {Ring} corners @returns {{ index: number, next: number, length: number, middle: Point, outward: Point }[]} */
function sidesOf(corners) {
  const area = corners.reduce(
    (sum, [x, y], k) =>
      sum + x * corners[(k + 1) % corners.length][1] - y * corners[(k + 1) % corners.length][0],
    0,
  );
  return corners.map(([x, y], index) => {
    const next = (index + 1) % corners.length;
    const [dx, dy] = [corners[next][0] - x, corners[next][1] - y];
    const length = Math.hypot(dx, dy);
    // In pixels, whose y runs down.
    const outward = [dy, dx].map((part) => (Math.sign(area) * part) / (length || 1));
    return { index, next, length, middle: [x + dx / 2, y + dy / 2], outward };
  });
}

/** The straight walls, and the corners at their ends. */
export function walls() {
  const sides = sidesOf(state.design.room.corners);
  const straight = sides
    .filter((side) => sides.length <= 26 || side.length > SHORTEST)
    .slice(0, MOST_WALLS / 2);
  const corners = [...new Set(straight.flatMap((side) => [side.index, side.next]))].sort(
    (a, b) => a - b,
  );
  const name = (/** @type {number} */ index) => letter(corners.indexOf(index));
  return {
    corners,
    sides: straight.map((side) => ({ ...side, name: `${name(side.index)}–${name(side.next)}` })),
  };
}

/** @param {(room: import("../types.js").Room) => void} edit @param {string} gesture */
export function editRoom(edit, gesture = "") {
  change((design) => {
    edit(design.room);
    design.isExample = false;
  }, gesture);
  searchSoon();
}

/** To a round figure, or in line with any of these points that is near. @param {Point} point @param {Ring} others */
function snapped(point, others = []) {
  const step = state.design.inInches ? 25.4 / 8 : 5;
  return point.map((value, axis) => {
    const inLine = others.find((other) => Math.abs(other[axis] - value) * view.scale < 7);
    return inLine ? inLine[axis] : Number((Math.round(value / step) * step).toFixed(3));
  });
}

/** @returns {Handle[]} */
function roomHandles() {
  const { corners: points, holes, door } = state.design.room;
  const { corners, sides } = walls();
  const doorAt = (state.faults.has("floor") ? door : null) ?? state.floor?.door.point;
  /** @type {Handle[]} */
  const handles = sides.map(({ index, name, length, middle, outward }) => ({
    id: `wall ${index}`,
    kind: "length",
    label: `Wall ${name}, ${figure(length, true)} ${unit()}`,
    content: figure(length, true),
    at: middle,
    beside: [outward[0] * 40, outward[1] * 30],
    press: () =>
      /** @type {HTMLInputElement | null} */ (
        document.getElementById(`field-wall-${index}`)
      )?.select(),
  }));
  for (const [number, index] of corners.entries()) {
    const others = points.filter((_, k) => k !== index && corners.includes(k));
    handles.push({
      id: `corner ${index}`,
      kind: "corner",
      label: `Corner ${letter(number)}`,
      content: letter(number),
      at: points[index],
      move: (to, isByKey) =>
        editRoom(
          (room) => room.corners.splice(index, 1, isByKey ? to : snapped(to, others)),
          `corner ${index}`,
        ),
      remove:
        points.length > 3 ? () => editRoom((room) => room.corners.splice(index, 1)) : undefined,
    });
  }
  for (const [index, hole] of holes.entries()) {
    handles.push({
      id: `hole ${index}`,
      kind: "spot",
      label: `Hole ${index + 1}`,
      content: String(index + 1),
      at: hole.middle,
      move: (to, isByKey) =>
        editRoom(
          (room) => Object.assign(room.holes[index], { middle: isByKey ? to : snapped(to) }),
          `hole ${index}`,
        ),
      remove: () => editRoom((room) => room.holes.splice(index, 1)),
    });
  }
  if (doorAt) {
    const move = (/** @type {Point} */ to) =>
      editRoom((room) => Object.assign(room, { door: snapped(to) }), "door");
    handles.push({
      id: "door",
      kind: "door",
      label: "The door",
      content: door ? "Door" : "Door?",
      at: doorAt,
      move,
    });
  }
  return handles;
}

/** @param {Point} point */
function addCorner([x, y]) {
  const { corners } = state.design.room;
  for (const { index, next, length } of sidesOf(corners)) {
    const [[ax, ay], [bx, by]] = [corners[index], corners[next]];
    const share = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / length ** 2;
    const foot = [ax + share * (bx - ax), ay + share * (by - ay)].map((value) => Math.round(value));
    if (share > 0 && share < 1 && Math.hypot(x - foot[0], y - foot[1]) * view.scale < 8) {
      return editRoom((room) => room.corners.splice(index + 1, 0, foot));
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
    // It is ahead of the floor during a drag, and stays so if it is no room.
    paint(
      pen,
      pathOf([state.design.room.corners]),
      "",
      state.faults.has("floor") ? "#b3261e" : INK,
      1.5,
    );
  },
  handles: roomHandles,
  click: addCorner,
};

/** @type {Scene} */
export const planScene = {
  hint: "Click in your room. Scroll to zoom, and drag to move.",
  cursor: "pointer",
  extent() {
    const rings = state.plan?.rooms.length
      ? state.plan.rooms.map((room) => room.ring)
      : (state.plan?.lines ?? []);
    return rings.flat();
  },
  draw(pen) {
    for (const room of state.plan?.rooms ?? [])
      paint(pen, pathOf([room.ring]), "#dfecea", ACCENT, 1);
    paint(pen, pathOf(state.plan?.lines ?? [], false), "", "#4a5557", 0.8);
    pen.resetTransform();
    pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(pen, {
      font: "600 13px system-ui, sans-serif",
      textAlign: "center",
      fillStyle: ACCENT,
      strokeStyle: "#dfecea",
      lineWidth: 4,
    });
    for (const { number, name, ring } of state.plan?.rooms ?? []) {
      const [left, bottom, right, top] = boundsOf(ring);
      const [x, y] = view.toPixels([(left + right) / 2, (bottom + top) / 2]);
      const text = name || String(number);
      if (pen.measureText(text).width > (right - left) * view.scale) continue;
      pen.strokeText(text, x, y);
      pen.fillText(text, x, y);
    }
  },
  handles: () => [],
  click: (point) => chooseRoom({ point }),
};

const photo = Object.assign(new Image(), { onload: redraw });
/** Where the keyboard would click, as shares of the photo's sides. */
const sights = [0.5, 0.5];
const sighted = () => [sights[0] * photo.naturalWidth, (sights[1] - 1) * photo.naturalHeight];

/** @param {(points: Ring) => void} edit @param {string} gesture */
export function editPoints(edit, gesture = "") {
  change(({ source }) => edit(source.points), gesture);
  trace();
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
    return [
      [0, 0],
      [photo.naturalWidth || 1, -photo.naturalHeight || 1],
    ];
  },
  draw(pen) {
    const { points, wall } = state.design.source;
    pen.scale(1, -1);
    if (photo.complete && photo.naturalWidth) pen.drawImage(photo, 0, 0);
    pen.scale(1, -1);
    if (points.length > 1) {
      paint(pen, pathOf([points]), "#2f5d6233", ACCENT, 2);
      paint(
        pen,
        pathOf([[0, 1].map((k) => points[(wall + k) % points.length])], false),
        "",
        "#c9764f",
        5,
      );
    }
    const [x, y] = sighted();
    const arm = 14 / view.scale;
    if (hasKeyboard())
      paint(
        pen,
        pathOf(
          [
            [
              [x - arm, y],
              [x + arm, y],
            ],
            [
              [x, y - arm],
              [x, y + arm],
            ],
          ],
          false,
        ),
        "",
        "#e5233d",
        2,
      );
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
    const way = ARROWS[event.key];
    for (const axis of way ? [0, 1] : [])
      sights[axis] += way[axis] * (event.shiftKey ? 0.04 : 0.004);
    if (event.key === "Enter") editPoints((points) => points.push(sighted()));
    return Boolean(way) || event.key === "Enter";
  },
};
