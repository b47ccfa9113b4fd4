// The Data tab: a page of one table, whose cells can be edited.

import { beganFrom } from "../core/documents.js";
import {
  acceptDrops,
  byId,
  counted,
  fill,
  grid,
  html,
  pickFile,
  prose,
  select,
} from "../core/dom.js";
import { edit, inTurn } from "../core/history.js";
import { icon } from "../core/icons.js";
import { attempt, confirmed } from "../core/notices.js";
import { call } from "../core/server.js";
import { busyWith, lineage, state, watch } from "../core/store.js";
import { mapColumns } from "./upload.js";

const ACCEPTED = ".csv,.tsv,.txt,.json,.jsonl,.xlsx,.parquet";
const MOST_COLUMNS = 100;
const LINE_BREAK = "↵"; // An input would drop the break itself.

const panel = byId("data");
let wanted = { table: null, start: 0 };
let page = null;
let layout = null;
let requests = 0;
/** An empty line is no row in a file, so a new row is only here until a cell is typed. */
let blank = null;

export function startData() {
  acceptDrops(byId("drawer"), takeTable);
  watch(["opened"], () => {
    wanted = { table: null, start: 0 };
    blank = null;
  });
  watch(["nodes", "drawer"], () => turnTo({}));
  watch(["selected"], followSelection);
  panel.addEventListener("keydown", moveInColumn);
}

const chooseFile = () => pickFile(ACCEPTED, takeTable);

/** JSON may be either rows or a chart, so it is not certain to be a table. */
export const isTable = ({ name }) =>
  !/\.json$/i.test(name) &&
  ACCEPTED.split(",").some((suffix) => name.toLowerCase().endsWith(suffix));

export const takeTable = (file) =>
  attempt(() =>
    mapColumns(file, page?.shown, (table) => turnTo({ table, start: 0 })),
  );

/** Shows the table that the selected block, or else the first block in it, draws from. */
function followSelection() {
  const inside = state.nodes.filter(({ path }) =>
    path.startsWith(`${state.selected}/`),
  );
  const near = [
    ...lineage(state.selected),
    ...(state.selected === "chart" ? [] : inside),
  ];
  const table = near.find(({ properties }) => properties.from)?.properties.from
    .value;
  if (table !== page?.shown && page?.tables.some(({ name }) => name === table))
    turnTo({ table, start: 0 });
}

function turnTo(place) {
  Object.assign(wanted, place);
  if (state.drawer !== "data" || !state.parsed) return;
  const request = ++requests;
  return busyWith(async () => {
    const answer = await call("table_page", {
      draft: state.draft,
      ...wanted,
    }).catch((error) => error);
    if (request !== requests) return;
    page = answer instanceof Error ? null : answer;
    const table = page?.tables.find(({ name }) => name === page.shown);
    showTools(table);
    if (table) return showRows(table);
    layout = null;
    const message = page
      ? "This chart has no table yet. Drop a CSV, JSON or Excel file here."
      : answer.message;
    fill(panel, html("p.empty", null, html("span", null, prose(message))));
  });
}

/** In a narrow window only the icon shows. */
const tool = (label, symbol, onclick) =>
  html(
    "button.quiet",
    { "aria-label": label, title: label, onclick },
    icon(symbol),
    html("span.label", null, label),
  );

function showTools(table) {
  const upload = tool("Upload…", "upload", chooseFile);
  if (!table) return fill(byId("data-tools"), upload);
  const { start, step, rows, tables } = page;
  const turn = (way, label, disabled) =>
    html(
      "button.quiet",
      {
        "aria-label": label,
        disabled,
        onclick: () => turnTo({ table: table.name, start: start + way * step }),
      },
      icon(way < 0 ? "left" : "right"),
    );
  const choices = tables.map(({ name, file }) => [
    name,
    file ? `${name} (${file})` : name,
  ]);
  fill(
    byId("data-tools"),
    select(choices, table.name, {
      "aria-label": "Table",
      onchange: ({ target }) => turnTo({ table: target.value, start: 0 }),
    }),
    table.size > step
      ? [
          turn(-1, "Earlier rows", start === 0),
          html(
            "span.count",
            null,
            `${start + 1}–${start + rows.length} of ${table.size.toLocaleString("en")}`,
          ),
          turn(1, "Later rows", start + step >= table.size),
        ]
      : html("span.count", null, counted(table.size, "row")),
    tool("Add row", "plus", () => attempt(() => addRow(table))),
    upload,
  );
}

async function addRow({ name }) {
  await inTurn(() => turnTo({})); // A cell that was just left may have added a row.
  const { size } = page.tables.find((table) => table.name === name);
  blank = { table: name, row: size };
  await turnTo({ table: name, start: size - (size % page.step) });
  panel.querySelector("tbody tr:last-child input")?.focus();
}

/** The grid is made anew only when its shape changes, so that the cell being typed in stays. */
function showRows(table) {
  const columns = table.columns.slice(0, MOST_COLUMNS);
  if (blank?.table !== table.name || blank.row !== table.size) blank = null;
  const rows = [...page.rows];
  if (blank?.row === page.start + rows.length) rows.push(columns.map(() => ""));
  const shape = JSON.stringify([table.name, columns, page.start, rows.length]);
  if (shape !== layout) {
    const head = ({ name, type }) =>
      html(`th.${type}`, { scope: "col" }, name, html("small", null, type));
    const more = table.columns.length - columns.length;
    const last = html("th", null, more > 0 && `${more} more`);
    const lines = rows.map((_, i) => row(table, columns, page.start + i));
    const focused = document.activeElement.ariaLabel;
    fill(panel, grid([html("th"), columns.map(head), last], lines));
    [...panel.querySelectorAll("input")]
      .find(({ ariaLabel }) => ariaLabel === focused)
      ?.focus();
    layout = shape;
  }
  panel.querySelectorAll("tbody tr").forEach((line, i) =>
    line.querySelectorAll("input").forEach((input, j) => {
      const text = rows[i][j].replace(/\r\n|\r|\n/g, LINE_BREAK);
      if (text !== input.defaultValue) input.value = input.defaultValue = text;
    }),
  );
}

/** Where the file cannot take the change, the user is asked whether a copy may. */
async function changeRow(table, change) {
  const { question, versions } = await edit("change_row", { table, change });
  if (!question) return beganFrom(versions);
  confirmed("Edit a copy?", question, "Edit a copy").then((agreed) => {
    if (agreed)
      return attempt(() => changeRow(table, { ...change, in_copy: true }));
    for (const input of panel.querySelectorAll("input"))
      input.value = input.defaultValue;
  });
}

function row({ name: table, size }, columns, row) {
  const action = row < size ? "set" : "add";
  const cell = ({ name: column, type }) => {
    const onchange = ({ target }) =>
      attempt(async () => {
        const value = target.value.replaceAll(LINE_BREAK, "\n");
        try {
          await changeRow(table, { action, row, column, value });
        } catch (error) {
          target.value = target.defaultValue;
          throw error;
        }
      });
    return html(
      `td.${type}`,
      null,
      html("input", {
        "aria-label": `${column}, row ${row + 1}`,
        size: 1,
        spellcheck: "false",
        onchange,
      }),
    );
  };
  const button = (action, label, symbol) =>
    html(
      "button.quiet",
      {
        title: label,
        "aria-label": `${label} ${row + 1}`,
        tabindex: -1,
        onclick({ detail }) {
          if (detail > 1) return; // Another row has moved under the pointer.
          if (blank?.row !== row)
            return attempt(() => changeRow(table, { action, row }));
          blank = null;
          turnTo({});
        },
      },
      icon(symbol),
    );
  return html(
    "tr",
    null,
    html("th", { scope: "row" }, row + 1),
    columns.map(cell),
    html(
      "td.actions",
      null,
      button("copy", "Duplicate row", "copy"),
      button("delete", "Delete row", "trash"),
    ),
  );
}

function moveInColumn({ key, target }) {
  if (!target.matches("input")) return;
  if (key === "Escape") target.value = target.defaultValue;
  const line = target.closest("tr");
  const next = {
    Enter: line.nextSibling,
    ArrowDown: line.nextSibling,
    ArrowUp: line.previousSibling,
  }[key];
  next?.cells[target.parentElement.cellIndex].firstChild.focus();
}
