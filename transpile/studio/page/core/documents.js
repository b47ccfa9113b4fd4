// Opens and saves the document.

import { followSave, mergeTables } from "./disk.js";
import { commit, forgetHistory, inTurn } from "./history.js";
import { banner, chosen, confirmed, toast } from "./notices.js";
import { call } from "./server.js";
import { isEdited, state, update } from "./store.js";

const listed = (names) => names.map((name) => `\`${name}\``).join(", ");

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
    name,
    home: name,
    draft,
    baseline,
    versions,
    source: { label: `${name}, as opened`, ...source },
    nodes: [],
    diagnostics: [],
    regions: null,
    results: {},
    selected: "chart",
    hovered: null,
    opened: Symbol(),
  });
  for (const note of notes) toast(note, "warning");
}

export async function save() {
  let agreed = {};
  for (;;) {
    const conflicts = await inTurn(() => write(agreed));
    const names = Object.keys(conflicts);
    if (!names.length) return;
    const choice = await chosen(
      "Overwrite?",
      `Saving would replace what is now on disk in ${listed(names)}. To keep both, yours gets a new name.`,
      ["Overwrite", "Keep both"],
    );
    if (!choice) return;
    // What changes again while the question is open is asked about again.
    if (choice === "Overwrite") agreed = { ...agreed, ...conflicts };
    else await inTurn(() => stepAside(names));
  }
}

async function stepAside(taken) {
  const { draft, name } = await call("step_aside", {
    draft: state.draft,
    name: state.name,
    taken,
  });
  commit(draft);
  update({ name });
}

/** Gives the versions of the files that are in the way. `agreed` has those that may go. */
async function write(agreed) {
  await mergeTables();
  const { name, home, draft } = state;
  const began = state.versions;
  const seen = { ...began, ...(name !== home && { [name]: null }), ...agreed };
  const { conflicts, versions, replaced } = await call("save", {
    draft,
    name,
    seen,
  });
  if (conflicts.length) return call("versions", { names: conflicts });
  await followSave(began, versions, replaced);
  banner(null);
  const baseline = { text: draft.text, files: {} };
  update({
    home: name,
    baseline,
    versions: { ...state.versions, ...versions },
    draft: state.draft === draft ? baseline : state.draft,
  });
  toast(`Saved ${listed(Object.keys(versions).reverse())}`);
  return {};
}

/** Notes what a file held when its first unsaved change was made. */
export function beganFrom(versions) {
  update({ versions: { ...state.versions, ...versions } });
}
