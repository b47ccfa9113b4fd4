// The dialog of examples. Each is compiled and drawn when it scrolls into view.

import { mayDiscard, show } from "../core/documents.js";
import { capitalised, fill, html } from "../core/dom.js";
import { draw, imageOf } from "../core/drawing.js";
import { icon } from "../core/icons.js";
import { attempt, dialog } from "../core/notices.js";
import { call } from "../core/server.js";
import { state } from "../core/store.js";

const thumbnails = new Map();
let queue = Promise.resolve();

const titleOf = (name) =>
  capitalised(name.replace(/^.*\/|\.\w+$/g, "").replaceAll("_", " "));

export function showGallery() {
  const observer = new IntersectionObserver((entries) => {
    for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
      observer.unobserve(target);
      queue = queue
        .then(() => target.isConnected && paint(target))
        .catch(() => null);
    }
  });

  const choose = (request, parameters, source) => () => {
    shown.close();
    attempt(
      async () =>
        (await mayDiscard()) && show(await call(request, parameters), source),
    );
  };
  const card = (name) => {
    const thumbnail = html("span.thumbnail", { "data-example": name });
    observer.observe(thumbnail);
    const onclick = choose(
      "open_example",
      { name },
      { label: `Gallery: ${titleOf(name)}` },
    );
    return html("button.card", { onclick }, thumbnail, titleOf(name));
  };
  const shelf = ([title, names]) => [
    html("h3", null, title),
    html("div.shelf", null, names.map(card)),
  ];
  const blank = (kind, symbol) =>
    html(
      "button",
      { onclick: choose("open_blank", { kind }) },
      icon(symbol),
      `Blank ${kind}`,
    );

  const close = html(
    "button.quiet",
    { "aria-label": "Close", onclick: () => shown.close() },
    icon("close"),
  );
  const shown = dialog(
    "Gallery",
    "gallery",
    html(
      "div.tools",
      null,
      blank("chart", "cartesian"),
      blank("glyph", "glyph"),
      close,
    ),
    html("div.shelves", null, Object.entries(state.setup.gallery).map(shelf)),
  );
  shown.addEventListener("close", () => observer.disconnect());
}

async function paint(thumbnail) {
  const name = thumbnail.dataset.example;
  if (!thumbnails.has(name)) {
    thumbnails.set(
      name,
      await imageOf(await draw("d3", await call("example_code", { name })), ""),
    );
  }
  fill(thumbnail, thumbnails.get(name));
}
