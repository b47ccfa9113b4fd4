import { call } from "./core/server.js";
import { startCompiling } from "./core/compiling.js";
import { startConnection } from "./core/connection.js";
import { startWatchingDisk } from "./core/disk.js";
import { show } from "./core/documents.js";
import { icon } from "./core/icons.js";
import { resume, startKeeping } from "./core/keeping.js";
import { attempt } from "./core/notices.js";
import { startSplitters } from "./core/splitters.js";
import { state, update } from "./core/store.js";
import { startBar } from "./panels/bar.js";
import { startData } from "./panels/data.js";
import { startDialogue } from "./panels/dialogue.js";
import { startDrawer } from "./panels/drawer.js";
import { startEditor } from "./panels/editor.js";
import { startForm } from "./panels/form.js";
import { showGallery } from "./panels/gallery.js";
import { startResult } from "./panels/result.js";
import { startSource } from "./panels/source.js";
import { startTree } from "./panels/tree.js";
import { offerUnsaved } from "./panels/unsaved.js";

for (const button of document.querySelectorAll("[data-icon]")) {
  button.prepend(icon(button.dataset.icon));
}

attempt(async () => {
  update({ setup: await call("start") });
  startSplitters();
  startBar();
  startSource();
  startTree();
  startResult();
  startDrawer();
  startData();
  startDialogue();
  startEditor();
  startForm();
  startCompiling();
  startConnection();
  startKeeping();
  startWatchingDisk();

  if (await resume()) return;
  const name = state.setup.file;
  show(
    await (name
      ? call("open_file", { name })
      : call("open_blank", { kind: "chart" })),
  );
  if (!(await offerUnsaved()) && !name) showGallery();
});
