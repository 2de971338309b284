/** @file The design and its history, which outlast a reload, and the server's answers about it. */

/** @import { Design, Family, Fault, Floor, Job, Plan, Start } from "./types.js" */
import { Refusal } from "./api.js";

const MOST_UNDONE = 100;
/** How much history to try to save, in turn, until it fits in the browser's store. */
const HISTORY_LENGTHS = [MOST_UNDONE, 5, 0];
const KEY_PREFIX = "quasitile ";
/** The path holds the server's token, so a saved design belongs to one run of the server. */
const KEY = KEY_PREFIX + location.pathname;

export const STEP = { room: 0, pattern: 1, cut: 2, download: 3 };

/** Where the user is, and any text that was refused. */
export const place = {
  step: STEP.room,
  way: "size",
  isOnSource: false,
  refused: /** @type {Record<string, { text: string, message: string }>} */ ({}),
};

export const state = {
  start: /** @type {Start} */ ({}),
  design: /** @type {Design} */ ({}),
  past: /** @type {string[]} */ ([]),
  future: /** @type {string[]} */ ([]),
  /** This is the last floor that had no fault. */
  floor: /** @type {Floor | null} */ (null),
  families: /** @type {Family[]} */ ([]),
  plan: /** @type {Plan | null} */ (null),
  job: /** @type {Job | null} */ (null),
  isSearching: false,
  /** Each fault is kept under the name of the work that met it. */
  faults: /** @type {Map<string, Fault>} */ (new Map()),
};

/** @type {Map<Element, (element: any) => void>} */
const watchers = new Map();
/** @type {(() => void)[]} */
export const afterChange = [];
let lastGesture = "";
let isScheduled = false;

/**
 * Keeps an element up to date for as long as it is on the page.
 * @template {Element} E
 * @param {E} element @param {(element: E) => void} update
 */
export function watch(element, update) {
  const earlier = watchers.get(element);
  watchers.set(element, (own) => {
    earlier?.(own);
    update(own);
  });
  update(element);
  return element;
}

/** @param {string[]} designs @param {number} count */
function latest(designs, count) {
  return designs.slice(Math.max(designs.length - count, 0));
}

function forgetSavedDesigns() {
  for (const key of Object.keys(localStorage)) {
    if (key.startsWith(KEY_PREFIX)) localStorage.removeItem(key);
  }
}

function save() {
  for (const count of HISTORY_LENGTHS) {
    const past = latest(state.past, count);
    const future = latest(state.future, count);
    try {
      localStorage.setItem(KEY, JSON.stringify({ design: state.design, place, past, future }));
      return;
    } catch {
      // The browser's store is full, so make room and try again with less history.
      forgetSavedDesigns();
    }
  }
}

/** Returns whether there was anything to restore. */
export function restore() {
  const { place: where, ...saved } = JSON.parse(localStorage.getItem(KEY) ?? "{}");
  Object.assign(place, where);
  Object.assign(state, saved);
  addEventListener("pagehide", save);
  document.addEventListener("visibilitychange", save);
  return "design" in saved;
}

/** Brings the page up to date, once for all the changes in hand. */
export function show() {
  if (isScheduled) return;
  isScheduled = true;
  queueMicrotask(() => {
    isScheduled = false;
    for (const [element, update] of [...watchers]) {
      if (element.isConnected) update(element);
      else watchers.delete(element);
    }
  });
}

function changed() {
  for (const listener of afterChange) listener();
  show();
}

/**
 * Edits the design in a way that can be undone.
 * @param {(design: Design) => void} edit
 * @param {string} gesture Edits in a row with the same one are undone together.
 */
export function change(edit, gesture = "") {
  const before = JSON.stringify(state.design);
  edit(state.design);
  if (JSON.stringify(state.design) !== before) {
    const continuesGesture = gesture !== "" && gesture === lastGesture;
    if (!continuesGesture) state.past = latest([...state.past, before], MOST_UNDONE);
    state.future = [];
    lastGesture = gesture;
  }
  changed();
}

/** Makes an edit that is undone with the last one. @param {(design: Design) => void} edit */
export function amend(edit) {
  edit(state.design);
  changed();
}

export function endGesture() {
  lastGesture = "";
  save();
}

/**
 * Takes the design from one side of the history, and puts the present one on the other.
 * @param {string[]} from @param {string[]} to
 */
export function travel(from, to) {
  const text = from.pop();
  if (!text) return;
  to.push(JSON.stringify(state.design));
  state.design = JSON.parse(text);
  place.refused = {};
  state.faults.delete("source");
  endGesture();
  changed();
}

/**
 * Does the work, and keeps or clears the fault under this name. Returns whether it went well.
 * @param {string} name @param {() => Promise<void>} work
 */
export async function attempt(name, work) {
  try {
    await work();
    state.faults.delete(name);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    state.faults.set(name, error.fault);
  }
  show();
  return !state.faults.has(name);
}
