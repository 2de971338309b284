/** @file The first step's panel. */

/** @import { Scene } from "../types.js" */
import { ask } from "../api.js";
import { button, iconButton, make, remade, section, segments } from "../dom.js";
import { errorLine, labelled, lengthField, parsed, textField } from "../fields.js";
import { figure } from "../lengths.js";
import { noteLine } from "../notes.js";
import { controlFor, moreFields, optionField, withRoles } from "../options.js";
import { boundsOf } from "../stage/view.js";
import { attempt, place, show, state, watch } from "../store.js";
import { photoScene } from "./photo.js";
import { planScene } from "./plan.js";
import { editRoom, roomScene } from "./scene.js";
import { distance, walls } from "./walls.js";
import { WAYS } from "./ways.js";

/** The roles of the options that belong on this step. */
export const ROLES = ["reading", "walls"];

const WAY_WORDS = { size: "Size", notes: "Tape notes", plan: "Plan", photo: "Photo" };

function wallFields() {
  return walls().sides.map(({ index, name }) =>
    lengthField(`wall-${index}`, name, {
      get: () => walls().sides.find((side) => side.index === index)?.length ?? null,
      async set(length) {
        const { corners } = await ask("wall", { room: state.design.room, index, length });
        editRoom((room) => {
          room.corners = corners;
        });
      },
    }),
  );
}

/** @param {number} index */
function holeFields(index) {
  // The fields of a hole that was removed are updated once more before they go.
  const hole = () => state.design.room.holes[index] ?? { middle: [0, 0], size: [], ring: [] };
  /** @param {0 | 1} axis @param {string} label */
  function offsetField(axis, label) {
    const wall = () => boundsOf(state.design.room.corners)[axis];
    return lengthField(`hole-${index}-${axis}`, label, {
      get: () => hole().middle[axis] - wall(),
      set(length) {
        editRoom(() => {
          hole().middle[axis] = wall() + length;
        });
      },
    });
  }
  const size = textField(`hole-${index}-size`, "Ø, or W × D", {
    text() {
      const sides = hole().size.map((side) => figure(side));
      return sides.join(" × ");
    },
    placeholder: "as drawn",
    waits: true,
    async take(text) {
      const sides = await parsed("hole", text);
      editRoom(() => Object.assign(hole(), { size: sides, ring: [] }));
    },
  });
  const fields = [offsetField(0, `${index + 1}: from left`), offsetField(1, "from bottom"), size];
  const remove = () => editRoom((room) => room.holes.splice(index, 1));
  const removeButton = iconButton("close", `Remove hole ${index + 1}`, remove, "quiet");
  return make("div", "hole", make("div", "triples", ...fields), removeButton);
}

async function addHole() {
  await attempt("floor", async () => {
    const { hole } = await ask("hole", { room: state.design.room });
    editRoom((room) => room.holes.push(hole));
  });
}

/** Returns the number of the door's wall: going along that one by way of the door adds least. */
function wallWithDoor() {
  const { corners } = state.design.room;
  const door = state.floor?.door.point ?? [0, 0];
  const detours = walls().sides.map(
    ({ index, next, length }) =>
      distance(corners[index], door) + distance(door, corners[next]) - length,
  );
  return detours.indexOf(Math.min(...detours));
}

function doorField() {
  // The first item is for no door, and the walls follow it.
  const select = make("select");
  select.onchange = () => {
    const wall = walls().sides[select.selectedIndex - 1];
    editRoom((room) => {
      room.door = wall ? wall.middle : null;
    });
  };
  watch(select, () => {
    const names = ["Not marked", ...walls().sides.map((side) => `In wall ${side.name}`)];
    if (select.textContent !== names.join("")) {
      select.replaceChildren(...names.map((name) => make("option", {}, name)));
    }
    select.selectedIndex = state.design.room.door ? 1 + wallWithDoor() : 0;
  });
  return controlFor("door", labelled("door", "Door", select));
}

/** @param {string} way */
function setWay(way) {
  place.way = way;
  place.isOnSource = true;
  state.faults.delete("source");
  show();
}

function remarks() {
  if (place.refused.notes) return [];
  if (state.design.isExample) {
    return [make("p", "note", "This room is an example. Give your own to replace it.")];
  }
  return state.design.source.remarks.map(noteLine);
}

function sourceSection() {
  const way = () => place.way;
  const remarksKey = () => [
    state.design.source.remarks,
    state.design.isExample,
    place.refused.notes,
  ];
  return section(
    "Your room",
    segments("Give the room by", WAY_WORDS, way, setWay),
    remade("stack", way, () => WAYS[place.way]()),
    remade("stack", remarksKey, remarks),
  );
}

function wallsSection() {
  return section(
    "Walls",
    remade("triples", () => walls().sides.map((side) => [side.index, side.name]), wallFields),
    errorLine("walls"),
    make("div", "pairs", doorField(), optionField("expansion")),
  );
}

function holesSection() {
  const count = () => state.design.room.holes.length;
  const rows = () => state.design.room.holes.map((_, index) => holeFields(index));
  return section(
    "Holes",
    remade("stack", count, rows),
    errorLine("hole"),
    button("Add a drain, pipe or cabinet", addHole),
  );
}

export function panel() {
  return [
    sourceSection(),
    wallsSection(),
    holesSection(),
    moreFields("More about the walls", withRoles(["walls"])),
  ];
}

/** @returns {Scene} */
export function scene() {
  if (place.isOnSource && place.way === "plan" && state.plan) return planScene;
  if (place.isOnSource && place.way === "photo" && state.design.source.photo) return photoScene;
  return roomScene;
}
