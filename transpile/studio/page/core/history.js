// The one history of the draft, whichever panel changes it.

import { call } from "./server.js";
import { busyWith, sameDraft, state, update } from "./store.js";

const MOST_STEPS = 500;
const MOST_KEPT_CHARACTERS = 1_000_000;
const PAUSE_MS = 900;

let past = [];
let future = [];
let last = { run: null, time: 0 };
let queue = Promise.resolve();

function present() {
  const { draft, selected, versions } = state;
  return { draft, selected, versions };
}

/** Changes of one `run` that follow each other closely are undone together. */
export function commit(draft, { run = null, selected = state.selected } = {}) {
  if (sameDraft(draft, state.draft)) return;
  const time = performance.now();
  if (!run || run !== last.run || time - last.time > PAUSE_MS) {
    past = [...past.slice(1 - MOST_STEPS), present()];
  }
  [future, last] = [[], { run, time }];
  update({ draft, selected });
}

function travel(from, to) {
  if (!from.length) return;
  to.push(present());
  last.run = null;
  update({ ...from.pop(), travelled: Symbol() });
}

export const undo = () => travel(past, future);
export const redo = () => travel(future, past);
export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;

export function forgetHistory() {
  [past, future, last.run] = [[], [], null];
}

/** All but the present one. */
export const otherSteps = () => [...past, ...future];

/** The steps nearest to the present, as many as are quick to store. */
export function recentHistory() {
  const nearest = (steps) => {
    let size = 0;
    const tooFar = steps.findLastIndex(({ draft }) => {
      size += draft.text.length;
      return size > MOST_KEPT_CHARACTERS;
    });
    return steps.slice(tooFar + 1);
  };
  return { past: nearest(past), future: nearest(future) };
}

export function restoreHistory(kept) {
  ({ past, future } = kept);
}

/** Runs work on the draft after any that is under way. */
export function inTurn(work) {
  const before = queue;
  const outcome = busyWith(() => before.then(work));
  queue = outcome.catch(() => null);
  return outcome;
}

/**
 * Has the server change the draft, and starts again if the user has typed meanwhile.
 * The selection follows the change, unless it has moved on, or away from the path `from`.
 */
export function edit(name, parameters, from = null) {
  return inTurn(async () => {
    for (;;) {
      const { draft, selected } = state;
      const answer = await call(name, { draft, ...parameters });
      if (state.draft !== draft) continue;
      const movedOn = state.selected !== (from ?? selected);
      commit(answer.draft, {
        selected: (!movedOn && answer.selected) || state.selected,
      });
      return answer;
    }
  });
}
