// The controls inside an operation. Each is bound to one key of an object or a list.

import { isColour, swatch } from "../core/colours.js";
import { html, select } from "../core/dom.js";
import { icon } from "../core/icons.js";
import { nodeAt, state, update } from "../core/store.js";

const STARTS = { color: "#4c78a8", boolean: true, length: 10, number: 1 };
const LONGEST_LIST = 24;

export class Controls {
  /** `render` makes the controls again, for a change that adds or removes some. */
  constructor(turn, adjust, render) {
    Object.assign(this, { turn, adjust, render });
  }

  get addresses() {
    const drawn = this.turn.nodes
      .filter((node) => node.drawn)
      .map(({ address }) => address);
    return [
      ...new Set([
        ...drawn,
        ...this.turn.operations.flatMap(({ id }) => id ?? []),
      ]),
    ];
  }

  #node(address) {
    return (
      [...state.nodes, ...this.turn.nodes].find(
        (node) => node.address === address,
      ) ?? nodeAt(address)
    );
  }

  columnsOf(address) {
    const { columns } = this.turn;
    return columns[this.#node(address)?.path] ?? columns.chart ?? [];
  }

  formOf(address) {
    return (
      this.#node(address)?.form ??
      this.turn.operations.find(({ id }) => id === address)?.mark ??
      "group"
    );
  }

  #restructure(change) {
    change();
    this.render();
    this.adjust();
  }

  #input(holder, key, label, attributes, read) {
    const fit = () => {
      const stepper = input.type === "number" ? 2.5 : 0;
      input.style.width = `${Math.min(36, input.value.length || label.length) + stepper}ch`;
    };
    const onchange = () => {
      holder[key] = read(input);
      input.defaultValue = input.value;
      this.adjust();
    };
    const input = html("input", {
      "aria-label": label,
      value: String(holder[key] ?? ""),
      spellcheck: "false",
      ...attributes,
      oninput: fit,
      onchange,
    });
    fit();
    return input;
  }

  text(holder, key, label = key) {
    return this.#input(
      holder,
      key,
      label,
      { placeholder: label },
      ({ value }) => value,
    );
  }

  number(holder, key, label = key) {
    const read = (input) =>
      input.value === "" ? (input.value = holder[key]) : input.valueAsNumber;
    return this.#input(
      holder,
      key,
      label,
      { type: "number", step: "any" },
      read,
    );
  }

  choice(holder, key, choices, then, label = key) {
    const onchange = ({ target }) =>
      this.#restructure(() => {
        holder[key] = target.value;
        then?.();
      });
    return select(choices, String(holder[key]), {
      "aria-label": label,
      onchange,
    });
  }

  target(holder, key, label = key) {
    const control = this.choice(holder, key, this.addresses, null, label);
    control.classList.add("target");
    control.onpointerenter = () =>
      update({ hovered: this.#node(holder[key])?.path ?? null });
    control.onpointerleave = () => update({ hovered: null });
    return control;
  }

  /** Whichever control suits what is there. */
  value(holder, key, label = key, info = {}) {
    const value = holder[key];
    if (value === null) return html("em", null, "unset");
    if (typeof value === "number") return this.number(holder, key, label);
    if (typeof value === "boolean") {
      return this.choice(
        holder,
        key,
        ["true", "false"],
        () => (holder[key] = holder[key] === "true"),
        label,
      );
    }
    if (Array.isArray(value) && value.length > LONGEST_LIST)
      return html("em", null, `${value.length} values`);
    if (typeof value === "object") {
      const part = (inner) =>
        inner === "expression"
          ? label
          : `${label} ${Array.isArray(value) ? +inner + 1 : inner}`;
      return Object.keys(value).map((inner) =>
        this.value(value, inner, part(inner)),
      );
    }
    if (info.keywords?.length)
      return this.choice(holder, key, info.keywords, null, label);
    const pick = (hex) => this.#restructure(() => (holder[key] = hex));
    return isColour(value) && info.kind !== "text"
      ? swatch(label, value, pick)
      : this.text(holder, key, label);
  }

  /** Each of the parameters, and a menu of those among `known` that could be added. */
  params(operation, known, key = "params") {
    const params = operation[key] ?? {};
    const clause = (name) => {
      const onclick = () => this.#restructure(() => delete params[name]);
      const drop = html(
        "button.drop",
        { "aria-label": `Leave out ${name}`, onclick },
        icon("close"),
      );
      return html(
        "span.clause.param",
        null,
        name,
        this.value(params, name, name, known[name]),
        drop,
      );
    };
    const others = Object.keys(known).filter((name) => !(name in params));
    const add = (name) => {
      const { start, kind, keywords } = known[name];
      operation[key] = {
        ...params,
        [name]: start ?? keywords[0] ?? STARTS[kind] ?? "",
      };
    };
    return [
      Object.keys(params).map(clause),
      this.more("Add a property", others, add),
    ];
  }

  more(label, choices, add) {
    const onchange = ({ target }) => this.#restructure(() => add(target.value));
    const control = select([["", "+"], ...choices], "", {
      "aria-label": label,
      title: label,
      onchange,
    });
    control.classList.add("more");
    return choices.length > 0 && control;
  }
}
