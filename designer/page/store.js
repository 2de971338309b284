/** @file The design, its history, and what is known about it. A reload loses none of the first two. */

/** @import { Design, Family, Fault, Floor, Job, Plan, Start, Value } from "./types.js" */
import { Refusal } from "./api.js";

const MOST_UNDONE = 100;
const KEY = `quasitile ${location.pathname}`;

/** Where the user is, and any text that was refused. */
export const place = {
  step: 0,
  way: "size",
  isOnSource: false,
  refused: /** @type {Record<string, { text: string, message: string }>} */ ({}),
};

export const state = {
  start: /** @type {Start} */ ({}),
  design: /** @type {Design} */ ({}),
  past: /** @type {string[]} */ ([]),
  future: /** @type {string[]} */ ([]),
  /** The last good one. */
  floor: /** @type {Floor | null} */ (null),
  families: /** @type {Family[]} */ ([]),
  plan: /** @type {Plan | null} */ (null),
  job: /** @type {Job | null} */ (null),
  isSearching: false,
  /** By the work that met them. */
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

function save() {
  const { design, past, future } = state;
  for (const kept of [MOST_UNDONE, 5, 0]) {
    try {
      const history = {
        past: kept ? past.slice(-kept) : [],
        future: kept ? future.slice(-kept) : [],
      };
      localStorage.setItem(KEY, JSON.stringify({ design, place, ...history }));
      return;
    } catch {
      // The browser's store is full, so try with less history.
      for (const key of Object.keys(localStorage))
        if (key.startsWith("quasitile ")) localStorage.removeItem(key);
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
 * @param {(design: Design) => void} edit
 * @param {string} gesture Edits in a row with the same one are undone together.
 */
export function change(edit, gesture = "") {
  const before = JSON.stringify(state.design);
  edit(state.design);
  if (JSON.stringify(state.design) !== before) {
    if (!gesture || gesture !== lastGesture)
      state.past = [...state.past.slice(1 - MOST_UNDONE), before];
    state.future = [];
    lastGesture = gesture;
  }
  changed();
}

/** An edit that follows from the last one, and is undone with it. @param {(design: Design) => void} edit */
export function amend(edit) {
  edit(state.design);
  changed();
}

export function endGesture() {
  lastGesture = "";
  save();
}

/** @param {string[]} from @param {string[]} to */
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

/** An option's value: the one that was set, or else its default. @param {string} name @returns {Value} */
export function option(name) {
  const usual = state.start.fields.find((field) => field.name === name)?.default ?? null;
  // Only these defaults depend on other options.
  const follows = ["tiling", "edge", "kerf", "spacing", "margin"].includes(name);
  return state.design.options[name] ?? (follows ? state.floor?.values[name] : null) ?? usual;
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
