/** @file Labelled controls, each with its error beside it. */

import { ask, latestOnly, Refusal } from "./api.js";
import { make } from "./dom.js";
import { figure, unit } from "./lengths.js";
import { endGesture, place, show, state, watch } from "./store.js";

/**
 * Returns how many milliseconds to wait for the next key. A short number may be the start of a long
 * one, and its floor would be slow to make and of no use.
 * @param {string} text
 */
function pauseAfter(text) {
  return text.length < 3 ? 350 : 30;
}

/** Returns the first of these fields that is on the page, if any. @param {string[]} names */
export function fieldFor(names) {
  return names.find((name) => document.getElementById(`error-${name}`));
}

/** @param {string} name */
function messageFor(name) {
  if (place.refused[name]) return place.refused[name].message;
  const fault = [...state.faults.values()].find(({ fields }) => fieldFor(fields) === name);
  return fault?.message ?? "";
}

/** Returns the line that shows the errors which speak of this name. @param {string} name */
export function errorLine(name) {
  show(); // A fault finds this line only once it is on the page.
  const line = make("p", { className: "error", id: `error-${name}`, ariaLive: "polite" });
  return watch(line, () => {
    const message = messageFor(name);
    if (line.textContent !== message) line.textContent = message;
    if (message) line.closest("details")?.setAttribute("open", "");
  });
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
 * Returns a field whose text is taken as it is typed. The page does not rewrite it meanwhile.
 * @param {string} name @param {string} label
 * @param {object} how
 * @param {() => string} how.text
 * @param {(text: string) => Promise<void> | void} how.take
 * @param {string} [how.placeholder]
 * @param {boolean} [how.isLength]
 * @param {boolean} [how.waits] Whether it waits for Enter, or for the focus to leave.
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
  let isBeingTyped = false;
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
      isBeingTyped = document.activeElement === input && !waits;
      show();
    });
  };
  input.oninput = () => {
    isBeingTyped = true;
    clearTimeout(timer);
    if (!waits) timer = setTimeout(send, pauseAfter(input.value));
  };
  // What was sent as it was typed must not be sent again: the design may have been replaced since.
  input.onchange = () => {
    if (waits || timer) send();
  };
  input.onblur = () => {
    if (!timer) isBeingTyped = false;
  };
  input.addEventListener("revert", () => {
    isBeingTyped = false;
  });
  const suffix = make("span");
  watch(input, () => {
    const shown = place.refused[name]?.text ?? text();
    if (!isBeingTyped && input.value !== shown) input.value = shown;
    suffix.textContent = isLength ? unit() : "";
  });
  return labelled(name, label, input, make("div", "box", input, suffix));
}

/** Returns the value that the text means. @param {string} name @param {string} text @returns {Promise<any>} */
export async function parsed(name, text) {
  return (await ask("value", { name, text, inInches: state.design.inInches })).value;
}

/**
 * @param {string} name @param {string} label
 * @param {object} how
 * @param {() => number | null} how.get
 * @param {(length: number) => Promise<void> | void} how.set
 * @param {boolean} [how.waits] Whether it waits for Enter, or for the focus to leave.
 */
export function lengthField(name, label, { get, set, waits = true }) {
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
