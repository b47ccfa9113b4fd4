// The Structure panel: the tree of blocks.

import { byId, fill, html } from "../core/dom.js";
import { edit } from "../core/history.js";
import { icon, iconOfBlock } from "../core/icons.js";
import { menu } from "../core/notices.js";
import { once } from "../core/once.js";
import { lineage, nodeAt, state, update, watch } from "../core/store.js";

const HINTS = {
  "polar frame": "A ring or a disc",
  note: "Text with an arrow to its point",
  "x axis": "Its title, labels and grid",
  "y axis": "Its title, labels and grid",
  legend: "Its title and place",
};

const tree = byId("tree");
const folded = new Set();
let rows = new Map();

const change = (name, more) =>
  edit(name, { path: state.selected ?? "chart", ...more });

export function startTree() {
  byId("add").addEventListener("click", () =>
    menu(byId("add"), state.setup.starters.map(starterItem)),
  );
  for (const name of ["duplicate", "remove"]) {
    byId(name).onclick = once(() => change(name));
  }
  tree.addEventListener("pointerleave", () => update({ hovered: null }));
  tree.addEventListener("keydown", navigate);
  watch(["opened"], () => folded.clear());
  watch(["nodes", "parsed"], render);
  watch(["selected"], reveal);
  watch(["hovered"], mark);
}

function starterItem(starter) {
  const kind = starter.split(" ").at(-1);
  const symbol = iconOfBlock({ kind, polar: starter.startsWith("polar") });
  const hint = HINTS[starter] ?? state.setup.language.blocks[kind].help;
  return {
    label: starter,
    icon: symbol,
    hint,
    act: () => change("add", { starter }),
  };
}

export function labelOf({ kind, subject, name }) {
  if (kind === "use") return `${subject}()`;
  return kind === "glyph"
    ? `glyph ${name}`
    : kind === "chart" || kind === "note"
      ? kind
      : `${kind} ${subject}`.trim();
}

function render() {
  const parents = new Set(state.nodes.map((node) => node.parent));
  const depths = new Map([[null, 0]]);
  rows = new Map();
  for (const node of state.nodes) {
    if (!depths.has(node.parent) || folded.has(node.parent)) continue;
    depths.set(node.path, depths.get(node.parent) + 1);
    rows.set(
      node.path,
      row(node, depths.get(node.path), parents.has(node.path)),
    );
  }
  fill(tree, [...rows.values()]).inert = !state.parsed;
  mark();
}

function row(node, level, hasChildren) {
  const { path, kind, polar } = node;
  const isFrame = kind === "frame" || kind === "chart";
  const system = polar ? "polar" : "cartesian";
  const about =
    node.description ||
    (["chart", "note"].includes(kind) ? (node.wording ?? node.subject) : "");
  const element = html(
    `div.node.${node.drawn || kind === "glyph" ? system : "setting"}`,
    {
      role: "treeitem",
      "aria-level": level,
      "aria-expanded": hasChildren && String(!folded.has(path)),
      "data-path": path,
      title: about,
      onpointerenter: () => update({ hovered: path }),
      onpointerdown: () => update({ selected: path }),
    },
    html(
      "span.fold",
      { onclick: () => fold(path, !folded.has(path)) },
      hasChildren && icon("right"),
    ),
    iconOfBlock(node),
    html("span.label", null, labelOf(node)),
    kind !== "glyph" && node.name && html("span.name", null, node.name),
    html("span.about", null, about),
    isFrame && html("span.badge", null, system),
  );
  element.style.setProperty("--level", level - 1);
  return element;
}

function fold(path, closed) {
  folded[closed ? "add" : "delete"](path);
  render();
}

function reveal() {
  const hidden = lineage(state.selected)
    .slice(1)
    .filter(({ path }) => folded.delete(path));
  (hidden.length ? render : mark)();
  rows.get(state.selected)?.scrollIntoView({ block: "nearest" });
}

function mark() {
  for (const [path, element] of rows) {
    element.setAttribute("aria-selected", path === state.selected);
    element.classList.toggle("hovered", path === state.hovered);
  }
  const node = state.parsed && nodeAt(state.selected);
  byId("add").disabled = !state.parsed;
  byId("duplicate").disabled = !(node?.drawn && node.parent);
  byId("remove").disabled = !node || node.kind === "chart";
}

function navigate(event) {
  const paths = [...rows.keys()];
  const step = (way) => {
    const path = paths[paths.indexOf(state.selected) + way];
    if (path) update({ selected: path, hovered: path });
  };
  const remove = () => event.repeat || byId("remove").click();
  const act = {
    ArrowUp: () => step(-1),
    ArrowDown: () => step(1),
    ArrowLeft: () => fold(state.selected, true),
    ArrowRight: () => fold(state.selected, false),
    Delete: remove,
    Backspace: remove,
  }[event.key];
  if (!act) return;
  event.preventDefault();
  act();
}
