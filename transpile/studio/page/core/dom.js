// Small ways to make elements. Text always goes in as text.

export const byId = (id) => document.getElementById(id);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null)
      element.setAttribute(name, value);
  }
  return fill(element, children);
}

/** Replaces the children. Lists are flattened, and null, false and "" are left out. */
export function fill(element, ...children) {
  element.replaceChildren(
    ...children.flat(Infinity).filter((child) => child || child === 0),
  );
  return element;
}

/** `html("button.quiet", { onclick }, "Label")` */
export function html(selector, attributes, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = filled(document.createElement(tag), attributes, children);
  element.classList.add(...classes);
  return element;
}

export function svg(tag, attributes, ...children) {
  return filled(
    document.createElementNS("http://www.w3.org/2000/svg", tag),
    attributes,
    children,
  );
}

/** A table with one row of `headers` above the `rows`. */
export const grid = (headers, rows) =>
  html(
    "table.grid",
    null,
    html("thead", null, html("tr", null, headers)),
    html("tbody", null, rows),
  );

/** A message of the compiler's, with what it has in backticks as code. */
export function prose(message) {
  return message
    .split("`")
    .map((part, i) => (i % 2 ? html("code", null, part) : part));
}

export const capitalised = (text) =>
  text.charAt(0).toUpperCase() + text.slice(1);

export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** Choices are values, or pairs of a value and its label. A value that is not listed is added. */
export function select(choices, value, attributes) {
  const pairs = choices.map((choice) =>
    Array.isArray(choice) ? choice : [choice, choice],
  );
  if (!pairs.some(([choice]) => choice === value))
    pairs.unshift([value, value]);
  const options = pairs.map(([choice, label]) =>
    html("option", { value: choice }, label),
  );
  return Object.assign(html("select", attributes, options), { value });
}

/** Fills a tab list. The result marks one tab as the chosen one. */
export function tabs(list, labels, choose) {
  const keys = Object.keys(labels);
  const tab = (key) =>
    html("button", { role: "tab", onclick: () => choose(key) }, labels[key]);
  fill(list, keys.map(tab));
  return (chosen) =>
    keys.forEach((key, i) =>
      list.children[i].setAttribute("aria-selected", key === chosen),
    );
}

export function pickFile(accept, take) {
  const input = html("input", {
    type: "file",
    accept,
    onchange: () => take(input.files[0]),
  });
  input.click();
}

/** Hands over a file that is dropped on `area`, and meanwhile gives it the class `dropping`. */
export function acceptDrops(area, take) {
  const on = (name, dropping, then) =>
    area.addEventListener(name, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      area.classList.toggle("dropping", dropping);
      then?.(event.dataTransfer.files[0]);
    });
  on("dragover", true);
  on("dragleave", false);
  on("drop", false, (file) => file && take(file));
}

/** Follows a pointer that has just gone down. `end` learns whether the drag was completed. */
export function followPointer(move, end) {
  const following = new AbortController();
  const finish = (completed) => {
    following.abort();
    end?.(completed);
  };
  const on = (name, listener) =>
    addEventListener(name, listener, { signal: following.signal });
  on("pointermove", move);
  on("pointerup", () => finish(true));
  on("pointercancel", () => finish(false));
  on("keydown", (event) => event.key === "Escape" && finish(false));
}
