// Charts as they are commonly written by hand in D3.
import * as d3 from "d3";

export default function chart([{ name, rows, bins, width, height, grid }]) {
  const [w, h] = [width - 170, height - 90];
  const svg = d3.create("svg").attr("width", width).attr("height", height);
  svg.append("style").text(".mark { fill: #4c8c6a } .grid line { stroke: #ddd }");
  svg.append("text").attr("x", 60).attr("y", 22).attr("font-size", 16).text("Seeded");
  const plot = svg.append("g").attr("transform", "translate(60,40)");
  const add = (tag, data = rows) => plot.append("g").selectAll().data(data).join(tag);
  const names = [...new Set(rows.map((d) => d.series))].filter(Boolean);
  const colour = d3.scaleOrdinal(names, d3.schemeSet2);
  const keys = add("g", names).attr("transform", (d, i) => `translate(${w + 20},${18 * i})`);
  keys.append("rect").attr("width", 12).attr("height", 12).attr("fill", colour);
  keys.append("text").attr("x", 17).attr("y", 10).attr("font-size", 11).text(String);

  if (name === "pie") {
    const arc = d3.arc().innerRadius(h / 4).outerRadius(h / 2).padAngle(0.02);
    add("path", d3.pie().value((d) => d.y)(rows))
      .attr("transform", `translate(${w / 2},${h / 2})`)
      .attr("d", arc)
      .attr("fill", (d) => colour(d.data.series));
    return svg.node();
  }

  const dated = /^\d{4}-/.test(rows[0].x);
  if (dated) rows = rows.map((d) => ({ ...d, x: new Date(d.x) }));
  if (name.startsWith("stacked")) {
    for (const pile of d3.group(rows, (d) => d.x).values()) {
      pile.reduce((sum, d) => (d.top = (d.foot = sum) + d.y), 0);
    }
  }
  const scale = (key, range, zero) => {
    const values = rows.map((d) => (key === "y" ? (d.top ?? d.y) : d.x));
    if (typeof values[0] === "string") return d3.scaleBand(values, range.sort(d3.ascending)).padding(0.15);
    if (key === "x" && dated) return d3.scaleUtc(d3.extent(values), range);
    if (key === "x" && bins) return d3.scaleLinear(d3.extent(bins), range);
    const make = name === "log" && key === "x" ? d3.scaleLog : d3.scaleLinear;
    return make(d3.extent(zero ? [0, ...values] : values), range).nice();
  };
  const x = scale("x", [0, w], name === "across");
  const y = scale("y", [h, 0], /bars|area|histogram|grouped|negative|layers/.test(name));
  const middle = (s, v) => s(v) + (s.bandwidth?.() ?? 0) / 2;
  if (grid) {
    plot.append("g").attr("class", "grid").call(d3.axisLeft(y).tickSize(-w).tickFormat(""))
      .select(".domain").remove();
  }
  plot.append("g").attr("transform", `translate(0,${h})`).call(d3.axisBottom(x).ticks(6));
  plot.append("g").call(d3.axisLeft(y));
  const paint = (marks) =>
    names.length ? marks.attr("fill", (d) => colour(d.series)) : marks.attr("class", "mark");
  const boxes = (data, left, right, top, bottom) =>
    add("rect", data)
      .attr("transform", (d) => `translate(${left(d)},${Math.min(top(d), bottom(d))})`)
      .attr("width", (d) => right(d) - left(d))
      .attr("height", (d) => Math.abs(bottom(d) - top(d)));
  const bars = (data, left = (d) => x(d.x), breadth = x.bandwidth()) =>
    paint(boxes(data, left, (d) => left(d) + breadth, (d) => y(d.top ?? d.y), (d) => y(d.foot ?? 0)));
  const curve = { curve: d3.curveMonotoneX, spline: d3.curveBasis, steps: d3.curveStep }[name];
  const lines = (data) =>
    add("path", d3.groups(data, (d) => d.series))
      .attr("d", ([, line]) => d3.line((d) => middle(x, d.x), (d) => y(d.y)).curve(curve ?? d3.curveLinear)(line))
      .attr("fill", "none")
      .attr("stroke", ([series]) => (series ? colour(series) : "crimson"));

  if (name === "grouped") {
    const inner = d3.scaleBand(names, [0, x.bandwidth()]).padding(0.05);
    bars(rows, (d) => x(d.x) + inner(d.series), inner.bandwidth());
  } else if (name === "layers") {
    bars(rows.filter((d) => !d.line));
    lines(rows.filter((d) => d.line));
  } else if (name === "across") {
    paint(boxes(rows, () => 0, (d) => x(d.x), (d) => y(d.y), (d) => y(d.y) + y.bandwidth()));
  } else if (name === "histogram") {
    paint(boxes(rows, (d) => x(d.x) + 1, (d) => x(d.end), (d) => y(d.y), () => h));
  } else if (name === "heatmap") {
    const shade = d3.scaleSequential([0, 100], d3.interpolateViridis);
    boxes(rows, (d) => x(d.x), (d) => x(d.x) + x.bandwidth(), (d) => y(d.y), (d) => y(d.y) + y.bandwidth())
      .attr("fill", (d) => shade(d.shade));
    const bar = plot.append("g").attr("transform", `translate(${w + 30},0)`);
    bar.selectAll().data(d3.range(100)).join("rect").attr("y", (d) => 198 - 2 * d)
      .attr("x", -12).attr("width", 12).attr("height", 2).attr("fill", (d) => shade(d + 0.5));
    bar.append("g").call(d3.axisRight(d3.scaleLinear([0, 100], [200, 0])).ticks(5));
  } else if (/bars|negative/.test(name)) {
    bars(rows);
  } else if (/area/.test(name)) {
    add("path", d3.groups(rows, (d) => d.series))
      .attr("d", ([, area]) => d3.area((d) => x(d.x), (d) => y(d.foot ?? 0), (d) => y(d.top ?? d.y))(area))
      .attr("fill", ([series]) => (series ? colour(series) : "tan"));
  } else if (/scatter|log|bubble|strip/.test(name)) {
    paint(add("circle"))
      .attr("transform", (d) => `translate(${x(d.x)},${middle(y, d.y)})`)
      .attr("r", (d) => Math.sqrt(d.size ?? 12));
  } else {
    lines(rows);
  }
  return svg.node();
}
