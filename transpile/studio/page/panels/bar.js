// The top bar: the file's name, undo and save.

import { save } from "../core/documents.js";
import { byId } from "../core/dom.js";
import { canRedo, canUndo, redo, undo } from "../core/history.js";
import { attempt } from "../core/notices.js";
import { isEdited, state, update, watch } from "../core/store.js";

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
  watch(["name", "draft", "baseline", "versions", "home", "taken"], showStatus);
}

function statusOfFile() {
  const { name, home, versions, taken } = state;
  if (name !== home && taken) return "Another file has this name";
  if (name !== home || !versions[name]) return "Not saved yet";
  return isEdited() ? "Edited" : "Saved";
}

function showStatus() {
  const status = statusOfFile();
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
  // A field that is being typed in has an undo of its own, and generated code has none.
  const isTyping =
    target.matches("input") && target.value !== target.defaultValue;
  const isElsewhere = isTyping || target.closest("#code");
  const steps = isElsewhere ? {} : { z: event.shiftKey ? redo : undo, y: redo };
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
