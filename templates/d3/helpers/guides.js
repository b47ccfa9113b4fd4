// The page, headings, axes and legends. The defaults are those of a chart on a white page.

import * as d3 from "d3";
import { addText, everyNth } from "./drawing.js";
import { breakLines } from "./text.js";

/** It shrinks to fit its parent, and has the style that text inherits. */
export function createSvg(width/*: number*/, height/*: number*/, label/*: string*/, style/*: PageStyle*/ = {})/*: Shapes*/ {
  const { font = "DejaVu Sans, Verdana, sans-serif", background = "white" } = style;
  const svg = d3.create("svg").attr("width", width).attr("height", height);
  svg.attr("viewBox", [0, 0, width, height]).attr("style", "max-width: 100%; height: auto");
  svg.attr("role", "img").attr("aria-label", label);
  if (style.description) svg.append("desc").text(style.description);
  svg.attr("font-family", font).style("background-color", background/* as string*/);
  return svg.attr("font-size", 11).attr("fill", "#333333").attr("text-anchor", "middle");
}

export function addTitle(svg/*: Shapes*/, text/*: ByRow<string>*/, attributes/*: Attributes*/) {
  const style = { class: "title", fill: "#222222", "font-size": 16, "font-weight": "bold" };
  return addText(svg, text, { ...style, ...attributes });
}

export function addSubtitle(svg/*: Shapes*/, text/*: ByRow<string>*/, attributes/*: Attributes*/) {
  return addText(svg, text, { class: "subtitle", fill: "#666666", "font-size": 12, ...attributes });
}

export function addCaption(svg/*: Shapes*/, text/*: ByRow<string>*/, attributes/*: Attributes*/) {
  const style = { class: "caption", fill: "#666666", "font-size": 10, "text-anchor": "start" };
  return addText(svg, text, { ...style, ...attributes });
}

/** Text that reads upwards, or downwards if `angle` is 90. */
export function addSideText(parent/*: Shapes*/, text/*: ByRow<string>*/, { x, y, angle = -90, ...attributes }/*: Attributes & { x: number; y: number; angle?: number }*/) {
  const turn = Math.sign(angle);
  const place = { transform: `rotate(${angle})`, x: turn * y, y: -turn * x };
  return addText(parent, text, { ...place, ...attributes });
}

/** `dy` lowers the labels. `tick` and `line` are colours, or null for none. */
export function drawAxis(g/*: Shapes*/, axis/*: Axis*/, style/*: AxisStyle*/ = {}) {
  const { fill = "#555555", size = 11, dy, weight, tick = "#999999", line = "#999999" } = style;
  g.call(axis.offset(0).tickSizeInner(5).tickSizeOuter(0)).attr("font-family", null);
  g.attr("font-size", size).attr("font-weight", weight ?? null);
  g.select(".domain").attr("stroke", line);
  g.selectAll("line").attr("stroke", tick);
  const usualDy = (_/*: unknown*/, i/*: number*/, labels/*: ArrayLike<Element>*/) => (+labels[i].getAttribute("y")/*!*/ > 0 ? 9 : 3);
  g.selectAll/*<Element, unknown>*/("text").attr("fill", fill).attr("dy", dy ?? usualDy);
}

/** Wraps, cuts and thins the labels of categories as was planned. */
export function fitAxis(axis/*: d3.Axis<string>*/, fit/*: Wrapping & { every: number }*/) {
  const shown = everyNth(axis.scale(), fit.every);
  return axis.tickValues(shown).tickFormat((value) => fitLabel(value, fit));
}

export function drawGrid(axis/*: Shapes*/, end/*: "x2" | "y2"*/, length/*: number*/, { stroke = "#e6e6e6", width = 1, dash = null }/*: GridStyle*/ = {}) {
  const grid = axis.clone(true).lower().attr("class", "grid");
  grid.attr("stroke-width", width).attr("stroke-dasharray", dash);
  grid.selectAll("line").attr("stroke", stroke).attr(end, length);
  grid.selectAll("text, .domain").remove();
}

/** The entries that a legend has room for. Each begins at `x`, with its middle at `y`. */
export function placeEntries(values/*: unknown[]*/, legend/*: LegendPlan*/)/*: Row[]*/ {
  return values
    .slice(0, legend.shown)
    .map((value, index) => ({ value, index, x: entryX(index, legend), y: entryY(index, legend) }));
}

export function drawSquares(g/*: Shapes*/, entries/*: Row[]*/, color/*: (d: Row) => string*/) {
  const squares = g.selectAll().data(entries).join("rect").attr("fill", color);
  squares.attr("x", (d) => d.x).attr("y", (d) => d.y - 5.5);
  squares.attr("width", 11).attr("height", 11);
}

export function drawDots(g/*: Shapes*/, entries/*: Row[]*/, color/*: (d: Row) => string*/) {
  const dots = g.selectAll().data(entries).join("circle").attr("r", 5.5).attr("fill", color);
  dots.attr("cx", (d) => d.x + 5.5).attr("cy", (d) => d.y);
}

export function drawStrokes(g/*: Shapes*/, entries/*: Row[]*/, color/*: (d: Row) => string*/) {
  const lines = g.selectAll().data(entries).join("line").attr("stroke", color);
  lines.attr("x1", (d) => d.x).attr("x2", (d) => d.x + 11);
  lines.attr("y1", (d) => d.y).attr("y2", (d) => d.y);
  lines.attr("stroke-width", 3);
}

export function labelEntries(g/*: Shapes*/, entries/*: Row[]*/, legend/*: LegendPlan*/, { indent = 16, shift = 3, ...attributes }/*: LabelStyle*/ = {}) {
  const labels = g.append("g").attr("text-anchor", "start");
  for (const [name, value] of Object.entries(attributes)) labels.attr(name, value/* as string*/);
  labels
    .selectAll()
    .data(entries)
    .join("text")
    .attr("x", (d) => d.x + indent)
    .attr("y", (d) => d.y + shift)
    .text((d) => fitLabel(d.value, legend))
    .call(breakLines, 0.5);
  noteRest(labels, legend, { indent, shift });
}

/** Says, after the last entry, how many more there are. */
export function noteRest(g/*: Shapes*/, legend/*: LegendPlan*/, { indent = 16, shift = 3, ...attributes }/*: LabelStyle*/ = {}) {
  const [x, y] = [entryX(legend.shown, legend) + indent, entryY(legend.shown, legend) + shift];
  addText(g, legendRest(legend.rest), { x, y, "text-anchor": "start", ...attributes });
}
