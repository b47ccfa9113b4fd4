// The Properties panel: a form for the selected block, made from the catalog.

import { compiled } from "../core/compiling.js";
import { byId, fill, html } from "../core/dom.js";
import { edit } from "../core/history.js";
import { iconOfBlock } from "../core/icons.js";
import { call } from "../core/server.js";
import { nodeAt, state, update, watch } from "../core/store.js";
import { field } from "./field.js";
import { labelOf } from "./tree.js";

const SUBJECTS = {
  chart: {
    name: "heading",
    kind: "text",
    help: "The chart's title",
  },
  note: { name: "words", kind: "text", help: "What the note says" },
  each: {
    name: "column",
    default: "each row",
    takesColumn: true,
    help: "One copy for each of its values",
  },
  repeat: { name: "count", help: "How many copies" },
  combine: { name: "operator", keywords: ["over", "in", "out", "atop", "xor"] },
};
const NAME = {
  name: "name",
  help: "What operations, links and constraints call it",
};

const USUAL = {
  chart: ["subtitle"],
  rect: ["x", "y", "fill"],
  circle: ["x", "y", "fill", "r"],
  symbol: ["x", "y", "fill", "shape"],
  line: ["x", "y", "stroke"],
  area: ["x", "y", "fill"],
  text: ["x", "y", "text"],
  arc: ["angle", "fill"],
  axis: ["title"],
  legend: ["title", "position"],
};

const form = byId("form");
const unfolded = new Set();
let fields = [];
let shownPath = null;

export function startForm() {
  watch(["nodes", "selected", "parsed"], render);
}

function render() {
  const node = nodeAt(state.selected);
  // Leaving a field sends what was typed in it, which must happen before its row goes.
  if (node?.path !== shownPath && form.contains(document.activeElement))
    document.activeElement.blur();
  form.inert = !state.parsed;
  fill(
    byId("form-title"),
    node && [iconOfBlock(node), labelOf(node)],
  ).className = node?.polar ? "polar" : "cartesian";
  // While the user is in the form its rows stay where they are.
  if (
    !node ||
    node.path !== shownPath ||
    !form.contains(document.activeElement)
  ) {
    if (node?.path !== shownPath) form.scrollTop = 0;
    [fields, shownPath] = [[], node?.path];
    fill(
      form,
      node
        ? rows(node)
        : html("p.empty", null, "Select a block in the tree or the picture."),
    );
  }
  if (node) for (const { refresh } of fields) refresh(node);
}

/** The row is bound to the block that it was made for, whatever is selected when it is left. */
function add(info, read, request, parameters) {
  const path = shownPath;
  const write = (text, more) =>
    keepingSelection(path, () =>
      edit(request, { path, ...parameters, text, ...more }, path),
    );
  const offers = () =>
    call("offers", { draft: state.draft, path, name: info.name });
  const hasOffers = info.takesColumn || (info.channel && path !== "chart");
  fields.push(field(info, read, write, hasOffers && offers));
  return fields.at(-1).element;
}

/** A new name changes the paths of other blocks, to one of which the user may have moved on. */
async function keepingSelection(edited, change) {
  const paths = state.nodes.map(({ path }) => path);
  const answer = await change();
  const { selected } = state;
  if (answer.selected === edited || answer.selected === selected) return;
  await compiled();
  const node = state.nodes[paths.indexOf(selected)];
  if (node && state.selected === selected) update({ selected: node.path });
}

function folder(key, label, content) {
  const ontoggle = ({ target }) =>
    unfolded[target.open ? "add" : "delete"](key);
  return html(
    "details",
    { open: unfolded.has(key), ontoggle },
    html("summary", null, label),
    content,
  );
}

function rows(node) {
  const { blocks, layouts } = state.setup.language;
  const known = blocks[node.form]?.properties ?? {};
  const property = (name) => {
    const info = {
      name,
      ...known[name],
      suggestions: name === "layout" ? Object.keys(layouts) : [],
    };
    const row = add(info, (now) => now.properties[name], "set_property", {
      name,
    });
    return [row, node.properties[name]?.encoded && scaleOptions(node, name)];
  };
  const param = (name) =>
    add(
      { name, help: "A parameter" },
      (now) => ({ value: now.params[name] }),
      "set_param",
      { name },
    );

  const first = new Set([...usualIn(node), ...Object.keys(node.properties)]);
  const others = Object.keys(known).filter((name) => !first.has(name));
  return [
    SUBJECTS[node.kind] &&
      add(
        SUBJECTS[node.kind],
        (now) => ({ value: now.subject, wording: now.wording }),
        "set_subject",
      ),
    Object.keys(node.params).map(param),
    [...first].map(property),
    node.drawn &&
      node.parent &&
      add(NAME, (now) => ({ value: now.name }), "set_name"),
    others.length > 0 && [
      html("h3", null, "More properties"),
      others.map(property),
    ],
  ];
}

function usualIn({ kind, polar }) {
  if (kind === "frame")
    return polar
      ? ["coord", "angle_range", "radius_range"]
      : ["x", "y", "width", "height"];
  const turned = polar ? { x: "angle", y: "radius" } : {};
  return (USUAL[kind] ?? []).map((name) => turned[name] ?? name);
}

function scaleOptions(node, name) {
  const row = (info) =>
    add(
      { ...info, label: `${name} ${info.name}` },
      (now) => now.properties[name]?.options[info.name],
      "set_option",
      { name, option: info.name },
    );
  const set = Object.keys(node.properties[name].options);
  const options = Object.values(state.setup.language.blocks.scale.properties);
  return folder(
    name,
    set.length ? `scale: ${set.join(", ")}` : "scale",
    options.map(row),
  );
}
