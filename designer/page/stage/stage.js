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

/** A pointer that moves fewer pixels than this has clicked, and not dragged. */
const LEAST_DRAG = 4;
/** An arrow key moves a handle this many millimetres, or with Shift the longer step. */
const SHORT_STEP = 10;
const LONG_STEP = 100;
/** This many pixels round the drawing leave room for the walls' lengths. */
const WIDEST_MARGIN = 84;
const BUTTON_ZOOM = 1.4;
/** One event of a wheel counts for no more than this, since some mice report far more. */
const LONGEST_SCROLL = 100;
/** Scrolling this far zooms by a factor of e. */
const SCROLL_PER_ZOOM = 600;
const LEFT_BUTTON = 0;
const MIDDLE_BUTTON = 1;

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
 * @param {(event: PointerEvent) => (from: Point, to: Point) => void} begin It returns what to do at each move, in pixels.
 * @param {(pixels: Point) => void} click
 */
function onPointer(element, begin, click) {
  element.onpointerdown = (down) => {
    if (down.button > MIDDLE_BUTTON || !down.isPrimary) return;
    const from = pixelsOf(down);
    /** @type {((from: Point, to: Point) => void) | null} */
    let move = null;
    element.setPointerCapture(down.pointerId);
    element.onpointermove = (event) => {
      const to = pixelsOf(event);
      if (!event.isPrimary) return;
      if (!move && Math.hypot(to[0] - from[0], to[1] - from[1]) < LEAST_DRAG) return;
      isDragging = true;
      move ??= begin(down);
      move(from, to);
    };
    /** @param {PointerEvent} event */
    function finish(event) {
      element.onpointermove = null;
      element.onpointerup = null;
      element.onpointercancel = null;
      isDragging = false;
      if (!move && event.type === "pointerup" && down.button === LEFT_BUTTON) click(from);
      endGesture();
      show();
    }
    element.onpointerup = finish;
    element.onpointercancel = finish;
  };
}

/** Returns whether the handle had a use for the key. @param {Handle} handle @param {KeyboardEvent} event */
function pressKey({ at, move, press, remove }, event) {
  const way = ARROWS[event.key];
  if (way && move) {
    const step = event.shiftKey ? LONG_STEP : SHORT_STEP;
    move([at[0] + way[0] * step, at[1] + way[1] * step], true);
  } else if (remove && ["Delete", "Backspace"].includes(event.key)) {
    remove();
  } else if (press && ["Enter", " "].includes(event.key)) {
    press();
  } else {
    return false;
  }
  return true;
}

/** Puts a button on the stage. Its handle is replaced at each drawing. @param {Handle} handle */
function add(handle) {
  const element = make("button", { type: "button", onblur: endGesture });
  const entry = { element, handle };
  if (typeof handle.content !== "string") element.append(handle.content());
  function beginDrag() {
    const [x, y] = view.toPixels(entry.handle.at);
    return (/** @type {Point} */ from, /** @type {Point} */ to) => {
      const pixels = [x + to[0] - from[0], y + to[1] - from[1]];
      entry.handle.move?.(view.fromPixels(pixels), false);
    };
  }
  onPointer(element, beginDrag, () => entry.handle.press?.());
  element.onkeydown = (event) => {
    if (pressKey(entry.handle, event)) event.preventDefault();
  };
  byId("handles").append(element);
  shown.set(handle.id, entry);
  return entry;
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
    const entry = shown.get(handle.id) ?? add(handle);
    entry.handle = handle;
    const { element } = entry;
    const [x, y] = view.toPixels(handle.at);
    const [dx, dy] = handle.beside ?? [0, 0];
    element.className = handle.kind;
    element.ariaLabel = handle.label;
    element.title = handle.label;
    element.style.left = `${x + dx}px`;
    element.style.top = `${y + dy}px`;
    if (typeof handle.content === "string") element.textContent = handle.content;
  }
}

function draw() {
  frame = 0;
  const { clientWidth: width, clientHeight: height } = canvas;
  const current = scene();
  if (!width) return;
  const extent = current.extent();
  const key = String([...boundsOf(extent), width, height]);
  // The view stays still during a drag, or what is dragged would slide from under the pointer.
  if (key !== fitted && !isDragging) {
    view.fit(extent, width, height, Math.min(WIDEST_MARGIN, height / 8));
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

/** Drags what the scene offers to drag, or else moves the view. @param {PointerEvent} event */
function beginCanvasDrag(event) {
  const movesTheView = event.button !== LEFT_BUTTON || event.shiftKey;
  const drag = movesTheView ? undefined : scene().drag?.();
  const { origin } = view;
  return (/** @type {Point} */ from, /** @type {Point} */ to) => {
    if (drag) drag(view.fromPixels(from), view.fromPixels(to));
    else view.origin = origin.map((value, axis) => value + to[axis] - from[axis]);
    redraw();
  };
}

/** @param {() => Scene} current */
export function startStage(current) {
  scene = current;
  canvas.ariaLabel = "The drawing";
  onPointer(canvas, beginCanvasDrag, (pixels) => scene().click?.(view.fromPixels(pixels)));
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
    const scroll = Math.max(-LONGEST_SCROLL, Math.min(event.deltaY, LONGEST_SCROLL));
    zoom(Math.exp(-scroll / SCROLL_PER_ZOOM), pixelsOf(event));
  };
  byId("zoom").append(
    iconButton("minus", "Zoom out", () => zoom(1 / BUTTON_ZOOM)),
    iconButton("plus", "Zoom in", () => zoom(BUTTON_ZOOM)),
    iconButton("fit", "Fit to the window", refit),
  );
  new ResizeObserver(redraw).observe(canvas);
  watch(canvas, redraw);
}

export const hasKeyboard = () => canvas.matches(":focus-visible");
