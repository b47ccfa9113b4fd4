// What Observable Plot needs to draw the same picture as the other targets.

import * as Plot from "@observablehq/plot";
import * as d3 from "d3";

/** Takes back Plot's half-pixel shift on coarse screens, and leaves line breaks to `inLines`. */
export function exactly(marks) {
  const shift = globalThis.devicePixelRatio > 1 ? 0 : 0.5;
  const filled = [Plot.Area, Plot.BarX, Plot.BarY, Plot.Cell, Plot.Rect];
  for (const mark of marks.flat(Infinity)) {
    const is = (...kinds) => kinds.some((kind) => mark instanceof kind);
    if (!mark || is(...filled)) continue;
    if (is(Plot.Vector)) mark.dx = mark.dy = 0;
    if (is(Plot.Text)) mark.splitLines = (text) => [text.replace(/[ \t\r]+/g, " ")];
    if (!is(Plot.RuleY, Plot.TickY)) mark.dx -= shift;
    if (!is(Plot.RuleX, Plot.TickX)) mark.dy -= shift;
  }
  return marks;
}

/** Gives each line a <text> of its own. The first goes up by the share `rise` of the others. */
export const inLines = (rise) => (index, scales, values, dimensions, context, next) => {
  const g = next(index, scales, values, dimensions, context);
  for (const text of g.querySelectorAll("text")) {
    const lines = text.firstChild?.data?.split("\n") ?? [];
    if (lines.length < 2) continue;
    const copies = lines.map((line, i) => {
      const copy = text.cloneNode(true);
      copy.firstChild.data = line;
      copy.setAttribute("dy", `${1.2 * (i - rise * (lines.length - 1))}em`);
      return copy;
    });
    text.replaceWith(...copies);
  }
  return g;
};

/** Turns the labels of an x axis about their ends, which lie `up` above where Plot puts them. */
export function turned(angle, side, up, baseline) {
  if (!angle) return inLines(side === "top" ? 1 : 0);
  return (...context) => {
    const g = inLines(0.5)(...context);
    for (const text of g.querySelectorAll("text")) {
      const place = `${text.getAttribute("transform")} translate(0,${-up}) rotate(${angle})`;
      const anchor = angle < 0 === (side === "bottom") ? "end" : "start";
      d3.select(text).attr("transform", place).attr("y", baseline).attr("text-anchor", anchor);
    }
    return g;
  };
}

/** A layer over the whole picture, whose marks take x and y in pixels. */
export function inPixels(...marks) {
  function render(index, scales, values, { width, height }, { document }) {
    const pixels = { type: "identity", axis: null };
    const plot = Plot.plot({ width, height, margin: 0, x: pixels, y: pixels, marks });
    const layer = document.createElementNS(plot.namespaceURI, "g");
    layer.append(...plot.querySelectorAll(":scope > :not(style)"));
    return layer;
  }
  exactly(marks);
  return Plot.frame({ facet: "super", render });
}

/** A symbol for Plot.dot, from a path of absolute M, L, C and Z commands. */
export function symbolOf(path, across = 1, down = across) {
  const methods = { M: "moveTo", L: "lineTo", C: "bezierCurveTo", Z: "closePath" };
  function draw(context) {
    for (const [, command, text] of path.matchAll(/([MLCZ])([^MLCZ]*)/g)) {
      context[methods[command]](...text.split(/[ ,]/).map((n, i) => n * (i % 2 ? down : across)));
    }
  }
  return path && !path.includes("NaN") && across * down ? { draw } : undefined;
}

/** A channel whose values go through no scale. */
export const unscaled = (value) => ({ value, scale: null });

/** Rounds rects by four radii. Plot's own corners would turn over with a negative value. */
export const withCorners = (radii) => (index, scales, values, dimensions, context, next) => {
  const g = next(index, scales, values, dimensions, context);
  for (const rect of g.querySelectorAll("rect")) {
    const box = ["x", "y", "width", "height"].map((name) => +rect.getAttribute(name));
    const path = context.document.createElementNS(rect.namespaceURI, "path");
    for (const { name, value } of rect.attributes) path.setAttribute(name, value);
    path.setAttribute("d", roundedRect(...box, radii) ?? "");
    path.append(...rect.childNodes);
    rect.replaceWith(path);
  }
  return g;
};
