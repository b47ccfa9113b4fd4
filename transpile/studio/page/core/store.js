// All that panels share. They change it with `update`, and follow it with `watch`.

export const state = {
  setup: null, // What the server says at the start: the catalog, the gallery and the model.
  opened: null, // Changes whenever another document is opened.
  connected: true,
  name: "",
  home: "", // The name under which it was opened or last saved.
  taken: false, // Whether `name` is that of another file.
  travelled: null, // Changes with each undo and redo.
  draft: { text: "", files: {} },
  baseline: null, // The draft as it was opened or last saved.
  versions: {}, // Of the files on disk that the draft began from.
  source: null,
  nodes: [],
  parsed: true, // Otherwise `nodes` are those of an earlier text.
  diagnostics: [],
  regions: null,
  target: "d3",
  native: false,
  results: {}, // The last good code and picture of each target.
  selected: null,
  hovered: null,
  drawer: "data",
};

const watchers = [];

export function watch(keys, react) {
  watchers.push({ keys, react });
}

export function update(changes) {
  const changed = Object.keys(changes).filter(
    (key) => state[key] !== changes[key],
  );
  Object.assign(state, changes);
  for (const { keys, react } of watchers) {
    if (keys.some((key) => changed.includes(key))) react();
  }
}

export const nodeAt = (path) => state.nodes.find((node) => node.path === path);

/** The node, and then those around it from the nearest. */
export function lineage(path) {
  const node = nodeAt(path);
  return node ? [node, ...lineage(node.parent)] : [];
}

export function sameDraft(a, b) {
  const files = (draft) => JSON.stringify(Object.entries(draft.files).sort());
  return Boolean(a && b) && a.text === b.text && files(a) === files(b);
}

/** A table that has come back to what is on disk is no change. */
export function isEdited() {
  const { draft, baseline, versions } = state;
  const unsaved = ({ text, files }) => ({
    text,
    files: Object.fromEntries(
      Object.entries(files).filter(([name, own]) => own !== versions[name]),
    ),
  });
  return !(baseline && sameDraft(unsaved(draft), unsaved(baseline)));
}

let tasks = 0;

/** Marks the page as busy until the work is done. */
export async function busyWith(work) {
  document.body.toggleAttribute("data-busy", ++tasks > 0);
  try {
    return await work();
  } finally {
    document.body.toggleAttribute("data-busy", --tasks > 0);
  }
}
