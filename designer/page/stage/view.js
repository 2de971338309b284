/** @file Which part of the plane the stage shows. */

/** @import { Point, Ring } from "../types.js" */

/** The margins above and below are this share of those at the sides. */
const FLATTER_MARGIN = 0.8;
/** The scale stays above zero even in a window that is smaller than its margins. */
const LEAST_SCALE = 1e-9;

/** Returns the left, bottom, right and top of the points. @param {Ring} points */
export function boundsOf(points) {
  if (!points.length) return [0, 0, 1, 1];
  let [left, bottom] = points[0];
  let [right, top] = points[0];
  for (const [x, y] of points) {
    left = Math.min(left, x);
    bottom = Math.min(bottom, y);
    right = Math.max(right, x);
    top = Math.max(top, y);
  }
  return [left, bottom, right, top];
}

export class View {
  /** How many pixels one unit takes. */
  scale = 1;
  /** Where the origin is, in pixels. */
  origin = [0, 0];

  /** @param {Ring} points @param {number} width @param {number} height @param {number} margin */
  fit(points, width, height, margin) {
    const [left, bottom, right, top] = boundsOf(points);
    const across = (width - 2 * margin) / (right - left);
    const down = (height - 2 * FLATTER_MARGIN * margin) / (top - bottom);
    this.scale = Math.max(Math.min(across, down), LEAST_SCALE);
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

  /**
   * Clears the canvas to this size, and returns a pen that draws in the plane's units.
   * @param {HTMLCanvasElement} canvas @param {number} width @param {number} height
   */
  penFor(canvas, width, height) {
    const ratio = devicePixelRatio;
    const pixelsAcross = Math.round(width * ratio);
    const pixelsDown = Math.round(height * ratio);
    if (canvas.width !== pixelsAcross || canvas.height !== pixelsDown) {
      canvas.width = pixelsAcross;
      canvas.height = pixelsDown;
    }
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.reset();
    pen.scale(ratio, ratio);
    pen.translate(this.origin[0], this.origin[1]);
    pen.scale(this.scale, -this.scale);
    pen.lineJoin = "round";
    return pen;
  }
}
