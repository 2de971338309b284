/** @file The controls for each way of giving a room: a size, tape notes, a plan or a photo. */

/** @import { Source } from "../types.js" */
import { ask, latestOnly, Refusal } from "../api.js";
import { button, make, remade, segments } from "../dom.js";
import { errorLine, labelled, lengthField, switchField, textField } from "../fields.js";
import { figure, unit } from "../lengths.js";
import { moreFields, withRoles } from "../options.js";
import { amend, change, place, show, state, watch } from "../store.js";
import { editPoints } from "./photo.js";
import { chooseRoom, open, openAsPhoto, takeRoom, trace } from "./sources.js";
import { letter } from "./walls.js";

const SAMPLE_NOTES =
  "right 2400\nup 1200\nleft 900\nup 650\nleft 1500\ndown 1850\ndrain 110, 600 from FA, 500 from AB";
const source = () => state.design.source;
const note = (/** @type {string} */ text) => make("p", "note", text);

/** Returns the room that the text gives, or null if it is blank. @param {string} way @param {string} text */
async function roomFrom(way, text) {
  if (!text.trim()) return null;
  return ask(way, { text, inInches: state.design.inInches });
}

function bySize() {
  const field = textField("size", "Width × depth", {
    text: () => source().size,
    placeholder: "2.4 m × 1.8 m, or 8 ft × 6 ft",
    async take(text) {
      const found = await roomFrom("size", text);
      if (text === source().size) return;
      change((design) => {
        design.source.size = text;
        if (found) takeRoom(design, found, "size");
      }, "size");
    },
  });
  return [field];
}

function byNotes() {
  const inTurn = latestOnly();
  const area = make("textarea", { rows: 8, spellcheck: false, placeholder: SAMPLE_NOTES });
  area.oninput = () => {
    change((design) => Object.assign(design.source, { notes: area.value }), "notes");
    inTurn(async (isOvertaken) => {
      const text = source().notes;
      try {
        const found = await roomFrom("notes", text);
        delete place.refused.notes;
        if (found && text === source().notes) amend((design) => takeRoom(design, found, "notes"));
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        if (!isOvertaken()) place.refused.notes = { text, message: error.message };
      }
      show();
    });
  };
  watch(area, () => {
    if (area.value !== source().notes) area.value = source().notes;
  });
  return [
    labelled("notes", "Walk round the room, a wall to a line", area),
    note(
      "The corners are A, B, C and so on. A diagonal, such as A-C 2686, shows how square it is.",
    ),
  ];
}

/** @param {string} prompt @param {string} kinds @param {() => string | undefined} name */
function fileWell(prompt, kinds, name) {
  const input = make("input", { type: "file", hidden: true, ariaLabel: prompt });
  input.onchange = async () => {
    if (input.files?.[0]) await open(input.files[0]);
    input.value = "";
  };
  const well = button("", () => input.click(), "well");
  watch(well, () => {
    const advice = make("span", "note", name() ? "Choose another" : kinds);
    well.replaceChildren(name() ?? prompt, advice);
  });
  return make("div", "field", well, input, errorLine("file"));
}

/** @param {string} what */
function viewSwitch(what) {
  const set = (/** @type {string} */ choice) => {
    place.isOnSource = choice === "source";
    show();
  };
  return segments(
    "Show",
    { source: `Show the ${what}`, room: "Show the floor" },
    () => (place.isOnSource ? "source" : "room"),
    set,
  );
}

function roomButtons() {
  return (state.plan?.rooms ?? []).map(({ number, name, size }) => {
    const sides = size.map((side) => figure(side, true)).join(" × ");
    const choice = button(name || `Room ${number}`, () => chooseRoom({ number }));
    choice.append(make("span", "note", `${sides} ${unit()}`));
    return choice;
  });
}

function planControls() {
  const { plan } = source();
  if (!plan) return [];
  const waiting = watch(note(""), (line) => {
    line.textContent = state.plan || state.faults.has("source") ? "" : "Reading the plan…";
  });
  const sizes = () => [state.plan?.rooms.map((room) => room.size), unit()];
  /** @type {HTMLElement[]} */
  const controls = [
    viewSwitch("plan"),
    waiting,
    remade("choices", sizes, roomButtons),
    moreFields("Scale, page and doorways", withRoles(["reading"])),
  ];
  if (plan.name.toLowerCase().endsWith(".pdf")) {
    controls.push(button("It is a scan: click its corners instead", openAsPhoto));
  }
  return controls;
}

function byPlan() {
  const kinds = "DXF, SVG, PDF, or an earlier floor.json";
  return [
    fileWell("Drop a plan here, or choose one", kinds, () => source().plan?.name),
    remade("stack", () => source().plan, planControls),
  ];
}

/** @param {Partial<Source>} values */
function setTracing(values, gesture = "") {
  change((design) => Object.assign(design.source, values), gesture);
  trace();
}

function measuredWallField() {
  const count = source().points.length;
  const select = make("select");
  for (let index = 0; index < count; index++) {
    select.append(make("option", {}, `${letter(index)}–${letter((index + 1) % count)}`));
  }
  select.onchange = () => setTracing({ wall: select.selectedIndex });
  watch(select, () => {
    select.selectedIndex = source().wall % count;
  });
  return labelled("known", "A wall that you measured", select);
}

function tracingControls() {
  const count = source().points.length;
  if (count < 3) {
    const soFar = count ? ` So far: ${count}.` : "";
    return [note(`Click the room's corners in order.${soFar}`)];
  }
  const waiting = watch(make("p", "warning"), (line) => {
    line.textContent = "These corners become your room once you give a wall's length.";
    line.hidden = source().length !== null;
  });
  const length = lengthField("length", "Its length", {
    get: () => source().length,
    set: (value) => setTracing({ length: value }, "length"),
    waits: false,
  });
  const squaring = switchField(
    "squared",
    "Square up walls that are nearly so",
    () => source().isSquared,
    (isSquared) => setTracing({ isSquared }),
  );
  const clear = button("Clear the corners", () => editPoints((points) => points.splice(0)));
  return [waiting, make("div", "pairs", measuredWallField(), length), squaring, clear];
}

function photoControls() {
  if (!source().photo) return [];
  return [viewSwitch("photo"), remade("stack", () => source().points.length, tracingControls)];
}

function byPhoto() {
  const kinds = "A photo or a scan of a plan, taken square on";
  return [
    fileWell("Drop a photo here, or choose one", kinds, () => source().photo?.name),
    remade("stack", () => source().photo, photoControls),
  ];
}

/** @type {Record<string, () => Node[]>} */
export const WAYS = { size: bySize, notes: byNotes, plan: byPlan, photo: byPhoto };
