// The dialog that offers back work which was never saved.

import { html } from "../core/dom.js";
import { restore } from "../core/keeping.js";
import { attempt, confirmed, dialog } from "../core/notices.js";
import { call } from "../core/server.js";

const when = (seconds) =>
  new Date(seconds * 1000).toLocaleString(undefined, {
    dateStyle: "medium",
    timeStyle: "short",
  });

/** Whether there was any to offer. */
export async function offerUnsaved() {
  const offers = await call("unsaved_work");
  if (!offers.length) return false;
  const row = ({ tab, name, time }) => {
    const discard = async () => {
      const message = `The unsaved changes to \`${name}\` cannot be brought back.`;
      if (!(await confirmed("Discard this work?", message, "Discard"))) return;
      await call("forget_work", { tab });
      item.remove();
      if (!list.children.length) shown.close();
    };
    const take = async () => {
      await restore(tab);
      shown.close();
    };
    const item = html(
      "li",
      null,
      html("span", null, html("strong", null, name), when(time)),
      html("button", { onclick: () => attempt(discard) }, "Discard"),
      html("button.primary", { onclick: () => attempt(take) }, "Restore"),
    );
    return item;
  };
  const list = html("ul.unsaved", null, offers.map(row));
  const later = html("button", { onclick: () => shown.close() }, "Not now");
  const shown = dialog(
    "Restore unsaved work?",
    "question",
    list,
    html("footer", null, later),
  );
  list.querySelector(".primary").focus();
  return true;
}
