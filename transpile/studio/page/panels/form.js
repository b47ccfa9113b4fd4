// The Properties panel: a form for the selected block, made from the catalog.

import { byId, fill, html } from "../core/dom.js";
import { edit } from "../core/history.js";
import { iconOfBlock } from "../core/icons.js";
import { nodeAt, state, watch } from "../core/store.js";
import { field } from "./field.js";
import { labelOf } from "./tree.js";

const SUBJECTS = {
  chart: {
    name: "heading",
    kind: "text",
    help: "The chart's title, in quotes",
  },
  each: {
    name: "column",
    default: "each row",
    help: "One copy for each of its values",
  },
  repeat: { name: "count", help: "How many copies" },
  combine: { name: "operator", keywords: ["over", "in", "out", "atop", "xor"] },
};
const NAME = {
  name: "name",
  help: "What operations, links and constraints call it",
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

function add(info, read, request, parameters) {
  const write = (text, more) =>
    edit(request, { path: shownPath, ...parameters, text, ...more });
  fields.push(field(info, read, write));
  return fields.at(-1).element;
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

  const usual = node.kind === "frame" ? usualInFrames(node) : [];
  const first = new Set([...usual, ...Object.keys(node.properties)]);
  const others = Object.keys(known).filter((name) => !first.has(name));
  return [
    SUBJECTS[node.kind] &&
      add(
        SUBJECTS[node.kind],
        (now) => ({ value: now.subject }),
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

const usualInFrames = ({ polar }) =>
  polar
    ? ["coord", "angle_range", "radius_range"]
    : ["x", "y", "width", "height"];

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
