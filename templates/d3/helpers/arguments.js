// Taking the caller's tables and options. Each helper is one paragraph, which is copied whole.

export const kindOf = (v) => Object.prototype.toString.call(v).slice(8, -1);

export const isList = (v) => typeof v === "object" && Symbol.iterator in Object(v);

export const isMapping = (v) => !isList(v) && ["Object", "Module"].includes(kindOf(v));

export const fromMap = (v) => (kindOf(v) === "Map" ? Object.fromEntries(v) : v);

export const quoted = (words) => words.map((word) => `"${word}"`).join(", ");

/** Tables by name. Rows or columns that are given alone stand for the first. */
export function byTable(data, names) {
  const given = fromMap(data ?? {});
  if (!isMapping(given)) return { [names[0]]: given };
  const keys = Object.keys(given);
  const isCell = (v) => Object(v) !== v || v instanceof Date;
  const isColumn = (v) => isList(v) && "length" in v && isCell(v[0]);
  const isTable = (key) => names.includes(key) && !(isColumn(given[key]) && given[key].length);
  if (!keys.length || keys.some(isTable)) return given;
  if (Object.values(given).some(isColumn)) return { [names[0]]: given };
  throw new Error(`The chart has no table ${quoted(keys)}, only ${quoted(names)}`);
}

/** An array of rows, from any iterable of them or from a mapping of columns. */
export function rowsOf(table, name, headers) {
  if (!isList(table) && !isMapping(table)) {
    throw new Error(`The chart needs an array of rows for "${name}", but got ${kindOf(table)}`);
  }
  const rows = isList(table) ? Array.from(table) : [table];
  const absent = headers.find((header) => !rows.some((d) => Object.hasOwn(d, header)));
  if (absent && rows.length) {
    const found = quoted(Object.keys(rows[0])) || "none";
    throw new Error(`The rows of "${name}" have no column "${absent}"; they have ${found}`);
  }
  if (isList(table)) return rows;
  const keys = headers.length ? headers : Object.keys(table);
  const columns = keys.map((key) => isList(table[key]) && Array.from(table[key]));
  if (columns.some((cells) => !cells || cells.length !== columns[0].length)) {
    throw new Error(`The columns ${quoted(keys)} of "${name}" must be arrays of one length`);
  }
  const rowAt = (_, i) => Object.fromEntries(keys.map((key, k) => [key, columns[k][i]]));
  return Array.from(columns[0] ?? [], rowAt);
}

/** Converts a column. Filled cells that do not convert are a warning, or an error if all are. */
export function readColumn(cells, read, label) {
  const blank = /^([#<]?n[/.]?a[.>nt]?|null|none|\\n|-?inf(inity)?|[-–—.…]*|:( @?\w)?|\[\w\])$/i;
  const isFilled = (cell) => !blank.test(String(cell ?? "").trim());
  const fails = (cell, value) =>
    value === false ? !/^\s*(false|no|0)\s*$/i.test(cell) : Number.isNaN(value?.valueOf());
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
export function readTable(tables, name, readers, start = () => ({})) {
  const fields = Object.entries(readers).map(([key, r]) => [key, ...(isList(r) ? r : [key, r])]);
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

export function checkOptions(options, names) {
  const unknown = Object.keys(options).filter((name) => !names.includes(name));
  if (unknown.length) {
    console.warn(`The chart has no option ${quoted(unknown)}, only ${quoted(names)}`);
  }
}
