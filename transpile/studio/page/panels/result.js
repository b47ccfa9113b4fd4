// The Result panel: each target's picture and code.

import { compiled } from "../core/compiling.js";
import { byId, fill, html, tabs } from "../core/dom.js";
import { attempt, menu, toast } from "../core/notices.js";
import { call } from "../core/server.js";
import { sameDraft, state, update, watch } from "../core/store.js";
import { codeEditor, hasModule } from "./code-editor.js";
import { Figure } from "./figure.js";
import { startPicking } from "./picking.js";

const TARGETS = {
  d3: {
    label: "D3",
    mode: "javascript",
    suffix: "js",
    picture: "svg",
    also: [
      ["html", "Web page", "html"],
      ["react", "React component", "tsx"],
    ],
  },
  altair: {
    label: "Altair",
    mode: "python",
    suffix: "py",
    picture: "svg",
    also: [["vega-lite", "Vega-Lite", "vl.json"]],
  },
  matplotlib: {
    label: "matplotlib",
    mode: "python",
    suffix: "py",
    picture: "png",
  },
};

const figure = new Figure("result-mask");
const current = () => state.results[state.target];
const hasErrors = () =>
  state.diagnostics.some(({ severity }) => severity === "error");
let view = "picture";
let viewer, markTarget, markView;

export function startResult() {
  const labels = Object.fromEntries(
    Object.entries(TARGETS).map(([key, { label }]) => [key, label]),
  );
  markTarget = tabs(byId("targets"), labels, (target) => update({ target }));
  markView = tabs(
    byId("views"),
    { picture: "Picture", code: "Code" },
    (chosen) => {
      view = chosen;
      render();
    },
  );
  byId("native").addEventListener("change", ({ target }) =>
    update({ native: target.checked, results: { d3: state.results.d3 } }),
  );
  viewer = codeEditor(byId("code"), "Generated code", { readOnly: true });
  byId("copy").addEventListener("click", () => attempt(copy));
  byId("download").addEventListener("click", () => attempt(offerDownloads));
  startPicking(figure);
  watch(["results", "target", "diagnostics"], render);
  watch(["hovered", "regions"], () => figure.light(state.hovered));
}

function render() {
  const result = current();
  const failed = hasErrors();
  markTarget(state.target);
  markView(view);
  byId("style").hidden = state.target === "d3";
  byId("copy").disabled = byId("download").disabled = !result || failed;
  byId("code").hidden = view !== "code" || !result;
  byId("result-stage").hidden = !byId("code").hidden;
  fill(byId("stale"), `Last good ${view}`).hidden = !(failed && result);

  const stage = byId("result-stage");
  if (!result) {
    const waiting = failed
      ? "Nothing to draw until the errors in the spec are put right."
      : html("span.spinner");
    return fill(stage, html("p.empty", null, waiting));
  }
  figure.show(result.image, state.regions);
  // The library lays a native picture out, so the regions do not fit it.
  figure.overlay.style.display = result.native ? "none" : "";
  const isBlank = !state.nodes.some((node) => node.drawn && node.parent);
  const hint = "Add a block with + in Structure, or an operation in Dialogue.";
  fill(stage, figure.element, isBlank && html("p.empty", null, hint));
  if (view === "code" && viewer.getValue() !== result.code) {
    const { mode } = TARGETS[state.target];
    if (hasModule(`mode/${mode}`)) viewer.session.setMode(`ace/mode/${mode}`);
    viewer.session.setValue(result.code);
  }
}

/** The last good result stays on show, but only that of the present spec is handed out. */
async function upToDate() {
  await compiled();
  if (hasErrors() || !sameDraft(current()?.draft, state.draft))
    throw new Error("there is no code until the errors are put right");
  return current();
}

/** A script named `calendar.py` or `altair.py` would hide that module, so its target is added. */
function downloadName(ending) {
  const stem = state.name.replace(/\.viz$/, "");
  if (ending !== "py") return `${stem}.${ending}`;
  return `${stem.replace(/[^\p{L}\p{N}]+/gu, "_")}_${state.target}.py`;
}

async function copy() {
  await navigator.clipboard.writeText((await upToDate()).code);
  toast(`Copied the ${TARGETS[state.target].label} code`);
}

async function offerDownloads() {
  const { code, file, draft, native } = await upToDate();
  const { label, suffix, picture, also = [] } = TARGETS[state.target];
  const item = (text, ending, content) => {
    const name = downloadName(ending);
    return {
      label: text,
      hint: name,
      act: async () => download(name, await content()),
    };
  };
  const items = [
    item(`${label} code`, suffix, () => code),
    ...also.map(([target, text, ending]) =>
      item(text, ending, () => call("code", { draft, native, target })),
    ),
    item("Picture", picture, () => file),
  ];
  menu(byId("download"), items);
}

function download(name, content) {
  const href = URL.createObjectURL(
    new Blob([content], { type: "application/octet-stream" }),
  );
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
