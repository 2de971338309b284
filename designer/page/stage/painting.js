/** @file Drawing rings and floors. */

/** @import { Floor, Point, Ring } from "../types.js" */

export const INK = "#1f2a2c";
export const ACCENT = "#2f5d62";
export const SLIVER = "#e5233d";
export const FRAGILE = "#f5a400";

/** A joint is drawn at least this many pixels wide, or it would not show. */
const LEAST_JOINT = 0.9;
/** Widening a joint by fewer pixels than this would not be seen. */
const LEAST_WIDENING = 0.2;
/** With this many tiles, widening the joints would make a drag slow. */
const TOO_MANY_TO_WIDEN = 5000;

/** Returns a path of open lines. @param {Ring[]} lines */
export function linesOf(lines) {
  const path = new Path2D();
  for (const line of lines) {
    path.moveTo(line[0][0], line[0][1]);
    for (const [x, y] of line.slice(1)) path.lineTo(x, y);
  }
  return path;
}

/** Returns a path of closed rings. @param {Ring[]} rings */
export function pathOf(rings) {
  // Each goes over its first side again, since closePath takes longer the more rings there are.
  return linesOf(rings.map((ring) => [...ring, ...ring.slice(0, 2)]));
}

/** Returns how many of the screen's own pixels one unit takes. @param {CanvasRenderingContext2D} pen */
function scaleOf(pen) {
  const { a, b } = pen.getTransform();
  return Math.hypot(a, b);
}

/**
 * @param {CanvasRenderingContext2D} pen @param {Path2D} path
 * @param {{ fill?: string, stroke?: string, width?: number }} style The width is in pixels.
 */
export function paint(pen, path, { fill, stroke, width = 1 }) {
  if (fill) {
    pen.fillStyle = fill;
    pen.fill(path, "evenodd");
  }
  if (stroke) {
    pen.strokeStyle = stroke;
    pen.lineWidth = (width * devicePixelRatio) / scaleOf(pen);
    pen.stroke(path);
  }
}

/**
 * Returns the point turned about the origin, and then moved.
 * @param {Point} point @param {number} angle In radians. @param {Point} by
 */
export function placed([x, y], angle, by = [0, 0]) {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  return [by[0] + cos * x - sin * y, by[1] + sin * x + cos * y];
}

/** Returns the index of a tile's colour in the floor's colours. @param {number[]} tile */
export const colourIndexOf = (tile) => tile[1];

/** Returns a tile's centre in the pattern's frame, measured in edges. @param {number[]} tile */
export const centreOf = (tile) => tile.slice(5);

/** Returns a tile's outline in the pattern's frame. @param {Floor} floor @param {number[]} tile */
export function ringOf(floor, [kind, , x, y, angle]) {
  return floor.outlines[kind].map((point) => placed(point, angle, [x, y]));
}

/** Returns the lines that are engraved on a tile. @param {Floor} floor @param {number[]} tile */
function marksOf(floor, [kind, , x, y, angle]) {
  return floor.marks[kind].map((line) => line.map((point) => placed(point, angle, [x, y])));
}

/** @type {WeakMap<Floor, { colours: Path2D[], marks: Path2D }>} */
const paths = new WeakMap();

/** Returns a path for each colour, and one for the marks. They are made once. @param {Floor} floor */
function pathsOf(floor) {
  const known = paths.get(floor);
  if (known) return known;
  const colours = floor.colours.map((_, index) => {
    const tiles = floor.tiles.filter((tile) => colourIndexOf(tile) === index);
    return pathOf(tiles.map((tile) => ringOf(floor, tile)));
  });
  const marks = linesOf(floor.tiles.flatMap((tile) => marksOf(floor, tile)));
  paths.set(floor, { colours, marks });
  return { colours, marks };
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
  const walls = pathOf([floor.room[0]]);
  paint(pen, walls, { stroke: INK, width: 9 });
  paint(pen, room, { stroke: INK, width: 3 });
  paint(pen, room, { fill: floor.grout });
  pen.save();
  pen.clip(pathOf(floor.floor), "evenodd");
  enterPattern(pen, place);
  const { colours, marks } = pathsOf(floor);
  const joint = (Number(floor.values.grout) * scaleOf(pen)) / devicePixelRatio;
  const widening = LEAST_JOINT - joint;
  const isWidened = widening > LEAST_WIDENING && floor.tiles.length < TOO_MANY_TO_WIDEN;
  const stroke = isWidened ? floor.grout : undefined;
  for (const [index, path] of colours.entries()) {
    paint(pen, path, { fill: floor.colours[index], stroke, width: widening });
  }
  paint(pen, marks, { stroke: "#1f2a2c88" });
  pen.restore();
}
