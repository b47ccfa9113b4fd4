// Reading the caller's cells. In these files each helper is one paragraph, which is copied whole.

export const toText = (v/*: unknown*/) => (v === v && String(/*(*/v/* as Date)*/?.toJSON?.() ?? v ?? "")) || "(missing)";

export const toNumber = (v/*: unknown*/) => (Number(v) - parseFloat(v/* as string*/) === 0 ? Number(v) : NaN); // Blank is NaN.

export const toBoolean = (v/*: unknown*/) => (typeof v === "string" ? /^(true|yes|1)$/i.test(v.trim()) : Boolean(v));

/** Reads a date by its own format, or as ISO 8601. A time with no zone is UTC. */
export function toDate(value/*: unknown*/, parse/*?: DateParser*/) {
  const parsed = value instanceof Date ? value : parse?.(String(value).trim());
  if (parsed || typeof value !== "string") return new Date(parsed ?? /*(*/value/* as number | null)*/ ?? NaN);
  const iso = /^(\d{4}(?:-\d\d){0,2})(?:[T ](\d\d:[\d:.]+) ?(Z|[+-]\d\d:?\d\d)?)?$/;
  const [, day, time = "00:00", zone = "Z"] = iso.exec(value.trim()) ?? [];
  return new Date(day ? `${day}T${time}${zone}` : NaN);
}

/** A reader of dates that turns instants into what a zone's clocks show, counted as UTC. */
export function datesIn(timeZone/*: string*/, numbersAreInstants = true) {
  const { format } = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  const hasOffset = /:[\d.]+ ?(Z|[+-]\d\d:?\d\d)\s*$/;
  return (value/*: unknown*/, parse/*?: DateParser*/) => {
    const date = toDate(value, parse);
    const isCount = numbersAreInstants && (parse || typeof value !== "string") && isFinite(value/* as number*/);
    if (isNaN(+date) || !(value instanceof Date || isCount || hasOffset.test(value/* as string*/))) return date;
    const [, sign, h = 0, m = 0, s = 0] = /GMT(\D)?(\d+)?:?(\d+)?:?(\d+)?/.exec(format(date))/*!*/;
    return new Date(+date + (sign === "+" ? 1000 : -1000) * (3600 * +h + 60 * +m + +s));
  };
}

/** Milliseconds, from a number of them or from hours, minutes and seconds: "26:04:00". */
export function toDuration(value/*: unknown*/) {
  const [, minus, h, m, s] = /^\s*([-−])?(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)\s*$/.exec(value/* as string*/) ?? [];
  return h ? (minus ? -1 : 1) * Math.round(36e5 * +h + 6e4 * +m + 1000 * +s) : toNumber(value);
}
