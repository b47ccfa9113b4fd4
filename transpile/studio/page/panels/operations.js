// The operations, each as a line of words with controls among them.

import { fill, html } from "../core/dom.js";
import { icon } from "../core/icons.js";
import { once } from "../core/once.js";
import { nodeAt, state } from "../core/store.js";
import { Controls } from "./controls.js";

const POINTS = ["center", "top", "right", "bottom", "left"];
const REPEAT_PARAMS = {
  polar: { theta: 30, theta_offset: 0, r_base: 20 },
  cartesian: { interval_x: 40, interval_y: 40, gap: 8 },
};

const drawnIn = (parent) =>
  state.nodes.filter((node) => node.drawn && node.parent === parent);

/** The selected block, or else the last in the chart. */
function usualTarget() {
  const node = nodeAt(state.selected);
  return (
    (node?.drawn && node.parent ? node : drawnIn("chart").at(-1)) ??
    nodeAt("chart")
  );
}

/** Whether the chart's origin, about which a glyph is drawn, is in a corner of the picture. */
function isCornered() {
  const { polar, properties } = nodeAt("chart");
  return !polar && !properties.fit;
}

const isBlank = () => drawnIn("chart").length === 0;
const inView = () => (isCornered() && !isBlank() ? { x: "50%", y: "50%" } : {});

/** The operations that a choice from the menu begins with. */
export function startingOperations(op) {
  if (!state.parsed || !nodeAt("chart"))
    throw new Error("put the errors in the spec right first");
  const fit = {
    op: "modify_params",
    target: "chart",
    params: { fit: "content" },
  };
  return [
    ...(op === "create_basic" && isCornered() && isBlank() ? [fit] : []),
    OPERATIONS[op].start(),
  ];
}

function freshName(stem) {
  const taken = new Set(state.nodes.map(({ name }) => name));
  let number = 1;
  while (taken.has(`${stem}_${number}`)) number++;
  return `${stem}_${number}`;
}

const propertiesOf = (form) =>
  state.setup.language.blocks[form]?.properties ?? {};

const isMark = (node) => state.setup.language.marks.includes(node.kind);

/** The selected mark, or else the first within the selected block or the chart. */
function usualMark() {
  const marks = state.nodes.filter((node) => node.drawn && isMark(node));
  const within = ({ path }) => `${path}/`.startsWith(`${state.selected}/`);
  const mark = marks.find(within) ?? marks[0];
  if (!mark) throw new Error("there is no mark to change yet");
  return mark;
}

/** Leaves out the `params` that the operation's mark lacks. */
function fitParams(operation) {
  const known = propertiesOf(operation.mark);
  operation.params = Object.fromEntries(
    Object.entries(operation.params ?? {}).filter(([name]) => name in known),
  );
}

export const OPERATIONS = {
  create_basic: {
    label: "Create",
    hint: "One new mark",
    start: () => ({
      op: "create_basic",
      id: freshName("shape"),
      mark: "polygon",
      params: { ...inView(), r: 20, fill: "#4c78a8" },
    }),
    words: (operation, controls) => [
      operation.mark &&
        controls.choice(operation, "mark", state.setup.language.marks, () =>
          fitParams(operation),
        ),
      "as",
      controls.text(operation, "id"),
      operation.parent && ["in", controls.target(operation, "parent")],
      controls.params(operation, propertiesOf(operation.mark)),
    ],
  },
  create_repeater: {
    label: "Repeat",
    hint: "Copies in a ring or a row",
    start: () => ({
      op: "create_repeater",
      id: freshName("copies"),
      target: usualTarget().address,
      coordinate: "polar",
      count: 6,
    }),
    words(operation, controls) {
      operation.coordinate ??= "cartesian";
      const basis = { copies: operation.by === undefined ? "count" : "by" };
      return [
        controls.target(operation, "target"),
        basis.copies === "count" && controls.number(operation, "count"),
        controls.choice(
          basis,
          "copies",
          [
            ["count", "times"],
            ["by", "for each"],
          ],
          () => {
            delete operation.count;
            delete operation.by;
            operation[basis.copies] = basis.copies === "count" ? 6 : "";
          },
        ),
        basis.copies === "by" && 
          controls.choice(
            operation,
            "by",
            [["", "row"], ...controls.columnsOf(operation.target)],
            null,
            "column",
          ),
        controls.choice(
          operation,
          "coordinate",
          [
            ["polar", "in a ring"],
            ["cartesian", "in a row"],
          ],
          () => delete operation.params,
        ),
        "as",
        controls.text(operation, "id"),
        controls.params(
          operation,
          Object.fromEntries(
            Object.entries(REPEAT_PARAMS[operation.coordinate]).map(
              ([name, start]) => [name, { start }],
            ),
          ),
        ),
      ];
    },
  },
  create_compositor: {
    label: "Group",
    hint: "Siblings, stuck to each other",
    start() {
      const children = drawnIn(usualTarget().parent ?? "chart").slice(-2);
      return {
        op: "create_compositor",
        id: freshName("group"),
        children: children.map(({ address }) => address),
      };
    },
    words: (operation, controls) => [
      operation.children.map((_, place) =>
        controls.target(operation.children, place, `child ${place + 1}`),
      ),
      "as",
      controls.text(operation, "id"),
      (operation.relations ?? []).map((relation) => {
        const stick = (relation.stick_to ??= {});
        Object.assign(stick, {
          point: "center",
          distance: { x: 0, y: 0 },
          ...stick,
        });
        return html(
          "span.clause",
          null,
          "stick",
          controls.choice(relation, "source_id", operation.children),
          "to the",
          controls.choice(stick, "point", POINTS),
          "of",
          controls.choice(relation, "target_id", operation.children),
          "offset",
          controls.value(stick, "distance"),
        );
      }),
      controls.more(
        "Add a child or a relation",
        [
          ...controls.addresses.filter(
            (a) => a !== "chart" && !operation.children.includes(a),
          ),
          ["/relation", "stick one to another"],
        ],
        (chosen) => {
          const [target_id, source_id] = [
            operation.children[0],
            operation.children.at(-1),
          ];
          if (chosen === "/relation")
            (operation.relations ??= []).push({ source_id, target_id });
          else operation.children.push(chosen);
        },
      ),
    ],
  },
  modify_params: {
    label: "Change",
    hint: "Properties of a block",
    start: () => ({
      op: "modify_params",
      target: usualTarget().address,
      params:
        usualTarget().kind === "chart"
          ? { background: "#ffffff" }
          : { opacity: 1 },
    }),
    words: (operation, controls) => [
      controls.target(operation, "target"),
      controls.params(
        operation,
        propertiesOf(controls.formOf(operation.target)),
      ),
    ],
  },
  encode_data: {
    label: "Bind",
    hint: "A property to data",
    start: () => ({
      op: "encode_data",
      target: usualTarget().address,
      attribute: "scale",
      expression: "1",
      scale: false,
    }),
    words(operation, controls) {
      const known = Object.values(
        propertiesOf(controls.formOf(operation.target)),
      );
      const hasOptions =
        typeof operation.scale === "object" && operation.scale !== null;
      const through = {
        scale: hasOptions ? "options" : String(operation.scale ?? ""),
      };
      const scales = [
        ["false", "as it stands"],
        ["true", "through a scale"],
        ["options", "scaled to"],
        ["", "as before"],
      ];
      return [
        controls.choice(
          operation,
          "attribute",
          known.filter(({ channel }) => channel).map(({ name }) => name),
        ),
        "of",
        controls.target(operation, "target"),
        "to",
        operation.expression !== undefined &&
          controls.text(operation, "expression"),
        operation.data && controls.value(operation, "data"),
        controls.choice(through, "scale", scales, () => {
          const isColour =
            known.find(({ name }) => name === operation.attribute)?.kind ===
            "color";
          const range = isColour ? ["#deebf7", "#08519c"] : [0.5, 1.5];
          operation.scale = { true: true, false: false, options: { range } }[
            through.scale
          ];
        }),
        hasOptions &&
          controls.params(operation, propertiesOf("scale"), "scale"),
      ];
    },
  },
  change_mark: {
    label: "Redraw",
    hint: "A mark as another type",
    start() {
      const { address, kind, properties } = usualMark();
      const isPlotted = properties.x?.encoded && properties.y?.encoded;
      const other = isPlotted ? "line" : "circle";
      return {
        op: "change_mark",
        target: address,
        mark: kind === "rect" ? other : "rect",
      };
    },
    words: (operation, controls) => [
      controls.target(operation, "target"),
      "as",
      controls.choice(
        operation,
        "mark",
        state.setup.language.marks.filter((mark) => mark !== "link"),
        () => fitParams(operation),
      ),
      controls.params(operation, propertiesOf(operation.mark)),
    ],
  },
  add_step: {
    label: "Step",
    hint: "Filter, sort or derive rows",
    start: () => ({ op: "add_step", step: "where(true)" }),
    words: (operation, controls) => [
      controls.text(operation, "step"),
      "on",
      controls.text(operation, "table", "first table"),
      "into",
      controls.text(operation, "into", "same table"),
    ],
  },
  remove_block: {
    label: "Remove",
    hint: "A block and all in it",
    start: () => ({ op: "remove_block", target: usualTarget().address }),
    words: (operation, controls) => [controls.target(operation, "target")],
  },
};

/** The controls change `operation` itself, and then call `adjust`. */
export function operationCard(operation, turn, adjust, discard) {
  const { label, words } = OPERATIONS[operation.op];
  const line = html("div.words");
  const render = () => {
    const parts = words(operation, new Controls(turn, adjust, render)).flat(
      Infinity,
    );
    fill(
      line,
      parts.map((part) =>
        typeof part === "string" ? html("span", null, part) : part,
      ),
    );
  };
  render();
  const remove = html(
    "button.quiet",
    {
      "aria-label": "Take back this operation",
      title: "Take back",
      onclick: once(discard),
    },
    icon("close"),
  );
  return html(
    "div.operation",
    { "data-op": operation.op },
    html("strong", null, label),
    line,
    remove,
  );
}
