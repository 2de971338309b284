/** @file Making elements. Text is only ever added as text. */

import { watch } from "./store.js";

const SVG = "http://www.w3.org/2000/svg";
const ICONS = {
  undo: "M6 3 2 7l4 4M2 7h9a4 4 0 0 1 0 8H8",
  redo: "m12 3 4 4-4 4m4-4H7a4 4 0 0 0 0 8h3",
  plus: "M9 3v12M3 9h12",
  minus: "M3 9h12",
  fit: "M2 6V2h4m6 0h4v4m0 6v4h-4m-6 0H2v-4",
  close: "m4 4 10 10M14 4 4 14",
  turn: "M15 9a6 6 0 1 1-2-4.5L15 6m0-4v4h-4",
};

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]> | string} properties A string gives only its classes.
 * @param {...(Node | string)} children
 */
export function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  if (typeof properties === "string") element.className = properties;
  else Object.assign(element, properties);
  element.append(...children);
  return element;
}

/** @param {string} text */
export function capitalised(text) {
  return text[0].toUpperCase() + text.slice(1);
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {keyof typeof ICONS} name */
export function icon(name) {
  const picture = document.createElementNS(SVG, "svg");
  const path = document.createElementNS(SVG, "path");
  picture.setAttribute("viewBox", "0 0 18 18");
  path.setAttribute("d", ICONS[name]);
  picture.append(path);
  return picture;
}

/** @param {string} text @param {() => void} onclick */
export function button(text, onclick, className = "") {
  return make("button", { type: "button", className, onclick }, text);
}

/** @param {keyof typeof ICONS} name @param {string} label @param {() => void} onclick */
export function iconButton(name, label, onclick, className = "") {
  const properties = { className: `icon ${className}`, title: label, ariaLabel: label, onclick };
  return make("button", properties, icon(name));
}

/** @param {string} colour */
export function dot(colour) {
  const element = make("i", "dot");
  element.style.background = colour;
  return element;
}

/** @param {string} title @param {...Node} children */
export function section(title, ...children) {
  return make("section", {}, make("h2", {}, title), ...children);
}

/**
 * Returns an element whose children are made anew whenever the key changes.
 * @param {string} className @param {() => unknown} key @param {() => (Node | string)[]} children
 */
export function remade(className, key, children) {
  const element = make("div", className);
  /** @type {string | undefined | null} */
  let shown = null;
  return watch(element, () => {
    const now = JSON.stringify(key());
    if (now !== shown) element.replaceChildren(...children());
    shown = now;
  });
}

/**
 * Returns a row of buttons, of which one is chosen.
 * @param {string} label @param {Record<string, string>} choices
 * @param {() => string} get @param {(choice: string) => void} set
 */
export function segments(label, choices, get, set) {
  const buttons = Object.entries(choices).map(([choice, text]) => {
    const element = button(text, () => set(choice));
    return watch(element, () => {
      element.ariaPressed = String(get() === choice);
    });
  });
  return make("div", { className: "segments", role: "group", ariaLabel: label }, ...buttons);
}
