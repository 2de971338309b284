/** @file Which part of the plane the stage shows. */

/** @import { Point, Ring } from "../types.js" */

/** @param {Ring} points @returns {number[]} Left, bottom, right and top. */
export function boundsOf(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    [box[0], box[1], box[2], box[3]] = [
      Math.min(box[0], x),
      Math.min(box[1], y),
      Math.max(box[2], x),
      Math.max(box[3], y),
    ];
  }
  return points.length ? box : [0, 0, 1, 1];
}

export class View {
  /** Pixels to a unit. */
  scale = 1;
  /** Where the origin is, in pixels. */
  origin = [0, 0];

  /** @param {Ring} points @param {number} width @param {number} height @param {number} margin */
  fit(points, width, height, margin) {
    const [left, bottom, right, top] = boundsOf(points);
    this.scale = Math.max(
      Math.min((width - 2 * margin) / (right - left), (height - 1.6 * margin) / (top - bottom)),
      1e-9,
    );
    this.origin = [
      width / 2 - (this.scale * (left + right)) / 2,
      height / 2 + (this.scale * (bottom + top)) / 2,
    ];
  }

  /** @param {number} factor @param {Point} about In pixels. */
  zoom(factor, about) {
    this.scale *= factor;
    this.origin = this.origin.map((value, axis) => about[axis] + (value - about[axis]) * factor);
  }

  /** @param {Point} point */
  toPixels([x, y]) {
    return [this.origin[0] + x * this.scale, this.origin[1] - y * this.scale];
  }

  /** @param {Point} pixels */
  fromPixels([x, y]) {
    return [(x - this.origin[0]) / this.scale, (this.origin[1] - y) / this.scale];
  }

  /** Clears the canvas to this size, and returns a pen that draws in the plane's units. @param {HTMLCanvasElement} canvas @param {number} width @param {number} height */
  penFor(canvas, width, height) {
    const ratio = devicePixelRatio;
    const size = [width, height].map((side) => Math.round(side * ratio));
    if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.reset();
    pen.setTransform(
      ratio * this.scale,
      0,
      0,
      -ratio * this.scale,
      ratio * this.origin[0],
      ratio * this.origin[1],
    );
    pen.lineJoin = "round";
    return pen;
  }
}
