// Opens and saves the document, and watches its files on disk.

import { filesRead } from "./compiling.js";
import { commit, forgetHistory, inTurn, keepInHistory } from "./history.js";
import { banner, confirmed, toast } from "./notices.js";
import { call } from "./server.js";
import { sameDraft, state, update } from "./store.js";

const WATCH_MS = 1500;
const KEPT = ["name", "draft", "baseline", "versions"];

export const isEdited = () => !sameDraft(state.draft, state.baseline);

export async function mayDiscard() {
  const message = `\`${state.name}\` has changes that are not saved.`;
  return !isEdited() || confirmed("Discard your changes?", message, "Discard");
}

/** `source` has a `label`, and an `image` unless the document's first picture is to be that. */
export function show(
  { name, draft, versions, notes = [], baseline = draft },
  source,
) {
  forgetHistory();
  banner(null);
  update({
    ...{
      name,
      draft,
      baseline,
      versions,
      source: { label: `${name}, as opened`, ...source },
    },
    ...{
      nodes: [],
      diagnostics: [],
      regions: null,
      results: {},
      selected: "chart",
      hovered: null,
    },
    opened: Symbol(),
  });
  for (const note of notes) toast(note, "warning");
}

/** Takes up what this tab had before it was reloaded, if anything. */
export function resume() {
  const kept = JSON.parse(sessionStorage.getItem(location.pathname));
  sessionStorage.clear();
  addEventListener("pagehide", () => {
    const entries = KEPT.map((key) => [key, state[key]]);
    sessionStorage.setItem(
      location.pathname,
      JSON.stringify(Object.fromEntries(entries)),
    );
  });
  addEventListener(
    "beforeunload",
    (event) => isEdited() && event.preventDefault(),
  );
  setInterval(() => document.hidden || checkDisk().catch(() => null), WATCH_MS);
  if (kept?.name) show(kept);
  return Boolean(kept?.name);
}

export async function save() {
  const conflicts = await inTurn(() => write(false));
  if (!conflicts.length) return;
  const names = conflicts.map((name) => `\`${name}\``).join(", ");
  const message = `Saving would replace what is now on disk in ${names}.`;
  if (await confirmed("Overwrite?", message, "Overwrite"))
    await inTurn(() => write(true));
}

async function write(overwrite) {
  const { name, draft, versions: seen } = state;
  const { conflicts, versions, replaced } = await call("save", {
    draft,
    name,
    seen,
    overwrite,
  });
  if (conflicts.length) return conflicts;
  keepInHistory(replaced);
  banner(null);
  const baseline = { text: draft.text, files: {} };
  update({
    baseline,
    versions: { ...state.versions, ...versions },
    draft: state.draft === draft ? baseline : state.draft,
  });
  toast(
    `Saved ${Object.keys(versions)
      .reverse()
      .map((file) => `\`${file}\``)
      .join(", ")}`,
  );
  return [];
}

/** Notes what a file held when its first unsaved change was made. */
export function beganFrom(versions) {
  update({ versions: { ...state.versions, ...versions } });
}

async function checkDisk() {
  const { name, versions } = state;
  const read = filesRead;
  const own = versions[name] ? [name] : [];
  const found = await call("versions", {
    names: [...own, ...Object.keys(read)],
  });
  if (
    read === filesRead &&
    Object.keys(read).some((file) => found[file] !== read[file])
  ) {
    update({ draft: { ...state.draft } });
  }
  // A save that is under way changes the file before it changes the state.
  if (!own.length || found[name] === versions[name]) return;
  await inTurn(
    () => state.versions === versions && changedOnDisk(name, found[name]),
  );
}

let announced;

async function changedOnDisk(name, version) {
  if (version === null) {
    update({ versions: { ...state.versions, [name]: null }, baseline: null });
    toast(
      `\`${name}\` is no longer on disk. Save to write it again.`,
      "warning",
    );
  } else if (!isEdited()) {
    await reload(name, false);
  } else if (announced !== version) {
    announced = version;
    banner(
      `\`${name}\` has changed on disk, and you have changes that are not saved.`,
      {
        "Load it": () => reload(name, true),
        "Keep mine": () => {
          banner(null);
          beganFrom({ [name]: version });
          update({ baseline: null });
        },
      },
    );
  }
}

async function reload(name, evenIfEdited) {
  const { draft, versions } = await call("open_file", { name });
  if (state.name !== name || (isEdited() && !evenIfEdited)) return;
  banner(null);
  commit({ text: draft.text, files: state.draft.files });
  update({ baseline: draft, versions: { ...state.versions, ...versions } });
  toast(
    `Loaded \`${name}\`, which changed on disk. Undo brings back what was here.`,
  );
}
