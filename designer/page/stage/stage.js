/** @file The canvas: it shows a scene, and passes the pointer and the keys on to it. */

/** @import { Handle, Point, Scene } from "../types.js" */
import { byId, iconButton, make } from "../dom.js";
import { endGesture, show, watch } from "../store.js";
import { boundsOf, View } from "./view.js";

/** @type {Record<string, Point>} */
export const ARROWS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
export const view = new View();

const canvas = /** @type {HTMLCanvasElement} */ (byId("canvas"));
/** @type {Map<string, { element: HTMLElement, handle: Handle }>} */
const shown = new Map();
/** @type {() => Scene} */
let scene;
let fitted = "";
let isDragging = false;
let frame = 0;

/** @param {MouseEvent} event */
function pixelsOf(event) {
  const box = canvas.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}

/**
 * Tells a drag from a click.
 * @param {HTMLElement} element
 * @param {(event: PointerEvent) => (from: Point, to: Point) => void} begin Gives what to do as it moves, in pixels.
 * @param {(pixels: Point) => void} click
 */
function onPointer(element, begin, click) {
  element.onpointerdown = (down) => {
    if (down.button > 1 || !down.isPrimary) return;
    const from = pixelsOf(down);
    /** @type {((from: Point, to: Point) => void) | null} */
    let move = null;
    element.setPointerCapture(down.pointerId);
    element.onpointermove = (event) => {
      const to = pixelsOf(event);
      if (!event.isPrimary || (!move && Math.hypot(to[0] - from[0], to[1] - from[1]) < 4)) return;
      isDragging = true;
      move ??= begin(down);
      move(from, to);
    };
    element.onpointerup = element.onpointercancel = (event) => {
      element.onpointermove = element.onpointerup = element.onpointercancel = null;
      isDragging = false;
      if (!move && event.type === "pointerup" && !down.button) click(from);
      endGesture();
      show();
    };
  };
}

/** @param {Handle} handle */
function add(handle) {
  const element = make("button", { type: "button", onblur: endGesture });
  const own = { element, handle };
  if (typeof handle.content !== "string") element.append(handle.content());
  onPointer(
    element,
    () => {
      const [x, y] = view.toPixels(own.handle.at);
      return (from, to) =>
        own.handle.move?.(view.fromPixels([x + to[0] - from[0], y + to[1] - from[1]]), false);
    },
    () => own.handle.press?.(),
  );
  element.onkeydown = (event) => {
    const { at, move, press, remove } = own.handle;
    const way = ARROWS[event.key];
    if (way && move)
      move(
        at.map((value, axis) => value + way[axis] * (event.shiftKey ? 100 : 10)),
        true,
      );
    else if (remove && ["Delete", "Backspace"].includes(event.key)) remove();
    else if (press && ["Enter", " "].includes(event.key)) press();
    else return;
    event.preventDefault();
  };
  byId("handles").append(element);
  shown.set(handle.id, own);
  return own;
}

/** @param {Handle[]} handles */
function placeHandles(handles) {
  for (const [id, { element }] of shown) {
    if (handles.some((handle) => handle.id === id)) continue;
    if (document.activeElement === element) canvas.focus();
    element.remove();
    shown.delete(id);
  }
  for (const handle of handles) {
    const own = shown.get(handle.id) ?? add(handle);
    const [x, y] = view
      .toPixels(handle.at)
      .map((value, axis) => value + (handle.beside?.[axis] ?? 0));
    own.handle = handle;
    Object.assign(own.element, {
      className: handle.kind,
      ariaLabel: handle.label,
      title: handle.label,
    });
    Object.assign(own.element.style, { left: `${x}px`, top: `${y}px` });
    if (typeof handle.content === "string") own.element.textContent = handle.content;
  }
}

function draw() {
  frame = 0;
  const [width, height, current] = [canvas.clientWidth, canvas.clientHeight, scene()];
  if (!width) return;
  const extent = current.extent();
  const key = String([...boundsOf(extent), width, height]);
  // Not under the pointer, or what is dragged would slide away from it.
  if (key !== fitted && !isDragging) {
    view.fit(extent, width, height, Math.min(84, height / 8));
    fitted = key;
  }
  current.draw(view.penFor(canvas, width, height));
  canvas.style.cursor = current.cursor;
  placeHandles(current.handles());
}

export function redraw() {
  if (!frame) frame = requestAnimationFrame(draw);
}

/** @param {number} factor */
function zoom(factor, about = [canvas.clientWidth / 2, canvas.clientHeight / 2]) {
  view.zoom(factor, about);
  redraw();
}

function refit() {
  fitted = "";
  redraw();
}

/** @param {() => Scene} current */
export function startStage(current) {
  scene = current;
  canvas.ariaLabel = "The drawing";
  onPointer(
    canvas,
    (event) => {
      const drag = event.button || event.shiftKey ? undefined : scene().drag?.();
      const origin = view.origin;
      return (from, to) => {
        if (drag) drag(view.fromPixels(from), view.fromPixels(to));
        else view.origin = origin.map((value, axis) => value + to[axis] - from[axis]);
        redraw();
      };
    },
    (pixels) => scene().click?.(view.fromPixels(pixels)),
  );
  canvas.onkeydown = (event) => {
    if (!event.ctrlKey && !event.metaKey && scene().key?.(event)) event.preventDefault();
    redraw();
  };
  canvas.onblur = () => {
    endGesture();
    redraw();
  };
  canvas.onwheel = (event) => {
    event.preventDefault();
    zoom(
      Math.exp((-Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY), 100)) / 600),
      pixelsOf(event),
    );
  };
  byId("zoom").append(
    iconButton("minus", "Zoom out", () => zoom(1 / 1.4)),
    iconButton("plus", "Zoom in", () => zoom(1.4)),
    iconButton("fit", "Fit to the window", refit),
  );
  new ResizeObserver(redraw).observe(canvas);
  watch(canvas, redraw);
}

export const hasKeyboard = () => canvas.matches(":focus-visible");
