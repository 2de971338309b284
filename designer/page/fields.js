/** @file Labelled controls, each with its error beside it. */

/** @import { Design, Field, Value } from "./types.js" */
import { ask, latestOnly, Refusal } from "./api.js";
import { make } from "./dom.js";
import { change, endGesture, option, place, show, state, watch } from "./store.js";
import { searchSoon } from "./work.js";

const RESHAPING = ["edge", "directions", "ratio", "start", "seed"];

/** Without its unit. Inches go to a sixty-fourth, or else as decimals. @param {number} length */
export function figure(length, isRough = false) {
  if (!state.design.inInches) return String(Number(length.toFixed(isRough ? 0 : 2)));
  const inches = Math.abs(length) / 25.4;
  let [above, below] =
    isRough || inches > 1 ? [Math.round(inches * 16), 16] : [Math.round(inches * 64), 64];
  if (!isRough && inches <= 12 && Math.abs(above / below - inches) > 1e-4)
    return String(Number((length / 25.4).toFixed(3)));
  const whole = Math.floor(above / below);
  for (above %= below; above && above % 2 === 0; above /= 2) below /= 2;
  return (
    (length < 0 ? "-" : "") +
    [whole || (above ? "" : "0"), above ? `${above}/${below}` : ""].join(" ").trim()
  );
}

export const unit = () => (state.design.inInches ? "in" : "mm");

/** The field on the page that a fault is shown at, if any. @param {string[]} names */
export function fieldFor(names) {
  return names.find((name) => document.getElementById(`error-${name}`));
}

/** @param {string} name */
function messageFor(name) {
  const faults = [...state.faults.values()];
  return (
    place.refused[name]?.message ??
    faults.find((fault) => fieldFor(fault.fields) === name)?.message ??
    ""
  );
}

/** Where the errors that speak of this name are shown. @param {string} name */
export function errorLine(name) {
  show(); // It is found only once it is on the page.
  return watch(
    make("p", { className: "error", id: `error-${name}`, ariaLive: "polite" }),
    (line) => {
      const message = messageFor(name);
      if (line.textContent !== message) line.textContent = message;
      if (message) line.closest("details")?.setAttribute("open", "");
    },
  );
}

/** @param {string} name @param {string} label @param {HTMLElement} control @param {Node} around */
export function labelled(name, label, control, around = control) {
  control.id = `field-${name}`;
  control.setAttribute("aria-describedby", `error-${name}`);
  control.addEventListener("blur", () => {
    endGesture();
    show();
  });
  watch(control, () => {
    control.ariaInvalid = String(Boolean(messageFor(name)));
  });
  return make(
    "div",
    "field",
    make("label", { htmlFor: control.id }, label),
    around,
    errorLine(name),
  );
}

/**
 * Text that the server reads, as it is typed. It is left alone while it has the focus.
 * @param {string} name @param {string} label
 * @param {object} how
 * @param {() => string} how.text
 * @param {(text: string) => Promise<void> | void} how.take
 * @param {string} [how.placeholder]
 * @param {boolean} [how.isLength]
 * @param {boolean} [how.waits] For Enter, or for the focus to leave.
 */
export function textField(
  name,
  label,
  { text, take, placeholder = "", isLength = false, waits = false },
) {
  const input = make("input", {
    type: "text",
    autocomplete: "off",
    spellcheck: false,
    placeholder,
  });
  const inTurn = latestOnly();
  let timer = 0;
  let isTyped = false;
  const send = () => {
    clearTimeout(timer);
    timer = 0;
    const typed = input.value;
    inTurn(async () => {
      try {
        await take(typed.trim());
        delete place.refused[name];
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        place.refused[name] = { text: typed, message: error.message };
      }
      isTyped = document.activeElement === input && !waits;
      show();
    });
  };
  input.oninput = () => {
    isTyped = true;
    clearTimeout(timer);
    // A short number may be the start of a long one, whose floor would be slow and of no use.
    if (!waits) timer = setTimeout(send, input.value.length < 3 ? 350 : 30);
  };
  // What was sent as it was typed must not be sent again: the design may have been replaced since.
  input.onchange = () => {
    if (waits || timer) send();
  };
  input.onblur = () => {
    isTyped &&= timer > 0;
  };
  input.addEventListener("revert", () => {
    isTyped = false;
  });
  const suffix = make("span");
  watch(input, () => {
    const shown = place.refused[name]?.text ?? text();
    if (!isTyped && input.value !== shown) input.value = shown;
    suffix.textContent = isLength ? unit() : "";
  });
  return labelled(name, label, input, make("div", "box", input, suffix));
}

/** @param {string} name @param {string} text @returns {Promise<any>} */
export async function parsed(name, text) {
  return (await ask("value", { name, text, inInches: state.design.inInches })).value;
}

/**
 * @param {string} name @param {string} label @param {() => number | null} get
 * @param {(length: number) => Promise<void> | void} set
 */
export function lengthField(name, label, get, set, waits = true) {
  const text = () => {
    const length = get();
    return length === null ? "" : figure(length);
  };
  return textField(name, label, {
    text,
    take: async (typed) => set(await parsed("length", typed)),
    isLength: true,
    waits,
  });
}

/** @param {string} name @param {string} label @param {() => boolean} get @param {(on: boolean) => void} set */
export function switchField(name, label, get, set) {
  const input = make("input", { type: "checkbox", onchange: () => set(input.checked) });
  watch(input, () => {
    input.checked = get();
  });
  const field = labelled(name, label, input);
  field.classList.add("switch");
  field.prepend(input);
  return field;
}

/** @param {Field} field @param {() => Value} get @param {(value: Value) => void} set @param {Record<string, string>} words */
function control(field, get, set, words) {
  const { name, label } = field;
  if (field.isSwitch) return switchField(name, label, () => Boolean(get()), set);
  if (field.choices.length) {
    const choices = [...(field.default === null ? [""] : []), ...field.choices];
    const items = choices.map((value) => {
      const text = words[value] ?? (value || field.unset);
      return make("option", { value }, text[0].toUpperCase() + text.slice(1));
    });
    const select = make("select", { onchange: () => set(select.value || null) }, ...items);
    watch(select, () => {
      select.value = String(get() ?? "");
    });
    return labelled(name, label, select);
  }
  const isLength = field.unit === "mm";
  return textField(name, label, {
    text: () =>
      [get() ?? []]
        .flat()
        .map((part) => (isLength ? figure(Number(part)) : part))
        .join(field.between),
    take: async (typed) => set(typed ? await parsed(name, typed) : null),
    placeholder: field.unset,
    isLength,
    waits: field.isForReading,
  });
}

/** Sets an option, or with null leaves it to its default. @param {string} name @param {Value} value */
export function setOption(name, value, gesture = "") {
  const isPlacing = name === "centre" || name === "rotation";
  // The page always says where the pattern lies, or each change would start a search.
  if (isPlacing && value === null) return;
  const isReading = state.start.fields.some((field) => field.name === name && field.isForReading);
  change((/** @type {Design} */ design) => {
    const values = isReading ? design.source.reading : design.options;
    if (value === null) delete values[name];
    else values[name] = value;
    design.isPlaced ||= isPlacing;
    if (["start", "seed", "directions", "ratio"].includes(name)) design.picks = [];
  }, gesture);
  if (RESHAPING.includes(name)) searchSoon();
}

/** The control for a declared option. @param {string} name @param {Record<string, string>} words For its choices. */
export function optionField(name, words = {}) {
  const field = /** @type {Field} */ (state.start.fields.find((each) => each.name === name));
  const get = () =>
    field.isForReading ? (state.design.source.reading[name] ?? field.default) : option(name);
  const isTyped = !field.isSwitch && !field.choices.length;
  const element = control(
    field,
    get,
    (value) => setOption(name, value, isTyped ? name : ""),
    words,
  );
  element.title = field.help;
  return element;
}

/** @param {string} title @param {string[]} names */
export function moreFields(title, names) {
  return make(
    "details",
    {},
    make("summary", {}, title),
    make("div", "pairs", ...names.map((name) => optionField(name))),
  );
}
