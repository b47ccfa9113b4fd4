// One row of the form.

import { isColour, paint, swatch } from "../core/colours.js";
import { fill, html, prose, select } from "../core/dom.js";

let lists = 0;

/**
 * `info` is the catalog's entry. `read(node)` gives `{ value, encoded }` as they are written, and
 * `write(text, { encoded })` changes them.
 */
export function field(info, read, write) {
  const label = info.label ?? info.name;
  const keywords =
    info.kind === "boolean" ? ["true", "false"] : (info.keywords ?? []);
  const problem = html("p.refusal", { hidden: true });
  let encoded = false;

  const send = async (text) => {
    const isBareColour = info.kind === "color" && !encoded && isColour(text);
    try {
      await write(
        isBareColour ? JSON.stringify(text) : text,
        info.scales ? { encoded } : {},
      );
      problem.hidden = true;
    } catch ({ message }) {
      fill(problem, prose(message)).hidden = false;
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
      if (input.value) send(input.value);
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
      showSign(false);
      send(hex);
    });

  const element = html(
    "div.field",
    { title: info.help?.replaceAll("`", "") },
    html("span.key", null, info.name),
    info.scales ? toggle : html("span"),
    html("span.value", null, input, colour, !isChoice && list),
    problem,
  );

  function refresh(node) {
    const { value, encoded: isEncoded = false } = read(node) ?? {};
    const text = value ?? "";
    const isBeingTyped =
      document.activeElement === input &&
      !isChoice &&
      input.value !== input.defaultValue;
    if (isChoice && ![...input.options].some((option) => option.value === text))
      input.add(new Option(text, text));
    if (!isBeingTyped || text !== input.defaultValue) {
      input.value = input.defaultValue = text;
      showSign(isEncoded);
    }
    element.classList.toggle("unset", !text);
    if (colour) paint(colour, text.replace(/^"(.*)"$/, "$1"));
  }

  return { element, refresh };
}
