// Keeps a double click from doing twice what is meant once.

import { attempt } from "./notices.js";

/**
 * A click handler that attempts `work`. It ignores the later clicks of a double click, even on
 * a button that has just taken the place of the first, and any click while the work is under way.
 */
export function once(work) {
  let working = false;
  return async (event) => {
    if (working || event?.detail > 1) return;
    working = true;
    await attempt(() => work(event));
    working = false;
  };
}
