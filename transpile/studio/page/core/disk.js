// Follows what others do to the document's files.
//
// Each step of the history has the versions on disk that it began from. An outside change is merged
// into a step where it can be. Any other step keeps an old version, so that saving it asks first.

import { filesRead } from "./compiling.js";
import { commit, inTurn, otherSteps } from "./history.js";
import { banner, toast } from "./notices.js";
import { call } from "./server.js";
import { isEdited, state, update, watch } from "./store.js";

const WATCH_MS = 1500;
const UNMERGED = "unmerged"; // The version of no file.

let announced = null;

export function startWatchingDisk() {
  const check = () => checkDisk().catch(() => null);
  setInterval(() => document.hidden || check(), WATCH_MS);
  watch(["name", "travelled"], check);
  watch(["opened", "connected"], () => {
    announced = null;
  });
}

/** A step with these in place of its own version, and of its own content if that is given. */
function moved({ draft, versions }, name, version, digest) {
  const files = { ...draft.files, ...(digest && { [name]: digest }) };
  return {
    draft: { ...draft, files },
    versions: { ...versions, [name]: version },
  };
}

const merged = ({ draft, versions }, name, theirs) =>
  call("merge_table", {
    name,
    base: versions[name] ?? UNMERGED,
    mine: draft.files[name],
    theirs,
  });

/** Takes what has changed on disk into the tables that have unsaved changes. */
export async function mergeTables() {
  const names = Object.keys(state.draft.files).filter(
    (name) => state.versions[name],
  );
  if (!names.length) return;
  const found = await call("hold", { names });
  for (const name of names) {
    const { draft, versions } = state;
    if (!draft.files[name] || !found[name] || found[name] === versions[name])
      continue;
    const digest = await merged(state, name, found[name]);
    if (state.draft !== draft) continue;
    if (digest) update(moved(state, name, found[name], digest));
    toast(
      digest
        ? `Took in what changed on disk in \`${name}\``
        : `\`${name}\` has changed on disk in a way that does not fit your changes. Saving will ask first.`,
      digest ? "note" : "warning",
    );
  }
}

/** Fits the history to a save of the draft that `began` from some versions and has `written` others. */
export async function followSave(began, written, replaced) {
  const answers = new Map();
  for (const [name, version] of Object.entries(written)) {
    for (const step of otherSteps()) {
      const [own, base] = [step.draft.files[name], step.versions[name]];
      const isTable = Boolean(own || replaced[name]);
      if (isTable && !own) {
        // It read the file from disk, and goes on seeing what that held.
        Object.assign(step, moved(step, name, version, replaced[name]));
      } else if ((base ?? null) === (began[name] ?? null)) {
        Object.assign(step, moved(step, name, version));
      } else if (isTable) {
        const key = [name, base, own].join();
        if (!answers.has(key))
          answers.set(key, await merged(step, name, began[name] ?? UNMERGED));
        const digest = answers.get(key);
        Object.assign(
          step,
          moved(step, name, digest ? version : UNMERGED, digest),
        );
      }
    }
  }
}

let clashes = "";

async function checkDisk() {
  const { name, home, versions, draft } = state;
  if (!state.opened) return;
  const read = filesRead;
  const tables = Object.keys(draft.files).filter((file) => versions[file]);
  const found = await call("versions", {
    names: [name, ...tables, ...Object.keys(read)],
  });
  if (
    read === filesRead &&
    Object.keys(read).some((file) => found[file] !== read[file])
  ) {
    update({ draft: { ...state.draft } });
  }
  const changed = tables.filter((file) => found[file] !== versions[file]);
  const now = changed.map((file) => [versions[file], found[file]]).join();
  if (now && now !== clashes) await inTurn(mergeTables);
  clashes = now;

  // A save that is under way changes the file before it changes the state.
  const isCurrent = () => state.versions === versions && state.name === name;
  if (isCurrent()) update({ taken: name !== home && Boolean(found[name]) });
  if (name === home && found[name] !== (versions[name] ?? null))
    await inTurn(() => isCurrent() && changedOnDisk(name, found[name]));
  else if (announced && isCurrent()) {
    announced = null;
    banner(null);
  }
}

async function changedOnDisk(name, version) {
  const known = state.versions[name];
  // An example that happens to have the name of a new file is not that file.
  const isThatFile = known || name === state.setup.file;
  if (version === null) {
    update({ versions: { ...state.versions, [name]: null }, baseline: null });
    toast(
      `\`${name}\` is no longer on disk. Save to write it again.`,
      "warning",
    );
  } else if (isThatFile && !isEdited()) {
    await follow(name);
  } else if (announced !== version) {
    announced = version;
    banner(
      `\`${name}\` has ${known ? "changed" : "appeared"} on disk, and what you have here is not saved.`,
      {
        "Load it": () => inTurn(() => load(name)),
        "Keep mine": () => keepMine(name, version),
      },
    );
  }
}

function keepMine(name, version) {
  banner(null);
  for (const step of otherSteps()) {
    if (step.versions[name] === state.versions[name])
      Object.assign(step, moved(step, name, version));
  }
  update({ ...moved(state, name, version), baseline: null });
}

/** The change is no step of the history: it goes into every step, so that undo leaves it alone. */
async function follow(name) {
  const { draft: before, versions: began } = state;
  const { draft, versions } = await call("open_file", { name });
  const steps = otherSteps().filter(
    (step) => step.versions[name] === began[name],
  );
  const texts = await call("merge_texts", {
    base: before.text,
    mine: steps.map((step) => step.draft.text),
    theirs: draft.text,
  });
  if (state.name !== name || state.draft.text !== before.text) return;
  steps.forEach((step, i) => {
    if (texts[i] === null) return;
    step.draft = { ...step.draft, text: texts[i] };
    step.versions = { ...step.versions, ...versions };
  });
  banner(null);
  update({
    draft: { ...state.draft, text: draft.text },
    baseline: { ...state.baseline, text: draft.text },
    versions: { ...state.versions, ...versions },
  });
  toast(`Loaded \`${name}\`, which changed on disk`);
}

async function load(name) {
  const { draft, versions } = await call("open_file", { name });
  if (state.name !== name) return;
  banner(null);
  commit({ text: draft.text, files: state.draft.files });
  update({ baseline: draft, versions: { ...state.versions, ...versions } });
  toast(`Loaded \`${name}\`. Undo brings back what was here.`);
}
