// Steps from rows to rows. They keep the order of their rows, and never change them.

import * as d3 from "d3";

export const keyOf = (d/*: Row*/, keys/*: string[]*/) => JSON.stringify(keys.map((key) => d[key]));

export const firstOf = /*<T extends number | Date>*/(rows/*: Row[]*/, value/*: (d: Row) => T*/) => rows.map(value).find((v) => isFinite(+v))/*!*/;

export const lastOf = /*<T extends number | Date>*/(rows/*: Row[]*/, value/*: (d: Row) => T*/) => firstOf(d3.reverse(rows), value);

export const groupBy = (rows/*: Row[]*/, keys/*: string[]*/) => [...d3.group(rows, (d) => keyOf(d, keys)).values()];

/** One row for each group: its keys, and the columns that summarize it. */
export function aggregate(rows/*: Row[]*/, keys/*: string[]*/, summarize/*?: (rows: Row[]) => Row*/)/*: Row[]*/ {
  const keysOf = ([d]/*: Row[]*/) => Object.fromEntries(keys.map((key) => [key, d[key]]));
  return groupBy(rows, keys).map((group) => ({ ...keysOf(group), ...summarize?.(group) }));
}

/** A function from any row to those of `rows` that have the same keys. */
export function rowsByKey(rows/*: Row[]*/, keys/*: string[]*/) {
  const groups = d3.group(rows, (d) => keyOf(d, keys));
  return (d/*: Row*/) => groups.get(keyOf(d, keys)) ?? [];
}

/** Makes something once for each copy, and returns a function that finds it for any row. */
export function perCopy/*<T>*/(copies/*: Row[]*/, keys/*: string[]*/, make/*: (d: Row) => T*/) {
  const made = new Map(copies.map((d) => [keyOf(d, keys), make(d)]));
  return (d/*: Row*/) => made.get(keyOf(d, keys)) ?? make(d);
}

/** Copies the rows, and lets `change` work on each group of the copies. */
export function changeGroups(rows/*: Row[]*/, keys/*: string[]*/, change/*: (group: Row[]) => void*/)/*: Row[]*/ {
  const copies = rows.map((d) => ({ ...d }));
  for (const group of groupBy(copies, keys)) change(group);
  return copies;
}

/** Numbers the rows of each group. */
export function withIndex(rows/*: Row[]*/, keys/*: string[]*/, name/*: string*/) {
  return changeGroups(rows, keys, (group) => group.forEach((d, i) => (d[name] = i)));
}

/** Gives each row the columns that summarize its group. */
export function withSummary(rows/*: Row[]*/, keys/*: string[]*/, summarize/*: (rows: Row[]) => Row*/)/*: Row[]*/ {
  const summaries = d3.rollup(rows, summarize, (d) => keyOf(d, keys));
  return rows.map((d) => ({ ...d, ...summaries.get(keyOf(d, keys)) }));
}

/** Gives each row the columns that summarize the rows around it in its group. */
export function withWindow(rows/*: Row[]*/, keys/*: string[]*/, before/*: number*/, after/*: number*/, summarize/*: (rows: Row[]) => Row*/) {
  return changeGroups(rows, keys, (group) => {
    const around = (i/*: number*/) => group.slice(Math.max(0, i - before), Math.max(0, i + after + 1));
    const summaries = group.map((_, i) => summarize(around(i)));
    group.forEach((d, i) => Object.assign(d, summaries[i]));
  });
}

/** Gives each row a reduction of its group, from the first row to `after` rows past it. */
export function withRunning(rows/*: Row[]*/, keys/*: string[]*/, name/*: string*/, after/*: number*/, start/*: unknown*/, reduce/*: (soFar: Row[string], d: Row) => unknown*/) {
  return changeGroups(rows, keys, (group) => {
    const results = [start];
    for (const d of group) results.push(reduce(results.at(-1), d));
    group.forEach((d, i) => (d[name] = results[d3.median([0, i + after + 1, group.length])/*!*/]));
  });
}

export function withRunningMean(rows/*: Row[]*/, keys/*: string[]*/, name/*: string*/, after/*: number*/, value/*: (d: Row) => number*/)/*: Row[]*/ {
  const add = ([sum, n]/*: number[]*/, d/*: Row*/) => (isNaN(value(d)) ? [sum, n] : [sum + value(d), n + 1]);
  const totals = withRunning(rows, keys, name, after, [0, 0], add);
  return totals.map((d) => ({ ...d, [name]: d[name][0] / d[name][1] }));
}

/** Piles up the values of each group from zero; negative ones make a pile of their own. */
export function stackRows(rows/*: Row[]*/, keys/*: string[]*/, value/*: string*/, start = "start", end = "end")/*: Row[]*/ {
  const tops = new Map/*<string, number>*/();
  return rows.map((d) => {
    const pile = keyOf(d, keys) + (d[value] < 0);
    const base = isNaN(d[value]) ? NaN : (tops.get(pile) ?? 0);
    if (!isNaN(base)) tops.set(pile, base + d[value]);
    return { ...d, [start]: base, [end]: base + d[value] };
  });
}

/** Adds a zero wherever a series lacks a position that another in its group has. */
export function fillGaps(rows/*: Row[]*/, keys/*: string[]*/, series/*: string[]*/, along/*: string*/, value/*: string*/)/*: Row[]*/ {
  const positions = (group/*: Row[]*/) => d3.union(group.map((d) => d[along] ?? NaN));
  const gaps = groupBy(rows, keys).flatMap((group) => {
    const all = positions(group);
    return groupBy(group, series).flatMap((own) =>
      Array.from(d3.difference(all, positions(own)), (at) => ({ ...own[0], [along]: at })),
    );
  });
  return [...rows, ...gaps.map((d) => ({ ...d, [value]: 0 }))];
}

/** Adds columns from the first of `others` whose keys match. */
export function joinRows(rows/*: Row[]*/, keys/*: string[]*/, others/*: Row[]*/, otherKeys/*: string[]*/, take/*: (match: Row) => Row*/)/*: Row[]*/ {
  const matches = d3.group(others, (d) => keyOf(d, otherKeys));
  return rows.map((d) => ({ ...d, ...take(matches.get(keyOf(d, keys))?.[0] ?? {}) }));
}

/** Packs the rows of each group as circles, and adds their centers. */
export function packRows(rows/*: Row[]*/, keys/*: string[]*/, radius/*: string*/, x/*: string*/, y/*: string*/) {
  return changeGroups(rows, keys, (group) => {
    const circles = group.map((d)/*: { r: number; x?: number; y?: number }*/ => ({ r: d[radius] }));
    d3.packSiblings(circles.filter((circle) => !isNaN(circle.r)));
    group.forEach((d, i) => Object.assign(d, { [x]: circles[i].x, [y]: circles[i].y }));
  });
}

/** In the order in which a domain lists the values of one column. */
export function sortByDomain(rows/*: Row[]*/, column/*: string*/, domain/*: Value[]*/) {
  const rank = d3.scaleOrdinal(domain, domain.keys()).unknown(-1);
  return d3.sort(rows, (d) => rank(d[column]));
}
