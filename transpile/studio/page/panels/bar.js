// The top bar: the file's name, undo and save.

import { isEdited, save } from "../core/documents.js";
import { byId } from "../core/dom.js";
import { canRedo, canUndo, redo, undo } from "../core/history.js";
import { attempt } from "../core/notices.js";
import { state, update, watch } from "../core/store.js";

export function startBar() {
  const name = byId("file-name");
  name.title = `Saved in ${state.setup.folder}`;
  name.addEventListener("change", () => {
    const stem = name.value.trim().replace(/\.viz$/, "");
    update({ name: stem ? `${stem}.viz` : state.name });
    name.value = state.name;
  });
  byId("undo").addEventListener("click", undo);
  byId("redo").addEventListener("click", redo);
  byId("save").addEventListener("click", () => attempt(save));
  addEventListener("keydown", shortcut, { capture: true });
  watch(["name"], () => (name.value = state.name));
  watch(["name", "draft", "baseline", "versions"], showStatus);
}

function showStatus() {
  const onDisk = Boolean(state.versions[state.name]);
  const status = !onDisk ? "Not saved yet" : isEdited() ? "Edited" : "Saved";
  Object.assign(byId("file-status"), {
    textContent: status,
    className: status === "Saved" ? "saved" : "",
  });
  document.title = `${isEdited() ? "• " : ""}${state.name} – vizc studio`;
  byId("undo").disabled = !canUndo();
  byId("redo").disabled = !canRedo();
}

function shortcut(event) {
  if (
    !(event.ctrlKey || event.metaKey) ||
    event.altKey ||
    document.querySelector("dialog")
  )
    return;
  const { target } = event;
  // A field that is being typed in has an undo of its own.
  const isTyping =
    target.matches("input") && target.value !== target.defaultValue;
  const steps = isTyping ? {} : { z: event.shiftKey ? redo : undo, y: redo };
  const saveAll = () => {
    if (isTyping) target.blur();
    attempt(save);
  };
  const act = { ...steps, s: saveAll }[event.key.toLowerCase()];
  if (!act) return;
  event.preventDefault();
  event.stopPropagation();
  act();
}
