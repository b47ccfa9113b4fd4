// What native Plot code may need beside Plot. Each helper is one paragraph, which is copied whole.

import * as Plot from "@observablehq/plot";
import * as d3 from "d3";
import { groupBy } from "../../d3/helpers/steps.js";

export const labelWidth = (labels) => 6.5 * (d3.max(labels, (label) => `${label}`.length) ?? 0);

export const inShort = (n) => d3.format(Math.abs(n) < 1 ? "" : "~s")(n).replace("G", "B");

export const floorTo = (value, step) => Math.floor(value / step + 1e-9) * step;

export const thinned = (all, most) => all.filter((_, i) => i % Math.ceil(all.length / most) === 0);

/** Bins of a round width, `most` at most. If `closed`, the last takes in its upper end. */
export function roundBins(rows, value, { step, count, most, closed }) {
  const [low = 0, high = 0] = d3.extent(rows, value);
  const rough = (high - low) / Math.max(1, most ?? count) || 1;
  const steps = [1, 2, 5, 10].map((k) => k * 10 ** Math.floor(Math.log10(rough)));
  const round = most ? steps.find((s) => s * 1.000001 > rough) : d3.tickStep(0, rough, 1);
  const interval = step ?? round;
  const top = closed && low < high ? high - interval / 1e6 : high;
  return { value: (d) => Math.min(value(d), top), interval };
}

/** The least distance between two different values. */
export function leastGap(values) {
  return d3.min(d3.pairs(d3.sort(d3.union(values)), (a, b) => b - a));
}

/** A render transform that puts shapes side by side in their bands, by the channel `dodge`. */
export function sideBySide(axis, slots, padding = 0) {
  return (index, scales, values, dimensions, context, next) => {
    const slot = d3.scaleBand(slots, [0, scales[axis].bandwidth()]).padding(padding);
    const narrow = Object.assign(scales[axis].copy(), { bandwidth: slot.bandwidth });
    const moved = values[axis].map((start, i) => start + slot(values.dodge[i]));
    const own = [{ ...scales, [axis]: narrow }, { ...values, [axis]: moved }];
    return next(index, ...own, dimensions, context);
  };
}

/** A render transform that moves each shape by its own channels `dx` and `dy`, in pixels. */
export function nudged(index, scales, values, dimensions, context, next) {
  const moved = { ...values };
  for (const name of ["x", "x1", "x2", "y", "y1", "y2"]) {
    const by = values[`d${name[0]}`];
    if (by && values[name]) moved[name] = values[name].map((place, i) => place + by[i]);
  }
  return next(index, scales, moved, dimensions, context);
}

/** Plots as marks of another, at their `left` and `top`. Scales with one `share` get one domain. */
export function subplots(plots) {
  const draw = (options) => Plot.plot({ style: "overflow: visible", ...options, figure: false });
  const shared = plots.flatMap((plot) =>
    Object.entries(plot).flatMap(([key, o]) => (o?.share ? [[o, draw(plot).scale(key)]] : [])),
  );
  for (const scales of d3.group(shared, ([options]) => options.share).values()) {
    const domain = d3.extent(scales.flatMap(([, drawn]) => drawn?.domain ?? []));
    for (const [options] of scales) options.domain = domain;
  }
  return plots.map(({ left = 0, top = 0, ...plot }) => () => {
    const place = d3.create("svg:g").attr("transform", `translate(${left},${top})`);
    return place.call((g) => g.append(() => draw(plot))).node();
  });
}

/** Colours from a ramp, each at the middle of its share. With `spare`, more keep off its ends. */
export function shades(stops, count, spare = 0) {
  return d3.range(count).map((i) => d3.piecewise(stops)((i + (1 + spare) / 2) / (count + spare)));
}

/** Plot's swatches have no title. */
export function titleSwatches(figure, title) {
  const label = d3.select(figure).select("div").insert("span", "*").text(title);
  label.style("font-weight", "bold").style("margin-right", "1em");
}

/** Plot has no legend for `r`. */
export function sizeLegend(r, label, format = Plot.formatNumber()) {
  const values = r.invert ? d3.ticks(...d3.extent(r.domain), 4).filter((d) => d > 0) : r.domain;
  const across = 2 * (d3.max(values, r.apply) ?? 0) + 2;
  return Plot.plot({
    width: values.length * Math.max(across + 8, labelWidth(values.map(format)) + 12),
    height: across + 40,
    margin: 0,
    marginTop: 14,
    marginBottom: 26,
    x: { type: "point", domain: values, tickFormat: format, tickSize: 0, label: null },
    r,
    style: "overflow: visible",
    marks: [
      Plot.dot(values, { x: Plot.identity, r: Plot.identity, strokeWidth: 1 }),
      Plot.text([label], { frameAnchor: "top-left", dy: -13, fontWeight: "bold" }),
    ],
  });
}

/** For each group, a Gaussian kernel estimate of a column: [place, density] at even places. */
export function densities(rows, keys, column, [place, density], options = {}) {
  const known = rows.filter((d) => Number.isFinite(d[column]));
  const { extent = d3.extent(known, (d) => d[column]), steps = 50, bandwidth, counts } = options;
  const places = d3.quantize(d3.interpolate(...extent), steps + 1);
  return groupBy(known, keys).flatMap((group) => {
    const values = group.map((d) => d[column]);
    const spread = d3.deviation(values) || 1;
    const middle = (d3.quantile(values, 0.75) - d3.quantile(values, 0.25)) / 1.34 || spread;
    const h = bandwidth || 1.06 * Math.min(spread, middle) * values.length ** -0.2;
    const area = h * Math.sqrt(2 * Math.PI) * (counts ? 1 : values.length);
    const height = (at) => d3.sum(values, (v) => Math.exp(-(((at - v) / h) ** 2) / 2)) / area;
    return places.map((at) => ({ ...group[0], [place]: at, [density]: height(at) }));
  });
}

/** For each group, points on a least-squares fit of `y` on `x`, or of their logarithms. */
export function regressions(rows, keys, x, y, { logX, logY, extent, points = 2 } = {}) {
  const u = (d) => (logX ? Math.log(d[x]) : +d[x]);
  const v = (d) => (logY ? Math.log(d[y]) : d[y]);
  const known = rows.filter((d) => Number.isFinite(u(d) + v(d)));
  return groupBy(known, keys).flatMap((group) => {
    const [meanU, meanV] = [d3.mean(group, u), d3.mean(group, v)];
    const moment = (i, j) => d3.sum(group, (d) => (u(d) - meanU) ** i * (v(d) - meanV) ** j);
    const slope = moment(1, 1) / moment(2, 0);
    const r2 = (slope * moment(1, 1)) / moment(0, 2);
    const along = d3.interpolateNumber(...(extent ?? d3.extent(group, (d) => +d[x])));
    return d3.quantize(along, points).map((at) => {
      const fit = meanV + slope * (u({ [x]: at }) - meanU);
      const place = group[0][x] instanceof Date ? new Date(at) : at;
      return { ...group[0], [x]: place, [y]: logY ? Math.exp(fit) : fit, r2 };
    });
  });
}

/** A row for each group at each value of `along`. A new row has the cells of `blank`. */
export function completed(rows, keys, along, blank, also = []) {
  const places = d3.sort(d3.union(rows.map((d) => d[along]), also));
  return groupBy(rows, keys).flatMap((group) => {
    const found = d3.group(group, (d) => d[along]);
    return places.map((at) => found.get(at)?.[0] ?? { ...group[0], ...blank, [along]: at });
  });
}

/** An offset that centres each stack on zero. Plot's "center" puts the lowest point there. */
export function aboutZero(facets, starts, ends) {
  for (const stack of facets.flat()) {
    const middle = d3.sum(stack, (i) => ends[i] - starts[i]) / 2;
    for (const i of stack) [starts[i], ends[i]] = [starts[i] - middle, ends[i] - middle];
  }
}

/** An offset for shares with a sign. Plot's "normalize" moves those below zero above it. */
export function signedShares(facets, starts, ends) {
  for (const stack of facets.flat()) {
    const whole = d3.sum(stack, (i) => Math.abs(ends[i] - starts[i])) || 1;
    for (const i of stack) [starts[i], ends[i]] = [starts[i] / whole, ends[i] / whole];
  }
}
