// Labels that keep apart.

import * as d3 from "d3";
import { changeGroups, keyOf } from "./steps.js";

/**
 * Adds where labels lie once they are apart along one axis. Each wishes to have its middle at a
 * `place`, between `low` and `high`. It avoids those that overlap its `side` and `breadth`.
 */
export function spreadLabels(rows/*: Row[]*/, keys/*: string[]*/, name/*: string*/, wishOf/*: (d: Row) => Wish*/)/*: Row[]*/ {
  const usual = { side: 0, breadth: 0, low: -Infinity, high: Infinity };
  const wishes = rows.map((d)/*: Required<Wish> & { row: Row; lane?: Lane }*/ => ({ ...usual, ...wishOf(d), row: { ...d } }));
  const labels = d3.sort(wishes, (label) => label.side);
  const lanes = new Map/*<string, Lane>*/();
  for (const label of labels) {
    const last = lanes.get(keyOf(label.row, keys));
    label.lane = !last || label.side > last.reach/*!*/ ? {} : last;
    label.lane.reach = d3.max([label.lane.reach/*!*/, label.side + label.breadth]);
    lanes.set(keyOf(label.row, keys), label.lane);
  }
  const sorted = d3.sort(labels, (label) => label.place);
  for (const lane of d3.group(sorted, (label) => label.lane).values()) {
    const filled = d3.cumsum(lane, (label) => label.size);
    const slacks = lane.map(({ place, size }, i) => place - (filled[i] - size / 2));
    // Halfway between pushing every overlap forwards and pushing it backwards.
    const [forwards, backwards] = [[...slacks], [...slacks]];
    for (let i = 1, j = lane.length - 2; j >= 0; i++, j--) {
      forwards[i] = d3.max([forwards[i], forwards[i - 1]])/*!*/;
      backwards[j] = d3.min([backwards[j], backwards[j + 1]])/*!*/;
    }
    for (const [i, { row, size, low, high }] of lane.entries()) {
      const slack = Math.max((forwards[i] + backwards[i]) / 2, low);
      row[name] = Math.min(slack, high - filled.at(-1)/*!*/) + (filled[i] - size / 2);
    }
  }
  return sorted.map((label) => label.row);
}

/** Adds the moves that take each group's labels off one another and off their points. */
export function placeLabels(rows/*: Row[]*/, keys/*: string[]*/, columns/*: string[]*/, x/*: string*/, y/*: string*/) {
  return changeGroups(rows, keys, (group) => {
    const labels = group.map((d) => columns.map((name) => d[name]));
    const moves = labels.length <= 300 ? labelMoves(labels) : []; // No plot has room for more.
    for (const [i, d] of group.entries()) [d[x], d[y]] = moves[i] ?? [0, 0];
  });
}

/** Labels try their own place, then ever further ones in the plot. With none free, they stay. */
export function labelMoves(labels/*: number[][]*/) {
  const across = [0, 1, -1, 0, 0.7, -0.7, 0.7, -0.7, 0.9, -0.9, 0.9, -0.9];
  const down = [-1, 0, 0, 1, -0.7, -0.7, 0.7, 0.7, -0.4, -0.4, 0.4, 0.4];
  const gaps = d3.range(16).map((i) => i * (i + 3) + 1);
  const tries/*: [number, number[]][]*/ = [[0, [0, 0]], ...d3.cross(gaps, d3.zip(across, down))];
  const taken = labels.flatMap(([x, y, r]) => (r > 0 ? [[x - r, y - r, x + r, y + r]] : []));
  const moves/*: number[][]*/ = [];
  for (const [gap, [u, v]] of tries) {
    for (const [i, [x, y, r, left, top, width, height, right, bottom]] of labels.entries()) {
      const a = gap ? x + u * (r + gap) + ((Math.sign(u) - 1) * width) / 2 : left;
      const b = gap ? y + v * (r + gap) + ((Math.sign(v) - 1) * height) / 2 : top;
      const inside = a >= 0 && a <= right - width && b >= 0 && b <= bottom - height;
      const fenced = gap && Math.min(x, y) > -1 && x < right + 1 && y < bottom + 1;
      const meets = ([x0, y0, x1, y1]/*: number[]*/) =>
        x0 < a + width - 0.3 && a + 0.3 < x1 && y0 < b + height - 0.3 && b + 0.3 < y1;
      if (moves[i] || (fenced && !inside) || taken.some(meets)) continue;
      taken.push([a, b, a + width, b + height]);
      moves[i] = [a - left, b - top];
    }
  }
  return moves;
}
