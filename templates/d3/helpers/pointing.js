// Finding the row that a reader points at, with the pointer or the keys.

import * as d3 from "d3";
import { uniqueId } from "./effects.js";
import { isKey, keepCurrent } from "./selections.js";

/**
 * On these `events`, `listen` gets what `read` makes of the row in question, or undefined. The keys
 * send "step" and "press". Groups that follow under one `name` share a listener.
 */
export function follow/*<T>*/(groups/*: Shapes*/, name/*: string*/, events/*: string[]*/, read/*: (d: Row) => T*/, listen/*: (read: T | undefined, event: PointerEvent, found?: Found) => void*/) {
  if (groups.empty()) return;
  groups.classed("interactive", true).attr("pointer-events", "all");
  for (const group of groups) group.readers = { ...group.readers, [name]: read };
  const svg = d3.select(groups.node().ownerSVGElement).call(addKeys);
  svg.on(events.map((type) => `${type}.${name}`).join(" "), (event) => {
    const found/*: Found | undefined*/ = event instanceof CustomEvent ? event.detail : rowAt(event, name);
    const read = found?.shape.closest/*<Layer>*/(".interactive")/*!*/.readers[name];
    listen(read?.(found/*!*/.row)/* as T | undefined*/, event, found);
  });
}

/** The shape and the row under the pointer; or else the nearest row of a line. */
export function rowAt(event/*: PointerEvent*/, name/*: string*/)/*: Found | undefined*/ {
  const { currentTarget: svg, clientX, clientY } = event/* as PointerEvent & { currentTarget: Picture }*/;
  if (event.type === "pointerleave") return undefined;
  const groupOf = (element/*: Element*/) => element.parentElement?.closest/*<Layer>*/(".interactive");
  const answers = (element/*: Element*/) => svg.contains(element) && groupOf(element)?.readers?.[name];
  const shape = /*(*/answers(event.target/* as Element*/)
    ? event.target
    : /*(*/svg.getRootNode()/* as Document)*/.elementsFromPoint?.(clientX, clientY).find(answers)/*) as Shape | undefined*/;
  if (shape && !groupOf(shape)/*!*/.nearest) return { shape, row: shape.__data__ };
  const lines = [...svg.querySelectorAll/*<Layer>*/(".interactive")].filter((group) => group.nearest);
  const near = lines.flatMap((group) => (group.readers[name] ? group.nearest/*!*/(event) : []));
  const inside = near.filter((found) => found.shape === shape && found.isFilled);
  return d3.least(inside.length ? inside : near, (found) => found.distance);
}

/** Each line offers the row that is nearest `along` an axis, within a plot of some `size`. */
export function byNearestRow(groups/*: Shapes*/, pointOf/*: (d: Row) => number[]*/, { along, size }/*: { along?: "x" | "y"; size?: number[] }*/) {
  for (const group of groups) {
    group.pointOf = pointOf;
    group.nearest = (event/*: PointerEvent*/) => {
      const at = d3.pointer(event, group);
      if (size?.some((length, i) => at[i] < -8 || at[i] > length + 8)) return [];
      const away = (row/*: Row*/) => pointOf(row).map((pixels, i) => Math.abs(pixels - at[i]));
      const apart = (row/*: Row*/) => Math.hypot(...away(row));
      const gap = (row/*: Row*/) => (along ? away(row)["xy".indexOf(along)] + apart(row) / 1e3 : apart(row));
      const isFilled = group.getAttribute("fill") !== "none";
      return [...group.children].flatMap((shape) => {
        const row = d3.least/*<Row>*/(shape.__data__, gap);
        const isNear = row && (size || apart(row) < 40 || shape === event.target);
        return isNear ? [{ shape, row, isFilled, distance: apart(row) }] : [];
      });
    };
  }
}

/** One stop for Tab. Arrow keys go from row to row, Enter or Space chooses, and Escape clears. */
export function addKeys(svg/*: Shapes*/) {
  const node/*: Picture*/ = svg.node();
  const moves/*: Record<string, number>*/ = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1, Home: -1e9, End: 1e9 };
  const stops = () =>
    [...node.querySelectorAll(".interactive")].flatMap((group) => {
      const shapes = [...group.querySelectorAll/*<Shape>*/(":not(title)")].filter((shape) => shape.__data__);
      const rows = shapes.flatMap((shape) => [shape.__data__].flat().map((row/*: Row*/) => [row, shape]/* as const*/));
      return Array.from(new Map(rows), ([row, shape]) => ({ shape, row }));
    });
  const goTo = (stop/*?: Found*/) => {
    node.outlined?.style.removeProperty("outline");
    node.outlined = stop?.shape;
    node.outlined?.style.setProperty("outline", "2px solid Highlight");
    svg.dispatch("step", { detail: stop }/* as d3.CustomEventParameters*/);
  };
  svg.attr("tabindex", 0).on("blur.keys", () => node.outlined && goTo());
  svg.on("focus.keys", () => {
    const byKeys = node.matches(":focus-visible");
    svg.style("outline", byKeys ? "" : "none");
    if (byKeys) goTo(stops()[node.stop ?? 0]);
  });
  svg.on("keydown.keys", (event/*: KeyboardEvent*/) => {
    if (event.altKey || event.ctrlKey || event.metaKey) return; // These are the browser's.
    const { key, shiftKey } = event;
    if (!(key in moves || ["Enter", " ", "Escape"].includes(key))) return;
    event.preventDefault();
    const all = stops();
    node.stop = Math.max(0, Math.min((node.stop ?? 0) + (moves[key] ?? 0), all.length - 1));
    const detail = key === "Escape" ? undefined : { ...all[node.stop], shiftKey };
    if (!(key in moves) && all.length) svg.dispatch("press", { detail }/* as d3.CustomEventParameters*/);
    goTo(detail && stops()[node.stop]);
  });
}

/** Until the pointer comes, a shape has a <title>, which also serves in a saved picture. */
export function addTooltip(shapes/*: Shapes*/, textOf/*: (d: Row) => string*/) {
  const single = shapes.datum((d) => d ?? {}).filter((d) => !Array.isArray(d));
  single.append("title").text(textOf);
  const groups = d3.selectAll(new Set(shapes.nodes().map((shape) => shape.parentNode)));
  const events = ["pointermove", "pointerdown", "pointerleave", "step"];
  follow(groups, "tooltip", events, textOf, (text, event, found) => {
    const svg = d3.select(event.currentTarget/* as Picture*/);
    found?.shape.querySelector("title")?.remove();
    const group = text === undefined ? undefined : found/*!*/.shape.closest/*<Layer>*/(".interactive");
    const point = group?.pointOf && new DOMPoint(...group.pointOf(found/*!*/.row));
    const onScreen = point?.matrixTransform(group/*!*/.getScreenCTM()/*!*/);
    const inSvg = onScreen?.matrixTransform(svg.node()/*!*/.getScreenCTM()/*!*/.inverse());
    const rings = svg.selectAll(".tooltip-point").data(inSvg ? [inSvg] : []);
    const ring = rings.join("circle").attr("class", "tooltip-point").attr("pointer-events", "none");
    ring.attr("cx", (d) => d.x).attr("cy", (d) => d.y).attr("r", 4).attr("stroke", "white");
    const box = group && event.type === "step" && found/*!*/.shape.getBoundingClientRect();
    const at = box ? { x: box.x + box.width / 2, y: box.y + box.height / 2 } : event;
    showTooltip(svg.node()/*!*/, text, onScreen ?? at);
  });
}

/** Beside a point of the window, and within it. A style sheet can restyle `.chart-tooltip`. */
export function showTooltip(svg/*: Picture*/, text/*: string | undefined*/, { x, y }/*: Point*/) {
  svg.tooltip ??= d3.create("div").attr("id", uniqueId).attr("class", "chart-tooltip");
  const tip = svg.tooltip.attr("role", "tooltip").attr("aria-live", "polite");
  const hide = () => tip.remove() && svg.removeAttribute("aria-describedby");
  if (text === undefined) return hide();
  if (!tip.node().isConnected) (svg.closest("dialog") ?? document.body).append(tip.node());
  // A chart that is taken off the page gets no more events.
  d3.select(window).on("pointerover.tooltip", () => svg.isConnected || hide());
  svg.setAttribute("aria-describedby", tip.attr("id"));
  const look = `position: fixed; z-index: 2147483647; pointer-events: none; padding: 4px 8px;
    width: max-content; max-width: 320px; white-space: pre-line; font: 12px/1.4 sans-serif;
    color: #222; background: white; border: 1px solid #bbb; border-radius: 4px`;
  const { offsetWidth: width, offsetHeight: height } = tip.attr("style", look).text(text).node();
  const fit = (at/*: number*/, size/*: number*/, room/*: number*/) => Math.max(0, at + 12 + size > room ? at - 12 - size : at + 12);
  tip.style("left", `${fit(x, width, innerWidth)}px`);
  tip.style("top", `${fit(y, height, innerHeight)}px`);
}

/** The choice outlasts a small gap between shapes, so that crowded marks do not flicker. */
export function pickOnHover(groups/*: Shapes*/, selection/*: Choice*/, keyIn/*: (d: Row) => Value[]*/) {
  selection.id ??= uniqueId();
  const events = ["pointermove", "pointerleave", "step"];
  follow(groups, selection.id, events, keyIn, (key, { type, x, y }) => {
    if (key) selection.at = { x, y };
    const isNear = selection.at && Math.hypot(x - selection.at.x, y - selection.at.y) < 12;
    if (key || !isNear || type !== "pointermove") selection.set(key ? [key] : []);
  });
}

/** A second click takes the choice back, and so does one beside the marks. Shift adds to it. */
export function pickOnClick(groups/*: Shapes*/, selection/*: Choice*/, keyIn/*: (d: Row) => Value[]*/) {
  selection.id ??= uniqueId();
  groups.style("cursor", "pointer");
  follow(groups, selection.id, ["click", "press"], keyIn, (key, event, found) => {
    if (!key) return found || isOnMark(event) || selection.set([]);
    const others = selection.chosen.filter((chosen) => !isKey(chosen, key));
    const wasChosen = others.length < selection.chosen.length;
    if (event.shiftKey || found/*!*/.shiftKey) selection.set(wasChosen ? others : [...others, key]);
    else selection.set(wasChosen && !others.length ? [] : [key]);
  });
}

export const isOnMark = (event/*: Event*/) => /*(*/event.target/* as Element)*/.closest(".interactive[style*=cursor]");

/** Entries that are not chosen are faint. */
export function pickEntries(legend/*: Shapes*/, selection/*: Choice*/, keyIn/*: (d: Row) => Value[]*/) {
  const entries = legend.selectAll/*<Element, Row>*/("*").filter((d) => Boolean(d));
  legend.call(pickOnClick, selection, (d) => d && keyIn(d));
  keepCurrent(legend, () => entries.attr("opacity", (d) => (selection.has(...keyIn(d)) ? 1 : 0.3)));
}
