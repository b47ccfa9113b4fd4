// Toasts, the banner, menus and dialogs.

import { byId, capitalised, fill, html, prose } from "./dom.js";
import { busyWith } from "./store.js";

const TOAST_MS = { note: 3500, warning: 9000, error: 9000 };
const MOST_TOASTS = 3;

export function toast(message, kind = "note") {
  const toasts = byId("toasts");
  const shown = html(
    `p.toast.${kind}`,
    { onclick: () => shown.remove() },
    prose(capitalised(message)),
  );
  const others = [...toasts.children].filter(
    (other) => other.textContent !== shown.textContent,
  );
  fill(toasts, others.slice(1 - MOST_TOASTS), shown);
  setTimeout(() => shown.remove(), TOAST_MS[kind]);
}

/** Does the work, and says so if it fails. */
export function attempt(work) {
  return busyWith(work).catch((error) => toast(error.message, "error"));
}

/** `choices` are actions by their labels. With no message, the banner goes away. */
export function banner(message, choices = {}) {
  const button = ([label, act]) =>
    html("button", { onclick: () => attempt(act) }, label);
  const content = message && [
    html("span", null, prose(message)),
    Object.entries(choices).map(button),
  ];
  fill(byId("banner"), content).hidden = !message;
}

/** Items are `{ label, icon, hint, act }`. */
export function menu(button, items) {
  const item = ({ label, icon, hint, act }) => {
    const onclick = ({ detail }) => {
      if (detail > 1) return; // A long menu opens under the pointer, between two clicks.
      list.hidePopover();
      attempt(act);
    };
    return html(
      "button",
      { role: "menuitem", onclick },
      icon,
      label,
      hint && html("small", null, prose(hint)),
    );
  };
  const list = html(
    "div.menu",
    {
      role: "menu",
      popover: true,
      ontoggle: ({ newState }) => newState === "closed" && list.remove(),
      onkeydown({ key, target }) {
        if (key === "ArrowDown")
          (target.nextSibling ?? list.firstChild).focus();
        if (key === "ArrowUp")
          (target.previousSibling ?? list.lastChild).focus();
      },
    },
    items.map(item),
  );
  document.body.append(list);
  list.showPopover();
  const { right, top, bottom } = button.getBoundingClientRect();
  const fitsBelow = bottom + list.offsetHeight + 8 < innerHeight;
  list.style.left = `${Math.max(8, right - list.offsetWidth)}px`;
  list.style.top = `${fitsBelow ? bottom + 4 : Math.max(8, top - list.offsetHeight - 4)}px`;
  list.firstChild.focus();
}

export function dialog(title, kind, ...content) {
  const attributes = { "aria-label": title, onclose: () => shown.remove() };
  const shown = html(
    `dialog.${kind}`,
    attributes,
    html("h2", null, title),
    content,
  );
  document.body.append(shown);
  shown.showModal();
  return shown;
}

/** The action that the user chose, or "" for none. The last is the one to advise. */
export function chosen(title, message, actions) {
  return new Promise((resolve) => {
    const button = (action) =>
      html(
        action === actions.at(-1) ? "button.primary" : "button",
        { onclick: () => shown.close(action) },
        action || "Cancel",
      );
    const shown = dialog(
      title,
      "question",
      html("p", null, prose(message)),
      html("footer", null, ["", ...actions].map(button)),
    );
    shown.addEventListener("close", () => resolve(shown.returnValue));
  });
}

/** Whether the user chose to go ahead. */
export const confirmed = async (title, message, action) =>
  Boolean(await chosen(title, message, [action]));
