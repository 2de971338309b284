/** @file The first step's panel. */

/** @import { Scene } from "../types.js" */
import { ask, latestOnly, Refusal } from "../api.js";
import { button, iconButton, make, remade, section, segments } from "../dom.js";
import {
  errorLine,
  figure,
  labelled,
  lengthField,
  moreFields,
  optionField,
  parsed,
  switchField,
  textField,
  unit,
} from "../fields.js";
import { boundsOf } from "../stage/view.js";
import { amend, attempt, change, place, show, state, watch } from "../store.js";
import { editPoints, editRoom, letter, photoScene, planScene, roomScene, walls } from "./scenes.js";
import { chooseRoom, open, openAsPhoto, takeRoom, trace } from "./sources.js";

const SAMPLE_NOTES =
  "right 2400\nup 1200\nleft 900\nup 650\nleft 1500\ndown 1850\ndrain 110, 600 from FA, 500 from AB";
const source = () => state.design.source;
const note = (/** @type {string} */ text) => make("p", "note", text);

function bySize() {
  const field = textField("size", "Width × depth", {
    text: () => source().size,
    placeholder: "2.4 m × 1.8 m, or 8 ft × 6 ft",
    async take(text) {
      const found = text && (await ask("size", { text, inInches: state.design.inInches }));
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
        const found =
          text.trim() && (await ask("notes", { text, inInches: state.design.inInches }));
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
  const well = watch(
    button("", () => input.click(), "well"),
    (element) => {
      element.replaceChildren(
        name() ?? prompt,
        make("span", "note", name() ? "Choose another" : kinds),
      );
    },
  );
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

function byPlan() {
  const rooms = () =>
    (state.plan?.rooms ?? []).map(({ number, name, size }) => {
      const choice = button(name || `Room ${number}`, () => chooseRoom({ number }));
      choice.append(
        make("span", "note", `${size.map((side) => figure(side, true)).join(" × ")} ${unit()}`),
      );
      return choice;
    });
  const more = () => [
    viewSwitch("plan"),
    watch(note(""), (line) => {
      line.textContent = state.plan || state.faults.has("source") ? "" : "Reading the plan…";
    }),
    remade("choices", () => [state.plan?.rooms.map((room) => room.size), unit()], rooms),
    moreFields(
      "Scale, page and doorways",
      state.start.fields.filter((field) => field.isForReading).map((field) => field.name),
    ),
    ...(/\.pdf$/i.test(source().plan?.name ?? "")
      ? [button("It is a scan: click its corners instead", openAsPhoto)]
      : []),
  ];
  return [
    fileWell(
      "Drop a plan here, or choose one",
      "DXF, SVG, PDF, or an earlier floor.json",
      () => source().plan?.name,
    ),
    remade(
      "stack",
      () => source().plan,
      () => (source().plan ? more() : []),
    ),
  ];
}

function byPhoto() {
  /** @param {Partial<import("../types.js").Source>} values */
  const set = (values, gesture = "") => {
    change((design) => Object.assign(design.source, values), gesture);
    trace();
  };
  const known = () => {
    const count = source().points.length;
    if (count < 3)
      return [note(`Click the room's corners in order. ${count ? `So far: ${count}.` : ""}`)];
    const items = source().points.map((_, k) =>
      make("option", {}, `${letter(k)}–${letter((k + 1) % count)}`),
    );
    const select = make(
      "select",
      { onchange: () => set({ wall: select.selectedIndex }) },
      ...items,
    );
    watch(select, () => {
      select.selectedIndex = source().wall % count;
    });
    const length = lengthField(
      "length",
      "Its length",
      () => source().length,
      (value) => set({ length: value }, "length"),
      false,
    );
    const waiting = watch(make("p", "warning"), (line) => {
      line.textContent = "These corners become your room once you give a wall's length.";
      line.hidden = source().length !== null;
    });
    return [
      waiting,
      make("div", "pairs", labelled("known", "A wall that you measured", select), length),
      switchField(
        "squared",
        "Square up walls that are nearly so",
        () => source().isSquared,
        (isSquared) => set({ isSquared }),
      ),
      button("Clear the corners", () => editPoints((points) => points.splice(0))),
    ];
  };
  const more = () => [viewSwitch("photo"), remade("stack", () => source().points.length, known)];
  return [
    fileWell(
      "Drop a photo here, or choose one",
      "A photo or a scan of a plan, taken square on",
      () => source().photo?.name,
    ),
    remade(
      "stack",
      () => source().photo,
      () => (source().photo ? more() : []),
    ),
  ];
}

/** @type {Record<string, () => Node[]>} */
const WAYS = { size: bySize, notes: byNotes, plan: byPlan, photo: byPhoto };

function wallFields() {
  return walls().sides.map(({ index, name }) =>
    lengthField(
      `wall-${index}`,
      name,
      () => walls().sides.find((side) => side.index === index)?.length ?? null,
      async (length) => {
        const { corners } = await ask("wall", { room: state.design.room, index, length });
        editRoom((room) => Object.assign(room, { corners }));
      },
    ),
  );
}

/** @param {number} index */
function holeFields(index) {
  const hole = () => state.design.room.holes[index] ?? { middle: [0, 0], size: [], ring: [] };
  const corner = () => boundsOf(state.design.room.corners);
  const fields = ["from left", "from bottom"].map((label, axis) =>
    lengthField(
      `hole-${index}-${axis}`,
      axis ? label : `${index + 1}: ${label}`,
      () => hole().middle[axis] - corner()[axis],
      (length) => editRoom(() => hole().middle.splice(axis, 1, corner()[axis] + length)),
    ),
  );
  const size = textField(`hole-${index}-size`, "Ø, or W × D", {
    text: () =>
      hole()
        .size.map((side) => figure(side))
        .join(" × "),
    placeholder: "as drawn",
    waits: true,
    async take(text) {
      const sides = await parsed("hole", text);
      editRoom(() => Object.assign(hole(), { size: sides, ring: [] }));
    },
  });
  const remove = iconButton(
    "close",
    `Remove hole ${index + 1}`,
    () => editRoom((room) => room.holes.splice(index, 1)),
    "quiet",
  );
  return make("div", "hole", make("div", "triples", ...fields, size), remove);
}

async function addHole() {
  await attempt("floor", async () => {
    const { hole } = await ask("hole", { room: state.design.room });
    editRoom((room) => room.holes.push(hole));
  });
}

function doorField() {
  const select = make("select");
  select.onchange = () =>
    editRoom((room) =>
      Object.assign(room, { door: walls().sides[select.selectedIndex - 1]?.middle ?? null }),
    );
  watch(select, () => {
    const { room } = state.design;
    const at = state.floor?.door.point ?? [0, 0];
    const { sides } = walls();
    const detours = sides.map(({ index, next, length }) =>
      [index, next].reduce(
        (sum, k) => sum + Math.hypot(room.corners[k][0] - at[0], room.corners[k][1] - at[1]),
        -length,
      ),
    );
    const names = ["Not marked", ...sides.map((side) => `In wall ${side.name}`)];
    if (select.textContent !== names.join(""))
      select.replaceChildren(...names.map((name) => make("option", {}, name)));
    select.selectedIndex = room.door ? 1 + detours.indexOf(Math.min(...detours)) : 0;
  });
  return labelled("door", "Door", select);
}

export function panel() {
  const setWay = (/** @type {string} */ way) => {
    Object.assign(place, { way, isOnSource: true });
    state.faults.delete("source");
    show();
  };
  const remarks = () =>
    state.design.isExample
      ? [note("This room is an example. Give your own to replace it.")]
      : source().remarks.map((text) =>
          make("p", text.startsWith("Check") ? "warning" : "note", text),
        );
  return [
    section(
      "Your room",
      segments(
        "Give the room by",
        { size: "Size", notes: "Tape notes", plan: "Plan", photo: "Photo" },
        () => place.way,
        setWay,
      ),
      remade(
        "stack",
        () => place.way,
        () => WAYS[place.way](),
      ),
      remade(
        "stack",
        () => [source().remarks, state.design.isExample, place.refused.notes],
        () => (place.refused.notes ? [] : remarks()),
      ),
    ),
    section(
      "Walls",
      remade("triples", () => walls().sides.map((side) => [side.index, side.name]), wallFields),
      errorLine("walls"),
      make("div", "pairs", doorField(), optionField("expansion")),
    ),
    section(
      "Holes",
      remade(
        "stack",
        () => state.design.room.holes.length,
        () => state.design.room.holes.map((_, index) => holeFields(index)),
      ),
      errorLine("hole"),
      button("Add a drain, pipe or cabinet", addHole),
    ),
  ];
}

/** @returns {Scene} */
export function scene() {
  if (place.isOnSource && place.way === "plan" && state.plan) return planScene;
  return place.isOnSource && place.way === "photo" && source().photo ? photoScene : roomScene;
}
