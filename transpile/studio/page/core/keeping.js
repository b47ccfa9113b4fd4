// Keeps this tab's work with the server, and takes it up after a reload or a restart.

import { show } from "./documents.js";
import { recentHistory, restoreHistory } from "./history.js";
import { toast } from "./notices.js";
import { call, upload } from "./server.js";
import { busyWith, isEdited, state, update, watch } from "./store.js";

const KEPT = ["home", "baseline", "versions", "selected"];
const TYPING_MS = 100;

let tab = crypto.randomUUID();
let stored = { source: null, digest: null };
let running = null;
let wanted = false;
let complaint = null;

const reloadKey = () => JSON.stringify([state.setup.folder, state.setup.file]);

export function startKeeping() {
  watch(["name", "draft", "baseline", "versions", "source"], keep);
  // Another tab may have restored or discarded what this one still shows.
  addEventListener("focus", keep);
  addEventListener(
    "beforeunload",
    (event) => isEdited() && event.preventDefault(),
  );
  // The last keystrokes may not have reached the server.
  addEventListener("pagehide", () => {
    if (state.opened)
      sessionStorage.setItem(reloadKey(), JSON.stringify([tab, work()]));
  });
}

function work() {
  const { name, draft } = state;
  const { past, future } = recentHistory();
  const steps = [...past, state, ...future];
  const digests = steps.flatMap((step) =>
    Object.entries(step.draft.files).flatMap(([file, digest]) => [
      digest,
      step.versions[file],
    ]),
  );
  const source = stored.opened === state.opened ? stored.digest : null;
  return {
    name,
    draft,
    edited: isEdited(),
    digests: [...new Set([...digests, source])].filter(Boolean),
    page: {
      ...Object.fromEntries(KEPT.map((key) => [key, state[key]])),
      past,
      future,
      source,
    },
  };
}

function keep() {
  if (!state.opened) return;
  wanted = true;
  running ??= busyWith(async () => {
    while (wanted) {
      await new Promise((resolve) => setTimeout(resolve, TYPING_MS));
      wanted = false;
      await send().then(() => {
        complaint = null;
      }, complain);
    }
    running = null;
  });
}

function complain({ message }) {
  if (state.connected && complaint !== message)
    toast(`Unsaved work will not outlast the studio: ${message}`, "warning");
  complaint = message;
}

async function send() {
  const { source, opened, setup } = state;
  if (stored.source !== source || stored.setup !== setup) {
    const { image, ...rest } = source;
    const text = JSON.stringify({ ...rest, picture: image?.src });
    const { digest } = await upload(new Blob([text]));
    stored = { source, opened, setup, digest };
  }
  const now = work();
  if (now.edited || now.page.past.length || now.page.future.length)
    await call("keep_work", { tab, work: now });
  else await call("forget_work", { tab });
}

async function sourceOf(digest) {
  const text = digest && (await call("kept_text", { digest }));
  if (!text) return null;
  const { picture, ...source } = JSON.parse(text);
  if (!picture) return null;
  const image = Object.assign(new Image(), {
    src: picture,
    alt: source.label,
    draggable: false,
  });
  await image.decode();
  return { ...source, image };
}

async function takeUp({ name, draft, page }) {
  const source = await sourceOf(page.source);
  const kept = Object.fromEntries(KEPT.map((key) => [key, page[key]]));
  show({ name, draft, ...kept }, source ?? { label: `${name}, as restored` });
  restoreHistory(page);
  update({ ...kept, draft: { ...draft } });
}

/** Takes up what this tab had before it was reloaded, if anything. */
export async function resume() {
  const kept = JSON.parse(sessionStorage.getItem(reloadKey()));
  // A tab that is duplicated from this one must not write to the same draft.
  sessionStorage.clear();
  if (!kept) return false;
  tab = kept[0];
  await takeUp(kept[1]);
  return true;
}

/** Moves the work of an earlier tab to this one. */
export async function restore(earlier) {
  await takeUp(await call("kept_work", { tab: earlier }));
  await running;
  if (!complaint) await call("forget_work", { tab: earlier });
}
