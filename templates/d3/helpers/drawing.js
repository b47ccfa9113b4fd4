// Groups, text and curves.

import * as d3 from "d3";

export const everyNth = (scale, n) => scale.domain().filter((value, i) => i % n === 0);

export function addGroup(parent, classes, x, y) {
  const group = parent.append("g").attr("class", classes);
  return x || y ? group.attr("transform", `translate(${x},${y})`) : group;
}

export function addText(parent, text, attributes) {
  const label = parent.append("text").text(text);
  return Object.entries(attributes).reduce((label, entry) => label.attr(...entry), label);
}

/** Leaves out a point that has nothing to be joined to. */
export function withNeighbor(defined) {
  return (d, i, rows) => defined(d) && [rows[i - 1], rows[i + 1]].some((n) => n && defined(n));
}

/** The outline of a rectangle. Its radii run clockwise from the top left. */
export function roundedRect(x, y, width, height, radii) {
  const [a, b, c, d] = radii.map((r) => Math.max(0, Math.min(r, width / 2, height / 2)));
  const [path, right, bottom] = [d3.path(), x + width, y + height];
  path.moveTo(x + a, y);
  path.arcTo(right, y, right, bottom, b);
  path.arcTo(right, bottom, x, bottom, c);
  path.arcTo(x, bottom, x, y, d);
  path.arcTo(x, y, right, y, a);
  return width > 0 && height > 0 ? `${path}Z` : null;
}

/** A curve for a line that runs along y. */
export const alongY = (curveAlongX) => (context) => {
  const curve = curveAlongX({
    moveTo: (y, x) => context.moveTo(x, y),
    lineTo: (y, x) => context.lineTo(x, y),
    closePath: () => context.closePath(),
  });
  const point = curve.point.bind(curve);
  return Object.assign(curve, { point: (x, y) => point(y, x) });
};
