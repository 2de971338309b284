/** @file Requests to the server, which does all the geometry. */

/** @import { Fault } from "./types.js" */

export class Refusal extends Error {
  /** @param {Fault} fault */
  constructor(fault) {
    super(fault.message);
    this.fault = fault;
  }
}

/**
 * Returns the server's answer, or throws a Refusal.
 * @param {string} name
 * @param {object} body A file, or anything to send as JSON.
 * @returns {Promise<any>}
 */
export async function ask(name, body = {}) {
  let answer;
  try {
    const sent = body instanceof Blob ? body : JSON.stringify(body);
    const response = await fetch(`api/${name}`, { method: "POST", body: sent });
    answer = await response.json();
  } catch {
    throw new Refusal({
      message: "The designer does not answer. Is quasitile design still running?",
      fields: [],
    });
  }
  if (answer.error) throw new Refusal(answer.error);
  return answer;
}

/**
 * Runs one piece of work at a time. Of those that arrive meanwhile, only the last is run.
 * @returns {(work: (isOvertaken: () => boolean) => Promise<void>) => Promise<void>}
 */
export function latestOnly() {
  /** @type {((isOvertaken: () => boolean) => Promise<void>) | null} */
  let waiting = null;
  let isBusy = false;
  return async (work) => {
    waiting = work;
    if (isBusy) return;
    isBusy = true;
    try {
      while (waiting) {
        const next = waiting;
        waiting = null;
        await next(() => waiting !== null);
      }
    } finally {
      isBusy = false;
    }
  };
}
