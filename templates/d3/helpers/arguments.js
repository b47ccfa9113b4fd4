// Taking the caller's tables and options. Each helper is one paragraph, which is copied whole.

export const kindOf = (v/*: unknown*/) => Object.prototype.toString.call(v).slice(8, -1);

export const isList = (v/*: unknown*/)/*: v is Iterable<unknown>*/ => typeof v === "object" && Symbol.iterator in Object(v);

export const isMapping = (v/*: unknown*/)/*: v is Row*/ => !isList(v) && ["Object", "Module"].includes(kindOf(v));

export const fromMap = (v/*: unknown*/) => (kindOf(v) === "Map" ? Object.fromEntries(v/* as Map<string, unknown>*/) : v);

export const quoted = (words/*: string[]*/) => words.map((word) => `"${word}"`).join(", ");

/** Tables by name. Rows or columns that are given alone stand for the first. */
export function byTable(data/*: unknown*/, names/*: string[]*/)/*: Record<string, unknown>*/ {
  const given = fromMap(data ?? {});
  if (!isMapping(given)) return { [names[0]]: given };
  const keys = Object.keys(given);
  const isCell = (v/*: unknown*/) => Object(v) !== v || v instanceof Date;
  const isColumn = (v/*: unknown*/) => isList(v) && "length" in v && isCell(/*(*/v/* as unknown[])*/[0]);
  const isTable = (key/*: string*/) => names.includes(key) && !(isColumn(given[key]) && given[key].length);
  if (!keys.length || keys.some(isTable)) return given;
  if (Object.values(given).some(isColumn)) return { [names[0]]: given };
  throw new Error(`The chart has no table ${quoted(keys)}, only ${quoted(names)}`);
}

/** An array of rows, from any iterable of them or from a mapping of columns. */
export function rowsOf(table/*: unknown*/, name/*: string*/, headers/*: string[]*/)/*: Row[]*/ {
  if (!isList(table) && !isMapping(table)) {
    throw new Error(`The chart needs an array of rows for "${name}", but got ${kindOf(table)}`);
  }
  const rows = /*(*/isList(table) ? Array.from(table) : [table]/*) as Row[]*/;
  const absent = headers.find((header) => !rows.some((d) => Object.hasOwn(d, header)));
  if (absent && rows.length) {
    const found = quoted(Object.keys(rows[0])) || "none";
    throw new Error(`The rows of "${name}" have no column "${absent}"; they have ${found}`);
  }
  if (isList(table)) return rows;
  const keys = headers.length ? headers : Object.keys(table);
  const columns = keys.map((key) => isList(table[key]) && Array.from(table[key]));
  if (columns.some((cells) => !cells || cells.length !== /*(*/columns[0]/* as unknown[])*/.length)) {
    throw new Error(`The columns ${quoted(keys)} of "${name}" must be arrays of one length`);
  }
  const nthRow = (_/*: unknown*/, i/*: number*/) => Object.fromEntries(keys.map((key, k) => [key, /*(*/columns[k]/* as unknown[])*/[i]]));
  return Array.from(columns[0] || [], nthRow);
}

/** Converts a column. Filled cells that do not convert are a warning, or an error if all are. */
export function readColumn(cells/*: unknown[]*/, read/*: Reader*/, label/*: string*/) {
  const blank = /^([#<]?n[/.]?a[.>nt]?|null|none|\\n|-?inf(inity)?|[-–—.…]*|:( @?\w)?|\[\w\])$/i;
  const isFilled = (cell/*: unknown*/) => !blank.test(String(cell ?? "").trim());
  const fails = (cell/*: unknown*/, value/*: unknown*/) =>
    value === false ? !/^\s*(false|no|0)\s*$/i.test(cell/* as string*/) : Number.isNaN(value?.valueOf());
  const values = cells.map((cell) => read(cell));
  const lost = cells.filter((cell, i) => fails(cell, values[i]) && isFilled(cell));
  if (!lost.length) return values;
  const filled = cells.filter(isFilled).length;
  const message = `Cannot read ${lost.length} of ${filled} cells in ${label}, such as "${lost[0]}"`;
  if (lost.length === filled) throw new Error(message);
  console.warn(message);
  return values;
}

/** Rows with the columns that `readers` name. One under another header is [header, reader]. */
export function readTable(tables/*: Record<string, unknown>*/, name/*: string*/, readers/*: Readers*/, start/*: (row: Row) => Row*/ = () => ({})) {
  const fields = Object.entries(readers).map(([key, r]) =>
    Array.isArray(r) ? /*(*/[key, ...r]/* as const)*/ : /*(*/[key, key, r]/* as const)*/,
  );
  const headers = fields.map(([, header]) => header);
  const given = rowsOf(fromMap(tables[name]), name, headers);
  const rows = given.map(start);
  for (const [key, header, read] of fields) {
    const cells = given.map((d) => d[header]);
    const values = readColumn(cells, read, `the column "${header}" of "${name}"`);
    for (let i = 0; i < rows.length; i++) rows[i][key] = values[i];
  }
  return rows;
}

export function checkOptions(options/*: object*/, names/*: string[]*/) {
  const unknown = Object.keys(options).filter((name) => !names.includes(name));
  if (unknown.length) {
    console.warn(`The chart has no option ${quoted(unknown)}, only ${quoted(names)}`);
  }
}
