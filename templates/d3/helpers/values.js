// Functions of numbers and text, and the domains of scales.

import * as d3 from "d3";

export const orMissing = /*<T extends number | Date>*/(format/*: (value: T) => string*/) => (value/*: T*/) => (isFinite(value/* as number*/) ? format(value) : "(missing)");

export const toKey = (v/*: number | Date*/) => (isFinite(v/* as number*/) ? String(+Number(v).toPrecision(15)) : "(missing)");

export const finite = (value/*: number*/) => (isFinite(value) ? value : NaN);

export const power = (base/*: number*/, exponent/*: number*/) => (isNaN(base) ? NaN : finite(base ** exponent));

export const coalesce = /*<T extends number | Date>*/(value/*: T*/, fallback/*: T*/) => (isNaN(value/* as number*/) ? fallback : value);

export const mod = (a/*: number*/, b/*: number*/) => a - b * Math.floor(a / b);

export const radians = (degrees/*: number*/) => (degrees * Math.PI) / 180;

export const countLetters = (text/*: string*/) => [...text].length;

export function sliceText(text/*: string*/, start/*: number*/, end/*: number*/) {
  return isNaN(start + end) ? "(missing)" : [...text].slice(start, end).join("");
}

export const shorten = (text/*: string*/, n/*: number*/) => (countLetters(text) > n ? ellipsis([...text], n) : text);

export const ellipsis = (letters/*: string[]*/, n/*: number*/) => `${letters.slice(0, Math.max(0, n - 1)).join("")}…`;

/** Whether white stands out from a colour more than black does. */
export function isDark(color/*: string*/) {
  const { r, g, b, opacity } = d3.rgb(plainColor(color));
  const light = (c/*: number*/) => (c <= 10 ? c / 255 / 12.92 : ((c / 255 + 0.055) / 1.055) ** 2.4);
  return opacity > 0.5 && 0.2126 * light(r) + 0.7152 * light(g) + 0.0722 * light(b) < 0.18;
}

/** What a colour that CSS sets falls back on. */
export function plainColor(color/*: string*/) {
  return `${color}`.replace(/^var\(.*?,(.*)\)$/, "$1").replace("currentColor", "#333333");
}

/** Marks the lines whose first letter is written from right to left, which SVG does not notice. */
export function directed(text/*: string*/) {
  const line = /^[^\p{L}\n]*[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc].*/gmu;
  return text.replace(line, "\u202b$&\u202c");
}

/** Milliseconds as hours, minutes and seconds; from an hour on, without parts of a second. */
export function formatDuration(value/*: number*/) {
  const unit = Math.abs(value) < 36e5 ? 1 : 1000;
  const millis = Math.round(Math.abs(value) / unit) * unit;
  if (!isFinite(millis)) return "(missing)";
  const hours = String(Math.floor(millis / 36e5)).padStart(2, "0");
  const rest = new Date(millis % 36e5).toISOString().slice(13, 23);
  return (value < 0 ? "−" : "") + hours + rest.replace(/\.?0{1,3}$/, "");
}

/** A number in [0, 1) that looks random, and is always the same for the same whole numbers. */
export function random(...words/*: number[]*/) {
  const prime = 67108859;
  const stir = (state/*: number*/, word/*: number*/) => mod(state * 40503 + word + 12345701, prime) ** 2 % prime;
  return [...words, 0, 0].reduce(stir, 0) / prime;
}

/** The least and greatest value, moved apart if they are equal. */
export function spanOf(values/*: number[]*/) {
  const [low = 0, high = 0] = d3.extent(values);
  return low < high ? [low, high] : low ? [low - 1, low + 1] : [0, 1];
}

/** Just within the ends, so that rounding error adds no tick. */
export const within = ([a, b]/*: number[]*/) => [a + (b - a) / 1e9, b - (b - a) / 1e9];

/** The least and greatest value above zero, moved apart if they are equal. */
export function logSpanOf(values/*: number[]*/) {
  const [low = 1, high = 10] = d3.extent(values.filter((value) => value > 0));
  return low < high ? [low, high] : [low / 2, low * 2];
}

/** The first and last date, moved apart if they are equal. */
export function dateSpanOf(dates/*: Date[]*/) {
  const [first = new Date(0), last = d3.utcDay.offset(first)] = d3.extent(dates);
  return first < last ? [first, last] : [d3.utcDay.offset(first, -1), d3.utcDay.offset(first)];
}
