// Keeps the tree, the diagnostics and the result in step with the draft, one request at a time.

import { draw, imageOf } from "./drawing.js";
import { call } from "./server.js";
import { busyWith, state, update, watch } from "./store.js";

const TYPING_MS = 120;

const PICTURES = {
  d3: (request, code) => draw("d3", code),
  altair: async (request) =>
    draw("vega-lite", await call("code", { ...request, target: "vega-lite" })),
  async matplotlib(request) {
    const bytes = Uint8Array.from(atob(await call("figure", request)), (c) =>
      c.charCodeAt(0),
    );
    return new Blob([bytes], { type: "image/png" });
  },
};

let running = null;
let wanted = false;

/** The versions of the files that the last compilation read. */
export let filesRead = {};

export function startCompiling() {
  watch(["draft", "target", "native"], recompile);
}

function recompile() {
  wanted = true;
  running ??= busyWith(async () => {
    while (wanted) {
      await new Promise((resolve) => setTimeout(resolve, TYPING_MS));
      wanted = false;
      await compile().catch(({ message }) => {
        if (!wanted)
          update({
            diagnostics: [{ severity: "error", message, file: "vizc" }],
          });
      });
    }
    running = null;
  });
}

/** Resolves when the state describes the present draft. */
export const compiled = () => running;

async function compile() {
  const { draft, target, source } = state;
  const { code, native, diagnostics, nodes, versions } = await call("preview", {
    draft,
    target,
    native: state.native,
  });
  if (state.source !== source) return recompile();
  if (!wanted)
    update({
      diagnostics,
      parsed: Boolean(nodes),
      nodes: nodes ?? state.nodes,
    });
  filesRead = versions;
  if (code === null) return;

  const [file, regions] = await Promise.all([
    PICTURES[target]({ draft, native }, code),
    call("regions", { draft }),
  ]);
  const image = await imageOf(file, "The chart");
  if (state.source !== source) return recompile();
  update({
    results: {
      ...state.results,
      [target]: { code, file, image, draft, native },
    },
    regions,
    source:
      source.regions || native
        ? source
        : { image: image.cloneNode(), ...source, regions, nodes },
  });
}
