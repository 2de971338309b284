/** @file Keeping the floor, the search and the sheets in step with the design. */

/** @import { Job } from "./types.js" */
import { ask, latestOnly, Refusal } from "./api.js";
import { amend, attempt, change, place, STEP, show, state } from "./store.js";

/** How often a job is asked for its progress, in milliseconds. */
const POLLING = 120;
/** A search starts once the design has been left alone for this many milliseconds. */
const SEARCH_DELAY = 450;
/** The search for an edge goes this share of it to either side. */
const EDGE_REACH = 0.05;

const inTurn = latestOnly();
/** The requests, as text, for which the floor and the job were last made. */
const asked = { floor: "", job: "" };
let searchTimer = 0;

/** Returns everything that the floor depends on. */
function request() {
  const { room, options, colours, shares, picks, inInches } = state.design;
  return { room, options, colours, shares, picks, inInches };
}

const requestText = () => JSON.stringify(request());

/** Whether the job in hand is for the design as it now is. */
export const isCurrent = () => asked.job === requestText() && !state.faults.has("job");

/**
 * Starts a job, passes each report of it to `take`, and returns the last one.
 * @param {object} sent @param {(job: Job) => boolean} take It returns whether to go on.
 */
async function follow(sent, take) {
  /** @type {Job} */
  let job = await ask("nest", sent);
  while (!job.isCancelled) {
    const isWanted = take(job);
    if (!isWanted || job.download) break;
    await new Promise((resolve) => setTimeout(resolve, POLLING));
    job = await ask("progress", { key: job.key });
  }
  return job;
}

/** Shows a job's progress. The last sheets stay in view until it has its own. @param {Job} job */
function showJob(job) {
  state.job = job.cut ? job : { ...job, key: "", cut: state.job?.cut };
  show();
}

async function nest() {
  const wanted = requestText();
  const isFloorReady = asked.floor === wanted && !state.faults.has("floor") && !state.isSearching;
  if (place.step < STEP.cut || !isFloorReady || asked.job === wanted) return;
  asked.job = wanted;
  state.faults.delete("job");
  state.job = { key: "", task: "Laying out", done: 0, cut: state.job?.cut };
  await attempt("job", async () => {
    try {
      const last = await follow(request(), (job) => {
        if (asked.job === wanted) showJob(job);
        return asked.job === wanted;
      });
      // Another tab took the server. This one starts again when it is next used.
      if (last.isCancelled && asked.job === wanted) asked.job = "";
    } catch (error) {
      if (asked.job === wanted || !(error instanceof Refusal)) throw error;
    }
  });
}

/** Asks for the floor if the design has changed, and then for its job. */
export function update() {
  inTurn(async () => {
    const wanted = requestText();
    if (wanted !== asked.floor) {
      asked.job = "";
      state.faults.delete("job");
      await attempt("floor", async () => {
        state.floor = await ask("floor", request());
      });
      asked.floor = wanted;
    }
    nest();
  });
}

/** Looks for the place with the fewest slivers. @param {typeof amend} apply */
export async function search(apply = change) {
  clearTimeout(searchTimer);
  const wanted = requestText();
  state.isSearching = true;
  show();
  try {
    const found = await ask("search", request());
    if (!found.isCancelled && wanted === requestText())
      apply((design) => Object.assign(design.options, found));
  } catch (error) {
    // The floor has met the same fault, and shows it.
    if (!(error instanceof Refusal)) throw error;
  }
  state.isSearching = false;
  update();
  show();
}

/** Searches after a change of room or tiles, unless the user has placed the pattern. */
export function searchSoon() {
  clearTimeout(searchTimer);
  searchTimer = setTimeout(() => {
    if (!state.design.isPlaced && !state.design.picks.length) search(amend);
  }, SEARCH_DELAY);
}

export function cancelSearch() {
  clearTimeout(searchTimer);
}

/** Tries the edges near this one for the fewest sheets. @param {number} edge */
export async function searchEdge(edge) {
  const wanted = requestText();
  const range = [1 - EDGE_REACH, 1 + EDGE_REACH].map((share) => Math.round(edge * share));
  asked.job = wanted;
  await attempt("job", async () => {
    const sent = { ...request(), options: { ...state.design.options, edge, edge_range: range } };
    const { cut } = await follow(sent, (job) => {
      if (wanted === requestText())
        state.job = { ...job, key: "", cut: state.job?.cut, download: undefined };
      show();
      return wanted === requestText() && !job.cut;
    });
    if (!cut || wanted !== requestText()) return;
    asked.job = "";
    change((design) => {
      design.options.edge = cut.edge;
    });
  });
}
