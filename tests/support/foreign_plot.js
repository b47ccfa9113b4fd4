// Charts in Observable Plot. Its legends are HTML, so names are written with text marks.
import * as Plot from "@observablehq/plot";

export default function chart([{ name, rows, width, height, grid }]) {
  const dated = /^\d{4}-/.test(rows[0].x);
  if (dated) rows = rows.map((d) => ({ ...d, x: new Date(d.x) }));
  const names = [...new Set(rows.map((d) => d.series))].filter(Boolean);
  const colour = names.length ? "series" : "teal";
  const at = { x: "x", y: "y" };
  const curve = { curve: "catmull-rom", spline: "basis", steps: "step-after" }[name];
  const marks = {
    across: () => Plot.barX(rows, { ...at, fill: colour }),
    histogram: () => Plot.rectY(rows, { x1: "x", x2: "end", y: "y", insetLeft: 1, fill: colour }),
    grouped: () => Plot.barY(rows, { fx: "x", x: "series", y: "y", fill: colour }),
    layers: () => [
      Plot.barY(rows.filter((d) => !d.line), { ...at, fill: colour }),
      Plot.line(rows.filter((d) => d.line), { ...at, stroke: "crimson" }),
    ],
    heatmap: () => [Plot.cell(rows, { ...at, fill: "shade" }), Plot.text(rows, { ...at, text: "shade" })],
    strip: () => Plot.tickX(rows, at),
    bubble: () => Plot.dot(rows, { ...at, r: "size" }),
  }[name]?.() ??
    (/bars|negative/.test(name) ? [Plot.barY(rows, { ...at, fill: colour }), Plot.ruleY([0])]
    : /area/.test(name) ? Plot.areaY(rows, { ...at, fill: colour })
    : /scatter|log/.test(name) ? Plot.dot(rows, { ...at, stroke: colour })
    : Plot.line(rows, { ...at, stroke: colour, curve }));
  const key = names.flatMap((series, i) => {
    const place = { frameAnchor: "top-right", dy: 16 * i };
    return [
      Plot.dot([series], { ...place, dx: 24, r: 5, symbol: "square", fill: (d) => d }),
      Plot.text([series], { ...place, dx: 34, textAnchor: "start", lineAnchor: "middle" }),
    ].map((mark) => Object.assign(mark, name === "grouped" && { facetAnchor: Plot.frame({ facetAnchor: "right" }).facetAnchor }));
  });
  return Plot.plot({
    width,
    height,
    marginLeft: 60,
    marginRight: 100,
    x: name === "log" ? { type: "log" } : name === "grouped" ? { axis: null } : {},
    y: { grid: grid && name !== "grouped" },
    marks: [marks, key],
  });
}
