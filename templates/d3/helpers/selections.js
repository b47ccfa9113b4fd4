// What a reader has chosen, and how the picture and the page learn of it.

import { readTable } from "./arguments.js";

export const SOURCE = Symbol("the caller's row");

/** Each row remembers the caller's row that it was read from. */
export function readTraced(tables/*: Record<string, unknown>*/, name/*: string*/, readers/*: Readers*/) {
  return readTable(tables, name, readers, (row) => ({ [SOURCE]: row }));
}

/** Holds what is `chosen`. A row's values are selected if they pass the `test`, or nothing is. */
export function createSelection/*<T>*/(chosen/*: readonly T[] | undefined*/, test/*?: (chosen: readonly T[], values: Value[]) => boolean*/) {
  const selection/*: Choice<T>*/ = {
    chosen: chosen ?? [],
    has: (...values) => !selection.chosen.length || test/*!*/(selection.chosen, values),
    set(next) {
      if (JSON.stringify(next) === JSON.stringify(selection.chosen)) return;
      selection.chosen = next;
      (selection.redraw ?? selection.restyle)/*!*/();
    },
  };
  return selection;
}

/** A number or a date is also the text that stands for it on a scale of categories. */
export function isSame(a/*: Value*/, b/*: Value*/) {
  const [one, other] = [a?.valueOf(), b?.valueOf()];
  return typeof one === typeof other ? Object.is(one, other) : `${one}` === `${other}`;
}

export const isKey = (key/*: Value[]*/, values/*: Value[]*/) => values.every((value, i) => isSame(value, key[i]));

/** Chooses keys. Each is a value, or a list of them. */
export function selectKeys(keys/*?: Chosen*/) {
  const lists = keys?.map((key) => [key].flat()/* as Value[]*/);
  return createSelection(lists, (chosen, values) => chosen.some((key) => isKey(key, values)));
}

/** Chooses a range for each axis: two ends, or a list of categories. */
export function selectRanges(ranges/*?: Chosen*/) {
  const isIn = (range/*: Value[]*/, value/*: Value*/) =>
    typeof range[0] === "string"
      ? range.some((category) => isSame(category, value))
      : range[0] <= value && value <= range[1];
  const lists = /*(*/ranges?.length && !Array.isArray(ranges[0]) ? [ranges] : ranges/*) as Value[][] | undefined*/;
  return createSelection(lists, (chosen, values) => values.every((v, i) => isIn(chosen[i], v)));
}

/** The caller's own rows, where the chart's come from those one by one. */
export function chosenRows(rows/*: Row[]*/, selection/*: Choice*/, valuesOf/*: (d: Row) => Value[]*/)/*: Row[]*/ {
  const chosen = selection.chosen.length ? rows.filter((d) => selection.has(...valuesOf(d))) : [];
  return [...new Set(chosen.map((d) => /*(*/d/* as Record<symbol, Row>)*/[SOURCE] ?? d))];
}

/** Runs `update` now, and whenever a selection changes without a new drawing. */
export function keepCurrent(elements/*: Shapes*/, update/*: () => void*/) {
  const svg/*: Picture | undefined*/ = elements.node()?.ownerSVGElement;
  if (svg) svg.updates = [...(svg.updates ?? []), update];
  update();
}

/** As `attr`, for a value that follows a selection. Only shapes that change are touched. */
export function liveAttr(shapes/*: Shapes*/, name/*: string*/, value/*: (datum: Row[string]) => unknown*/) {
  const groups = new Set(shapes.nodes().map((shape) => shape.parentNode));
  keepCurrent(shapes, () => {
    for (const group of groups) {
      for (let shape = group.firstChild; shape; shape = shape.nextSibling) {
        const next = String(value(shape.__data__));
        if (shape.getAttribute(name) !== next) shape.setAttribute(name, next);
      }
    }
  });
}

export function redrawOn(svg/*: Shapes*/, selections/*: Choice<unknown>[]*/, draw/*: () => void*/) {
  const redraw = () => {
    svg.property("updates", []).selectChildren(":not(desc)").remove();
    draw();
  };
  for (const selection of selections) selection.redraw = redraw;
  draw();
}

/**
 * Keeps the chosen rows in `svg.value`, and sends `input` when they change. `svg.state` has the
 * options that would draw the chart as it is.
 */
export function publish(svg/*: Shapes*/, selections/*: Record<string, Choice<unknown>>*/, rowsByName/*: () => Record<string, Row[]>*/) {
  const tell = () => {
    const [before, value] = [svg.property("value"), rowsByName()];
    const state = Object.entries(selections).map(([name, { chosen }]) => [name, chosen]);
    svg.property("value", value).property("state", Object.fromEntries(state));
    const differ = (a/*: Row[]*/, b/*: Row[]*/) => a.length !== b.length || a.some((row, i) => row !== b[i]);
    if (before && Object.keys(value).some((name) => differ(value[name], before[name]))) {
      svg.dispatch("input", { bubbles: true }/* as d3.CustomEventParameters*/);
    }
  };
  for (const selection of Object.values(selections)) {
    selection.restyle = () => {
      for (const update of svg.property("updates") ?? []) update();
      tell();
    };
  }
  tell();
}
