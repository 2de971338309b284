/** @file Showing the server's notes. Their level decides how each one looks. */

/** @import { Note } from "./types.js" */
import { make } from "./dom.js";

/** @param {Note} note */
export function noteLine({ level, text }) {
  if (level === "info") return make("p", "note", text);
  return make("p", "warning", level === "doubt" ? `Check it: ${text}` : text);
}
