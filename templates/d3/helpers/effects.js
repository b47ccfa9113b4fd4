// Clips, images and composites: everything that refers to an element by its id.

import * as d3 from "d3";

/** All the charts on a page share one counter. */
export function uniqueId() {
  const counter = Symbol.for("vizc.ids");
  const page = globalThis/* as Record<symbol, number>*/;
  page[counter] = (page[counter] ?? 0) + 1;
  return `chart-${page[counter]}`;
}

export const urlOf = (element/*: Shapes*/) => `url(#${element.attr("id")})`;

/** Hides what lies outside the box [x, y, x2, y2] of each group. */
export function clipTo(groups/*: Shapes*/, box/*: (d: Row) => number[]*/) {
  groups.attr("clip-path", function (d) {
    const [x, y, x2, y2] = box(d);
    const clip = d3.select(this).append("clipPath").attr("id", uniqueId);
    clip.append("path").attr("d", `M${x},${y}H${x2}V${y2}H${x}Z`);
    return urlOf(clip);
  });
}

/** Embeds a picture once. Returns the href with which a <use> stretches it over its box. */
export function defineImage(svg/*: Shapes*/, url/*: string*/, width/*: number*/, height/*: number*/) {
  const symbol = svg.append("symbol").attr("id", uniqueId).attr("overflow", "visible");
  symbol.attr("viewBox", [0, 0, width, height]).attr("preserveAspectRatio", "none");
  symbol.append("image").attr("href", url).attr("width", width).attr("height", height);
  return `#${symbol.attr("id")}`;
}

export function addFilter(parent/*: Shapes*/) {
  return parent.append("filter").attr("id", uniqueId).attr("color-interpolation-filters", "sRGB");
}

/** A function from a color to a filter that turns black into it and leaves white as it is. */
export function tintFilters(svg/*: Shapes*/) {
  const urls = new Map/*<string, string>*/();
  return (color/*: string*/) => urls.get(color) ?? urls.set(color, tintFilter(svg, color)).get(color)/*!*/;
}

export function tintFilter(svg/*: Shapes*/, color/*: string*/) {
  const filter = addFilter(svg);
  const add = (tag/*: string*/, a/*: string*/, b/*: string | null*/, result/*: string | null*/ = null) =>
    filter.append(tag).attr("in", a).attr("in2", b).attr("result", result);
  // A pixel's lightness is halfway between its greatest and its least channel.
  for (const [name, row] of Object.entries({ r: "1 0 0", g: "0 1 0", b: "0 0 1" })) {
    const gray = `${row} 0 0 `.repeat(3) + "0 0 0 0 1";
    add("feColorMatrix", "SourceGraphic", null, name).attr("values", gray);
  }
  for (const mode of ["lighten", "darken"]) {
    add("feBlend", "r", "g", "pair").attr("mode", mode);
    add("feBlend", "pair", "b", mode).attr("mode", mode);
  }
  const lightness = add("feComposite", "lighten", "darken", "lightness");
  lightness.attr("operator", "arithmetic").attr("k2", 0.5).attr("k3", 0.5);
  const { h, s, l } = d3.hsl(plainColor(color));
  const tints = d3.quantize((t) => d3.hsl(h, s, (l || 0) * (1 - t) + t).rgb(), 33);
  const transfer = add("feComponentTransfer", "lightness", null, "tinted");
  for (const channel of ["r", "g", "b"]/* as const*/) {
    const table = tints.map((tint) => (tint[channel] / 255).toFixed(3)).join(" ");
    const curve = transfer.append(`feFunc${channel.toUpperCase()}`);
    curve.attr("type", "table").attr("tableValues", table);
  }
  add("feComposite", "tinted", "SourceAlpha").attr("operator", "in");
  return urlOf(filter);
}

export function coverAll(element/*: Shapes*/) {
  element.attr("x", -1e4).attr("y", -1e4).attr("width", 2e4).attr("height", 2e4);
}

/** Puts an element into a new parent, which takes its place. */
export function wrapIn(tag/*: string*/, element/*: Element*/)/*: Shapes*/ {
  const parent = d3.create(`svg:${tag}`).node()/*!*/;
  element.replaceWith(parent);
  parent.append(element);
  return d3.select(parent);
}

/** Wraps a layer in a group that lets it show as far as `shape` is opaque. */
export function keepInside(layer/*: Element*/, shape/*: Element*/) {
  const group = wrapIn("g", layer);
  const mask = group.append("mask").attr("id", uniqueId).attr("mask-type", "alpha");
  mask.attr("maskUnits", "userSpaceOnUse").call(coverAll);
  mask.append("use").attr("href", `#${(shape.id ||= uniqueId())}`);
  return group.attr("mask", urlOf(mask));
}

/** Wraps a layer in a group that lets it show as far as `shape` is clear. */
export function keepOutside(layer/*: Element*/, shape/*: Element*/) {
  const group = keepInside(layer, shape);
  const mask = d3.select(group.node().lastChild).attr("mask-type", null);
  mask.insert("rect", "use").attr("fill", "white").call(coverAll);
  mask.select("use").attr("filter", colorMatrix(group, "0 ".repeat(18) + "1 0"));
  return group;
}

export function colorMatrix(parent/*: Shapes*/, values/*: string*/) {
  const filter = addFilter(parent).attr("filterUnits", "userSpaceOnUse").call(coverAll);
  filter.append("feColorMatrix").attr("values", values);
  return urlOf(filter);
}

/** Porter-Duff "in", for a group of two layers. */
export function combineIn(/*this: Element*/) {
  const [backdrop, source] = this.children;
  wrapIn("defs", backdrop);
  keepInside(source, backdrop);
}

/** Porter-Duff "out", for a group of two layers. */
export function combineOut(/*this: Element*/) {
  const [backdrop, source] = this.children;
  wrapIn("defs", backdrop);
  keepOutside(source, backdrop);
}

/** Porter-Duff "atop", for a group of two layers. Adding the parts leaves no seam between them. */
export function combineAtop(/*this: Element*/) {
  const [backdrop, source] = this.children;
  keepOutside(backdrop, source);
  keepInside(source, backdrop).style("mix-blend-mode", "plus-lighter");
}

/** Porter-Duff "xor", for a group of two layers. Adding the parts leaves no seam between them. */
export function combineXor(/*this: Element*/) {
  const [backdrop, source] = this.children;
  keepOutside(backdrop, source);
  keepOutside(source, backdrop).style("mix-blend-mode", "plus-lighter");
}

/** Wraps a layer in a group that keeps its colors and makes them opaque. */
export function makeOpaque(layer/*: Element*/) {
  const group = wrapIn("g", layer);
  return group.attr("filter", colorMatrix(group, "1 0 0 0 0 0 ".repeat(3) + "255 0"));
}

/** Porter-Duff "atop" with a blend mode, for a group of two layers. */
export function blendAtop(mode/*: string*/) {
  return function (/*this: Element*/) {
    const [backdrop, source] = this.children;
    makeOpaque(backdrop);
    wrapIn("g", source).style("mix-blend-mode", mode);
    keepInside(this, backdrop);
  };
}

/** Porter-Duff "in" with a blend mode, for a group of two layers. */
export function blendIn(mode/*: string*/) {
  return function (/*this: Element*/) {
    const [backdrop, source] = this.children;
    makeOpaque(backdrop);
    makeOpaque(source).style("mix-blend-mode", mode);
    keepInside(keepInside(this, backdrop).node(), source);
  };
}
