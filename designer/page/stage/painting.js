/** @file Drawing rings and floors. */

/** @import { Floor, Point, Ring } from "../types.js" */

export const INK = "#1f2a2c";
export const ACCENT = "#2f5d62";
export const SLIVER = "#e5233d";
export const FRAGILE = "#f5a400";

/** @param {Ring[]} rings */
export function pathOf(rings, isClosed = true) {
  const path = new Path2D();
  for (const ring of rings) {
    path.moveTo(ring[0][0], ring[0][1]);
    for (const [x, y] of ring.slice(1)) path.lineTo(x, y);
    // Not closePath, which takes longer the more rings there are.
    if (isClosed) for (const [x, y] of ring.slice(0, 2)) path.lineTo(x, y);
  }
  return path;
}

/**
 * @param {CanvasRenderingContext2D} pen @param {Path2D} path
 * @param {string} fill @param {string} stroke Either may be empty.
 * @param {number} width In pixels.
 */
export function paint(pen, path, fill, stroke = "", width = 1) {
  const { a, b } = pen.getTransform();
  pen.fillStyle = fill;
  pen.strokeStyle = stroke;
  pen.lineWidth = (width * devicePixelRatio) / Math.hypot(a, b);
  if (fill) pen.fill(path, "evenodd");
  if (stroke) pen.stroke(path);
}

/** Turned about the origin, then moved. @param {Point} point @param {number} angle @param {Point} by */
export function placed([x, y], angle, by = [0, 0]) {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return [by[0] + cos * x - sin * y, by[1] + sin * x + cos * y];
}

/** In the pattern's frame. @param {Floor} floor @param {number[]} tile */
export function ringOf(floor, [kind, , x, y, angle]) {
  return floor.outlines[kind].map((point) => placed(point, angle, [x, y]));
}

/** @type {WeakMap<Floor, { colours: Path2D[], marks: Path2D }>} */
const paths = new WeakMap();

/** @param {Floor} floor */
function pathsOf(floor) {
  const found = paths.get(floor) ?? {
    colours: floor.colours.map((_, k) =>
      pathOf(floor.tiles.filter((tile) => tile[1] === k).map((tile) => ringOf(floor, tile))),
    ),
    marks: pathOf(
      floor.tiles.flatMap(([kind, , x, y, angle]) =>
        floor.marks[kind].map((line) => line.map((point) => placed(point, angle, [x, y]))),
      ),
      false,
    ),
  };
  paths.set(floor, found);
  return found;
}

/** Makes the pen draw in the pattern's frame. @param {CanvasRenderingContext2D} pen @param {Record<string, any>} place */
export function enterPattern(pen, { centre, rotation }) {
  pen.translate(centre[0], centre[1]);
  pen.rotate((rotation * Math.PI) / 180);
}

/**
 * @param {CanvasRenderingContext2D} pen @param {Floor} floor
 * @param {Record<string, any>} place The centre and rotation, which during a drag are ahead of the floor's.
 */
export function paintFloor(pen, floor, place = floor.values) {
  const room = pathOf(floor.room);
  paint(pen, pathOf(floor.room.slice(0, 1)), "", INK, 9);
  paint(pen, room, "", INK, 3);
  paint(pen, room, floor.grout);
  pen.save();
  pen.clip(pathOf(floor.floor), "evenodd");
  enterPattern(pen, place);
  const { colours, marks } = pathsOf(floor);
  const { a, b } = pen.getTransform();
  // A joint narrower than a pixel would not show.
  const lacking = 0.9 - (Number(floor.values.grout) * Math.hypot(a, b)) / devicePixelRatio;
  for (const [k, path] of colours.entries()) {
    paint(
      pen,
      path,
      floor.colours[k],
      lacking > 0.2 && floor.tiles.length < 5000 ? floor.grout : "",
      lacking,
    );
  }
  paint(pen, marks, "", "#1f2a2c88", 1);
  pen.restore();
}
