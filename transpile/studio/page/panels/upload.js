// The dialog that puts an uploaded file in place of a table, and maps its columns.

import { counted, fill, grid, html, prose, select } from "../core/dom.js";
import { edit } from "../core/history.js";
import { dialog, toast } from "../core/notices.js";
import { call, upload } from "../core/server.js";
import { state, update } from "../core/store.js";

const NEW_TABLE = "";
const RESTYLE = "*";

/** `done` is given the name of the table that holds the file's rows. */
export async function mapColumns(file, shownTable, done) {
  const uploaded = await upload(file);
  const { size, columns, rows, tables } = await call("inspect_upload", {
    draft: state.draft,
    upload: uploaded,
  });
  const mapping = html("div.mapping");
  const problem = html("p.refusal", { hidden: true });
  const choices = [
    ...Object.keys(tables).map((name) => [name, `in place of ${name}`]),
    [NEW_TABLE, "as a new table"],
    [RESTYLE, "for the whole design"],
  ];
  const fields = html("input", {
    "aria-label": "Fields",
    placeholder: "chosen for you",
  });
  const destination = select(choices, shownTable ?? choices[0][0], {
    "aria-label": "Use the rows",
    onchange: showMapping,
  });

  function showMapping() {
    const yours = [
      ["", "choose a column"],
      ...columns.map(({ name, type }) => [name, `${name} (${type})`]),
    ];
    const pair = ({ name, type, match }) =>
      html(
        "label",
        null,
        html("span", null, html("code", null, name), html("small", null, type)),
        html("span.arrow", null, "←"),
        select(yours, match, { name, "aria-label": `Column for ${name}` }),
      );
    const needed = tables[destination.value] ?? [];
    fill(
      mapping,
      needed.length > 0 &&
        html("h3", null, "Which of your columns feeds each of the chart's?"),
      needed.map(pair),
      destination.value === RESTYLE &&
        html(
          "label",
          null,
          html("span", null, "Columns, the most important first"),
          html("span.arrow", null, "←"),
          fields,
        ),
    );
    problem.hidden = true;
  }

  async function use() {
    const table = destination.value;
    const pairs = [...mapping.querySelectorAll("select")].map(
      ({ name, value }) => [name, value],
    );
    const columns = Object.fromEntries(pairs.filter(([, yours]) => yours));
    try {
      const [action, more] = new Map([
        [NEW_TABLE, ["add_table"]],
        [RESTYLE, ["restyle", { fields: fields.value }]],
      ]).get(table) ?? ["replace_table", { table, columns }];
      const answer = await edit(action, { upload: uploaded, ...more });
      shown.close();
      update({ drawer: "data" });
      for (const note of answer.notes ?? []) toast(note);
      done(answer.table ?? table);
    } catch ({ message }) {
      fill(problem, prose(message)).hidden = false;
    }
  }

  const cell = (tag, text, place) =>
    html(`${tag}.${columns[place].type}`, null, text);
  const sample = grid(
    columns.map(({ name }, place) => cell("th", name, place)),
    rows.map((row) =>
      html(
        "tr",
        null,
        row.map((text, place) => cell("td", text, place)),
      ),
    ),
  );
  showMapping();
  const shown = dialog(
    file.name,
    "upload",
    html("div.sample", null, sample),
    html(
      "p",
      null,
      `Use ${size === 1 ? "its" : "these"} ${counted(size, "row")} `,
      destination,
    ),
    mapping,
    problem,
    html(
      "footer",
      null,
      html("button", { onclick: () => shown.close() }, "Cancel"),
      html("button.primary", { onclick: use }, "Use this data"),
    ),
  );
}
