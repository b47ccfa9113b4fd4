// One row of the form.

import { paint, swatch } from "../core/colours.js";
import { fill, html, prose, select } from "../core/dom.js";
import { icon } from "../core/icons.js";
import { attempt, menu, toast } from "../core/notices.js";

let lists = 0;

/**
 * `info` is the catalog's entry. `read(node)` gives `{ value, wording, encoded }` as they are
 * written. `write(text, { encoded })` changes them; without `encoded`, the text is as typed.
 * `offers()` gives what a channel can take from the table.
 */
export function field(info, read, write, offers) {
  const label = info.label ?? info.name;
  const keywords =
    info.kind === "boolean" ? ["true", "false"] : (info.keywords ?? []);
  const problem = html("p.refusal", { hidden: true });
  let encoded = false;
  let written = "";
  let isSignChosen = false;

  const send = async (text, more = isSignChosen ? { encoded } : {}) => {
    try {
      await write(text, more);
      problem.hidden = true;
      isSignChosen = false;
    } catch ({ message }) {
      fill(problem, prose(message)).hidden = false;
      if (!problem.isConnected)
        toast(`\`${label}\` was not set to \`${text}\`: ${message}`, "error");
    }
  };

  const attributes = { "aria-label": label, onchange: () => send(input.value) };
  const words = [...keywords, ...(info.suggestions ?? [])];
  const list =
    words.length > 0 &&
    html(
      "datalist",
      { id: `words-${lists++}` },
      words.map((value) => html("option", { value })),
    );
  const isChoice = keywords.length > 0 && !info.scales;
  const placeholder = info.default?.replaceAll("`", "") ?? "";
  const input = isChoice
    ? select([["", placeholder], ...keywords], "", attributes)
    : html("input", {
        ...attributes,
        placeholder,
        list: list?.id,
        spellcheck: "false",
        autocomplete: "off",
      });

  const toggle = html("button.sign", {
    "aria-label": `Encode ${label}`,
    title: "Set as it stands (:), or encode through a scale (~)",
    onclick() {
      showSign(!encoded);
      isSignChosen = true;
      if (written) send(written);
      else input.focus();
    },
  });
  const showSign = (value) => {
    encoded = value;
    fill(toggle, encoded ? "~" : ":").setAttribute("aria-pressed", encoded);
  };
  const colour =
    info.kind === "color" &&
    swatch(label, "", (hex) => {
      send(JSON.stringify(hex), { encoded: false });
    });
  const chooseColumn = async () => {
    const items = (await offers()).map(({ text, ...item }) => ({
      ...item,
      act() {
        document.activeElement.blur(); // So the form is made again, with the scale's options.
        return send(text, info.channel ? { encoded: info.scales } : {});
      },
    }));
    if (!items.length)
      throw new Error("no column fits here; upload a table in Data");
    menu(columns, items);
  };
  const columns =
    offers &&
    html(
      "button.columns",
      {
        "aria-label": `Choose a column for ${label}`,
        title: "Choose a column",
        onclick: () => attempt(chooseColumn),
      },
      icon("columns"),
    );

  const element = html(
    "div.field",
    { title: info.help?.replaceAll("`", "") },
    html("span.key", null, info.name),
    info.scales ? toggle : html("span"),
    html("span.value", null, input, colour, columns, !isChoice && list),
    problem,
  );

  function refresh(node) {
    const { value, wording, encoded: isEncoded = false } = read(node) ?? {};
    written = value ?? "";
    const text = (info.kind === "text" && wording) || written;
    const isBeingTyped =
      document.activeElement === input &&
      !isChoice &&
      input.value !== input.defaultValue;
    if (isChoice && ![...input.options].some((option) => option.value === text))
      input.add(new Option(text, text));
    if (!isBeingTyped || text !== input.defaultValue) {
      input.value = input.defaultValue = text;
      if (written || !isSignChosen) showSign(isEncoded);
    }
    element.classList.toggle("unset", !text);
    if (colour) paint(colour, text.replace(/^"(.*)"$/, "$1"));
  }

  return { element, refresh };
}
