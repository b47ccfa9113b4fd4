// Waits for a studio that has stopped, and goes on with the one that takes its place.

import { forgetSandbox } from "./drawing.js";
import { tokenFor } from "./handover.js";
import { banner, toast } from "./notices.js";
import { call } from "./server.js";
import { state, update, watch } from "./store.js";

const RETRY_MS = 700;

export function startConnection() {
  watch(["connected"], () => state.connected || reconnect());
}

async function reconnect() {
  banner(
    "`vizc studio` has stopped. Start it again, and this page goes on where it is.",
  );
  let token = null;
  while (!token) {
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    token = await tokenFor(state.setup.key);
  }
  history.replaceState(null, "", `/${token}/`);
  forgetSandbox();
  banner(null);
  update({ connected: true, draft: { ...state.draft } });
  const setup = await call("start").catch(() => null);
  if (!setup) return;
  update({ setup });
  toast("Connected again");
}
