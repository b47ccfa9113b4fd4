// Measuring and breaking text.

export const countLines = (text/*: string*/) => text.split("\n").length;

export const lineAt = (text/*: string*/, i/*: number*/) => text.split("\n")[i];

export const longestLine = (text/*: string*/) => d3.max(text.split("\n"), (line) => [...line].length)/*!*/;

export const firstFrom = (steps/*: number[]*/, least/*: number*/) => steps.find((step) => step >= least) ?? steps.at(-1)/*!*/;

/** Of the widest line in ems, estimated from the widths of DejaVu Sans's letters in tenths. */
export function textWidth(text/*: string*/) {
  const classes/*: [RegExp, number][]*/ = [
    [/[\u1100-\u115f\u2e80-\ud7a3\uf900-\ufaff\uff01-\uff60…—]/u, 10],
    [/[mwMW%@#+=<>−]/, 9],
    [/[iljI .,:;'|/]/, 3],
    [/[tfr!()\x22-]/, 4],
    [/[A-ZА-Я]/, 7],
  ];
  const tenths = (letter/*: string*/) => classes.find(([among]) => among.test(letter))?.[1] ?? 6;
  return 0.106 * d3.max(text.split("\n"), (line) => d3.sum(line, tenths))/*!*/;
}

/** Breaks at spaces, hyphens and full-width letters. A word that is too long stays whole. */
export function wrap(text/*: string*/, letters/*: number*/) {
  if (longestLine(text) <= letters) return text;
  const end = /\s+|$|(?<=[a-z]-)|(?<=[\u1100-\u115f\u2e80-\ud7a3\uf900-\ufaff\uff01-\uff60])/;
  const line = new RegExp(`(\\S.{0,${letters - 1}}|\\S+?)(?:${end.source})`, "gu");
  return Array.from(text.matchAll(line), (match) => match[1]).join("\n");
}

/** Takes the middle out of longer lines. */
export function abridge(text/*: string*/, letters/*: number*/) {
  const [head, tail] = [Math.floor(letters / 2), Math.floor((letters - 1) / 2)];
  return text.replace(new RegExp(`^(.{${head}}).{2,}(.{${tail}})$`, "gmu"), "$1…$2");
}

/** In ems, among the ticks that a `plan` expects. */
export function widestLabel(plan/*: TickPlan*/, format/*: (tick: number, ends: number[]) => string*/) {
  return d3.max([plan.inner, plan.outer], (tick) => textWidth(format(tick, plan.ends)))/*!*/;
}

export function mostLines(labels/*: string[]*/, letters/*: number*/) {
  return d3.max(labels, (label) => countLines(wrap(label, letters))) ?? 1;
}

/** Gives each line a <text> of its own. The first goes up by the share `rise` of the others. */
export function breakLines(texts/*: Shapes*/, rise/*: number*/) {
  for (const text of texts) {
    const lines/*: string[]*/ = text.firstChild?.data?.split("\n") ?? [];
    if (lines.length < 2) continue;
    const step = 1.2 * text.closest("[font-size]").getAttribute("font-size");
    const top = text.getAttribute("dy") - rise * step * (lines.length - 1);
    const copies = lines.map((line, i) => {
      const copy = d3.select(text).clone(true).attr("dy", top + i * step);
      copy.node().firstChild.data = line;
      return copy.node();
    });
    text.replaceWith(...copies);
  }
}

export const breakLabels = (axis/*: Shapes*/, rise/*: number*/) => breakLines(axis.selectAll("text"), rise);

/** Turns the labels of an x axis about their ends, which lie `y` out, and breaks their lines. */
export function turnLabels(axis/*: Shapes*/, angle/*: number*/, y = 8, dy = 3) {
  const texts = axis.selectAll("text");
  if (angle) {
    texts.attr("y", null).attr("dy", dy).attr("transform", `translate(0,${y}) rotate(${angle})`);
    texts.attr("text-anchor", angle * y < 0 ? "end" : "start");
  }
  breakLines(texts, angle ? 0.5 : Number(y < 0));
}
