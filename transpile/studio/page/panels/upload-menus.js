// The menus of the upload dialog. Each changes what it was given, and then says so.

import { capitalised, html, prose, select } from "../core/dom.js";

const REDUCERS = ["sum", "mean", "median", "min", "max"];
const ADVICE = /; (?:[^;]*(?:`[{|]|--[a-z])|after the table's source).*/g;

/** A message without the part that tells what to type, since the dialog has menus for that. */
export const withoutAdvice = (message) =>
  prose(capitalised(message.replace(ADVICE, "")));

function menu(label, choices, value, change) {
  const onchange = ({ target }) => change(target.value);
  return select(choices, value, { "aria-label": label, onchange });
}

const row = (name, ...menus) =>
  html(
    "div.pair",
    null,
    html("span", null, name),
    html("span.arrow", null, "←"),
    menus,
  );

const named = (columns) => columns.map(({ name }) => name);

export function questionMenus(questions, answer) {
  const question = ({ key, subject, doubt, answers, answer: given }) =>
    html(
      "label.doubt",
      null,
      html("strong", null, subject),
      menu(
        `Read ${subject}`,
        given ? answers : [["", "choose…"], ...answers],
        given,
        (value) => answer(key, value),
      ),
      html("small", null, withoutAdvice(doubt)),
    );
  return questions.map(question);
}

/** For each place of the design, the column that it shows and how its rows are combined. */
export function placeMenus(places, columns, changed) {
  const pair = (place) => {
    const choose = (column) => {
      // A column that is shown elsewhere changes places with this one.
      const other = places.find((one) => column && one.column === column);
      const { reducer = "", kind = "" } = other ?? {};
      if (other)
        Object.assign(other, {
          column: place.column,
          reducer: place.reducer,
          kind: place.kind,
        });
      Object.assign(place, { column, reducer, kind });
      changed();
    };
    const combine = (reducer) => {
      place.reducer = reducer;
      changed();
    };
    const { type } = columns.find(({ name }) => name === place.column) ?? {};
    return row(
      html("code", null, place.place),
      menu(
        `Column for ${place.place}`,
        [["", "nothing"], ...named(columns)],
        place.column,
        choose,
      ),
      type === "number" &&
        !place.kind &&
        menu(
          `Combine ${place.place}`,
          [["", "auto"], ...REDUCERS],
          place.reducer,
          combine,
        ),
    );
  };
  return [html("h3", null, "Which column goes where?"), places.map(pair)];
}

/** The places as `vizc restyle --fields` takes them. */
export const asFields = (places) =>
  places
    .filter(({ column }) => column)
    .map(({ place, named, column, reducer, kind }) => {
      const field = reducer ? `${reducer}(${column})` : column;
      return `${named ? `${place}=` : ""}${field}${kind}`;
    });

/** For each column that the chart needs, the user's column that feeds it. */
export function columnMenus(needed, chosen, columns, changed) {
  const pair = ({ name, type }) =>
    row(
      [html("code", null, name), html("small", null, type)],
      menu(
        `Column for ${name}`,
        [["", "choose a column"], ...named(columns)],
        chosen[name],
        (column) => {
          chosen[name] = column;
          changed();
        },
      ),
    );
  return [
    needed.length > 0 &&
      html("h3", null, "Which column feeds each of the chart's?"),
    needed.map(pair),
  ];
}
