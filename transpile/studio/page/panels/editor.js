// The Spec panel: the text, with its diagnostics and the selected block marked in it.

import { byId, counted, fill, html, prose } from "../core/dom.js";
import { commit } from "../core/history.js";
import { nodeAt, state, update, watch } from "../core/store.js";
import { codeEditor, hasModule, vizCompleter, vizMode } from "./code-editor.js";

let editor;
let isFollowing = false;
const markers = { problems: [], selection: [] };

export function startEditor() {
  editor = codeEditor(byId("editor"), "Spec text", {
    mode: vizMode(),
    wrap: true,
  });
  if (hasModule("ext/language_tools")) {
    const { textCompleter } = ace.require("ace/ext/language_tools");
    editor.setOption("enableBasicAutocompletion", [
      vizCompleter(),
      textCompleter,
    ]);
  }
  editor.session.setNewLineMode("unix");
  editor.on("change", () => {
    if (!isFollowing)
      commit({ ...state.draft, text: editor.getValue() }, { run: "typing" });
  });
  editor.on("mouseup", selectAtCursor);
  editor.container.addEventListener(
    "keyup",
    ({ key }) => /^(Arrow|Page)/.test(key) && selectAtCursor(),
  );
  watch(["draft"], follow);
  watch(["opened"], () => editor.gotoLine(1, 0, false));
  watch(["diagnostics"], showProblems);
  watch(["nodes", "selected", "parsed"], markSelection);
}

/** Replaces only what differs, so that the cursor, the folds and the scrolling stay. */
function follow() {
  const [old, text] = [editor.getValue(), state.draft.text];
  if (old === text) return;
  const most = Math.min(old.length, text.length);
  let [head, tail] = [0, 0];
  while (head < most && old[head] === text[head]) head++;
  while (tail < most - head && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  const at = (index) => editor.session.doc.indexToPosition(index);
  isFollowing = true;
  const range = ace.Range.fromPoints(at(head), at(old.length - tail));
  const end = editor.session.replace(
    range,
    text.slice(head, text.length - tail),
  );
  isFollowing = false;
  if (editor.isFocused()) {
    editor.selection.moveToPosition(end);
    editor.renderer.scrollCursorIntoView();
  }
}

function setMarkers(group, wanted) {
  for (const id of markers[group]) editor.session.removeMarker(id);
  markers[group] = wanted.map((marker) => editor.session.addMarker(...marker));
}

function showProblems() {
  const { diagnostics } = state;
  const own = diagnostics.filter(({ file }) => file === null);
  editor.session.setAnnotations(
    own.map(({ line, message, severity }) => ({
      row: line - 1,
      text: message,
      type: severity,
    })),
  );
  setMarkers(
    "problems",
    own.map(({ line, column, length, severity }) => [
      new ace.Range(line - 1, column - 1, line - 1, column - 1 + length),
      `squiggle ${severity}`,
      "text",
      true,
    ]),
  );
  fill(byId("problems"), diagnostics.map(problem)).hidden = !diagnostics.length;

  const errors = diagnostics.filter(
    ({ severity }) => severity === "error",
  ).length;
  const severity = errors ? "error" : diagnostics.length ? "warning" : "";
  const textContent = severity
    ? counted(errors || diagnostics.length, severity)
    : "No problems";
  Object.assign(byId("health"), { textContent, className: severity });
}

function problem({ file, line, column, message, severity }) {
  const onclick = () => {
    if (file !== null) return;
    editor.gotoLine(line, column - 1, false);
    editor.focus();
  };
  const place =
    file === null ? `${line}:${column}` : file !== "vizc" && `${file}:${line}`;
  return html(
    `button.problem.${severity}`,
    { onclick },
    place && html("span.place", null, place),
    html("span", null, prose(message)),
  );
}

/** The first and last rows of the block that starts on this line. */
function rowsOf({ line }) {
  const { session } = editor;
  let depth = 0;
  for (let row = line - 1; row < session.getLength(); row++) {
    for (const { type, value } of session.getTokens(row)) {
      if (type.startsWith("paren"))
        depth += type.endsWith("lparen") ? value.length : -value.length;
    }
    if (depth <= 0) return [line - 1, row];
  }
  return [line - 1, line - 1];
}

function markSelection() {
  const node = nodeAt(state.selected);
  if (!node || !state.parsed || node.kind === "chart")
    return setMarkers("selection", []);
  const [first, last] = rowsOf(node);
  setMarkers("selection", [
    [new ace.Range(first, 0, last, 1), "chosen", "fullLine"],
  ]);
  const isInView =
    editor.isRowFullyVisible(first) && editor.isRowFullyVisible(last);
  if (!editor.isFocused() && !isInView)
    editor.scrollToLine(Math.max(0, first - 2), false, false);
}

function selectAtCursor() {
  const { row } = editor.getCursorPosition();
  const node = state.nodes.findLast(
    (node) => node.line <= row + 1 && rowsOf(node)[1] >= row,
  );
  if (node && state.parsed) update({ selected: node.path });
}
