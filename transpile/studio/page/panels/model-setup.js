import { capitalised, html, prose } from "../core/dom.js";
import { state } from "../core/store.js";

/** What is still to be installed or set before a model can be asked. */
export function modelSetup() {
  const steps = state.setup.model.missing.replace(/^[^:`]*: /, "").split("; ");
  const step = (text) =>
    html(
      "li",
      null,
      prose(capitalised(text).replace(/\b[A-Z]+(_[A-Z]+)+\b/g, "`$&`")),
    );
  return html(
    "ol.setup",
    null,
    [...steps, "start `vizc studio` again"].map(step),
  );
}
