// Reading the caller's cells. In these files each helper is one paragraph, which is copied whole.

export const toText = (v) => (v === v && String(v?.toJSON?.() ?? v ?? "")) || "(missing)";

export const toNumber = (v) => (Number(v) - parseFloat(v) === 0 ? Number(v) : NaN); // Blank is NaN.

export const toBoolean = (v) => (v?.trim ? /^(true|yes|1)$/i.test(v.trim()) : Boolean(v));

/** Reads a date by its own format, or as ISO 8601. A time with no zone is UTC. */
export function toDate(value, parse) {
  const parsed = value instanceof Date ? value : parse?.(String(value).trim());
  if (parsed || typeof value !== "string") return new Date(parsed ?? value ?? NaN);
  const iso = /^(\d{4}(?:-\d\d){0,2})(?:[T ](\d\d:[\d:.]+) ?(Z|[+-]\d\d:?\d\d)?)?$/;
  const [, day, time = "00:00", zone = "Z"] = iso.exec(value.trim()) ?? [];
  return new Date(day ? `${day}T${time}${zone}` : NaN);
}

/** A reader of dates that turns instants into what a zone's clocks show, counted as UTC. */
export function datesIn(timeZone, numbersAreInstants = true) {
  const { format } = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  const hasOffset = /:[\d.]+ ?(Z|[+-]\d\d:?\d\d)\s*$/;
  return (value, parse) => {
    const date = toDate(value, parse);
    const isCount = numbersAreInstants && (parse || !value?.trim) && isFinite(value);
    if (isNaN(date) || !(value instanceof Date || isCount || hasOffset.test(value))) return date;
    const [, sign, h = 0, m = 0, s = 0] = /GMT(\D)?(\d+)?:?(\d+)?:?(\d+)?/.exec(format(date));
    return new Date(+date + (sign === "+" ? 1000 : -1000) * (3600 * h + 60 * m + Number(s)));
  };
}

/** Milliseconds, from a number of them or from hours, minutes and seconds: "26:04:00". */
export function toDuration(value) {
  const [, minus, h, m, s] = /^\s*([-−])?(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)\s*$/.exec(value) ?? [];
  return h ? (minus ? -1 : 1) * Math.round(36e5 * h + 6e4 * m + 1000 * s) : toNumber(value);
}
