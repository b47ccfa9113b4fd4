// Steps from rows to rows. They keep the order of their rows, and never change them.

import * as d3 from "d3";

export const keyOf = (d, keys) => JSON.stringify(keys.map((key) => d[key]));

export const firstOf = (rows, value) => rows.map(value).find(isFinite);

export const lastOf = (rows, value) => rows.map(value).findLast(isFinite);

export const groupBy = (rows, keys) => [...d3.group(rows, (d) => keyOf(d, keys)).values()];

/** One row for each group: its keys, and the columns that summarize it. */
export function aggregate(rows, keys, summarize) {
  const keysOf = ([d]) => Object.fromEntries(keys.map((key) => [key, d[key]]));
  return groupBy(rows, keys).map((group) => ({ ...keysOf(group), ...summarize?.(group) }));
}

/** A function from any row to those of `rows` that have the same keys. */
export function rowsByKey(rows, keys) {
  const groups = d3.group(rows, (d) => keyOf(d, keys));
  return (d) => groups.get(keyOf(d, keys)) ?? [];
}

/** Makes something once for each copy, and returns a function that finds it for any row. */
export function perCopy(copies, keys, make) {
  const made = new Map(copies.map((d) => [keyOf(d, keys), make(d)]));
  return (d) => made.get(keyOf(d, keys)) ?? make(d);
}

/** Copies the rows, and lets `change` work on each group of the copies. */
export function changeGroups(rows, keys, change) {
  const copies = rows.map((d) => ({ ...d }));
  for (const group of groupBy(copies, keys)) change(group);
  return copies;
}

/** Numbers the rows of each group. */
export function withIndex(rows, keys, name) {
  return changeGroups(rows, keys, (group) => group.forEach((d, i) => (d[name] = i)));
}

/** Gives each row the columns that summarize its group. */
export function withSummary(rows, keys, summarize) {
  const summaries = d3.rollup(rows, summarize, (d) => keyOf(d, keys));
  return rows.map((d) => ({ ...d, ...summaries.get(keyOf(d, keys)) }));
}

/** Gives each row the columns that summarize the rows around it in its group. */
export function withWindow(rows, keys, before, after, summarize) {
  return changeGroups(rows, keys, (group) => {
    const around = (i) => group.slice(Math.max(0, i - before), Math.max(0, i + after + 1));
    const summaries = group.map((d, i) => summarize(around(i)));
    group.forEach((d, i) => Object.assign(d, summaries[i]));
  });
}

/** Gives each row a reduction of its group, from the first row to `after` rows past it. */
export function withRunning(rows, keys, name, after, start, reduce) {
  return changeGroups(rows, keys, (group) => {
    const results = [start];
    for (const d of group) results.push(reduce(results.at(-1), d));
    group.forEach((d, i) => (d[name] = results[d3.median([0, i + after + 1, group.length])]));
  });
}

export function withRunningMean(rows, keys, name, after, value) {
  const add = ([sum, n], d) => (isNaN(value(d)) ? [sum, n] : [sum + value(d), n + 1]);
  const totals = withRunning(rows, keys, name, after, [0, 0], add);
  return totals.map((d) => ({ ...d, [name]: d[name][0] / d[name][1] }));
}

/** Piles up the values of each group from zero; negative ones make a pile of their own. */
export function stackRows(rows, keys, value, start = "start", end = "end") {
  const tops = new Map();
  return rows.map((d) => {
    const pile = keyOf(d, keys) + (d[value] < 0);
    const base = isNaN(d[value]) ? NaN : (tops.get(pile) ?? 0);
    if (!isNaN(base)) tops.set(pile, base + d[value]);
    return { ...d, [start]: base, [end]: base + d[value] };
  });
}

/** Adds a zero wherever a series lacks a position that another in its group has. */
export function fillGaps(rows, keys, series, along, value) {
  const positions = (group) => d3.union(group.map((d) => d[along] ?? NaN));
  const gaps = groupBy(rows, keys).flatMap((group) => {
    const all = positions(group);
    return groupBy(group, series).flatMap((own) =>
      Array.from(d3.difference(all, positions(own)), (at) => ({ ...own[0], [along]: at })),
    );
  });
  return [...rows, ...gaps.map((d) => ({ ...d, [value]: 0 }))];
}

/** Adds columns from the first of `others` whose keys match. */
export function joinRows(rows, keys, others, otherKeys, take) {
  const matches = d3.group(others, (d) => keyOf(d, otherKeys));
  return rows.map((d) => ({ ...d, ...take(matches.get(keyOf(d, keys))?.[0] ?? {}) }));
}

/** Packs the rows of each group as circles, and adds their centers. */
export function packRows(rows, keys, radius, x, y) {
  return changeGroups(rows, keys, (group) => {
    const circles = group.map((d) => ({ r: d[radius] }));
    d3.packSiblings(circles.filter((circle) => !isNaN(circle.r)));
    group.forEach((d, i) => Object.assign(d, { [x]: circles[i].x, [y]: circles[i].y }));
  });
}

/** In the order in which a domain lists the values of one column. */
export function sortByDomain(rows, column, domain) {
  const rank = d3.scaleOrdinal(domain, domain.keys()).unknown(-1);
  return d3.sort(rows, (d) => rank(d[column]));
}
