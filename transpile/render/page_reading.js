// Reads panels from Vega's scenegraph and from Plot's DOM. See page_reading.py for the result.

import * as d3 from "d3";

const SHAPES = "rect, circle, line, path";
const PAINT = ["fill", "fill-opacity", "stroke", "stroke-opacity", "stroke-width"];
const PLOT_GUIDES = /^(f?[xy]-(axis|grid)|frame$|tip$|crosshair)/;

const shares = (count, low, high) =>
  Array.from({ length: count }, (_, i) => low + ((high - low) * i) / (count - 1));

function origin(element) {
  const { e, f } = element.getScreenCTM();
  return [e, f];
}

function opacity(element) {
  const own = Number(getComputedStyle(element).opacity);
  return element.parentElement instanceof SVGElement ? own * opacity(element.parentElement) : own;
}

// A copy that needs neither its ancestors nor a style sheet.
function shape(element) {
  const [copy, style] = [element.cloneNode(), getComputedStyle(element)];
  const { a, b, c, d, e, f } = element.getScreenCTM();
  for (const name of ["style", "aria-label"]) copy.removeAttribute(name);
  for (const name of PAINT) copy.setAttribute(name, style.getPropertyValue(name));
  copy.setAttribute("opacity", opacity(element));
  copy.setAttribute("transform", `matrix(${[a, b, c, d, e, f]})`);
  return copy.outerHTML;
}

function words(element) {
  const lines = Array.from(element.childNodes).filter((node) => node.nodeName !== "title");
  return lines.map((node) => node.textContent).join(" ");
}

function label(element, anchor) {
  const { fill, fillOpacity } = getComputedStyle(element);
  return { text: words(element), anchor, fill, opacity: fillOpacity * opacity(element) };
}

function allWords(root) {
  const inHtml = Array.from(root.querySelectorAll("h2, h3, figcaption, span"), (e) => e.textContent);
  return [...Array.from(root.querySelectorAll("text"), words), ...inHtml];
}

// A scale in local time is given what the clock shows.
function number(value, type) {
  if (type !== "time") return Number(value);
  return Number(value) - new Date(Number(value)).getTimezoneOffset() * 60000;
}

function ruler({ type, domain, range, bandwidth, apply, invert }, offset) {
  if (["band", "point", "ordinal"].includes(type)) {
    const pixels = domain.map((value) => offset + apply(value) + (bandwidth ?? 0) / 2);
    const numeric = domain.every((value) => typeof value === "number" || value instanceof Date);
    return { names: domain.map(String), pixels, values: numeric ? domain.map(Number) : [] };
  }
  const values = shares(769, -1, 2).map((t) => invert(range[0] + t * (range.at(-1) - range[0])));
  return {
    pixels: values.map((value) => offset + apply(value)),
    values: values.map((value) => number(value, type)),
  };
}

function addColours(reading, { type, domain, apply }) {
  const hex = (value) => d3.color(apply(value))?.formatHex8();
  if (type === "ordinal") {
    reading.keys.push(...domain.map((value) => [String(value), hex(value)]));
  } else if (domain.length > 1) {
    const [low, high] = d3.extent(domain, Number);
    const spread = low > 0 ? (t) => low * (high / low) ** t : (t) => low + t * (high - low);
    const values = shares(1024, 0, 1).map(spread);
    reading.ramps.push({ values, colours: values.map(hex) });
  }
}

const panelAt = (box) => ({ box, shapes: [], labels: [], rulers: {} });

function vegaScale(scale) {
  const [domain, range, bandwidth] = [scale.domain(), scale.range?.(), scale.bandwidth?.()];
  return { type: scale.type, domain, range, bandwidth, apply: scale, invert: scale.invert };
}

// The names of the scales that a mark, or a group around it, uses for some channels.
function scaleNames(definitions, channels) {
  const rules = definitions.map(({ encode }) => channels.map((channel) => encode?.update?.[channel]));
  const found = JSON.stringify(rules).matchAll(/"scale":"([^"]+)"|scale\(\\?["']([^"'\\]+)/g);
  return Array.from(found, (match) => match[1] ?? match[2]);
}

const VEGA_CHANNELS = {
  x: ["x", "x2", "xc"],
  y: ["y", "y2", "yc"],
  radius: ["outerRadius", "innerRadius", "radius"],
};

export async function readVega(spec) {
  const [errors, log] = [[], console.error];
  console.error = (...parts) => errors.push(parts.at(-1));
  const holder = document.createElement("div");
  document.body.replaceChildren(holder);
  const options = { mode: "vega-lite", renderer: "svg", actions: false, tooltip: false };
  const { view, vgSpec, finalize } = await window.vegaEmbed(holder, spec, options).finally(() => {
    console.error = log;
  });
  try {
    if (errors.length) throw errors[0];
    const reading = { panels: [], keys: [], ramps: [], words: allWords(holder) };
    const state = { reading, seen: new Set(), panels: new Map() };
    readGroup(view.scenegraph().root.items[0], [vgSpec], state);
    return reading;
  } finally {
    finalize();
  }
}

// The groups that Vega-Lite makes for each line or pile lie within a panel, which is their `owner`.
function readGroup(group, definitions, state, owner = group) {
  for (const mark of group.items) {
    const isIt = ({ name, type }) => (name ? name === mark.name : !mark.name && type === mark.marktype);
    const own = definitions[0].marks?.find(isIt);
    if (!own || !["mark", "scope", "cell"].includes(mark.role)) continue;
    if (mark.marktype !== "group") {
      readMark(mark, [own, ...definitions], owner, state);
    } else if (/^(.*_)?cell$|_group$/.test(mark.name ?? "")) {
      for (const item of mark.items) readGroup(item, [own], state);
    } else {
      for (const item of mark.items) readGroup(item, [own, ...definitions], state, owner);
    }
  }
}

function readMark(mark, definitions, owner, state) {
  const [left, top] = origin(owner._svg);
  if (!state.panels.has(owner)) {
    const panel = panelAt([left, top, left + owner.width, top + owner.height]);
    state.panels.set(owner, { panel, scales: new Set() });
    state.reading.panels.push(panel);
  }
  const { panel, scales } = state.panels.get(owner);
  const used = (channels, seen) =>
    scaleNames(definitions, channels)
      .map((name) => mark.group.context.scales[name]?.value)
      .filter((scale) => scale && !seen.has(scale) && seen.add(scale))
      .map(vegaScale);
  for (const [name, channels] of Object.entries(VEGA_CHANNELS)) {
    const rulers = used(channels, scales).map((s) => ruler(s, { x: left, y: top }[name] ?? 0));
    panel.rulers[name] = [...(panel.rulers[name] ?? []), ...rulers];
  }
  for (const scale of used(["fill", "stroke"], state.seen)) addColours(state.reading, scale);
  const whole = ["line", "area", "trail"].includes(mark.marktype);
  for (const item of whole ? mark.items.slice(0, 1) : mark.items) {
    if (!item._svg) continue;
    const [x, y] = origin(item._svg.parentNode);
    if (mark.marktype === "arc") panel.centre = [x + item.x, y + item.y];
    if (mark.marktype !== "text") {
      panel.shapes.push(shape(item._svg));
    } else if (!item.stroke) {
      const [radius, theta] = [item.radius ?? 0, item.theta ?? 0];
      const [across, down] = [radius * Math.sin(theta), -radius * Math.cos(theta)];
      panel.labels.push(label(item._svg, [x + (item.x ?? 0) + across, y + (item.y ?? 0) + down]));
    }
  }
}

export function readPlot(node) {
  document.body.replaceChildren(node);
  const reading = { panels: [], keys: [], ramps: [], words: allWords(document.body) };
  for (const plot of document.body.querySelectorAll("figure, svg")) {
    const isLegend = plot.matches("figure > svg:not(:last-of-type), figure > div svg");
    if (typeof plot.scale !== "function" || isLegend) continue;
    const svg = plot.matches("svg") ? plot : Array.from(plot.querySelectorAll(":scope > svg")).at(-1);
    if (plot.scale("color")) addColours(reading, plot.scale("color"));
    reading.panels.push(...plotPanels(svg, plot.scale));
  }
  return reading;
}

function plotPanels(svg, scale) {
  const panels = new Map();
  const faceted = scale("fx") || scale("fy");
  const marks = Array.from(svg.querySelectorAll("g[aria-label]")).filter(
    (g) => !PLOT_GUIDES.test(g.ariaLabel) && g.ownerSVGElement === svg,
  );
  for (const mark of marks) {
    for (const part of faceted ? mark.children : [mark]) {
      const facet = faceted ? part.__data__ : {};
      if (!facet) continue;
      if (!panels.has(facet)) panels.set(facet, plotPanel(svg, scale, facet));
      const panel = panels.get(facet);
      const shapes = Array.from(part.querySelectorAll(SHAPES)).filter((e) => !e.closest("marker, clipPath"));
      panel.shapes.push(...shapes.map(shape));
      panel.labels.push(...Array.from(part.querySelectorAll("text"), (e) => label(e, origin(e))));
    }
  }
  return panels.values();
}

function plotPanel(svg, scale, facet) {
  const [panel, corner] = [panelAt([]), origin(svg)];
  const size = [svg.width.baseVal.value, svg.height.baseVal.value];
  panel.facet = ["x", "y"].map((name, i) => {
    const [own, cells] = [scale(name), scale(`f${name}`)];
    const offset = corner[i] + (cells ? cells.apply(facet[name]) - cells.range[0] : 0);
    const whole = cells ? [cells.range[0], cells.range[0] + cells.bandwidth] : [0, size[i]];
    [panel.box[i], panel.box[i + 2]] = d3.extent(own?.range ?? whole, (end) => offset + end);
    panel.rulers[name] = own?.invert || own?.domain ? [ruler(own, offset)] : [];
    return cells ? String(facet[name]) : null;
  });
  return panel;
}
