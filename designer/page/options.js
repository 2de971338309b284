/**
 * @file The controls for the declared options. A step places some of them by hand, and shows
 * whatever is left of its roles under "More", so a new option needs no change to the page.
 */

/** @import { Field, Value } from "./types.js" */
import { capitalised, make } from "./dom.js";
import { labelled, parsed, switchField, textField } from "./fields.js";
import { figure } from "./lengths.js";
import { change, state, watch } from "./store.js";
import { searchSoon } from "./work.js";

/** The names of the options whose controls have a place of their own. */
const placedByHand = new Set();

/** @param {string} name */
export function fieldNamed(name) {
  return /** @type {Field} */ (state.start.fields.find((field) => field.name === name));
}

/** @param {string[]} roles */
export function withRoles(roles) {
  return state.start.fields.filter((field) => roles.includes(field.role));
}

/**
 * Returns the value that was set, or else the default, which may follow from other options.
 * @param {string} name @returns {Value}
 */
export function option(name) {
  const field = fieldNamed(name);
  if (field.role === "reading") return state.design.source.reading[name] ?? field.default;
  return state.design.options[name] ?? state.floor?.implied[name] ?? field.default;
}

/**
 * Sets an option, or with null leaves it to its default. A value that is set stays set, even if it
 * equals the default.
 * @param {string} name @param {Value} value
 */
export function setOption(name, value, gesture = "") {
  const { role } = fieldNamed(name);
  // The page always says where the pattern lies, or each change would start a search.
  if (role === "placement" && value === null) return;
  const givesOtherTiles = role === "family" || role === "patch";
  change((design) => {
    const values = role === "reading" ? design.source.reading : design.options;
    if (value === null) delete values[name];
    else values[name] = value;
    if (role === "placement") design.isPlaced = true;
    if (givesOtherTiles) design.picks = [];
  }, gesture);
  if (givesOtherTiles || role === "shape") searchSoon();
}

/** @param {Field} field @param {Record<string, string>} words */
function choiceControl(field, words) {
  const choices = field.default === null ? ["", ...field.choices] : field.choices;
  const items = choices.map((value) => {
    const text = words[value] ?? (value || field.unset);
    return make("option", { value }, capitalised(text));
  });
  // The user's own curves come from a file, so they are listed only while they are in use.
  const own = make("option", { value: "own", disabled: true }, "Your own");
  const select = make("select", {}, ...items);
  select.onchange = () => setOption(field.name, select.value || null);
  watch(select, () => {
    const value = option(field.name) ?? "";
    const isOwn = typeof value === "object";
    if (isOwn) select.append(own);
    else own.remove();
    select.value = isOwn ? own.value : String(value);
  });
  return labelled(field.name, field.label, select);
}

/** @param {Field} field */
function textControl(field) {
  const { name } = field;
  const isLength = field.unit === "mm";
  return textField(name, field.label, {
    text() {
      const value = option(name) ?? [];
      const parts = Array.isArray(value) ? value : [value];
      return parts.map((part) => (isLength ? figure(Number(part)) : part)).join(field.between);
    },
    async take(typed) {
      const value = typed ? await parsed(name, typed) : null;
      setOption(name, value, name);
    },
    placeholder: field.unset,
    isLength,
    // A plan is slow to read, so it is not read again at each key.
    waits: field.role === "reading",
  });
}

/** @param {Field} field */
function switchControl({ name, label }) {
  const isOn = () => Boolean(option(name));
  return switchField(name, label, isOn, (on) => setOption(name, on));
}

/** @param {Field} field @param {Record<string, string>} words */
function control(field, words = {}) {
  let element;
  if (field.isSwitch) element = switchControl(field);
  else if (field.choices.length) element = choiceControl(field, words);
  else element = textControl(field);
  element.title = field.help;
  return element;
}

/**
 * Returns the element, having noted that it is this option's control.
 * @template {Element} E
 * @param {string} name @param {E} element
 */
export function controlFor(name, element) {
  placedByHand.add(name);
  return element;
}

/**
 * Returns an option's usual control, to be placed by hand.
 * @param {string} name @param {Record<string, string>} words The page's words for its choices.
 */
export function optionField(name, words = {}) {
  return controlFor(name, control(fieldNamed(name), words));
}

/**
 * Returns a fold with those of the fields that have no other place. Make it after the controls that
 * are placed by hand.
 * @param {string} title @param {Field[]} fields
 */
export function moreFields(title, fields) {
  const left = fields.filter((field) => !placedByHand.has(field.name));
  const controls = left.map((field) => control(field));
  return make("details", {}, make("summary", {}, title), make("div", "pairs", ...controls));
}
