// The dialog for an uploaded table: how the file is read, where its rows go, and what that draws.

import { counted, fill, grid, html, select } from "../core/dom.js";
import { draw, imageOf } from "../core/drawing.js";
import { commit, edit } from "../core/history.js";
import { dialog } from "../core/notices.js";
import { once } from "../core/once.js";
import { call, upload } from "../core/server.js";
import { busyWith, state, update } from "../core/store.js";
import {
  asFields,
  columnMenus,
  placeMenus,
  questionMenus,
  withoutAdvice,
} from "./upload-menus.js";

const WAYS = {
  suggest: "for a new chart",
  restyle: "in this design",
  add: "as a new table",
};

const pictureOf = async (code) => imageOf(await draw("d3", code), "");

export const holdsRows = async (file) =>
  /\.json$/i.test(file.name) &&
  call("holds_rows", { upload: await upload(file) });

/** `done` is given the name of the table that holds the file's rows. */
export async function mapColumns(file, shownTable, done) {
  const uploaded = { ...(await upload(file)), answers: {} };
  const found = await call("inspect_upload", {
    draft: state.draft,
    upload: uploaded,
  });
  document.querySelector("dialog.gallery")?.close();
  await new UploadDialog(uploaded, found, shownTable, done).show();
}

class UploadDialog {
  #reading = html("div.reading");
  #menus = html("div.mapping");
  #picture = html("div.outcome");
  #notes = html("div.notes");
  #use = html("button.primary", null, "Use this data");
  #turn = 0;
  /** The request behind the picture, which is the one to carry out. */
  #shown = null;
  /** What the user has chosen. Each is null until then, and follows the file. */
  #way = null;
  #places = null;
  #columns = null;
  #guides = true;

  constructor(uploaded, found, shownTable, done) {
    Object.assign(this, { uploaded, found, done });
    const tables = Object.keys(found.tables);
    this.table = tables.includes(shownTable) ? shownTable : tables[0];
    this.#use.onclick = once(() => this.#apply());
    this.element = dialog(
      uploaded.name,
      "upload",
      html(
        "div.contents",
        null,
        this.#reading,
        html("div.binding", null, this.#menus, this.#picture),
        this.#notes,
      ),
      html(
        "footer",
        null,
        html("button", { onclick: () => this.element.close() }, "Cancel"),
        this.#use,
      ),
    );
  }

  get way() {
    return this.#way ?? this.found.ways[0];
  }

  /** Follows a choice. An answer that a later choice has overtaken is dropped. */
  show({ reread = false } = {}) {
    const turn = ++this.#turn;
    const current = async (promise) => {
      const answer = await promise;
      if (turn !== this.#turn) throw new Error("overtaken");
      return answer;
    };
    const focused = document.activeElement?.ariaLabel;
    this.#use.disabled = true;
    this.element.ariaBusy = true;
    return busyWith(async () => {
      try {
        if (reread) this.found = await current(this.#call("inspect_upload"));
        this.#showReading();
        await this.#showOutcome(current);
      } catch ({ message }) {
        if (turn !== this.#turn) return;
        fill(this.#picture);
        fill(
          this.#notes,
          html("p.refusal", null, withoutAdvice(message)),
          html("p", null, "Change a choice above, or use the rows another way."),
        );
      }
      this.element.ariaBusy = false;
      if (focused && !this.element.contains(document.activeElement))
        [...this.element.querySelectorAll("select, input")]
          .find((control) => control.ariaLabel === focused)
          ?.focus();
    });
  }

  #call(name, more) {
    return call(name, { draft: state.draft, upload: this.uploaded, ...more });
  }

  #showReading() {
    const { size, columns, rows, questions, tables, ways } = this.found;
    const cell = (tag, place, ...content) =>
      html(`${tag}.${columns[place].type}`, null, content);
    const sample = grid(
      columns.map(({ name, type }, place) =>
        cell("th", place, name, html("small", null, type)),
      ),
      rows.map((row) =>
        html(
          "tr",
          null,
          row.map((text, place) => cell("td", place, text)),
        ),
      ),
    );
    const answer = (key, value) => {
      this.uploaded.answers[key] = value;
      this.#places = this.#columns = null;
      this.show({ reread: true });
    };
    const choices = ways.flatMap((way) =>
      way === "replace"
        ? Object.keys(tables).map((name) => [
            `replace ${name}`,
            `in place of ${name}, keeping titles, filters and ranges`,
          ])
        : [[way, WAYS[way]]],
    );
    const chosen = this.way === "replace" ? `replace ${this.table}` : this.way;
    const onchange = ({ target }) => {
      const [way, ...name] = target.value.split(" ");
      this.#way = way;
      if (name.length) this.table = name.join(" ");
      this.#places = this.#columns = null;
      this.show();
    };
    fill(
      this.#reading,
      html("div.sample", null, sample),
      questionMenus(questions, answer),
      html(
        "p",
        null,
        `Use ${size === 1 ? "its" : "these"} ${counted(size, "row")} `,
        select(choices, chosen, { "aria-label": "Use the rows", onchange }),
      ),
    );
  }

  /** The call that makes the change, and its parameters. */
  #request() {
    if (this.way === "add") return ["add_table"];
    if (this.way === "restyle")
      return ["restyle", { fields: asFields(this.#places ?? []) }];
    const pairs = Object.entries(this.#columns).filter(([, yours]) => yours);
    const columns = Object.fromEntries(pairs);
    const guides = this.found.takes_guides && this.#guides;
    return ["replace_table", { table: this.table, columns, guides }];
  }

  async #showOutcome(current) {
    const { questions, notes } = this.found;
    this.element.dataset.way = this.way;
    this.#use.hidden = this.way === "suggest";
    if (questions.some(({ answer }) => !answer)) {
      fill(this.#menus);
      fill(this.#picture);
      return this.#note(["Choose above how the file is to be read."]);
    }
    this.#showMenus();
    if (this.way === "suggest") return this.#suggest(current);
    this.#shown = this.#request();
    const answer = await current(this.#call(...this.#shown));
    if (answer.places) {
      this.#places = inOrderOf(this.#places ?? [], answer.places);
      this.#showMenus();
    }
    const { code, diagnostics } = await current(
      call("preview", { draft: answer.draft, target: "d3" }),
    );
    const drawn = code && this.way !== "add";
    fill(this.#picture, drawn && (await current(pictureOf(code))));
    const messages = diagnostics.map(({ message }) => message);
    this.#note([...notes, ...(answer.notes ?? []), ...messages]);
    this.#use.disabled = false;
  }

  #showMenus() {
    const { columns, tables, takes_guides } = this.found;
    const changed = () => this.show();
    if (this.way === "restyle" && this.#places)
      return fill(this.#menus, placeMenus(this.#places, columns, changed));
    if (this.way !== "replace") return fill(this.#menus);
    const needed = tables[this.table];
    this.#columns ??= Object.fromEntries(
      needed.map(({ name, match }) => [name, match]),
    );
    const guides = html("input", {
      type: "checkbox",
      "aria-label": "Add axes and legends",
      checked: this.#guides,
      onchange: () => {
        this.#guides = guides.checked;
        changed();
      },
    });
    fill(
      this.#menus,
      columnMenus(needed, this.#columns, columns, changed),
      takes_guides && html("label.check", null, guides, "Add axes and legends"),
    );
  }

  async #suggest(current) {
    fill(this.#picture, html("span.spinner"));
    const charts = await current(
      call("suggest_charts", { upload: this.uploaded }),
    );
    const cards = [];
    for (const { kind, title, draft, code } of charts) {
      const onclick = once(() => {
        commit(draft, { selected: "chart" });
        this.#finish(null);
      });
      const picture = await current(pictureOf(code));
      cards.push(html("button.card", { onclick, title }, picture, kind));
    }
    fill(this.#picture, cards);
    const none =
      "No usual chart fits these columns. Use the rows as a new table, and build one.";
    this.#note([...this.found.notes, ...(cards.length ? [] : [none])]);
  }

  #note(messages) {
    const note = (message) => html("p", null, withoutAdvice(message));
    fill(this.#notes, [...new Set(messages)].map(note));
  }

  async #apply() {
    const [action, more] = this.#shown;
    const answer = await edit(action, { upload: this.uploaded, ...more });
    this.#finish(answer.table ?? more?.table ?? null);
  }

  #finish(table) {
    this.#turn++;
    this.element.close();
    update({ drawer: "data" });
    this.done(table);
  }
}

/** The menus keep their order from one answer to the next. */
function inOrderOf(before, places) {
  const rank = ({ place }) => {
    const found = before.findIndex((other) => other.place === place);
    return found < 0 ? before.length : found;
  };
  return places.toSorted((one, other) => rank(one) - rank(other));
}
