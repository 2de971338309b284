/** @file The ways to a room: a size, tape notes, a plan, a photo, or an earlier floor. */

/** @import { Design, Found, Point, Upload } from "../types.js" */
import { ask, latestOnly, Refusal } from "../api.js";
import { chooseFamily } from "../pattern/families.js";
import { amend, attempt, change, place, STEP, show, state } from "../store.js";
import { searchSoon } from "../work.js";

export const NO_SOURCE = {
  size: "",
  notes: "",
  remarks: [],
  lastFound: "",
  plan: null,
  reading: {},
  photo: null,
  points: [],
  wall: 0,
  length: null,
  isSquared: true,
};

const planInTurn = latestOnly();
const traceInTurn = latestOnly();
let planShown = "";

/**
 * Makes a room that the server found the design's room.
 * @param {Design} design @param {Found} found @param {"size" | "notes" | "file"} way
 */
export function takeRoom(design, found, way = "file") {
  const { holes, door } = design.room;
  const last = design.source.lastFound;
  design.source.lastFound = way + JSON.stringify(found.room);
  design.source.remarks = found.notes;
  // Notes that still mean the same room leave its corrections alone.
  if (way === "notes" && design.source.lastFound === last) return;
  // A size that is only put right keeps the holes and the door.
  const keepsFittings = way === "size" && last.startsWith(way);
  design.room = keepsFittings ? { ...found.room, holes, door } : found.room;
  if (!keepsFittings || !design.isPlaced) {
    design.options.centre = found.centre;
    design.isPlaced = false;
  }
  if (way !== "size") design.source.size = "";
  if (found.isImperial) design.inInches = true;
  if (design.isExample && !design.isPlaced) design.picks = [];
  design.isExample = false;
  place.refused = {};
  searchSoon();
}

/**
 * Does work on a file, and returns whether it went well. A fault is shown at the file, unless it
 * speaks of a field.
 * @param {() => Promise<void>} work
 */
async function onFile(work) {
  const isDone = await attempt("source", work);
  state.faults.get("source")?.fields.push("file");
  return isDone;
}

/**
 * Takes a room from the plan. With neither a point nor a number, it takes the only likely one.
 * @param {{ point?: Point, number?: number }} which
 */
export function chooseRoom(which, apply = change) {
  const { source, inInches } = state.design;
  return onFile(async () => {
    const found = await ask("choose", {
      key: source.plan?.key,
      reading: source.reading,
      inInches,
      ...which,
    });
    apply((design) => takeRoom(design, found));
    place.isOnSource = false;
  });
}

const hasOneRoom = () => state.plan?.rooms.length === 1;

/** Reads the plan again if it, or the way to read it, has changed. */
export function updatePlan() {
  planInTurn(async () => {
    const { plan, reading } = state.design.source;
    const key = JSON.stringify([plan, reading]);
    if (key === planShown) return;
    planShown = key;
    state.plan = null;
    show();
    if (!plan) return;
    const isRead = await onFile(async () => {
      state.plan = await ask("plan", { key: plan.key, reading });
    });
    if (isRead && place.isOnSource && hasOneRoom()) await chooseRoom({}, amend);
  });
}

/** Makes the room from the photo's corners, once there are enough and a length. */
export function trace() {
  traceInTurn(async () => {
    const { points, wall, length, isSquared } = state.design.source;
    await onFile(async () => {
      if (points.length < 3 || length === null) return;
      const found = await ask("trace", { points, wall: wall % points.length, length, isSquared });
      amend((design) => takeRoom(design, found));
    });
  });
}

/** Opens an earlier floor, or the user's own substitution or curves. @param {Upload} upload */
async function reopen(upload) {
  const saved = await ask("reopen", { key: upload.key });
  place.step = STEP.pattern;
  if (saved.substitution) {
    chooseFamily(saved.substitution, Object.keys(saved.substitution.tiles).length);
    show();
    return;
  }
  if (saved.sides) {
    chooseFamily(saved.sides.tiling, saved.kinds);
    change((design) => Object.assign(design.options, { notched: true, notch: saved.sides }));
    show();
    return;
  }
  change((design) => {
    Object.assign(design, saved);
    design.isExample = false;
    design.isPlaced = true;
    design.source = structuredClone(NO_SOURCE);
  });
  Object.assign(place, { way: "size", isOnSource: false, refused: {} });
}

/** @param {Upload} upload */
async function takeUpload(upload) {
  if (upload.kind === "floor") return reopen(upload);
  Object.assign(place, { step: STEP.room, way: upload.kind, isOnSource: true });
  change(({ source }) => {
    if (upload.kind === "plan") Object.assign(source, { plan: upload, reading: {} });
    else Object.assign(source, { plan: null, photo: upload, points: [], wall: 0, length: null });
    source.remarks = [];
  });
}

/** @param {File | Upload} file */
export function open(file) {
  return onFile(async () => {
    if (!(file instanceof File)) return takeUpload(file);
    if (file.size > state.start.mostBytes) {
      throw new Refusal({
        message: `${file.name} is over ${state.start.mostBytes / 1e6} MB; save a smaller part of it.`,
        fields: [],
      });
    }
    await takeUpload(await ask(`upload?name=${encodeURIComponent(file.name)}`, file));
  });
}

/** Opens the plan as a photo, which suits a PDF that is only a scan. */
export function openAsPhoto() {
  const { plan, reading } = state.design.source;
  return onFile(async () => takeUpload(await ask("scan", { key: plan?.key, reading })));
}
