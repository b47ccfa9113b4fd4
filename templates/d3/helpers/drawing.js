// Groups, text and curves.

import * as d3 from "d3";

export const everyNth = (scale/*: d3.AxisScale<string>*/, n/*: number*/) => scale.domain().filter((_, i) => i % n === 0);

export function addGroup(parent/*: Shapes*/, classes/*: string | null*/, x/*?: number*/, y/*?: number*/)/*: Shapes*/ {
  const group = parent.append("g").attr("class", classes);
  return x || y ? group.attr("transform", `translate(${x},${y})`) : group;
}

export function addText(parent/*: Shapes*/, text/*: ByRow<string>*/, attributes/*: Attributes*/)/*: Shapes*/ {
  const label = parent.append("text").text(text/* as string*/);
  return Object.entries(attributes).reduce((label, entry) => label.attr(...entry/* as [string, string]*/), label);
}

/** Leaves out a point that has nothing to be joined to. */
export function withNeighbor(defined/*: (d: Row) => boolean*/) {
  return (d/*: Row*/, i/*: number*/, rows/*: Row[]*/) => defined(d) && [rows[i - 1], rows[i + 1]].some((n) => n && defined(n));
}

/** The outline of a rectangle. Its radii run clockwise from the top left. */
export function roundedRect(x/*: number*/, y/*: number*/, width/*: number*/, height/*: number*/, radii/*: number[]*/) {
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
export const alongY = (curveAlongX/*: d3.CurveFactory*/)/*: d3.CurveFactory*/ => (context) => {
  const curve = curveAlongX({
    moveTo: (y/*: number*/, x/*: number*/) => context.moveTo(x, y),
    lineTo: (y/*: number*/, x/*: number*/) => context.lineTo(x, y),
    closePath: () => context.closePath(),
  }/* as d3.Path*/);
  const point = curve.point.bind(curve);
  return Object.assign(curve, { point: (x/*: number*/, y/*: number*/) => point(y, x) });
};
