// Brushing and zooming. d3-brush and d3-zoom keep their state in elements, which a new drawing
// replaces in the middle of a gesture; these keep it in selections.

import * as d3 from "d3";
import { clipTo, uniqueId } from "./effects.js";
import { follow } from "./pointing.js";
import { keepCurrent } from "./selections.js";

/** `begin` gets the point of the frame at which a drag starts, and gives what to do as it goes. */
export function onDrag(frame/*: Shapes*/, [width, height]/*: number[]*/, begin/*: (from: number[]) => (to: number[]) => void*/) {
  const backdrop = frame.insert("rect", ":first-child").attr("width", width).attr("height", height);
  backdrop.attr("fill", "none").attr("pointer-events", "all");
  const drag = d3.drag().container(frame.node()?.ownerSVGElement).clickDistance(2);
  drag.subject(function (event) {
    const [x, y] = d3.pointer(event.sourceEvent.touches?.[0] ?? event, this);
    return x >= 0 && x <= width && y >= 0 && y <= height ? { x, y } : null;
  });
  drag.on("start", (start) => {
    const move = begin([start.x, start.y]);
    start.on("drag", ({ x, y }/*: Point*/) => move([x, y]));
  });
  frame.call(drag);
}

/** A drag chooses a range on each scale, one from inside moves them, and a click clears them. */
export function addBrush(frame/*: Shapes*/, selection/*: Choice*/, scales/*: Record<string, Position>*/, size/*: number[]*/) {
  const sides = Object.entries(scales).map(([axis, scale]) => [scale, "xy".indexOf(axis)]/* as const*/);
  const clamp = (pixels/*: number*/, i/*: number*/) => Math.max(0, Math.min(pixels, size[i]));
  const chosenBox = () => {
    const box = size.map((length) => [0, length]);
    for (const [k, [scale, i]] of sides.entries()) box[i] = pixelsOf(scale, selection.chosen[k]);
    return box;
  };
  const rect = frame.append("rect").attr("class", "brush").attr("pointer-events", "none");
  rect.attr("fill", "#777777").attr("fill-opacity", 0.15).attr("stroke", "#777777");
  keepCurrent(rect, () => {
    const [[x, x2], [y, y2]] = chosenBox().map((ends, i) => ends.map((end) => clamp(end, i)));
    rect.attr("x", x).attr("y", y);
    rect.attr("width", x2 - x).attr("height", y2 - y);
  });
  frame.style("cursor", "crosshair").on("click.brush", () => selection.set([]));
  onDrag(frame, size, (from) => {
    const box = chosenBox();
    const moves = box.every(([low, high], i) => low < from[i] && from[i] < high);
    const shift = (by/*: number*/, i/*: number*/) => clamp(box[i][1] + Math.max(by, -box[i][0]), i) - box[i][1];
    const moved = (to/*: number[]*/, i/*: number*/) => box[i].map((end) => end + shift(to[i] - from[i], i));
    const drawn = (to/*: number[]*/, i/*: number*/) => d3.extent([from[i], clamp(to[i], i)])/* as number[]*/;
    return (to) => selection.set(sides.map(([s, i]) => valuesIn(s, (moves ? moved : drawn)(to, i))));
  });
}

export function pixelsOf(scale/*: Position*/, range/*?: Value[]*/)/*: number[]*/ {
  if (!range?.length) return [0, 0];
  if ("invert" in scale) return d3.extent(range, (value) => scale(value/* as number*/))/* as number[]*/;
  const [first = 0, last = 0] = d3.extent(range, (category) => scale(`${category.valueOf()}`));
  return [first - scale.step() / 2, last + scale.step() / 2].map((p) => p + scale.bandwidth() / 2);
}

export function valuesIn(scale/*: Position*/, [low, high]/*: number[]*/)/*: Value[]*/ {
  if ("invert" in scale) return d3.extent([low, high], (pixels) => scale.invert(pixels))/* as Value[]*/;
  return scale.domain().filter((c) => scale(c)/*!*/ + scale.bandwidth() >= low && scale(c)/*!*/ <= high);
}

/** Enter sets a brush to a row's values, and with Shift stretches it to them. */
export function brushByKeys(groups/*: Shapes*/, selection/*: Choice*/, valuesOf/*: (d: Row) => Value[]*/) {
  selection.id ??= uniqueId();
  follow(groups, selection.id, ["press"], valuesOf, (values, _, found) => {
    const stretched = (value/*: Value*/, i/*: number*/) => {
      const both = [...((found/*!*/.shiftKey && selection.chosen[i]) || []), value];
      return typeof both[0] === "string" ? both.map((v) => `${v.valueOf()}`) : d3.extent(both/* as number[]*/)/* as number[]*/;
    };
    if (values || !found) selection.set(values?.map(stretched) ?? []);
  });
}

export const zoomedEnds = /*<T,>*/(zoom/*: Choice<number | Date>*/, ends/*: T[]*/) => (zoom.chosen.length ? /*(*/zoom.chosen/* as T[])*/ : ends);

export const zoomed = /*<S extends Continuous>*/(scale/*: S*/, zoom/*: Choice<number | Date>*/) => scale.domain(zoomedEnds(zoom, scale.domain()))/* as S*/;

/** A group that hides what lies outside the frame, while that is zoomed. */
export function addZoomedGroup(frame/*: Shapes*/, zooms/*: Choice<number | Date>[]*/, sizeOf/*: (d: Row) => number[]*/)/*: Shapes*/ {
  const group = frame.append("g");
  const isZoomed = zooms.some((zoom) => zoom.chosen.length);
  return isZoomed ? group.call(clipTo, (d) => [0, 0, ...sizeOf(d)]) : group;
}

/** The wheel zooms about the pointer, a drag pans, and a double click shows all again. */
export function addZoom(frame/*: Shapes*/, zooms/*: Record<string, [Continuous, Choice<number | Date>]>*/, size/*: number[]*/) {
  const sides = Object.entries(zooms).map(([axis, pair]) => [...pair, "xy".indexOf(axis)]/* as const*/);
  const show = (endsOf/*: (scale: Continuous, i: number) => (number | Date)[]*/) => {
    const domains = sides.map(([scale, , i]) => endsOf(scale, i));
    const isApart = ([a, b]/*: (number | Date)[]*/) => Math.abs(+b - +a) > Math.abs(+a) / 1e12;
    if (domains.some((ends) => ends.length && !isApart(ends))) return;
    for (const [k, [, zoom]] of sides.entries()) zoom.chosen = domains[k];
    sides[0][1].redraw/*!*/();
  };
  const move = (from/*: (pixels: number, i: number) => number*/) => show((scale, i) => scale.range().map((end) => scale.invert(from(end, i))));
  function turnWheel(/*this: SVGGElement, */event/*: WheelEvent*/) {
    event.preventDefault();
    const at = d3.pointer(event, this);
    const factor = 2 ** (event.deltaY * (event.deltaMode ? 0.05 : event.ctrlKey ? 0.02 : 0.002));
    move((pixels, i) => at[i] + (pixels - at[i]) * factor);
  }
  frame.style("cursor", "grab").on("wheel.zoom", turnWheel, { passive: false });
  frame.on("dblclick.zoom", () => show(() => []));
  onDrag(frame, size, (from) => (to) => move((pixels, i) => pixels + from[i] - to[i]));
}
