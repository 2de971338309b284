/** @file Keeping the floor, the search and the sheets in step with the design. */

/** @import { Design, Job } from "./types.js" */
import { ask, latestOnly, Refusal } from "./api.js";
import { amend, attempt, change, place, show, state } from "./store.js";

const inTurn = latestOnly();
const asked = { floor: "", job: "" };
let searchTimer = 0;

/** All that the floor depends on. */
function request() {
  const { room, options, colours, shares, picks, inInches } = state.design;
  return { room, options, colours, shares, picks, inInches };
}

const now = () => JSON.stringify(request());

/** Whether the job in hand is for the design as it now is. */
export const isCurrent = () => asked.job === now() && !state.faults.has("job");

/** @param {object} sent @param {(job: Job) => boolean} take Returns whether to go on. */
async function follow(sent, take) {
  /** @type {Job} */
  let job = await ask("nest", sent);
  while (!job.isCancelled && take(job) && !job.download) {
    await new Promise((resolve) => setTimeout(resolve, 120));
    job = await ask("progress", { key: job.key });
  }
  return job;
}

async function nest() {
  const own = now();
  if (
    place.step < 2 ||
    state.isSearching ||
    asked.job === own ||
    asked.floor !== own ||
    state.faults.has("floor")
  )
    return;
  asked.job = own;
  state.faults.delete("job");
  state.job = { key: "", task: "Laying out", done: 0, cut: state.job?.cut };
  await attempt("job", async () => {
    try {
      const last = await follow(request(), (job) => {
        if (asked.job === own)
          state.job = { ...job, cut: job.cut ?? state.job?.cut, key: job.cut ? job.key : "" };
        show();
        return asked.job === own;
      });
      // Another tab took the server. This one starts again when it is next used.
      if (last.isCancelled && asked.job === own) asked.job = "";
    } catch (error) {
      if (asked.job === own || !(error instanceof Refusal)) throw error;
    }
  });
}

export function update() {
  inTurn(async () => {
    const own = now();
    if (own !== asked.floor) {
      asked.job = "";
      state.faults.delete("job");
      await attempt("floor", async () => {
        state.floor = await ask("floor", request());
      });
      asked.floor = own;
    }
    nest();
  });
}

/** Looks for the place with the fewest slivers. @param {typeof amend} apply */
export async function search(apply = change) {
  clearTimeout(searchTimer);
  const own = now();
  state.isSearching = true;
  show();
  try {
    const found = await ask("search", request());
    if (!found.isCancelled && own === now())
      apply((design) => Object.assign(design.options, found));
  } catch (error) {
    // The floor has met the same fault, and shows it.
    if (!(error instanceof Refusal)) throw error;
  }
  state.isSearching = false;
  update();
  show();
}

/** For when the room or the tiles have changed, unless the user has placed the pattern. */
export function searchSoon() {
  clearTimeout(searchTimer);
  searchTimer = setTimeout(() => {
    if (!state.design.isPlaced && !state.design.picks.length) search(amend);
  }, 450);
}

export function cancelSearch() {
  clearTimeout(searchTimer);
}

/** Tries the edges near this one for the fewest sheets. @param {number} edge */
export async function searchEdge(edge) {
  const own = now();
  const range = [0.95, 1.05].map((share) => Math.round(edge * share));
  asked.job = own;
  await attempt("job", async () => {
    const sent = { ...request(), options: { ...state.design.options, edge, edge_range: range } };
    const { cut } = await follow(sent, (job) => {
      if (own === now()) state.job = { ...job, key: "", cut: state.job?.cut, download: undefined };
      show();
      return own === now() && !job.cut;
    });
    if (!cut || own !== now()) return;
    asked.job = "";
    change((/** @type {Design} */ design) => {
      design.options.edge = cut.edge;
    });
  });
}
